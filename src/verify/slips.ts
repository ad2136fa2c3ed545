// In a sum, the gain, polarity and delay of each way show in the level, where it overlaps with the others.
import type { ChannelName } from '../filters/channels.ts';
import { indexOfMax, standardDeviation, sumOf } from '../numeric/statistics.ts';
import { dbToGain, powerToDb } from '../signal/decibels.ts';
import { formatDb } from '../wording.ts';
import { levelOn, type Take } from './curves.ts';
import { changed, groupsOf, outputsOf, type DeviceFault, type Loading, type Naming } from './faults.ts';
import type { Predictor } from './predictor.ts';
import { hasSeveralWays, ownParts, type Part } from './subjects.ts';

/** Beyond the upper end a way is as good as silent, or alone. */
const GAINS_DB = { least: 2, most: 20, step: 0.25 };
/** In cycles of the frequency around which the ways overlap. */
const DELAYS = { most: 4, step: 1 / 32, finer: 16 };

export const around = (centre: number, step: number, count: number): number[] =>
  Array.from({ length: 2 * count + 1 }, (_, k) => centre + (k - count) * step);

/** The gain, and the delay, with which some outputs come nearest to the measurement. */
function fitted(
  parts: readonly Part[],
  outputs: readonly ChannelName[],
  { gridHz, productOf }: Predictor,
  measuredDb: Float64Array,
): { louderDb: number; lateMs: number } {
  const own = parts.filter(({ output }) => outputs.includes(output));
  const rest = parts.filter((part) => !own.includes(part));
  const [ownPower, restPower, cross] = [productOf(own, own).re, productOf(rest, rest).re, productOf(own, rest)];
  const errorDb = (gain: number, lateMs: number): number =>
    standardDeviation(
      gridHz.map((hz, i) => {
        const rad = (2 * Math.PI * hz * lateMs) / 1000;
        const shared = cross.re[i]! * Math.cos(rad) + cross.im[i]! * Math.sin(rad);
        return measuredDb[i]! - powerToDb(restPower[i]! + gain * (gain * ownPower[i]! + 2 * shared));
      }),
    );
  const bestOf = (values: number[], cost: (value: number) => number): number =>
    values[indexOfMax(values.map((value) => -cost(value)))]!;

  const overlap = ownPower.map((power, i) => (power * restPower[i]!) / (power + restPower[i]!) ** 2 || 0);
  const cycleMs = 1000 / Math.exp(sumOf(overlap.map((share, i) => share * Math.log(gridHz[i]!))) / sumOf(overlap) || 0);
  const stepMs = DELAYS.step * cycleMs;
  const roughMs = bestOf(around(0, stepMs, DELAYS.most / DELAYS.step), (ms) => errorDb(1, ms));
  const gainsDb = around(0, GAINS_DB.step, GAINS_DB.most / GAINS_DB.step);
  return {
    louderDb: bestOf(gainsDb, (db) => errorDb(dbToGain(db), 0)),
    lateMs: bestOf(around(roughMs, stepMs / DELAYS.finer, DELAYS.finer), (ms) => errorDb(1, ms)),
  };
}

/**
 * None where only one way plays.
 * @param groups The outputs that may have slipped together. Default: of those that play the input itself.
 */
export function slipsOf(
  parts: readonly Part[],
  predictor: Predictor,
  after: Take,
  naming: Naming,
  groups: readonly ChannelName[][] = groupsOf(ownParts(parts)),
): Loading[] {
  if (!hasSeveralWays(parts)) return [];
  const measuredDb = levelOn(predictor.gridHz, after.fine);
  const undelayed = (outputs: readonly ChannelName[]): Loading[] => {
    const lacking = outputsOf(parts.filter(({ output, delayMs }) => delayMs > 0 && outputs.includes(output)));
    const early = changed(parts, outputs, (part) => ({ ...part, delayMs: 0 }));
    // What all ways share shows only against another channel.
    if (early.every(({ delayMs }, k) => parts[k]!.delayMs - delayMs === parts[0]!.delayMs - early[0]!.delayMs))
      return [];
    const detail = `No delay acts on ${naming(lacking)}.`;
    return [{ fault: 'missing-delay', parts: early, outputs: lacking, detail, slip: 'fixed' }];
  };
  const ofGroups = groups.flatMap((outputs): Loading[] => {
    const slip = (fault: DeviceFault, what: string, change: (part: Part) => Partial<Part>): Loading => ({
      fault,
      parts: changed(parts, outputs, (part) => ({ ...part, ...change(part) })),
      outputs,
      detail: `The sound of ${naming(outputs)} ${what}.`,
      slip: fault === 'wrong-polarity' ? 'fixed' : 'fitted',
    });
    const { louderDb, lateMs } = fitted(parts, outputs, predictor, measuredDb);
    const loud = `is ${formatDb(Math.abs(louderDb))} too ${louderDb > 0 ? 'loud' : 'quiet'} against the rest`;
    const late = `comes ${Number(Math.abs(lateMs).toPrecision(2))} ms ${lateMs > 0 ? 'later' : 'earlier'} than predicted`;
    const others = parts.filter(({ output }) => !outputs.includes(output));
    return [
      {
        fault: 'silent-output',
        parts: others,
        outputs,
        detail: `The sum lacks ${naming(outputs)}, which did not play.`,
        slip: 'fixed',
      },
      slip('wrong-polarity', 'has the opposite polarity against the rest', ({ inverted }) => ({ inverted: !inverted })),
      ...undelayed(outputs),
      slip('wrong-delay', late, ({ delayMs }) => ({ delayMs: delayMs + lateMs })),
      ...(Math.abs(louderDb) < GAINS_DB.least
        ? []
        : [slip('wrong-balance', loud, ({ gainDb }) => ({ gainDb: gainDb + louderDb }))]),
    ];
  });
  return [...ofGroups, ...undelayed(outputsOf(parts))];
}
