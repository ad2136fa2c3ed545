// Predicts the second measurement for the right loading of a preset and for every wrong one, and sees which fits.
import { firPresetSchema, isFir, type FirPreset } from '../filters/fir.ts';
import { presetSchema, type ChannelName, type Preset } from '../filters/preset.ts';
import { indexOfMax, median, rms } from '../numeric/statistics.ts';
import { spanOf } from '../signal/grid.ts';
import { movingMean } from '../signal/log-filters.ts';
import type { MeasuredResponse, Range } from '../signal/types.ts';
import { validate } from '../validate.ts';
import { formatDb, formatHz } from '../wording.ts';
import { ADVICE, LOOKALIKES, TOO_MILD, type MismatchCause } from './advice.ts';
import { commonGridHz, fineCurve, levelOn, predictor, smoothedDb } from './curves.ts';
import { loadingsOf, type DeviceFault, type Loading } from './faults.ts';
import { firLoadingsOf } from './fir.ts';
import { misfitMeasure, POINTS_PER_OCTAVE, rippleDb, scatterOf, type Scatter } from './scatter.ts';

export interface VerifyOptions {
  /** The channel that was measured, if the preset has several. */
  readonly channel?: ChannelName;
  /** The other loudspeaker from the same place, without the EQ. With it, swapped cables are recognised too. */
  readonly otherBefore?: MeasuredResponse;
}

export interface Verification {
  readonly matches: boolean;
  readonly cause: MismatchCause | null;
  /** False if the measurement could be what it is both with and without the preset. */
  readonly conclusive: boolean;
  /** Beside a match: the faults that would have measured much the same. */
  readonly notRuledOut: readonly DeviceFault[];
  readonly explanation: string;
  readonly remedy: string | null;
  /** The rms distance from the prediction in thirds of an octave, whatever the overall level. */
  readonly deviationDb: number;
  /** How much louder than predicted the second measurement is. */
  readonly levelChangeDb: number;
  /** Where both measurements have sound. */
  readonly rangeHz: Range;
  /** For a graph, in twelfths of an octave. All three are brought to the level that the EQ has without its preamp. */
  readonly curves: Readonly<Record<'frequencyHz' | 'beforeDb' | 'predictedDb' | 'measuredDb', number[]>>;
}

/** By how much one misfit must be below another to count: five standard deviations. */
const EVIDENCE = 25;
/** A departure within this is no mismatch, however exact the measurements are. */
const TOLERANCE_DB = 0.75;
/** The largest deviation that is still called a match, even if scatter accounts for it. */
const CLOSE_DB = 1.25;
/** More ripple than this all over the difference does not come from a repeat at the same place. */
const MOVED_RIPPLE_DB = 0.5;
/** A fault that leaves no more than this share of the deviation is named even if something else is wrong too. */
const MOSTLY_EXPLAINED = 1 / 3;
const THIRD_RADIUS = POINTS_PER_OCTAVE / 6;

interface Candidate {
  readonly loading: Loading;
  readonly predictedDb: Float64Array;
  /** Measured less predicted. */
  readonly differenceDb: Float64Array;
}

/** The difference in thirds of an octave, without its overall level. */
function departureDb({ differenceDb }: Candidate): Float64Array {
  const thirdsDb = movingMean(differenceDb, THIRD_RADIUS);
  const levelDb = median(thirdsDb);
  return thirdsDb.map((db) => db - levelDb);
}

/** How far the departure goes beyond what scatter and tolerance allow, at each frequency. */
function excessDb(candidate: Candidate, { rippleDb, broadDb }: Scatter): Float64Array {
  return departureDb(candidate).map(
    (db, i) =>
      Math.abs(db) - TOLERANCE_DB - 3 * Math.hypot(broadDb[i]!, rippleDb[i]! / Math.sqrt(2 * THIRD_RADIUS + 1)),
  );
}

function leastBy<Item>(items: readonly Item[], cost: (item: Item) => number): Item {
  return items[indexOfMax(items.map((item) => -cost(item)))]!;
}

function causeOf(best: Candidate, right: Candidate, hasRival: boolean, scatter: Scatter): MismatchCause | null {
  const isExplained = excessDb(best, scatter).every((db) => db <= 0);
  const deviationDb = rms(departureDb(best));
  const { fault } = best.loading;
  const hasMoved = deviationDb > CLOSE_DB && median(scatter.rippleDb) > MOVED_RIPPLE_DB;
  if (hasMoved && hasRival) return 'moved-microphone';
  if (fault !== null && (isExplained || deviationDb < MOSTLY_EXPLAINED * rms(departureDb(right)))) return fault;
  if (isExplained && deviationDb <= CLOSE_DB) return null;
  return hasMoved ? 'moved-microphone' : 'unknown';
}

/** The other loudspeaker plays: with this channel's filters if the swap is after the EQ, with its own if before. */
function swappedLoudspeakers(loadings: readonly Loading[]): Loading[] {
  return loadings
    .filter(({ fault }) => fault === null || fault === 'swapped-channels')
    .map((loading) => ({ ...loading, fault: 'swapped-channels', detail: 'The other loudspeaker is playing.' }));
}

/**
 * Whether a measurement through a device is what the preset should have made of an earlier one, and if not, why.
 * Only the shape of the level counts, so volume, latency and polarity may differ.
 */
export function verifyPreset(
  preset: Preset | FirPreset,
  before: MeasuredResponse,
  after: MeasuredResponse,
  { channel, otherBefore }: VerifyOptions = {},
): Verification {
  const loadings = isFir(preset)
    ? firLoadingsOf(validate(firPresetSchema, preset, 'The FIR filter'), channel)
    : loadingsOf(validate(presetSchema, preset, 'The preset'), channel);
  const [beforeCurve, afterCurve] = [fineCurve(before), fineCurve(after)];
  const gridHz = commonGridHz([beforeCurve, afterCurve]);
  const measuredDb = levelOn(gridHz, afterCurve);
  const candidatesOf = (predict: ReturnType<typeof predictor>, possible: readonly Loading[]): Candidate[] =>
    possible.flatMap((loading) =>
      predict(loading).map((predictedDb) => ({
        loading,
        predictedDb,
        differenceDb: measuredDb.map((db, i) => db - predictedDb[i]!),
      })),
    );
  const candidates = [
    ...candidatesOf(predictor(gridHz, beforeCurve, before.kind === 'curve'), loadings),
    ...(otherBefore
      ? candidatesOf(
          predictor(gridHz, fineCurve(otherBefore), otherBefore.kind === 'curve'),
          swappedLoudspeakers(loadings),
        )
      : []),
  ];

  // The scatter is taken from the smoothest difference, or the narrow bands of a wrong prediction would count as scatter.
  const { differenceDb } = leastBy(candidates, (candidate) => rms(rippleDb(candidate.differenceDb)));
  const [sharp, ...blurred] = candidates.filter(({ loading }) => loading.fault === null);
  const blurDb = blurred.at(-1)?.predictedDb.map((db, i) => db - sharp!.predictedDb[i]!);
  const scatter = scatterOf(differenceDb, gridHz, blurDb);
  const measure = misfitMeasure(scatter);
  const misfits = new Map(candidates.map((candidate) => [candidate, measure(candidate.differenceDb)]));
  const bestOf = (fault: DeviceFault | null): Candidate =>
    leastBy(
      candidates.filter(({ loading }) => loading.fault === fault),
      (candidate) => misfits.get(candidate)!,
    );
  const right = bestOf(null);
  const faulty = [...new Set(candidates.flatMap(({ loading }) => loading.fault ?? []))].map(bestOf);
  const evidenceFor = (candidate: Candidate): number => misfits.get(right)! - misfits.get(candidate)!;
  const likeliest = leastBy(faulty, (candidate) => -evidenceFor(candidate));
  const best = evidenceFor(likeliest) > EVIDENCE ? likeliest : right;
  const hasRival = faulty.some((other) => other !== best && evidenceFor(best) - evidenceFor(other) < EVIDENCE);

  const cause = causeOf(best, right, hasRival, scatter);
  const open = faulty.filter((candidate) => evidenceFor(candidate) > -EVIDENCE).map(({ loading }) => loading.fault!);
  const conclusive = cause === null ? !open.includes('not-loaded') : cause !== 'moved-microphone';
  const deviationDb = rms(departureDb(right));
  const levelChangeDb = median(movingMean(right.differenceDb, THIRD_RADIUS));

  function wording(): Pick<Verification, 'explanation' | 'remedy'> {
    if (cause === null) {
      const explanation = `It is within ${formatDb(Math.max(0.1, deviationDb))} (rms) from ${spanOf({ frequencyHz: gridHz }).map(formatHz).join(' to ')}.`;
      const doubts = open.map((fault) => LOOKALIKES[fault]).join(' or ');
      const caveat = doubts && ` These measurements would not show ${doubts}.`;
      return conclusive ? { explanation: explanation + caveat, remedy: null } : TOO_MILD;
    }
    const worst = indexOfMax(excessDb(right, scatter));
    const worstDb = departureDb(right)[worst]!;
    const place = `Around ${formatHz(gridHz[worst]!)} it is ${formatDb(Math.abs(worstDb))} ${worstDb > 0 ? 'above' : 'below'} the prediction.`;
    const seemsLoaded =
      best === right && !open.includes('not-loaded') ? 'The preset does seem to be loaded.' : undefined;
    const detail = cause === 'unknown' ? place : cause === 'moved-microphone' ? seemsLoaded : best.loading.detail;
    return { explanation: [ADVICE[cause].finding, detail].filter(Boolean).join(' '), remedy: ADVICE[cause].remedy };
  }

  const drawn = (levelDb: Float64Array, lessDb: number): number[] =>
    Array.from(smoothedDb(levelDb, 1), (db) => db - lessDb);
  const { gainDb } = right.loading;
  return {
    matches: cause === null,
    cause,
    conclusive,
    notRuledOut: cause === null ? open : [],
    ...wording(),
    deviationDb,
    levelChangeDb,
    rangeHz: spanOf({ frequencyHz: gridHz }),
    curves: {
      frequencyHz: Array.from(gridHz),
      beforeDb: drawn(levelOn(gridHz, beforeCurve), 0),
      predictedDb: drawn(right.predictedDb, gainDb),
      measuredDb: drawn(measuredDb, gainDb + levelChangeDb),
    },
  };
}
