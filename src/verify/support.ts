// What a device has made of an input's support, judged by the waveform of the bass.
import { dbToPower } from '../signal/decibels.ts';
import type { Spectrum } from '../signal/fft.ts';
import type { Pipeline, Route } from '../system/pipeline.ts';
import { chainResponse, mix } from '../system/response.ts';
import { formatDb } from '../wording.ts';
import type { Take } from './curves.ts';
import { groupsOf, type Loading, type Naming } from './faults.ts';
import { leastBy, type LevelFit } from './level.ts';
import type { Predictor } from './predictor.ts';
import { cached, type Room } from './room.ts';
import { around, slipsOf } from './slips.ts';
import { inputSubjects, ownParts, partsOf, supportersIn, wayOf, type Part, type Subject } from './subjects.ts';
import type { Waveform } from './waveform.ts';

export interface SupportCase {
  readonly pipeline: Pipeline;
  readonly subject: Subject;
  readonly room: Room;
  readonly predictor: Predictor;
  readonly after: Take;
  readonly waveform: Waveform;
  readonly naming: Naming;
}

/** Shares of the energy. A right system leaves less than the first, and a fault that is named less than the second. */
const MISFIT = { right: dbToPower(-20), explained: dbToPower(-10) };
/** By this factor one misfit must be below another to count. */
const CLEARLY = 2;
/** Up to a convolver's block of 8192 samples. Less than the least is what a moved microphone does. */
const DELAYS_MS = { least: 1, most: 200, step: 0.5, finer: 5 };
const GAINS_DB = { least: 2, most: 30, step: 0.5 };

/** As from 7 °C colder to 7 °C warmer. */
const SPEEDS = around(1, 0.001, 12);

/** All of the support is late, too loud or inverted, as when a convolver has a latency or scales its taps. */
function slipsOfAll(parts: readonly Part[], predictor: Predictor, { frequencyHz, misfitOf }: Waveform): Loading[] {
  const [own, support] = [ownParts(parts), parts.filter(({ isSupport }) => isSupport)];
  const pressures = [own, support].map((some) => predictor.pressureOf(some, frequencyHz));
  const responseOf = (chain: Partial<Part>): Spectrum => chainResponse(chain, frequencyHz, own[0]!.sampleRateHz);
  const wire = responseOf({});
  const misfitWith = (chain: Partial<Part>): number => misfitOf(mix(pressures, [wire, responseOf(chain)]));
  const { least, most, step, finer } = DELAYS_MS;
  const roughMs = leastBy(around(0, step, most / step), (delayMs) => misfitWith({ delayMs }));
  const lateMs = leastBy(around(roughMs, step / finer, finer), (delayMs) => misfitWith({ delayMs }));
  const louderDb = leastBy(around(0, GAINS_DB.step, GAINS_DB.most / GAINS_DB.step), (gainDb) => misfitWith({ gainDb }));
  const changed = (change: (part: Part) => Partial<Part>): Part[] => [
    ...own,
    ...support.map((part) => ({ ...part, ...change(part) })),
  ];
  const loadings: (Loading | false)[] = [
    {
      fault: 'wrong-polarity',
      parts: changed(({ inverted }) => ({ inverted: !inverted })),
      detail: 'The support has the opposite polarity against the rest.',
      slip: 'fixed',
    },
    Math.abs(lateMs) >= least && {
      fault: 'mistimed-support',
      parts: changed(({ delayMs }) => ({ delayMs: delayMs + lateMs })),
      detail: `The support comes ${Number(Math.abs(lateMs).toFixed(1))} ms too ${lateMs > 0 ? 'late' : 'early'} against the rest.`,
      slip: 'fitted',
    },
    Math.abs(louderDb) >= GAINS_DB.least && {
      fault: 'wrong-balance',
      parts: changed(({ gainDb }) => ({ gainDb: gainDb + louderDb })),
      detail: `The support is ${formatDb(Math.abs(louderDb))} too ${louderDb > 0 ? 'loud' : 'quiet'} against the rest, as when a convolver scales its taps.`,
      slip: 'fitted',
    },
  ];
  return loadings.filter((loading) => loading !== false);
}

/** Another input's support, or this one's in another order of the outputs. */
function misroutingsOf(
  { pipeline, subject, room, naming }: SupportCase,
  own: readonly Part[],
  misfitOf: (loading: Loading) => number,
): Loading[] {
  const fault = 'misrouted-support';
  const nameOf = (k: number): string => pipeline.outputs[k]!.name;
  const isKnown = (way: string): boolean => room.ways.includes(way) && room.canAdd([{ way }]);
  const outputs = supportersIn(pipeline).filter((k) => isKnown(wayOf(pipeline.outputs[k]!)));
  // Each output keeps its protective blocks, whatever reaches it.
  const sent = cached((route: Route) =>
    cached((to: number) => {
      const one = { ...pipeline, routes: [{ ...route, from: subject.inputs[0]!, to }] };
      return partsOf(one, { ...subject, outputs: [to], supporters: [] });
    }),
  );
  const partsWith = ({ inputs }: Subject, order: readonly number[]): Part[] => [
    ...own,
    ...pipeline.routes.flatMap((route) => {
      const to = order[outputs.findIndex((k) => k === route.to)];
      return route.support && to !== undefined && inputs.some((i) => i === route.from) ? sent(route)(to) : [];
    }),
  ];
  const reordered = cached((order: readonly number[]): Loading => {
    const moves = outputs.flatMap((k, i) => (order[i] === k ? [] : [[nameOf(k), nameOf(order[i]!)] as const]));
    const wrong = moves.map(([from]) => from);
    const detail =
      moves.length === 2
        ? `The support of ${naming(wrong)} has changed places.`
        : `What belongs on ${naming(wrong)} plays on ${moves.map(([, to]) => to).join(', ')}, in that order.`;
    return { fault, parts: partsWith(subject, order), outputs: wrong, detail, slip: 'fixed' };
  });
  const misfitIn = (order: readonly number[]): number => misfitOf(reordered(order));
  const exchanges = (order: readonly number[]): number[][] =>
    order.flatMap((a, i) => order.slice(0, i).map((b, j) => order.with(i, b).with(j, a)));
  // From the best of the shifted orders, two outputs change places for as long as that helps much.
  let order = leastBy(
    [outputs, ...outputs.slice(1).map((_, n) => [...outputs.slice(n + 1), ...outputs.slice(0, n + 1)])],
    misfitIn,
  );
  for (let next = order; outputs.length > 1; order = next) {
    next = leastBy(exchanges(order), misfitIn);
    if (!(misfitIn(next) < 0.9 * misfitIn(order)) || misfitIn(order) < MISFIT.right) break;
  }
  const others = inputSubjects(pipeline).filter(({ inputs }) => inputs[0] !== subject.inputs[0]);
  return [
    ...(String(order) === String(outputs) ? [] : [reordered(order)]),
    ...others.map((other): Loading => ({
      fault,
      parts: partsWith(other, outputs),
      detail: `It gets the support of channel ${other.name}.`,
      slip: 'fixed',
    })),
  ];
}

/** Warmer air raises every mode of the room but no filter, and what support leaves of a mode is sensitive to that. */
export function inPresentAir(
  parts: readonly Part[],
  predictor: Predictor,
  { frequencyHz, misfitOf }: Waveform,
): Predictor {
  const misfitIn = (air: Predictor): number =>
    Math.min(...[parts, ownParts(parts)].map((some) => misfitOf(air.pressureOf(some, frequencyHz))));
  const best = leastBy(SPEEDS.map(predictor.inAir), misfitIn);
  return misfitIn(best) < MISFIT.explained ? best : predictor;
}

/**
 * The level's verdict, or that of the waveform where it clearly knows better.
 * @param loadings Those that the level was held against, the right one first.
 */
export function judgeSupport(given: SupportCase, loadings: readonly Loading[], level: LevelFit): LevelFit {
  const { subject, room, predictor, after, waveform, naming } = given;
  const { parts } = loadings[0]!;
  const misfitOf = cached(({ parts }: Loading) => waveform.misfitOf(predictor.pressureOf(parts, waveform.frequencyHz)));
  if (misfitOf(level.loading) < MISFIT.right) return level;

  const own = ownParts(parts);
  // By the level alone, a little warmth in the air would pass for a slip of one of these.
  const supporters = groupsOf(parts).filter((group) => !groupsOf(own).some((one) => String(one) === String(group)));
  const ofSupport = [
    ...slipsOf(parts, predictor, after, naming, supporters),
    ...slipsOfAll(parts, predictor, waveform),
    ...(subject.kind === 'input' ? misroutingsOf(given, own, misfitOf) : []),
  ];
  const faulty = [...loadings.slice(1).filter((loading) => room.canAdd(loading.parts)), ...ofSupport];
  const least = misfitOf(leastBy(faulty, misfitOf));
  // Of those that fit alike, the plainer come first.
  const alike = faulty.filter((loading) => misfitOf(loading) < 1.25 * least + MISFIT.right / 10);
  const loading = alike[0]!;
  if (!(least < MISFIT.explained && CLEARLY * least < misfitOf(level.loading))) return level;
  const suspects = alike.filter(({ fault }) => fault === loading.fault);
  return { ...level, cause: loading.fault, detail: undefined, loading, suspects, qEvidence: new Map() };
}
