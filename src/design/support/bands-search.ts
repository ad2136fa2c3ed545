// Branches grow one filter at a time, where that gains most for its biquads, and are then refined all together.
import type { Filter } from '../../filters/band.ts';
import { marquardtTrials, type NormalEquations } from '../../numeric/marquardt.ts';
import { clamp, indexOfMax, sumOf } from '../../numeric/statistics.ts';
import { dot } from '../../numeric/vectors.ts';
import { dbToGain, gainToDb } from '../../signal/decibels.ts';
import { inverseFft } from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import type { Range } from '../../signal/types.ts';
import { chainResponse } from '../../system/response.ts';
import {
  columnsOf,
  filtersOf,
  makeUpDb,
  moved,
  pathsOf,
  PEAK_GAIN_DB,
  withQ,
  responseOf,
  type Bounds,
  type Branch,
} from './bands-branch.ts';
import { bend, costOf, LAGS, type Hearing, type Slopes, type Task } from './bands-cost.ts';
import {
  BINS,
  GRID_HZ,
  packed,
  product,
  SAMPLES,
  SAMPLE_SECONDS,
  silence,
  unpacked,
  type Packed,
} from './bands-grid.ts';
import type { Means } from './bands-device.ts';

export interface Fit {
  readonly branches: readonly Branch[];
  readonly cost: number;
  slopes(): Slopes;
}

export function fitOf(task: Task, branches: readonly Branch[]): Fit {
  const { cost, slopes } = costOf(
    task,
    task.hearings.map((_, member) => pathsOf(branches, member)),
  );
  let known: Slopes | undefined;
  return { branches, cost, slopes: () => (known ??= slopes()) };
}

function gainRangeOf({ mixesPolarity, gain }: Means): (branch: Pick<Branch, 'gains'>) => Range {
  return ({ gains }) => (mixesPolarity ? gain : sumOf(gains) < 0 ? [gain[0], 0] : [0, gain[1]]);
}

const canHold = ({ mostMakeUpDb }: Means, branches: readonly Branch[]): boolean =>
  mostMakeUpDb === undefined || branches.every((branch) => makeUpDb(branch) <= mostMakeUpDb);

function linearised({ hearings }: Task, means: Means, fit: Fit): NormalEquations {
  const { pulls, pressures, misses } = fit.slopes();
  const columns = fit.branches.flatMap((branch) => columnsOf(branch, gainRangeOf(means)));
  const size = columns.length;
  const [normal, descent, bent] = [new Float64Array(size * size), new Float64Array(size), silence()];
  hearings.forEach((hearing, h) =>
    columns.forEach(({ supporter, change, shares }, p) => {
      if (shares[h] === 0) return;
      descent[p]! -= shares[h]! * dot(pulls[h]![supporter]!, change);
      // The branches stand in the order of their supporters, so each is bent onto only once.
      for (let other = 0, onto = -1; other <= p; other++) {
        const column = columns[other]!;
        if (column.supporter !== onto) {
          bend(hearing, (onto = column.supporter), supporter, change, bent);
          const pressure = onto === supporter && pressures[h]![onto];
          if (pressure) for (let k = 0; k < 2 * BINS; k++) bent[k]! += pressure[k % BINS]! * change[k]!;
        }
        normal[p * size + other]! += shares[h]! * column.shares[h]! * dot(column.change, bent);
      }
    }),
  );
  misses.forEach((rows, h) => {
    for (const row of rows) {
      const slopes = columns.map(({ supporter, change, shares }) => shares[h]! * dot(row[supporter]!, change));
      slopes.forEach((slope, p) => slopes.forEach((other, q) => (normal[p * size + q]! += slope * other)));
    }
  });
  columns.forEach(({ atBounds }, p) => {
    const isHeld = atBounds[descent[p]! > 0 ? 1 : 0] || normal[p * (size + 1)] === 0;
    if (isHeld) [normal[p * (size + 1)], descent[p]] = [1e12, 0];
  });
  return { normal, descent };
}

const DAMPING = { first: 0.05, least: 1e-4, easing: 0.3, stiffening: 6, isRelative: true };
const LEAST_GAIN = 3e-4;
const MOST_FAILURES = 5;

export function refined(task: Task, means: Means, start: Fit, mostSteps: number): Fit {
  if (start.branches.length === 0) return start;
  const stepped = (from: Fit, step: Float64Array): Fit | undefined => {
    let p = 0;
    const branches = from.branches.map((branch) => moved(branch, gainRangeOf(means), () => step[p++]!));
    return canHold(means, branches) ? fitOf(task, branches) : undefined;
  };
  const trials = marquardtTrials(start, (fit) => linearised(task, means, fit), stepped, DAMPING);
  for (let steps = 0, failures = 0; ;) {
    const { best, gain } = trials.next().value;
    [steps, failures] = gain > 0 ? [steps + 1, 0] : [steps, failures + 1];
    if (steps === mostSteps || failures === MOST_FAILURES || (gain > 0 && gain < LEAST_GAIN)) return best;
  }
}

const DELAY_STEP_MS = 1000 * SAMPLE_SECONDS;
const SEED_QS = [0.8, 2.5];
const PEAK_QS = [2, 6];
/** So many of the most promising additions of each kind are tried on the whole cost. */
const TRIED = 3;

/** A gain is divided by this power of the biquads that it takes. Below 1, since a new branch has more to refine. */
const PER_BIQUAD = 0.7;

/** A branch to start from, with its curvature by hearing and delay. */
export interface Seed {
  readonly branch: Branch;
  readonly delayMs: Range;
  readonly samples: readonly number[];
  readonly curvatures: readonly Float64Array[];
}

/** A delay only turns each lag of the curvature, so one sum for each serves all delays. */
function curvatureByDelay(hearing: Hearing, branch: Branch, samples: readonly number[]): Float64Array {
  const [{ supporter }, shape, curvatures] = [branch, responseOf(branch), new Float64Array(samples.length)];
  for (let lag = 0; lag <= LAGS; lag++) {
    const by = product(shape, hearing.coupling(supporter, supporter)[LAGS + lag]!, -1);
    let [sumRe, sumIm] = [0, 0];
    for (let re = 0, im = BINS; re < BINS - lag; re++, im++) {
      sumRe += by[re]! * shape[re + lag]! - by[im]! * shape[im + lag]!;
      sumIm += by[re]! * shape[im + lag]! + by[im]! * shape[re + lag]!;
    }
    samples.forEach((n, k) => {
      const turn = (2 * Math.PI * lag * n) / SAMPLES;
      curvatures[k]! += (lag === 0 ? 1 : 2) * (sumRe * Math.cos(turn) + sumIm * Math.sin(turn));
    });
  }
  return curvatures;
}

/** Resonances across a supporter's range, without a gain or a delay yet. */
export function shapesOf(supporter: number, bounds: Bounds): Branch[] {
  return [...logGrid(bounds.frequencyHz, 4)].flatMap((frequencyHz) =>
    SEED_QS.map((wantedQ) => {
      const low = withQ({ type: 'highpass', frequencyHz, q: wantedQ, gainDb: 0 });
      return { supporter, bounds, gains: [], delayMs: 0, sections: [low, { ...low, type: 'lowpass' as const }] };
    }),
  );
}

/** @param delaysMs By supporter. */
export function seedsOf(hearings: readonly Hearing[], shapes: readonly Branch[], delaysMs: readonly Range[]): Seed[] {
  return shapes.map((branch) => {
    const delayMs = delaysMs[branch.supporter]!;
    const [first, last] = [Math.ceil(delayMs[0] / DELAY_STEP_MS), Math.floor(delayMs[1] / DELAY_STEP_MS)];
    const samples = Array.from({ length: Math.max(0, last - first + 1) }, (_, k) => first + k);
    const curvatures = hearings.map((hearing) => curvatureByDelay(hearing, branch, samples));
    return { branch, delayMs, samples, curvatures };
  });
}

/** What it promises to first order. */
interface Addition {
  readonly promise: number;
  readonly branches: () => Branch[];
}

/** One transform gives a seed's slope at every delay. */
function newBranches(means: Means, { branches, slopes }: Fit, seeds: readonly Seed[]): Addition[] {
  const isFree = ({ branch }: Seed): boolean =>
    branches.filter(({ supporter }) => supporter === branch.supporter).length < means.branchesPerSupporter;
  return seeds.filter(isFree).flatMap(({ branch, delayMs, samples, curvatures }) => {
    const shape = responseOf(branch);
    const ascents = slopes().pulls.map((pulls) => inverseFft(unpacked(product(shape, pulls[branch.supporter]!, -1))));
    const gainAt = (h: number, k: number, sign: number): number => {
      const gain = ((-SAMPLES / 2) * ascents[h]![samples[k]!]!) / curvatures[h]![k]!;
      return sign * gain >= 0 ? clamp(gain, means.gain[0], means.gain[1]) : 0;
    };
    let best = { promise: 0, k: 0, sign: 0 };
    for (const sign of means.mixesPolarity ? [0] : [1, -1])
      for (let k = 0; k < samples.length; k++) {
        let promise = 0;
        for (let h = 0; h < ascents.length; h++) promise += gainAt(h, k, sign) ** 2 * curvatures[h]![k]!;
        if (promise > best.promise) best = { promise, k, sign };
      }
    if (best.promise === 0) return [];
    const gains = ascents.map((_, h) => gainAt(h, best.k, best.sign));
    const added = {
      ...branch,
      bounds: { ...branch.bounds, delayMs },
      gains,
      delayMs: samples[best.k]! * DELAY_STEP_MS,
    };
    return { promise: best.promise, branches: () => [...branches, added].sort((a, b) => a.supporter - b.supporter) };
  });
}

let bandPasses: { filter: Filter; response: Packed; power: Float64Array }[] | undefined;

/** 1 + g · band-pass is a peak for g above −1, and an all-pass at −2. */
function newSections({ hearings }: Task, means: Means, { branches, slopes }: Fit): Addition[] {
  bandPasses ??= [...logGrid([20, 200], 8)].flatMap((frequencyHz) =>
    PEAK_QS.map((q) => {
      const filter = withQ({ type: 'bandpass', frequencyHz, q, gainDb: 0 });
      const response = packed(chainResponse({ filters: [filter] }, GRID_HZ, 48_000));
      return { filter, response, power: product(response, response, -1).subarray(0, BINS) };
    }),
  );
  return branches.flatMap((branch, b) => {
    const { supporter, gains, sections, bounds } = branch;
    if (sections.length - 2 >= means.sectionsPerBranch) return [];
    const response = responseOf(branch);
    const [pull, curvature] = [silence(), new Float64Array(BINS)];
    hearings.forEach((hearing, h) => {
      const [along, own] = [
        product(response, slopes().pulls[h]![supporter]!, -1),
        hearing.coupling(supporter, supporter)[LAGS]!,
      ];
      for (let k = 0; k < 2 * BINS; k++) pull[k]! += gains[h]! * along[k]!;
      for (let re = 0; re < BINS; re++)
        curvature[re]! += gains[h]! ** 2 * own[re]! * (response[re]! ** 2 + response[re + BINS]! ** 2);
    });
    const inRange = bandPasses!.filter(
      ({ filter: { frequencyHz } }) => clamp(frequencyHz, ...bounds.frequencyHz) === frequencyHz,
    );
    return inRange.map(({ filter, response: band, power }): Addition => {
      const [descent, stiffness] = [-dot(pull, band), dot(curvature, power)];
      const wanted = descent / stiffness || 0;
      const isAllpass = means.hasAllpass && wanted < -1.5;
      const g = isAllpass ? -2 : clamp(1 + wanted, dbToGain(PEAK_GAIN_DB[0]), dbToGain(PEAK_GAIN_DB[1])) - 1;
      const section = (): Filter =>
        isAllpass
          ? { ...filter, type: 'allpass' }
          : withQ({ ...filter, type: 'peak', gainDb: gainToDb(1 + g), q: filter.q / Math.sqrt(1 + g) });
      return {
        promise: g * (2 * descent - g * stiffness),
        branches: () => branches.with(b, { ...branch, sections: [...sections, section()] }),
      };
    });
  });
}

export const biquadsIn = (branches: readonly Branch[]): number =>
  sumOf(branches.map((branch) => filtersOf(branch).length));

/** With one more branch or section. Undefined if the device is full, or nothing gains. */
export function grown(task: Task, means: Means, fit: Fit, seeds: () => readonly Seed[]): Fit | undefined {
  function mostPromising(additions: Addition[]): Branch[][] {
    const found: Branch[][] = [];
    for (const addition of additions.sort((a, b) => b.promise - a.promise)) {
      const branches = addition.branches();
      if (canHold(means, branches) && found.push(branches) === TRIED) break;
    }
    return found;
  }
  // The promise knows nothing of the limits, which a weaker start may keep.
  const weakened = (branches: Branch[]): Branch[] =>
    branches.map((one) => (fit.branches.includes(one) ? one : { ...one, gains: one.gains.map((gain) => gain / 3) }));
  const hasRoom = biquadsIn(fit.branches) + means.passes <= means.biquads;
  const started = hasRoom ? mostPromising(newBranches(means, fit, seeds())) : [];
  const tried = [...started, ...started.slice(0, 1).map(weakened), ...mostPromising(newSections(task, means, fit))].map(
    (branches) => fitOf(task, branches),
  );
  const worths = tried.map(
    ({ branches, cost }) => (fit.cost - cost) / (biquadsIn(branches) - biquadsIn(fit.branches)) ** PER_BIQUAD,
  );
  const best = tried[indexOfMax(worths)];
  return best && best.cost < fit.cost ? best : undefined;
}
