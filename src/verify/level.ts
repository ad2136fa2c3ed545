// Predicts the second measurement for the right loading of a design and for every wrong one, and sees which fits.
import { badOption } from '../errors.ts';
import type { ChannelName } from '../filters/channels.ts';
import { indexOfMax, median, peakOf, rms, sumOf } from '../numeric/statistics.ts';
import { spanOf } from '../signal/grid.ts';
import { movingMean } from '../signal/log-filters.ts';
import type { Range } from '../signal/types.ts';
import { formatDb, formatHz } from '../wording.ts';
import type { MismatchCause } from './advice.ts';
import { levelOn, type Take } from './curves.ts';
import type { DeviceFault, Loading } from './faults.ts';
import type { Predictor } from './predictor.ts';
import { misfitMeasure, POINTS_PER_OCTAVE, rippleDb, scatterOf, smoothedDb, type Scatter } from './scatter.ts';
import { hasSeveralWays } from './subjects.ts';

export interface LevelFigures {
  /** The rms distance from the prediction in thirds of an octave, whatever the overall level. */
  readonly deviationDb: number;
  /** How much louder than predicted the second measurement is. */
  readonly levelChangeDb: number;
  /** Where both measurements have sound. */
  readonly rangeHz: Range;
  /** For a graph, in twelfths of an octave. All three are brought to the level that the EQ has without its preamp. */
  readonly curves: Readonly<Record<'frequencyHz' | 'beforeDb' | 'predictedDb' | 'measuredDb', number[]>>;
}

/** By how much each reading of Q, under its `detail`, fits better than the right one. */
export type QEvidence = ReadonlyMap<string | undefined, number>;

export interface LevelFit {
  readonly cause: MismatchCause | null;
  readonly detail?: string;
  /** The loading that fits best, and how much louder the measurement is than that would make it. */
  readonly loading: Loading;
  readonly louderDb: number;
  /** The forms of its fault that fit about as well, if that is the cause. */
  readonly suspects: readonly Loading[];
  /** The rms distance from that loading's prediction. */
  readonly strayDb: number;
  /** The other faults that would have measured much the same. */
  readonly rivals: readonly DeviceFault[];
  /** One of them is a reading of Q that would be heard. */
  readonly hidesQ: boolean;
  /** Empty if something else is wrong. */
  readonly qEvidence: QEvidence;
  /** The outputs that would have measured clearly otherwise without their high-passes. */
  readonly highPassed: readonly ChannelName[];
  /** The microphone has not been touched. */
  readonly isRepeat: boolean;
  /** Where the measurement was too close to its noise to be judged. */
  readonly drownedHz: readonly Range[];
  readonly figures: LevelFigures;
}

/** By how much one misfit must be below another to count: four standard deviations, or five for smoothed curves. */
const EVIDENCE = { sharp: 16, smoothed: 25 };
/** The readings of Q are few and lie close to the right one, so there three standard deviations do in sharp curves. */
const Q_EVIDENCE = 9;
/** A departure within this is no mismatch, however exact the measurements are. */
const TOLERANCE_DB = 0.75;
/** The largest deviation that is still called a match, even if scatter accounts for it. */
const CLOSE_DB = 1.25;
/** More ripple than this all over the difference does not come from a repeat at the same place. */
const MOVED_RIPPLE_DB = 0.5;
/** A fault that leaves no more than this share of the deviation is named even if something else is wrong too. */
const MOSTLY_EXPLAINED = 1 / 3;
/** A slip of one way is named only if it changes some third of an octave by this much. */
const AUDIBLE_DB = 1;
/** What a gain or a delay that was fitted to the measurement must gain beyond that: three standard deviations. */
const FITTED_MISFIT = 9;
/** Forms of one fault whose misfits are this close cannot be told apart. */
const ALIKE_MISFIT = 4;
/** A microphone's calibration or a target has waves of less than the first, and a room of more than the second. */
const WAVES_DB = { drawn: 0.15, measured: 0.6 };
const THIRD_RADIUS = POINTS_PER_OCTAVE / 6;

interface Candidate {
  readonly loading: Loading;
  readonly predictedDb: Float64Array;
  /** Measured less predicted. */
  readonly differenceDb: Float64Array;
}

/** The difference in thirds of an octave, without its overall level. */
function departureDb({ differenceDb }: Pick<Candidate, 'differenceDb'>): Float64Array {
  const thirdsDb = movingMean(differenceDb, THIRD_RADIUS);
  const levelDb = median(thirdsDb);
  return thirdsDb.map((db) => db - levelDb);
}

/** How far the departure goes beyond what scatter and tolerance allow, at each frequency. */
function excessDb(candidate: Candidate, { rippleDb, modalDb, broadDb }: Scatter): Float64Array {
  const variance = rippleDb.map((db, i) => db ** 2 / (2 * THIRD_RADIUS + 1) + modalDb[i]! ** 2 + broadDb[i]! ** 2);
  const thirds = movingMean(variance, THIRD_RADIUS);
  return departureDb(candidate).map((db, i) => Math.abs(db) - TOLERANCE_DB - 3 * Math.sqrt(thirds[i]!));
}

export function leastBy<Item>(items: readonly Item[], cost: (item: Item) => number): Item {
  return items[indexOfMax(items.map((item) => -cost(item)))]!;
}

function causeOf(best: Candidate, right: Candidate, hasRival: boolean, scatter: Scatter): MismatchCause | null {
  const isExplained = excessDb(best, scatter).every((db) => db <= 0);
  const deviationDb = rms(departureDb(best));
  const { fault } = best.loading;
  const hasMoved = deviationDb > CLOSE_DB && scatter.typicalDb > MOVED_RIPPLE_DB;
  // A sum has so many ways to go wrong that at another place one of them fits a little better.
  const isChance = hasSeveralWays(right.loading.parts) && deviationDb > rms(departureDb(right)) / 2;
  if (hasMoved && (hasRival || isChance)) return 'moved-microphone';
  if (fault !== null && (isExplained || deviationDb < MOSTLY_EXPLAINED * rms(departureDb(right)))) return fault;
  if (isExplained && deviationDb <= CLOSE_DB) return null;
  return hasMoved ? 'moved-microphone' : 'unknown';
}

/** A flat line would otherwise pass for the work of a good EQ. */
function refuseDrawn(after: Take, measuredDb: Float64Array, candidates: readonly Candidate[]): void {
  const wavesDb = (levelDb: Float64Array): number => median(rippleDb(levelDb, POINTS_PER_OCTAVE / 2));
  if (wavesDb(measuredDb) > WAVES_DB.drawn) return;
  if (candidates.some(({ predictedDb }) => wavesDb(predictedDb) < WAVES_DB.measured)) return;
  throw badOption(
    `"${after.name}" has none of the peaks and dips of the first measurement, like a calibration or a target. Give the measurement through the device, with little smoothing.`,
  );
}

/**
 * Only the shape of the level counts here.
 * @param loadings The right one first, and then the commonest form of `not-loaded`.
 * @param preampDb With the channel's own attenuation. The graph leaves it out.
 * @param lent From the device's other channels.
 */
export function fitLevel(
  loadings: readonly Loading[],
  predictor: Predictor,
  after: Take,
  preampDb: number,
  lent: readonly QEvidence[],
): LevelFit {
  const { gridHz } = predictor;
  const measuredDb = levelOn(gridHz, after.fine);
  const candidates = loadings.flatMap((loading) =>
    predictor.levelsDb(loading.parts).map((predictedDb): Candidate => ({
      loading,
      predictedDb,
      differenceDb: measuredDb.map((db, i) => db - predictedDb[i]!),
    })),
  );
  const own = candidates.filter(({ loading }) => loading.fault !== 'swapped-channels');
  refuseDrawn(after, measuredDb, own);

  // The scatter is taken from the smoothest difference, or the narrow bands of a wrong prediction would count as scatter.
  const smoothest = leastBy(candidates, (candidate) => rms(rippleDb(candidate.differenceDb)));
  const [sharp, ...blurred] = candidates.filter(({ loading }) => loading.fault === null);
  const lessSharp = ({ predictedDb }: Candidate): Float64Array =>
    predictedDb.map((db, i) => db - sharp!.predictedDb[i]!);
  const beforeDb = candidates.find(({ loading }) => loading.fault === 'not-loaded')!.predictedDb;
  const scatterAbout = ({ predictedDb, differenceDb }: Candidate): Scatter =>
    // The dips of a sum depend on how its ways are fed.
    scatterOf(
      differenceDb,
      hasSeveralWays(sharp!.loading.parts) ? predictedDb : beforeDb,
      gridHz,
      blurred.map(lessSharp),
    );
  // After a move all are about as smooth, and the broad errors of a wrong one swell the scatter. So it is taken again.
  const roughly = misfitMeasure(scatterAbout(smoothest));
  const scatter = scatterAbout(leastBy(candidates, ({ differenceDb }) => roughly(differenceDb)));
  const measure = misfitMeasure(scatter);
  const isAudible = (one: Candidate): boolean => peakOf(departureDb({ differenceDb: lessSharp(one) })) > AUDIBLE_DB;
  const misfitOf = (candidate: Candidate): number => {
    const { slip, detail } = candidate.loading;
    const misfit =
      measure(candidate.differenceDb) +
      (slip === 'fitted' ? FITTED_MISFIT : 0) -
      sumOf(lent.map((one) => one.get(detail) ?? 0));
    if (!slip || isAudible(candidate)) return misfit;
    return slip === 'fitted' ? Infinity : Math.max(misfit, measure(sharp!.differenceDb));
  };
  const misfits = new Map(candidates.map((candidate) => [candidate, misfitOf(candidate)]));
  const bestOf = (fault: DeviceFault | null): Candidate =>
    leastBy(
      candidates.filter(({ loading }) => loading.fault === fault),
      (candidate) => misfits.get(candidate)!,
    );
  const right = bestOf(null);
  const faulty = [...new Set(candidates.flatMap(({ loading }) => loading.fault ?? []))].map(bestOf);
  const evidenceFor = (candidate: Candidate): number => misfits.get(right)! - misfits.get(candidate)!;
  const likeliest = leastBy(faulty, (candidate) => -evidenceFor(candidate));
  const enough = blurred.length > 0 ? EVIDENCE.smoothed : EVIDENCE.sharp;
  const isQ = ({ loading }: Candidate): boolean => loading.fault === 'q-convention';
  const enoughFor = (one: Candidate): number => (isQ(one) && blurred.length === 0 ? Q_EVIDENCE : enough);
  const best = evidenceFor(likeliest) > enoughFor(likeliest) ? likeliest : right;
  const isNear = (other: Candidate, within: number): boolean => evidenceFor(best) - evidenceFor(other) < within;
  // Some gain or delay always fits nearly as well as the right one.
  const rivals = faulty.filter((other) => other !== best && other.loading.slip !== 'fitted' && isNear(other, enough));
  // Of a reading's blurs, the best comes last and so stands.
  const readings = candidates.filter(isQ).sort((a, b) => evidenceFor(a) - evidenceFor(b));
  const mayLend = (best === right || isQ(best)) && excessDb(best, scatter).every((db) => db <= 0);
  const alike = candidates.filter((other) => other.loading.fault === best.loading.fault && isNear(other, ALIKE_MISFIT));
  const exposedBy = (some: Candidate[]): ChannelName[] => some.flatMap(({ loading }) => loading.exposed ?? []);
  const unproved = exposedBy(candidates.filter((other) => isNear(other, enough)));
  const cause = causeOf(best, right, rivals.length > 0, scatter);

  const isRepeat = scatter.typicalDb < MOVED_RIPPLE_DB;
  const worst = indexOfMax(excessDb(right, scatter));
  const worstDb = departureDb(right)[worst]!;
  const place = `Around ${formatHz(gridHz[worst]!)} it is ${formatDb(Math.abs(worstDb))} ${worstDb > 0 ? 'above' : 'below'} the prediction.`;
  const drawn = (levelDb: Float64Array, lessDb: number): number[] =>
    Array.from(smoothedDb(levelDb, 1), (db) => db - lessDb);
  const louderDb = (candidate: Candidate): number => median(movingMean(candidate.differenceDb, THIRD_RADIUS));
  return {
    cause,
    detail: cause === 'unknown' ? place + (isRepeat ? '' : ' A moved microphone can do that too.') : undefined,
    loading: best.loading,
    suspects: cause === best.loading.fault ? [...new Set(alike.map(({ loading }) => loading))] : [],
    louderDb: louderDb(best),
    strayDb: rms(departureDb(best)),
    rivals: rivals.map(({ loading }) => loading.fault!),
    hidesQ: readings.some((one) => isNear(one, enoughFor(one)) && isAudible(one)),
    qEvidence: new Map(mayLend ? readings.map((one) => [one.loading.detail, evidenceFor(one)]) : []),
    highPassed: [...new Set(exposedBy(candidates))].filter((output) => !unproved.includes(output)),
    isRepeat,
    drownedHz: predictor.drownedHz,
    figures: {
      deviationDb: rms(departureDb(right)),
      levelChangeDb: louderDb(right),
      rangeHz: spanOf({ frequencyHz: gridHz }),
      curves: {
        frequencyHz: Array.from(gridHz),
        beforeDb: drawn(beforeDb, 0),
        predictedDb: drawn(right.predictedDb, preampDb),
        measuredDb: drawn(measuredDb, preampDb + louderDb(right)),
      },
    },
  };
}
