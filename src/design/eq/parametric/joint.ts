// The default method. Bands are placed greedily, refined together, and then exchanged a few at a time by simulated
// annealing. The search runs on a coarse grid, and only its result is refined on the full one.
import { seededRandom } from '../../../numeric/random.ts';
import { dictionary } from './dictionary.ts';
import { createErrorSurface, type Patience, type Solution } from './error-surface.ts';
import { qRange, type Effort, type EqMethod, type Fit, type FitOptions, type FitProblem } from './problem.ts';
import { LOG_POWER_PER_DB, STRIDE, toBands, toSections, withoutSection, withSection } from './sections.ts';

interface Budget {
  /** Iterations spent on exchanging bands. */
  readonly iterations: number;
  /** How much worse a step may be at first, as a share of the cost. It falls to zero. */
  readonly temperature: number;
  readonly polish: Patience;
}

const BUDGETS: Readonly<Record<Effort, Budget>> = {
  quick: { iterations: 120, temperature: 0.2, polish: { mostIterations: 8, tolerance: 1e-3 } },
  normal: { iterations: 2000, temperature: 0.35, polish: { mostIterations: 15, tolerance: 3e-4 } },
  thorough: { iterations: 15_000, temperature: 0.5, polish: { mostIterations: 100, tolerance: 1e-5 } },
};

/** Adjusting must keep up with a dragging hand. */
const ADJUSTING: Patience = { mostIterations: 8, tolerance: 2e-3 };
const SETTLING: Patience = { mostIterations: 30, tolerance: 2e-3 };
const GLANCE: Patience = { mostIterations: 2, tolerance: 0.02 };

/** Cells of about a quarter of the narrowest band that may stand there. */
function coarseOctaves({ limits }: FitProblem): (frequencyHz: number) => number {
  return (hz) => Math.min(0.17, 0.36 / qRange(limits, 'peak', hz, false)[1]);
}

function search(
  problem: FitProblem,
  { effort, onProgress }: FitOptions,
): Pick<Solution, 'sections'> & Pick<Fit, 'iterations'> {
  const surface = createErrorSurface(problem, coarseOctaves(problem), dictionary(problem));
  const { refine } = surface;
  const random = seededRandom(1);
  const bandCost = (problem.restraint?.bandCost ?? 1e-8) * LOG_POWER_PER_DB ** 2;
  const countOf = ({ sections }: Solution): number => sections.length / STRIDE;
  const score = (solution: Solution): number => solution.cost + bandCost * countOf(solution);
  /** The greater the greed, the more surely the first of a ranked list. */
  const pick = <Item>(ranked: readonly Item[], greed: number): Item | undefined =>
    ranked[Math.floor(ranked.length * random() ** greed)];

  function add({ sections }: Solution, greed: number): Solution {
    const choice = pick(surface.insertions(sections), greed);
    return refine(choice ? withSection(sections, choice) : sections, GLANCE);
  }

  function remove({ sections }: Solution, greed: number): Solution {
    const losses = surface.losses(sections);
    const weakestFirst = [...losses.keys()].sort((a, b) => losses[a]! - losses[b]!);
    return refine(withoutSection(sections, pick(weakestFirst, greed)!), GLANCE);
  }

  function exchange(from: Solution): Solution {
    const count = Math.min(countOf(from), random() < 0.2 ? 2 : 1);
    let trial = from;
    if (random() < 0.35 || countOf(from) < problem.bandCount) {
      for (let k = 0; k < count; k++) trial = refine(add(trial, 2).sections, GLANCE);
      while (countOf(trial) > problem.bandCount) trial = remove(trial, 6);
    } else {
      for (let k = 0; k < count; k++) trial = remove(trial, 2);
      for (let k = 0; k < count; k++) trial = add(trial, 2);
    }
    return trial;
  }

  /** Drops bands for as long as the weakest does not earn its place. */
  function pruned(solution: Solution): Solution {
    if (countOf(solution) === 0) return solution;
    const fewer = refine(remove(solution, Infinity).sections, SETTLING, solution.cost + bandCost);
    return score(fewer) < score(solution) ? pruned(fewer) : solution;
  }

  let current = refine(new Float64Array(0), GLANCE);
  while (countOf(current) < problem.bandCount) {
    const more = add(current, Infinity);
    if (score(more) >= score(current)) break;
    current = more;
  }
  current = refine(current.sections, SETTLING);

  let best = current;
  const { iterations, temperature } = BUDGETS[effort];
  const first = surface.iterations();
  for (let done = 0; done < 1 && countOf(current) > 0; done = (surface.iterations() - first) / iterations) {
    onProgress?.(done);
    const costToBeat = score(current) * (1 - temperature * (1 - done) ** 2 * Math.log(random()));
    let trial = refine(exchange(current).sections, SETTLING, costToBeat);
    if (problem.restraint && Math.min(...surface.losses(trial.sections)) < bandCost) trial = pruned(trial);
    if (score(trial) < costToBeat) current = trial;
    if (score(trial) < score(best)) best = trial;
  }
  return { sections: (problem.restraint ? pruned(best) : best).sections, iterations: surface.iterations() };
}

function fit(problem: FitProblem, options: FitOptions): Fit {
  const { start, effort } = options;
  const { sampleRateHz, bandCount } = problem;
  const found = start
    ? { sections: toSections(start.slice(0, bandCount), sampleRateHz), iterations: 0 }
    : search(problem, options);
  const surface = createErrorSurface(problem, () => 0);
  const { sections } = surface.refine(found.sections, start ? ADJUSTING : BUDGETS[effort].polish);
  return { bands: toBands(sections, sampleRateHz), iterations: found.iterations + surface.iterations() };
}

export const jointMethod: EqMethod = {
  id: 'joint',
  label: 'All bands together',
  summary: 'Refines every band at once and keeps exchanging the least useful. The closest fit in dB.',
  fit,
};
