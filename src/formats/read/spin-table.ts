// A CTA-2034 set as one table, whose columns are the standard's curves.
import { SPIN_CURVE_IDS, SPIN_LABELS, spinCurves, type Spin } from '../../analyze/spin/curves.ts';
import { SCORE_ANCHOR_HZ, SCORE_POINTS_PER_OCTAVE } from '../../analyze/spin/score.ts';
import { roundTo } from '../../numeric/statistics.ts';
import { logGrid, overlapOf, within } from '../../signal/grid.ts';
import { coverageHz, smoothedLevelDb } from '../../signal/response.ts';
import type { MeasuredResponse } from '../../signal/types.ts';
import { encodeText, textOf } from '../text.ts';
import type { OpenedMeasurement } from './opened.ts';

/** A curve's name without that of its file. */
export const columnOf = ({ name }: Pick<OpenedMeasurement, 'name'>): string => name.split(': ').at(-1)!;

/** A little more than the standard's 20 points to the octave over the audible range. */
const MOST_OWN_POINTS = 260;

/** Where all have data: the first one's own points, or the standard's resolution if it has more. */
export function spinGrid(responses: readonly MeasuredResponse[]): Float64Array {
  const rangeHz = overlapOf([...responses.map(coverageHz), [10, 24_000]]);
  const first = responses[0]!;
  const ownHz = first.kind === 'curve' ? within(first.frequencyHz, first.frequencyHz, rangeHz) : undefined;
  if (ownHz && ownHz.length <= MOST_OWN_POINTS) return ownHz;
  const gridHz = logGrid([SCORE_ANCHOR_HZ / 16, 24_000], SCORE_POINTS_PER_OCTAVE).map((hz) => roundTo(hz, 3));
  return within(gridHz, gridHz, rangeHz);
}

const COLUMNS = [
  /^on[ _-]?axis|^on$/i,
  /^listening[ _-]?win|^lw$/i,
  /^(total )?early[ _-]?refl|^er$/i,
  /^sound[ _-]?power|^sp$/i,
];

/** Where a table has the four curves that a set consists of, in any order, the one on axis carries the set. */
export function withSpin(measurements: OpenedMeasurement[]): OpenedMeasurement[] {
  const levels = measurements.filter(({ isNoSoundLevel }) => !isNoSoundLevel);
  const found = COLUMNS.map((pattern) => levels.filter((one) => pattern.test(columnOf(one))));
  if (found.some(({ length }) => length !== 1)) return measurements;
  const responses = found.map(([one]) => one!.response);
  const frequencyHz = spinGrid(responses);
  if (frequencyHz.length < 2) return measurements;
  const levelOf = (k: number): number[] => [...smoothedLevelDb(responses[k]!, 'none', frequencyHz)];
  const spin = {
    frequencyHz: [...frequencyHz],
    onAxisDb: levelOf(0),
    listeningWindowDb: levelOf(1),
    earlyReflectionsDb: levelOf(2),
    soundPowerDb: levelOf(3),
  };
  return measurements.map((one) => (one === found[0]![0] ? { ...one, spin: roundedSpin(spin) } : one));
}

/** To a ten-thousandth of a decibel, since a project holds it as text. */
export function roundedSpin({ frequencyHz, ...levels }: Spin): Spin {
  const rounded = Object.entries(levels).map(([key, levelDb]) => [key, levelDb.map((db) => roundTo(db, 4))]);
  return { frequencyHz, ...(Object.fromEntries(rounded) as typeof levels) };
}

/** All seven curves, as a table that reads as the same set. */
export function spinTable(spin: Spin): Uint8Array {
  const curves = spinCurves(spin);
  const headings = ['Frequency (Hz)', ...SPIN_CURVE_IDS.map((id) => `${SPIN_LABELS[id]} (dB)`)];
  const rows = spin.frequencyHz.map((hz, i) => [hz, ...SPIN_CURVE_IDS.map((id) => curves[id].levelDb[i]!.toFixed(4))]);
  return encodeText(textOf([headings, ...rows].map((cells) => cells.join('\t'))));
}
