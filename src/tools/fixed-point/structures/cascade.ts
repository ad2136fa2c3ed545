// Joins rounded sections into one channel's filter, scales it against overflow, and predicts its noise.
import { cascadeLevelDb, isStable, type Biquad } from '../../../filters/biquad.ts';
import { CLIPPING_TOLERANCE_DB, preampForPeakDb } from '../../../filters/peak-gain.ts';
import type { PresetPath } from '../../../filters/preset.ts';
import { maxOf } from '../../../numeric/statistics.ts';
import { dbToGain, dbToPower, gainToDb, powerToDb } from '../../../signal/decibels.ts';
import { sumsOf, type FixedPointFilter } from './arithmetic.ts';
import { resolvingGrid } from './resolving-grid.ts';
import { roundedGain, type RoundedSection } from './rounded-section.ts';

export type LabelledSection = RoundedSection & { readonly label: string };

export interface CascadeSettings extends Pick<PresetPath, 'sampleRateHz' | 'preampDb' | 'delayMs' | 'inverted'> {
  readonly wordBits: number;
  readonly headroomBits: number;
}

export interface Cascade extends FixedPointFilter {
  /** The response of the coefficients as stored, stage by stage. */
  readonly biquads: readonly Biquad[];
  /** The output's rounding noise up to half the rate, against a full-scale sine. */
  readonly noiseDbfs: number;
  /** How far the fullest word inside stays from saturating, for a full-scale sine of the worst frequency. */
  readonly overflowMarginDb: number;
  /** The most bits by which a section's states are stored smaller than its input. */
  readonly guardBits: number;
  /** The attenuation, zero or less, that keeps a peak which rounding has lifted from clipping. */
  readonly trimDb: number;
}

const BIT_DB = gainToDb(2);

const added = (first: Float64Array, second: Float64Array): Float64Array => first.map((db, i) => db + second[i]!);

function meanPower(levelDb: Float64Array, gridHz: Float64Array): number {
  const power = levelDb.map(dbToPower);
  let area = 0;
  for (let i = 1; i < gridHz.length; i++) area += (power[i]! + power[i - 1]!) * (gridHz[i]! - gridHz[i - 1]!);
  return area / (2 * gridHz.at(-1)!);
}

/** The filter, or the reason why there is none at this word length. */
export function joinSections(sections: readonly LabelledSection[], settings: CascadeSettings): Cascade | string {
  const { sampleRateHz, preampDb, delayMs = 0, inverted, wordBits, headroomBits } = settings;
  const unstable = sections.find(({ through }) => !isStable(through));
  if (unstable) return `${unstable.label} would be unstable`;

  const throughs = sections.map(({ through }) => through);
  const gridHz = resolvingGrid(throughs, sampleRateHz);
  const levelOf = (biquad: Biquad): Float64Array => cascadeLevelDb([biquad], gridHz, sampleRateHz);
  const bitsToHold = (peakDb: number): number => Math.ceil((peakDb - CLIPPING_TOLERANCE_DB) / BIT_DB) + headroomBits;
  const flatDb = gridHz.map(() => 0);

  // All sections run at one level, the highest at which none of their outputs overflows.
  const levelsDb = throughs.map(levelOf);
  const reachedDb: Float64Array[] = [flatDb];
  for (const levelDb of levelsDb) reachedDb.push(added(reachedDb.at(-1)!, levelDb));
  const peaksDb = reachedDb.map(maxOf);
  const shiftBits = bitsToHold(preampDb + maxOf(peaksDb));
  const outputPeakDb = preampDb + peaksDb.at(-1)!;
  const trimDb = outputPeakDb > CLIPPING_TOLERANCE_DB ? preampForPeakDb(outputPeakDb) : 0;
  const entry = roundedGain(dbToGain(preampDb) / 2 ** shiftBits, wordBits);
  const exit = roundedGain((inverted ? -1 : 1) * dbToGain(trimDb) * 2 ** shiftBits, wordBits);
  const entryDb = gainToDb(entry.through[0]);

  const scalings = sections.map(({ states }, k) => {
    const peakDb = entryDb + Math.max(...states.map(({ to }) => maxOf(added(reachedDb[k]!, levelOf(to)))));
    const guardBits = states.length > 0 ? Math.max(0, bitsToHold(peakDb)) : 0;
    return { guardBits, storedPeakDb: peakDb - guardBits * BIT_DB };
  });

  // Each rounding adds white noise, which then passes through all that follows it.
  let onwardDb = levelOf(exit.through);
  const gainOnward = (biquad: Biquad | undefined): number =>
    biquad ? meanPower(added(levelOf(biquad), onwardDb), gridHz) : 0;
  let noiseGain = exit.fromOutput ? 1 : 0;
  for (let k = sections.length - 1; k >= 0; k--) {
    noiseGain += gainOnward(sections[k]!.fromOutput);
    for (const { from } of sections[k]!.states) noiseGain += 4 ** scalings[k]!.guardBits * gainOnward(from);
    onwardDb = added(onwardDb, levelsDb[k]!);
  }
  noiseGain += gainOnward(entry.fromOutput);

  const stages = [
    { label: 'Preamp, less the headroom', ...entry.stage(0) },
    ...sections.map(({ label, stage }, k) => ({ label, ...stage(scalings[k]!.guardBits) })),
    { label: `Back to full scale${inverted ? ', inverted' : ''}`, ...exit.stage(0) },
  ];
  const tooLoud = stages.find((stage) => sumsOf(stage).some(({ fractionBits }) => fractionBits < 0));
  if (tooLoud) return 'the gains would not fit a word';
  return {
    wordBits,
    stages,
    delaySamples: Math.round((delayMs * sampleRateHz) / 1000),
    biquads: [entry.through, ...throughs, exit.through],
    // Even a filter that rounds nothing gets an input that was rounded once.
    noiseDbfs: powerToDb(((noiseGain || 1) * 4 ** (1 - wordBits)) / 12 / 0.5),
    overflowMarginDb: 0 - Math.max(entryDb + maxOf(peaksDb), ...scalings.map(({ storedPeakDb }) => storedPeakDb)),
    guardBits: Math.max(0, ...scalings.map(({ guardBits }) => guardBits)),
    trimDb,
  };
}
