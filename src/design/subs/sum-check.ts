// One measurement of all subwoofers playing together shows whether those made one by one can be added up.
import { badOption } from '../../errors.ts';
import type { Preset } from '../../filters/preset.ts';
import { pathsOf } from '../../filters/preset.ts';
import { polar, times } from '../../numeric/complex.ts';
import { indexOfMax, mean, rms } from '../../numeric/statistics.ts';
import { dbToPower, powerToDb } from '../../signal/decibels.ts';
import type { Spectrum } from '../../signal/fft.ts';
import { logGrid, overlapOf, spanOf } from '../../signal/grid.ts';
import { smoothedLevelDb, toCurve } from '../../signal/response.ts';
import type { Measurement, Range } from '../../signal/types.ts';
import { formatDb, formatHz } from '../../wording.ts';
import { spectrumAt } from '../sum/sound.ts';
import { chainResponse, roomOf, seatCurves, type Room } from './room.ts';

export type SumCause = 'not-loaded' | 'silent' | 'polarity' | 'timing' | 'unknown';

export interface SumCheck {
  readonly matches: boolean;
  readonly cause: SumCause | null;
  /** The subwoofer at fault, from 1. Of two, either may be the one that is inverted or late. */
  readonly sub: number | null;
  /** The rms difference from the prediction, apart from `offsetDb`, by which the measurement is louder. */
  readonly errorDb: number;
  readonly offsetDb: number;
  readonly explanation: string;
  readonly curves: Readonly<Record<'frequencyHz' | 'predictedDb' | 'measuredDb', readonly number[]>>;
  readonly warnings: readonly string[];
}

export interface SumCheckOptions {
  /** What the subwoofers played through, with a channel for each in their order. Default: nothing. */
  readonly preset?: Preset;
  /** Default 20 to 150 Hz. */
  readonly rangeHz?: Range;
}

const MATCH_DB = 1;
/** A fault is named only if it leaves less than this share of the difference. */
const EXPLAINED_SHARE = 0.4;
/** The floor of a null is noise, so levels count only down to this far below the mean power. */
const FLOOR_DB = 20;
const MOST_SHIFT_MS = 50;

interface Fault {
  readonly cause: SumCause;
  readonly sub: number | null;
  readonly responses?: readonly Spectrum[];
  readonly words: string;
}

function* faultsOf({ frequencyHz }: Room, responses: readonly Spectrum[], hasPreset: boolean): Generator<Fault> {
  const changed = (sub: number, gain: number, lateMs: number): Spectrum[] => {
    const { re, im } = responses[sub]!;
    const factor = (hz: number): ReturnType<typeof polar> => polar(gain, (-2 * Math.PI * hz * lateMs) / 1000);
    return responses.with(
      sub,
      spectrumAt(frequencyHz, (hz, i) => times({ re: re[i]!, im: im[i]! }, factor(hz))),
    );
  };
  if (hasPreset)
    yield { cause: 'not-loaded', sub: null, words: 'It is the plain sum. Load the preset, and switch it on.' };
  const remedy = hasPreset
    ? 'Check its delay on the device, and the timing reference of the single measurements.'
    : 'Measure each subwoofer again with one timing reference.';
  for (let k = responses.length - 1; k >= 0; k--) {
    const [sub, name] = [k + 1, `Subwoofer ${k + 1}`];
    yield {
      cause: 'silent',
      sub,
      responses: changed(k, 0, 0),
      words: `${name} did not play. Check its cable and its power.`,
    };
    // Of two subwoofers, only the difference in phase can be heard.
    if (k === 0 && responses.length === 2) continue;
    const words = `${name} has the opposite polarity against the rest. Check its switch and its setting.`;
    yield { cause: 'polarity', sub, responses: changed(k, -1, 0), words };
    for (let ms = -MOST_SHIFT_MS; ms <= MOST_SHIFT_MS; ms += 0.25) {
      const late = `${name} comes ${Math.abs(ms)} ms ${ms > 0 ? 'later' : 'earlier'} than predicted. ${remedy}`;
      yield { cause: 'timing', sub, responses: changed(k, 1, ms), words: late };
    }
  }
}

/**
 * @param parts Each subwoofer alone at one seat.
 * @param together All of them at that seat. It needs no phase.
 */
export function checkSum(
  parts: readonly Measurement[],
  together: Measurement,
  options: SumCheckOptions = {},
): SumCheck {
  const room = roomOf(parts.map((part) => [part]));
  const { preset, rangeHz = [20, 150] } = options;
  if (preset && preset.channels?.length !== parts.length)
    throw badOption(
      `The preset needs a channel for each of the ${parts.length} subwoofers. Give the one designed for them.`,
    );
  const curve = toCurve(together.response);
  const frequencyHz = logGrid(overlapOf([rangeHz, spanOf(room), spanOf(curve)]), 24);
  if (!(frequencyHz.length >= 12 && curve.levelDb.every(Number.isFinite)))
    throw badOption(
      `"${together.name}" and the other measurements do not cover ${rangeHz.map(formatHz).join(' to ')}. Measure the whole bass.`,
    );

  const floored = (levelDb: Float64Array): Float64Array => {
    const power = levelDb.map(dbToPower);
    const floor = mean(power) * dbToPower(-FLOOR_DB);
    return power.map((value) => powerToDb(value + floor));
  };
  const measuredDb = smoothedLevelDb(curve, '1/12', frequencyHz);
  const compare = (
    responses?: readonly Spectrum[],
  ): { predictedDb: Float64Array; offsetDb: number; errorDb: number } => {
    const predictedDb = smoothedLevelDb(seatCurves(room, responses)[0]!, '1/12', frequencyHz);
    const heardDb = floored(measuredDb);
    const differenceDb = floored(predictedDb).map((db, i) => heardDb[i]! - db);
    const offsetDb = mean(differenceDb);
    return { predictedDb, offsetDb, errorDb: rms(differenceDb.map((db) => db - offsetDb)) };
  };
  const paths = preset ? pathsOf(preset) : parts.map(() => ({ preampDb: 0, filters: [], sampleRateHz: 48_000 }));
  const responses = paths.map((path) =>
    chainResponse({ ...path, gainDb: path.preampDb }, room.frequencyHz, path.sampleRateHz),
  );
  const { predictedDb, offsetDb, errorDb } = compare(responses);
  const matches = errorDb <= MATCH_DB;

  const faults = matches
    ? []
    : Array.from(faultsOf(room, responses, preset !== undefined), ({ responses: faulty, ...fault }) => ({
        ...fault,
        errorDb: compare(faulty).errorDb,
      }));
  const likeliest = faults[indexOfMax(faults.map((fault) => -fault.errorDb))];
  const fault = likeliest && likeliest.errorDb < EXPLAINED_SHARE * errorDb ? likeliest : undefined;
  const unknown =
    'No single fault explains that. Keep the microphone and every control where they were, and use one timing reference.';
  return {
    matches,
    cause: matches ? null : (fault?.cause ?? 'unknown'),
    sub: fault?.sub ?? null,
    errorDb,
    offsetDb,
    explanation: matches
      ? `The measured sum follows the prediction within ${formatDb(errorDb)} rms.`
      : `The measured sum differs from the prediction by ${formatDb(errorDb)} rms. ${fault?.words ?? unknown}`,
    curves: {
      frequencyHz: [...frequencyHz],
      predictedDb: [...predictedDb],
      measuredDb: Array.from(measuredDb, (db) => db - offsetDb),
    },
    warnings: matches ? [] : room.warnings,
  };
}
