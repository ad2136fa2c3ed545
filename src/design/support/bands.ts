// Support from biquads and delays: tried at seats that are left out, fitted on all, and used only where it wins.
import type { Device } from '../../filters/device.ts';
import { onSteps, stepFrom } from '../../filters/steps.ts';
import { groupsOf } from '../../numeric/groups.ts';
import { lowerBound } from '../../numeric/interpolate.ts';
import { indexOfMax, maxOf, roundTo, sumOf } from '../../numeric/statistics.ts';
import { gainToDb, powerToDb } from '../../signal/decibels.ts';
import { inverseFft, multiply, type Spectrum } from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import type { Block } from '../../system/pipeline.ts';
import { chainBlocks, chainOf, type Chain } from '../../system/preset.ts';
import { chainsResponse, latencyMs, mix } from '../../system/response.ts';
import type { WayId } from '../../system/system.ts';
import type { OnProgress } from '../eq/index.ts';
import { mostDelayMs } from '../steps/limits.ts';
import { filtersOf } from './bands-branch.ts';
import { PRESSING } from './bands-cost.ts';
import { hasGainMatrix, lostOnGainMatrix } from './bands-device.ts';
import { BIN_HZ, BINS, GRID_HZ } from './bands-grid.ts';
import type { Complaint } from './bands-ringing.ts';
import {
  costAt,
  fitted,
  hearingsOf,
  limitsOf,
  planOf,
  putOff,
  type Round,
  type Branches,
  type Plan,
} from './bands-fit.ts';
import { BINS_HZ, RATE_HZ } from './grid.ts';
import {
  brokenPromise,
  fewSeats,
  forecastOf,
  hindranceIn,
  lostAtLeftOut,
  overLatency,
  preEchoesDb,
  unused,
  type Support,
} from './index.ts';
import {
  advantageDb,
  BASS_FILTER,
  earlyEndSeconds,
  compare,
  longerBands,
  preEchoOverDb,
  type Comparison,
  type SupportPaths,
} from './judge.ts';
import { asIfUnseen, foldsOf, wins } from './left-out.ts';
import { ceilingOf, jointLimits, sumOfMagnitudes } from './limits.ts';
import { bassOf, type Bass, type SupportProblem } from './problem.ts';

/** One route. Several may join the same input and way. */
export interface BlocksPath {
  readonly input: number;
  readonly way: WayId;
  readonly blocks: readonly Block[];
}

/** The paths to one output of a gain matrix share its filters. */
export function biquadsOn(device: Device | undefined, paths: readonly BlocksPath[]): number {
  const rows = hasGainMatrix(device) ? groupsOf(paths, ({ way }) => way).map(([first]) => first!) : paths;
  return sumOf(rows.map(({ blocks }) => chainOf(blocks).filters.length));
}

/** For each input on a program. */
const BIQUADS = { quick: 50, normal: 80, thorough: 120 } as const;
/** The share of them for the trials, and for the fit on all seats. The rest is for mending what that breaks. */
const SHARES = { trial: 0.7, whole: 0.85, mending: 0.08 };
const [MOST_ROUNDS, MOST_LOWERINGS] = [8, 8];
/** What bands add ahead of the direct sound stays this far under the budget. */
const ADDED_PRE_ECHO_DB = 6;
const PUT_OFF_MS = 2;
/** Bands cannot ring ahead as taps do, so a lead is of use only to let a far loudspeaker arrive in time. */
const MOST_HOLD_MS = 10;
/** A route that is lower does nothing. */
const LEAST_GAIN_DB = -70;
const DENSE_HZ = logGrid([5, 600], 192);

/** By input and supporter, the routes that join them. */
type Routes = readonly (readonly (readonly Chain[])[])[];

/** As the device can be set, so that what is judged is what will play. */
function routesOf({ bass, groups, device, sampleRateHz }: Plan, branches: Branches): Routes {
  const gainScale = { min: -Infinity, max: Infinity, step: 0.1 };
  return groups.flatMap((group, g) =>
    group.map((_, member) =>
      bass.supporters.map((_, k) =>
        branches[g]!.flatMap((branch): Chain[] => {
          const gain = branch.gains[member]!;
          if (branch.supporter !== k || gainToDb(Math.abs(gain)) < LEAST_GAIN_DB) return [];
          const filters = filtersOf(branch)
            .map(({ type, frequencyHz, q, gainDb }) => ({
              type,
              frequencyHz: roundTo(frequencyHz, 2),
              q: roundTo(q, 4),
              gainDb: roundTo(gainDb, 2),
            }))
            .map((filter) => (device ? onSteps(device, filter) : filter));
          const delayMs = (1000 * Math.floor((branch.delayMs * sampleRateHz) / 1000)) / sampleRateHz;
          return [
            {
              gainDb: stepFrom(gainScale, gainToDb(Math.abs(gain))),
              inverted: gain < 0,
              delayMs,
              filters,
              latencyMs: 0,
            },
          ];
        }),
      ),
    ),
  );
}

const spectraOf = ({ sampleRateHz }: Plan, routes: Routes, frequencyHz: Float64Array): SupportPaths =>
  routes.map((row) => row.map((chains) => chainsResponse(chains, frequencyHz, sampleRateHz)));

/** By limit and by bin of the fit, the largest share that is used around that bin. Ceilings are read on a dense grid. */
function usedOfLimits(plan: Plan, routes: Routes, support: SupportPaths): Float64Array[] {
  const [{ bass }, dense] = [plan, spectraOf(plan, routes, DENSE_HZ)];
  return jointLimits(bass).map(({ supporter, of, gains }) => {
    const [frequencyHz, most] =
      of === 'paths' ? [BINS_HZ, gains] : [DENSE_HZ, ceilingOf(bass.supporters[supporter]!, DENSE_HZ)];
    const drives = bass.inputs.map(({ paths }, input) =>
      of === 'paths' ? mix([paths[supporter]!, support[input]![supporter]!]) : dense[input]![supporter]!,
    );
    const sum = sumOfMagnitudes(drives, frequencyHz.length);
    const used = new Float64Array(BINS);
    frequencyHz.forEach((hz, i) => {
      const bin = Math.min(BINS - 1, lowerBound(GRID_HZ, hz - BIN_HZ / 2));
      used[bin] = Math.max(used[bin]!, sum[i]! / most[i]!);
    });
    return used;
  });
}

const scaled = ({ groups }: Plan, branches: Branches, factorOf: (input: number) => number): Branches =>
  branches.map((own, g) =>
    own.map((branch) => ({
      ...branch,
      gains: branch.gains.map((gain, member) => gain * factorOf(groups[g]![member]!)),
    })),
  );

/** What support alone plays ahead of the direct sound, against all that the input then gives. */
function addedPreEchoDb({ inputs }: Bass, support: SupportPaths, { input, seat }: Comparison): number {
  const energiesOf = (pressure: Spectrum): Float64Array =>
    inverseFft(multiply(pressure, BASS_FILTER)).map((value) => value * value);
  const added = mix(support[input]!, seat.responses);
  const whole = mix([added, seat.rest[input]!, mix(inputs[input]!.paths, seat.responses)]);
  const early = energiesOf(added).subarray(0, Math.ceil(earlyEndSeconds(seat.directSeconds[input]!) * RATE_HZ));
  return powerToDb(sumOf(early) / sumOf(energiesOf(whole)));
}

interface Verdict {
  readonly routes: Routes;
  readonly found: readonly Comparison[];
  readonly longer: readonly Complaint[];
  readonly early: readonly Comparison[];
  /** As `usedOfLimits`, and the largest of all. */
  readonly used: readonly Float64Array[];
  readonly mostUsed: number;
}

function verdictOn(plan: Plan, branches: Branches, budgetDb: number): Verdict {
  const routes = routesOf(plan, branches);
  const support = spectraOf(plan, routes, BINS_HZ);
  const [found, used] = [compare(plan.bass, support), usedOfLimits(plan, routes, support)];
  const longer = found.flatMap((one) => longerBands(one).map((band) => ({ ...one, band })));
  // Where the subwoofers led before, their share grows as the ringing goes. Bands cannot take that lead back.
  const early = found.filter(
    (one) => preEchoOverDb(one, budgetDb) > 0 && addedPreEchoDb(plan.bass, support, one) > budgetDb - ADDED_PRE_ECHO_DB,
  );
  return { routes, found, longer, early, used, mostUsed: Math.max(...used.map(maxOf)) };
}

const faultsIn = ({ longer, early }: Verdict): number[] => [...longer, ...early].map(({ input }) => input);

/** The fit on all seats, in rounds. Between them, whatever breaks a promise gets a higher price. */
function settled(first: Plan, starts: readonly Branches[], budgetDb: number, onStep: (done: number) => void): Verdict {
  const { bass } = first;
  const [limits, complaints] = [limitsOf(bass), [] as Complaint[]];
  const roundOf = (round: number): Round => ({
    hearings: hearingsOf(bass, bass.seats, complaints),
    limits,
    share: Math.min(1, SHARES.whole + SHARES.mending * round),
    dearness: 2 ** (round + 1),
  });
  const opening = roundOf(0);
  let plan = first;
  let branches = fitted(plan, opening, starts[indexOfMax(starts.map((start) => -costAt(first, opening, start)))]!);
  let verdict = verdictOn(plan, branches, budgetDb);
  for (let round = 1; round <= MOST_ROUNDS && (verdict.mostUsed > 1.03 || faultsIn(verdict).length > 0); round++) {
    onStep(0.5 + round / MOST_ROUNDS / 2);
    const { used, longer, early } = verdict;
    complaints.push(...longer);
    limits.forEach(({ shifts }, k) =>
      shifts.set(shifts.map((shift, bin) => Math.max(0, shift + used[k]![bin]! - PRESSING) / 2)),
    );
    [plan, branches] = putOff(
      plan,
      branches,
      early.map(({ input }) => input),
      PUT_OFF_MS,
    );
    branches = fitted(plan, roundOf(round), branches);
    verdict = verdictOn(plan, branches, budgetDb);
  }
  // An input's branches are lowered alike, since they cancel each other. Without them it keeps every promise.
  for (let tries = 0; tries < MOST_LOWERINGS && (verdict.mostUsed > 1 || faultsIn(verdict).length > 0); tries++) {
    const [faults, over] = [faultsIn(verdict), verdict.mostUsed > 1 ? 1.005 * verdict.mostUsed ** (1 + tries) : 1];
    branches = scaled(plan, branches, (input) => (faults.includes(input) ? 0.8 ** (1 + tries) : 1) / over);
    verdict = verdictOn(plan, branches, budgetDb);
  }
  return verdict;
}

/**
 * @param given With the supporters that `supportersOn` leaves.
 * @throws EvenroomError if the device has too few filters, or the takes of a seat cannot be added up.
 */
export function designSupportBands(
  given: SupportProblem,
  device?: Device,
  onProgress?: OnProgress,
): Support<BlocksPath> {
  const { pipeline, settings } = given;
  const { sampleRateHz } = pipeline;
  // What the hold takes of a device's longest delay is lost to the branches.
  const spareMs = Math.max(0, Math.min(MOST_HOLD_MS, (mostDelayMs(device) - latencyMs(pipeline)) / 4));
  const bass = bassOf({
    ...given,
    settings: { ...settings, latencyMs: Math.min(settings.latencyMs, latencyMs(pipeline) + spareMs) },
  });
  const { seats, inputs } = bass;
  const hindrance = hindranceIn(seats.length, bass.supporters.length);
  if (hindrance) return unused([hindrance]);
  const notices = fewSeats(seats.length, bass.supporters.length);
  const plan = planOf(bass, device, sampleRateHz, BIQUADS[given.effort]);

  const limits = limitsOf(bass);
  const folds = foldsOf(seats).map((left) => ({
    left,
    hearings: hearingsOf(
      bass,
      seats.filter((seat) => !left.includes(seat)),
    ),
  }));
  const trials = folds.map((): Branches => plan.groups.map(() => []));
  const triedWith = (share: number): Comparison[] =>
    folds.flatMap(({ left, hearings }, k) => {
      trials[k] = fitted(plan, { hearings, limits, share, dearness: 1 }, trials[k]!);
      onProgress?.(share < 1 ? (0.5 * (k + 1)) / folds.length : 0.5);
      return asIfUnseen(compare(bass, spectraOf(plan, routesOf(plan, trials[k]), BINS_HZ)), left);
    });
  // Most rooms are decided with a part of the filters. Only a loss is worth the time of trying all.
  const lean = triedWith(SHARES.trial);
  const atLeftOut = wins(lean) ? lean : triedWith(1);
  const forecast = forecastOf(atLeftOut);
  const lostAt = (seats: readonly Comparison[]): Support<never> => {
    const lost = lostAtLeftOut(forecastOf(seats));
    return unused([...notices, hasGainMatrix(device) ? lostOnGainMatrix(lost, device!) : lost], forecast);
  };
  if (!wins(atLeftOut)) return lostAt(atLeftOut);

  const { routes, found, early, mostUsed } = settled(plan, trials, settings.preEchoDb, (done) =>
    onProgress?.((1 + done) / 2),
  );
  const broken = brokenPromise(found, Infinity) ?? brokenPromise(early, settings.preEchoDb);
  if (broken) return unused([...notices, broken], forecast);
  // What had to be lowered to keep a promise may no longer be worth having.
  if (mostUsed > 1 || advantageDb(found) < 1) return lostAt(found);

  // The hold need be no longer than the earliest route's lead.
  const spareDelayMs = Math.max(0, Math.min(bass.delayMs, ...routes.flat(2).map(({ delayMs }) => delayMs)));
  const delayMs = roundTo(bass.delayMs - spareDelayMs, 9);
  return {
    delayMs,
    paths: routes.flatMap((row, input) =>
      row.flatMap((chains, k) =>
        chains.map((chain) => ({
          input,
          way: bass.supporters[k]!.way,
          blocks: chainBlocks({ ...chain, delayMs: roundTo(chain.delayMs - spareDelayMs, 9) }),
        })),
      ),
    ),
    forecast,
    preEchoDb: preEchoesDb(found, inputs.length),
    notices: [...notices, ...overLatency(given, delayMs)],
  };
}
