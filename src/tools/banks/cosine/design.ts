import { badOption } from '../../../errors.ts';
import { validate } from '../../../validate.ts';
import type { OnProgress } from '../../../filters/banks/response.ts';
import type { CosineBank } from '../../../filters/banks/cosine/bank.ts';
import { kaiserAttenuationDb, kaiserPrototype } from './kaiser.ts';
import {
  cosineBankSchema,
  defaultOrder,
  orderRange,
  type CosineBankOptions,
} from '../../../filters/banks/cosine/options.ts';
import { prototypeProblem, tapsOf, type Stopband } from './problem.ts';
import { iterate, refinePenalised, refineUntilFlat } from './refine.ts';
import { belowRounding, relax } from './relaxation.ts';

export interface DesignedCosineBank extends CosineBank {
  readonly stopbandEdge: number;
  /** After the relaxation. */
  readonly iterations: number;
  readonly converged: boolean;
}

/** The relaxation cannot resolve a stopband much deeper than this. */
const DEEPEST_DB = 170;

function refuseImpossible(bandCount: number, order: number, { edges, weights }: Stopband): void {
  const refuse = (message: string): never => {
    throw badOption(message);
  };
  const [lowest, highest] = orderRange(bandCount);
  if (order < lowest || order > highest) {
    refuse(`An order of ${order} does not suit ${bandCount} bands. Give one from ${lowest} to ${highest}.`);
  }
  if (edges[0]! <= 0.5 / bandCount) {
    const [least, usual] = [0.5, 1].map((share) => Number((share / bandCount).toPrecision(4)));
    refuse(`The stopband starts inside the prototype's passband, which ends at ${least}. Try an edge of ${usual}.`);
  }
  if (edges.some((edge, i) => edge <= (edges[i - 1] ?? 0))) {
    refuse('The stopband edges do not rise. Give them from the lowest to the highest.');
  }
  if (weights.length !== edges.length) {
    refuse('The stopband has not as many weights as edges. Give one weight for each edge.');
  }
}

/** `cosineMeasures` tells how good the result is. */
export function designCosineBank(options: CosineBankOptions, onProgress?: OnProgress): DesignedCosineBank {
  const settings = validate(cosineBankSchema, options, 'A setting of the bank');
  const { bandCount, order = defaultOrder(bandCount), stopbandEdges: edges = [1 / bandCount], method } = settings;
  const stopband = { edges, weights: settings.stopbandWeights ?? edges.map(() => 1) };
  refuseImpossible(bandCount, order, stopband);
  const plain = { bandCount, stopbandEdge: edges[0]!, iterations: 0, converged: true };
  if (method === 'kaiser') {
    const { windowAttenuationDb = kaiserAttenuationDb(bandCount, order, plain.stopbandEdge) } = settings;
    return { ...plain, prototype: kaiserPrototype(bandCount, order, windowAttenuationDb) };
  }

  if (kaiserAttenuationDb(bandCount, order, plain.stopbandEdge) > DEEPEST_DB) throw belowRounding();
  onProgress?.('Weighing the stopband', 0);
  const problem = prototypeProblem(bandCount, order, stopband);
  const { b: start, leastEnergy } = relax(problem, onProgress);
  if (method === 'relaxation') return { ...plain, prototype: tapsOf(start, order) };
  const { b, ...outcome } =
    method === 'iteration'
      ? iterate(problem, start, settings.tolerance, settings.normalise)
      : settings.penalty === undefined
        ? refineUntilFlat(problem, start, leastEnergy, onProgress)
        : refinePenalised(problem, start, settings.penalty, onProgress);
  if (!b.every(Number.isFinite)) {
    throw badOption('The iteration diverged on this prototype. Use the penalised method.');
  }
  return { ...plain, ...outcome, prototype: tapsOf(b, order) };
}
