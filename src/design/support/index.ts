// Support filters for all inputs: tried at seats that are left out, designed on all, and used only where they win.
import { BASS_BANDS_HZ } from '../../analyze/bass-figures.ts';
import { notice, type Notice } from '../../notice.ts';
import { roundTo } from '../../numeric/statistics.ts';
import { held, type BassDelaysMs } from '../../system/open.ts';
import { latencyMs } from '../../system/response.ts';
import type { WayId } from '../../system/system.ts';
import { countOf, formatDb, formatHz } from '../../wording.ts';
import type { OnProgress } from '../eq/index.ts';
import { figuresOver, longerBands, preEchoOverDb, type Comparison } from './judge.ts';
import { bestTrial, wins } from './left-out.ts';
import { bassOf, type SupportProblem } from './problem.ts';
import type { BeforeAndAfter, SeatFigures } from './report.ts';
import { settle } from './settle.ts';
import { shapingOf } from './shaping.ts';

export interface SupportPath {
  readonly input: number;
  readonly way: WayId;
  /** At `BASS_RATE_HZ`. */
  readonly taps: Float64Array;
}

export interface Support<Path = SupportPath> {
  /** By which the routes that are there are held. It may be negative. */
  readonly delayMs: number;
  /** The same for the routes from the bus, where it differs. */
  readonly bassDelaysMs?: BassDelaysMs;
  /** None where support is not used. A notice then says why. */
  readonly paths: readonly Path[];
  /** At seats that were left out. */
  readonly forecast?: BeforeAndAfter<SeatFigures>;
  /** By input, at the worst seat: the bass that leads the direct sound by more than 5 ms, against the whole. */
  readonly preEchoDb: readonly number[];
  readonly notices: readonly Notice[];
}

/** With fewer, a design that leaves one out has seen a single seat. */
export const LEAST_SEATS = 3;

/** The steps of each round in the trials and in the final search, and the rounds of that. */
const EFFORTS = {
  quick: { trialSteps: 8, steps: 12, rounds: 3 },
  normal: { trialSteps: 14, steps: 20, rounds: 4 },
  thorough: { trialSteps: 40, steps: 50, rounds: 8 },
} as const;

const KEPT = 'The design stays as the earlier steps made it.';

export const unused = (notices: readonly Notice[], forecast?: Support['forecast']): Support<never> => ({
  delayMs: 0,
  paths: [],
  forecast,
  preEchoDb: [],
  notices,
});

export function forecastOf(comparisons: readonly Comparison[]): BeforeAndAfter<SeatFigures> {
  return {
    before: figuresOver(comparisons.map(({ before }) => before)),
    after: figuresOver(comparisons.map(({ after }) => after)),
  };
}

/** Why no support can be tried at all. */
export function hindranceIn(seats: number, supporters: number): Notice | undefined {
  if (supporters === 0) return notice('no-supporters', {}, `No loudspeaker is left to support the bass. ${KEPT}`);
  if (seats >= LEAST_SEATS) return undefined;
  const text = `Support has to be tried at seats that it was not designed on, and ${countOf(seats, 'seat')} cannot show that. ${KEPT} Measure every loudspeaker at ${Math.max(LEAST_SEATS, supporters)} seats or more.`;
  return notice('too-few-seats', { seats, supporters }, text);
}

export function fewSeats(seats: number, supporters: number): Notice[] {
  const text = `${supporters} loudspeakers support the bass, but only ${seats} seats were measured. So many can fit those seats and miss the places between, so the design is held back. Measure at ${supporters} seats or more to gain more.`;
  return seats < supporters ? [notice('few-seats', { seats, supporters }, text)] : [];
}

export function lostAtLeftOut({ before, after }: BeforeAndAfter<SeatFigures>): Notice {
  const [was, is] = [before, after].map(
    ({ errorDb, lateDb }) => `${formatDb(errorDb)} rms and ${formatDb(lateDb)} of late bass`,
  );
  const isBetter = after.lateDb < before.lateDb && after.errorDb < before.errorDb;
  const where = isBetter ? 'at one or more of the seats' : 'at the seats';
  const text = `Support is no better ${where} that were left out of its design. Over all of them it gives ${is}, against ${was} without it. ${KEPT} More seats, seats closer together, more loudspeakers or more latency would help.`;
  return notice('support-no-better', { beforeDb: before.lateDb, afterDb: after.lateDb }, text);
}

function stillLeads(comparisons: readonly Comparison[], budgetDb: number): Notice {
  const preEchoDb = roundTo(Math.max(...comparisons.map(({ after }) => after.preEchoDb)), 1);
  const text = `The earlier steps let a subwoofer play ahead of the direct sound. Support adds nothing to that, but leaves a pre-echo of ${formatDb(preEchoDb)}, over the budget of ${formatDb(budgetDb)}. Allow more latency.`;
  return notice('subwoofer-leads', { preEchoDb, budgetDb }, text);
}

function lostToLimits(): Notice {
  const text = `Within its limits support gains too little. ${KEPT} Allow more latency, level or pre-echo.`;
  return notice('support-no-better', {}, text);
}

/** The first promise that a finished design breaks at a measured seat. */
export function brokenPromise(comparisons: readonly Comparison[], budgetDb: number): Notice | undefined {
  const [band] = comparisons.flatMap((one) => longerBands(one));
  if (band !== undefined) {
    const frequencyHz = BASS_BANDS_HZ[band]!;
    const text = `With support a seat would ring longer than before, around ${formatHz(frequencyHz)}. ${KEPT} Allow more latency or more level, or let more loudspeakers help.`;
    return notice('support-rings-longer', { frequencyHz }, text);
  }
  if (comparisons.every((one) => preEchoOverDb(one, budgetDb) <= 0)) return undefined;
  const text = `Support cannot keep its pre-echo below ${formatDb(budgetDb)}. ${KEPT} Allow more pre-echo.`;
  return notice('support-pre-echo', { budgetDb }, text);
}

export function preEchoesDb(comparisons: readonly Comparison[], inputs: number): number[] {
  return Array.from({ length: inputs }, (_, input) =>
    roundTo(Math.max(-100, ...comparisons.flatMap((one) => (one.input === input ? one.after.preEchoDb : []))), 1),
  );
}

export function overLatency(
  { pipeline, settings }: SupportProblem,
  delayMs: number,
  bassDelaysMs?: BassDelaysMs,
): Notice[] {
  const totalMs = roundTo(latencyMs(held(pipeline, delayMs, bassDelaysMs)), 1);
  const text = `The earlier steps need ${totalMs} ms, which is over the budget of ${settings.latencyMs} ms. Support adds nothing to that.`;
  return totalMs > settings.latencyMs + 0.05 ? [notice('latency-over-budget', { latencyMs: totalMs }, text)] : [];
}

/** @throws EvenroomError if the takes of a seat cannot be added up. */
export function designSupport(problem: SupportProblem, onProgress?: OnProgress): Support {
  const bass = bassOf(problem, true);
  const { seats, supporters, inputs, delayMs, bassDelaysMs } = bass;
  const hindrance = hindranceIn(seats.length, supporters.length);
  if (hindrance) return unused([hindrance]);
  const notices = fewSeats(seats.length, supporters.length);
  const { trialSteps, ...effort } = EFFORTS[problem.effort];
  const { preEchoDb } = problem.settings;
  const shapings = supporters.map((_, k) => shapingOf(bass, k));

  const { regularisation, comparisons } = bestTrial(bass, shapings, trialSteps, (done) => onProgress?.(done / 2));
  const forecast = forecastOf(comparisons);
  if (!wins(comparisons)) return unused([...notices, lostAtLeftOut(forecast)], forecast);

  const {
    taps,
    leads,
    comparisons: found,
  } = settle(bass, shapings, { ...effort, regularisation, preEchoDb }, (done) => onProgress?.((1 + done) / 2));
  const broken = brokenPromise(found, preEchoDb);
  if (broken) return unused([...notices, broken], forecast);
  // Keeping those promises has a price, which the trials did not pay.
  if (!wins(found)) return unused([...notices, lostToLimits()], forecast);
  return {
    delayMs,
    bassDelaysMs,
    paths: taps.flatMap((row, input) =>
      row.flatMap((one, k) => (one ? { input, way: supporters[k]!.way, taps: one } : [])),
    ),
    forecast,
    preEchoDb: preEchoesDb(found, inputs.length),
    notices: [
      ...notices,
      ...(leads ? [stillLeads(found, preEchoDb)] : []),
      ...overLatency(problem, delayMs, bassDelaysMs),
    ],
  };
}
