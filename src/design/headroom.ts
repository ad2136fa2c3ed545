// Measured headroom as the ceiling on boost. docs/headroom.md says how it combines with the other limits.
import { badOption } from '../errors.ts';
import { headroomDb, headroomInWords, isLimit, type Headroom } from '../measure/headroom/result.ts';
import { interpolateLog } from '../numeric/interpolate.ts';
import { indexOfMax, mean, roundTo } from '../numeric/statistics.ts';
import { overlapOf, within } from '../signal/grid.ts';
import { runsOf } from '../signal/log-filters.ts';
import type { Range } from '../signal/types.ts';
import { countOf, formatDb, formatHz } from '../wording.ts';
import type { Correction } from './guards.ts';
import { CEILING_SLACK_DB } from './eq/parametric/finish.ts';
import type { Aim } from './plan.ts';
import type { Survey } from './survey.ts';

export interface HeadroomLimit {
  /** Of every loudspeaker that the filter feeds. */
  readonly headrooms: readonly Headroom[];
  /** What the EQ takes off the overall level. The listener turns that back up, so it is not left for boost. */
  readonly makeUpDb: number;
}

export interface Held extends HeadroomLimit {
  /** How much less is asked of the EQ for it, at the survey's frequencies. */
  readonly byDb: Float64Array;
}

/** More than any other limit allows. */
const UNLIMITED_DB = 60;
/** With none at all, the skirt of any boost would be too much. */
const LEAST_CEILING_DB = 0.1;
const LOUDNESS_HZ: Range = [200, 4000];
const NOTICEABLE_DB = 0.5;
const LOWEST_HEARD_HZ = 20;
const MOST_RAISE_TENTHS = 8192;

/** One for each channel, from one for each or one for all. */
export function headroomByChannel(
  given: readonly (Headroom | null)[] | undefined,
  count: number,
): (Headroom | undefined)[] {
  if (given && given.length !== 1 && given.length !== count) {
    throw badOption(
      `Got ${countOf(given.length, 'headroom measurement')} for ${countOf(count, 'loudspeaker')}. Give one for each, or one for all.`,
    );
  }
  return Array.from({ length: count }, (_, k) => given?.[k % given.length] ?? undefined);
}

/** `wanted` is the correction without regard to headroom. */
export function limitFor(headroom: Headroom, survey: Survey, { rangeHz }: Aim, wanted: Correction): HeadroomLimit {
  const { frequencyHz, passbandHz } = survey;
  const midrangeHz = overlapOf([LOUDNESS_HZ, passbandHz]);
  const cutDb = wanted.desiredDb.map((db, i) =>
    frequencyHz[i]! >= rangeHz[0] && frequencyHz[i]! <= rangeHz[1] ? -Math.min(db, wanted.ceilingDb[i]!) : 0,
  );
  const heard = within(frequencyHz, cutDb, midrangeHz[1] > 2 * midrangeHz[0] ? midrangeHz : rangeHz);
  return { headrooms: [headroom], makeUpDb: Math.max(0, Math.round(10 * mean(heard)) / 10) };
}

/** How far the volume may be turned back up. It lifts every frequency, also those that no band touches. */
export function mostMakeUpDb(headroom: Headroom): number {
  const tonesHz = Float64Array.of(LOWEST_HEARD_HZ, ...headroom.points.map(({ frequencyHz }) => frequencyHz));
  return Math.max(LEAST_CEILING_DB, Math.min(...spareDb(headroom, tonesHz)));
}

/**
 * The aim at the lowest level, from its own up, at which the EQ takes off no more than may be turned back up. Cutting
 * the midrange is then no way to more bass, which has to come from boost under the ceiling.
 */
export function withinHeadroom(aim: Aim, limitsAt: (aim: Aim) => readonly (HeadroomLimit | undefined)[]): Aim {
  const raised = (tenths: number): Aim => ({
    ...aim,
    target: { ...aim.target, levelDb: roundTo(aim.target.levelDb + tenths / 10, 6) },
    targetDb: aim.targetDb.map((db) => db + tenths / 10),
  });
  const fits = (one: Aim): boolean =>
    limitsAt(one).every((limit) => !limit || limit.makeUpDb <= Math.min(...limit.headrooms.map(mostMakeUpDb)));
  if (fits(aim)) return aim;
  let [low, high] = [0, 16];
  while (high < MOST_RAISE_TENTHS && !fits(raised(high))) [low, high] = [high, 2 * high];
  while (high - low > 1) {
    const middle = (low + high) / 2;
    if (fits(raised(middle))) high = middle;
    else low = middle;
  }
  return raised(high);
}

/** A woofer only gets weaker below the lowest tone, so nothing is assumed there. Above the highest, other limits rule. */
function spareDb(headroom: Headroom, frequencyHz: Float64Array): Float64Array {
  const { points } = headroom;
  const valuesDb = points.map((point) => headroomDb(headroom, point) ?? 0);
  const knotsHz = [
    points[0]!.frequencyHz / 1.26,
    ...points.map((point) => point.frequencyHz),
    2 * points.at(-1)!.frequencyHz,
  ];
  const knotsDb = [Math.min(0, valuesDb[0]!), ...valuesDb, UNLIMITED_DB];
  return frequencyHz.map((hz) => interpolateLog(knotsHz, knotsDb, hz));
}

/** The most that the EQ may add, before the preamp. Where the headroom is negative it adds nothing, and need not cut. */
export function allowedBoostDb({ headrooms, makeUpDb }: HeadroomLimit, frequencyHz: Float64Array): Float64Array {
  const each = headrooms.map((headroom) => spareDb(headroom, frequencyHz));
  return frequencyHz.map((_, i) => Math.max(0, Math.min(...each.map((db) => db[i]!)) - makeUpDb));
}

/** Lower by what the finished bands may pass it by. */
export function fitCeilingDb(limit: HeadroomLimit, frequencyHz: Float64Array): Float64Array {
  return allowedBoostDb(limit, frequencyHz).map((db) => Math.max(LEAST_CEILING_DB, db - CEILING_SLACK_DB));
}

export function heldTo(correction: Correction, frequencyHz: Float64Array, limit: HeadroomLimit): Correction {
  const mostDb = fitCeilingDb(limit, frequencyHz);
  const desiredDb = correction.desiredDb.map((db, i) => Math.min(db, mostDb[i]! - LEAST_CEILING_DB));
  const byDb = correction.desiredDb.map((db, i) => Math.min(db, correction.ceilingDb[i]!) - desiredDb[i]!);
  const ceilingDb = correction.ceilingDb.map((db, i) => Math.min(db, mostDb[i]!));
  return { ...correction, desiredDb, ceilingDb, held: { ...limit, byDb } };
}

export function isHeldAt({ held }: Correction, index: number): boolean {
  return held !== undefined && held.byDb[index]! > NOTICEABLE_DB;
}

/** A clause on the nearest tone of the weakest loudspeaker, or undefined above all that were played. */
export function citeHeadroom({ headrooms }: HeadroomLimit, hz: number): string | undefined {
  const headroom = headrooms[indexOfMax(headrooms.map((one) => -spareDb(one, Float64Array.of(hz))[0]!))]!;
  const { points } = headroom;
  const point = points[indexOfMax(points.map(({ frequencyHz }) => -Math.abs(Math.log(frequencyHz / hz))))]!;
  const at = formatHz(point.frequencyHz);
  if (hz > 1.26 * point.frequencyHz && point === points.at(-1)) return undefined;
  if (hz < point.frequencyHz / 1.12 && point === points[0]) return `the headroom was not measured below ${at}`;
  const words = `the headroom at ${at} is ${headroomInWords(headroom, point)}`;
  return isLimit(point) || point.levelDbfs === null ? words : `${words}, which is as far as it was measured`;
}

/** What a design says of the headroom that it was given. */
export interface HeadroomOutcome {
  /** What the EQ takes off the overall level, and so off the headroom. */
  readonly makeUpDb: number;
  /** The ceiling at each tone that was measured. */
  readonly frequencyHz: readonly number[];
  readonly ceilingDb: readonly number[];
  /** A sentence for each stretch in which the EQ holds back. */
  readonly reasons: readonly string[];
}

export function headroomOutcome(
  { frequencyHz }: Survey,
  correction: Correction,
  { rangeHz }: Aim,
): HeadroomOutcome | undefined {
  const { held } = correction;
  if (!held) return undefined;
  const isInside = (i: number): boolean => frequencyHz[i]! >= rangeHz[0] && frequencyHz[i]! <= rangeHz[1];
  const reasons = runsOf(frequencyHz.length, (i) => isInside(i) && isHeldAt(correction, i)).map(([first, last]) => {
    const most = first + indexOfMax(held.byDb.subarray(first, last + 1));
    const [from, to] = [first, last].map((i) => formatHz(Math.round(frequencyHz[i]!)));
    const why = citeHeadroom(held, frequencyHz[most]!) ?? 'the headroom just below is small';
    return `${from === to ? `At ${from}` : `From ${from} to ${to}`} the EQ holds back by up to ${formatDb(held.byDb[most]!)}, because ${why}.`;
  });
  const makeUp = `The EQ lowers the overall level by ${formatDb(held.makeUpDb)}. Turning that back up takes as much of the headroom.`;
  const tonesHz = Float64Array.from(held.headrooms[0]!.points, (point) => point.frequencyHz);
  return {
    makeUpDb: held.makeUpDb,
    frequencyHz: Array.from(tonesHz),
    ceilingDb: Array.from(allowedBoostDb(held, tonesHz), (db) => Math.round(10 * db) / 10),
    reasons: reasons.length > 0 && held.makeUpDb >= NOTICEABLE_DB ? [...reasons, makeUp] : reasons,
  };
}

/**
 * For a loudspeaker that the finished design still drives past a measured limit: by a locked band, by the volume that
 * makes up for cuts, or because the listening level alone is too much.
 */
export function overdriveWarnings(
  limit: HeadroomLimit | undefined,
  filterDb: (frequencyHz: Float64Array) => Float64Array,
  subject: string,
): string[] {
  return (limit?.headrooms ?? []).flatMap((headroom) => {
    const limits = headroom.points.filter((point) => isLimit(point) && point.levelDbfs !== null);
    const excessDb = filterDb(Float64Array.from(limits, (point) => point.frequencyHz)).map(
      (db, i) => db + limit!.makeUpDb - headroomDb(headroom, limits[i]!)!,
    );
    const worst = indexOfMax(excessDb);
    if (limits.length === 0 || excessDb[worst]! <= NOTICEABLE_DB) return [];
    const where = `${formatDb(excessDb[worst]!)} at ${formatHz(limits[worst]!.frequencyHz)}`;
    return [
      `As loud as your listening level, ${subject} passes its measured limit by ${where}. Play it quieter, or cut there.`,
    ];
  });
}
