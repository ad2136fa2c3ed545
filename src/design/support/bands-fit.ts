// The fit of all inputs at some seats. The inputs take turns, so that each gets its share of the limits that they have in common.
import { bassFigures } from '../../analyze/bass-figures.ts';
import type { Device } from '../../filters/device.ts';
import { groupsOf } from '../../numeric/groups.ts';
import { clamp, mean, sumOf } from '../../numeric/statistics.ts';
import { inverseFft, type Spectrum } from '../../signal/fft.ts';
import type { Range } from '../../signal/types.ts';
import { chainResponse } from '../../system/response.ts';
import { crossoverFilters } from '../crossover/slopes.ts';
import { addProduct, copyOf } from '../fir/gain-limited/bins.ts';
import { mostDelayMs } from '../steps/limits.ts';
import { filtersOf, pathsOf, type Branch } from './bands-branch.ts';
import {
  hearingOf,
  LAGS,
  standingOf,
  taskOf,
  type Hearing,
  type Limit,
  type Listener,
  type Standing,
  type Task,
} from './bands-cost.ts';
import { BINS, coarse, GRID_HZ, HEARD_BINS, onGrid, packed, product } from './bands-grid.ts';
import { deadlinesOf, type Complaint } from './bands-ringing.ts';
import { hasGainMatrix, meansOf, type Means } from './bands-device.ts';
import { biquadsIn, fitOf, grown, refined, seedsOf, shapesOf, type Seed } from './bands-search.ts';
import { HEARD_WEIGHTS } from './cost.ts';
import { AHEAD_FROM, RATE_HZ } from './grid.ts';
import { ceilingOf, jointLimits } from './limits.ts';
import type { Bass, BassSeat } from './problem.ts';

/** The weight in time is least so long after the direct sound, which is where a room's early sound lies. */
const CENTRE_SECONDS = 0.02;
/** What support plays later than this after the direct sound cancels little, and could be heard as an echo. */
const LATEST_MS = 55;
/** As shares of the top of a supporter's range: its fixed low-pass, and the highest that a section may lie. */
const TOP = { limit: 0.85, sections: 0.9 };
/** The seats share less the higher it is, so a supporter's power costs more there. */
const EFFORT_PRICES = GRID_HZ.map((hz) => 0.003 * (1 + (hz / 100) ** 2));
const STIFFNESS = 0.004;
/** Of the pressure. They fade out at both ends of the grid. */
const WEIGHTS = onGrid(HEARD_WEIGHTS).map(
  (weight, bin) => Math.sqrt(weight) * clamp(Math.min(bin, HEARD_BINS - LAGS - bin) / 12, 0, 1) ** 2,
);
/** A branch's own low-pass holds it back, so it may start this long before the direct sound. */
const LEAD_MS = 3;

/** What stays the same, whichever seats are fitted. */
export interface Plan {
  readonly bass: Bass;
  readonly device?: Device;
  readonly sampleRateHz: number;
  readonly means: Means;
  /** The inputs that are fitted together, since they share their branches. */
  readonly groups: readonly (readonly number[])[];
  readonly shapes: readonly Branch[];
  /** By group and supporter. */
  readonly delaysMs: readonly (readonly Range[])[];
}

/** By group. */
export type Branches = readonly (readonly Branch[])[];

export function planOf(bass: Bass, device: Device | undefined, sampleRateHz: number, biquads: number): Plan {
  const { seats, inputs, supporters } = bass;
  const groups = hasGainMatrix(device) ? [[...inputs.keys()]] : inputs.map((_, input) => [input]);
  const shapes = supporters.flatMap(({ rangeHz: [lowHz, highHz] }, supporter) => {
    const bandLimits = [
      ...crossoverFilters('highpass', 'bw12', lowHz),
      ...crossoverFilters('lowpass', 'bw24', TOP.limit * highHz),
    ];
    return shapesOf(supporter, {
      sampleRateHz,
      bandLimits,
      frequencyHz: [lowHz, TOP.sections * highHz],
      delayMs: [0, 0],
    });
  });
  const onsetOf = (response: Spectrum): number =>
    bassFigures({ samples: inverseFft(response).subarray(0, AHEAD_FROM), sampleRateHz: RATE_HZ }).onsetSeconds;
  const onsets = seats.map(({ responses }) => responses.map(onsetOf));
  // No branch starts before it would be masked at every seat, so that none has a pre-echo.
  const delaysMs = groups.map((group) =>
    supporters.map((_, k): Range => {
      const inStepMs = seats.flatMap(({ directSeconds }, s) =>
        group.map((input) => 1000 * (directSeconds[input]! - onsets[s]![k]!)),
      );
      const earliestMs = Math.max(0, Math.max(...inStepMs) - LEAD_MS);
      return [Math.min(mostDelayMs(device), earliestMs), Math.min(mostDelayMs(device), earliestMs + LATEST_MS)];
    }),
  );
  return {
    bass,
    device,
    sampleRateHz,
    means: meansOf(device, biquads, filtersOf(shapes[0]!).length),
    groups,
    shapes,
    delaysMs,
  };
}

export function limitsOf(bass: Bass): Limit[] {
  return jointLimits(bass).map(({ supporter, of, gains }) => ({
    supporter,
    scales:
      of === 'paths'
        ? onGrid(gains.map((gain) => 1 / gain))
        : ceilingOf(bass.supporters[supporter]!, GRID_HZ).map((gain) => 1 / gain),
    offsets: of === 'paths' ? bass.inputs.map(({ paths }) => coarse(paths[supporter]!)) : undefined,
    shifts: new Float64Array(BINS),
  }));
}

function listenerOf(
  { inputs }: Bass,
  input: number,
  seat: BassSeat,
  share: number,
  complaints: readonly Complaint[],
): Listener {
  const { aim, passed, paths } = inputs[input]!;
  const before = copyOf(seat.rest[input]!);
  paths.forEach((path, k) => addProduct(before, path, seat.responses[k]!));
  const own = complaints.filter((one) => one.input === input && one.seat === seat);
  const weights = WEIGHTS.map((weight) => weight * Math.sqrt(share));
  // One time zero for all inputs lets their phases be compared.
  const turn = chainResponse({ delayMs: -1000 * (mean(seat.directSeconds) + CENTRE_SECONDS) }, GRID_HZ, RATE_HZ);
  const scales = onGrid(aim.map((gain, bin) => passed[bin]! / gain || 0)).map((scale, bin) => scale * weights[bin]!);
  const frame = packed(turn).map((value, k) => value * scales[k % BINS]!);
  return {
    before: product(coarse(before), frame),
    through: seat.responses.map((response) => product(coarse(response), frame)),
    aim: onGrid(passed).map((share, bin) => share * weights[bin]!),
    deadlines: groupsOf(own, ({ band }) => band).flatMap(deadlinesOf),
  };
}

export function hearingsOf(bass: Bass, seats: readonly BassSeat[], complaints: readonly Complaint[] = []): Hearing[] {
  const total = sumOf(seats.map(({ weight }) => weight));
  return bass.inputs.map((_, input) =>
    hearingOf(
      input,
      seats.map((seat) => listenerOf(bass, input, seat, seat.weight / total, complaints)),
      EFFORT_PRICES,
    ),
  );
}

export interface Round {
  /** By input. */
  readonly hearings: readonly Hearing[];
  readonly limits: readonly Limit[];
  /** The share of the biquads that may be used. */
  readonly share: number;
  /** How much more than usual it costs to pass a limit. */
  readonly dearness: number;
}

const standingsOf = (
  { groups }: Plan,
  { hearings, limits }: Round,
  group: number,
  branches: readonly Branch[],
): Standing[] => groups[group]!.map((input, member) => standingOf(hearings[input]!, limits, pathsOf(branches, member)));

export function costAt(plan: Plan, round: Round, branches: Branches): number {
  const standings = branches.flatMap((own, g) => standingsOf(plan, round, g, own));
  const taskFor = (group: readonly number[]): Task =>
    taskOf(
      group.map((input) => round.hearings[input]!),
      round.limits,
      standings,
      STIFFNESS,
    );
  return sumOf(plan.groups.map((group, g) => fitOf(taskFor(group), branches[g]!).cost));
}

const STEPS = { growing: 1, last: 4 };

/** Each group in turn gets one more filter, until none has room or gains by one. */
export function fitted(plan: Plan, round: Round, start: Branches): Branches {
  const { groups, shapes, delaysMs } = plan;
  const means = { ...plan.means, biquads: round.share * plan.means.biquads };
  const branches = [...start];
  const standings = branches.map((own, g) => standingsOf(plan, round, g, own));
  const hearings = groups.map((group) => group.map((input) => round.hearings[input]!));
  const seeds: Seed[][] = [];
  function takeTurn(g: number): boolean {
    const task = taskOf(hearings[g]!, round.limits, standings.flat(), round.dearness * STIFFNESS);
    const fit = fitOf(task, branches[g]!);
    const larger =
      biquadsIn(fit.branches) < means.biquads
        ? grown(task, means, fit, () => (seeds[g] ??= seedsOf(hearings[g]!, shapes, delaysMs[g]!)))
        : undefined;
    branches[g] = refined(task, means, larger ?? fit, larger ? STEPS.growing : STEPS.last).branches;
    standings[g] = standingsOf(plan, round, g, branches[g]);
    return larger !== undefined;
  }
  for (let growing = [...groups.keys()]; growing.length > 0;) growing = growing.filter(takeTurn);
  return branches;
}

/** The same, with the earliest that these inputs' branches may start put off. */
export function putOff(plan: Plan, branches: Branches, inputs: readonly number[], byMs: number): [Plan, Branches] {
  const delaysMs = plan.delaysMs.map((row, g) =>
    plan.groups[g]!.some((input) => inputs.includes(input))
      ? row.map(([first, last]): Range => [Math.min(last, first + byMs), last])
      : row,
  );
  const within = (branch: Branch, delayMs: Range): Branch => ({
    ...branch,
    bounds: { ...branch.bounds, delayMs },
    delayMs: clamp(branch.delayMs, ...delayMs),
  });
  return [
    { ...plan, delaysMs },
    branches.map((own, g) => own.map((branch) => within(branch, delaysMs[g]![branch.supporter]!))),
  ];
}
