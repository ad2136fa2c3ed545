// From a user's array filter to its two forms: scaled as it stands, and in the coordinates of least sensitivity.
import type { Matrix } from 'ml-matrix';
import { EvenroomError } from '../../../errors.ts';
import { transformed, transposed, type StateSpace } from '../../solvers/state-space.ts';
import { minimiseSensitivity } from '../structures/optimisers.ts';
import type { Optimiser } from '../structures/options.ts';
import { diagonalScaling, wellConditioned } from '../structures/scaling.ts';
import { sensitivityOf, type Gramians } from '../structures/sensitivity.ts';
import {
  MOST_STATES_3D,
  type ArrayFilter,
  type ArrayFilterOf,
  type ArrayForm,
  type TwoAxisFilter,
} from './description.ts';
import { toRoesser } from './embeddings.ts';
import { gridFor, isStableArray, magnitudes, responseOver, type ArrayModel, type Grid } from './response.ts';
import {
  controllableParts,
  decompose,
  fixedSensitivities,
  separableGramians,
  separableReach,
  separableSight,
  type Separable,
} from './three-axes.ts';
import { extentFor, twoAxisGramians, twoAxisReach, UNIT_WEIGHTS, type Weights } from './two-axes.ts';

export interface OptimisedArray {
  /** The filter as given, which errors are measured against, and the angles at which they are. */
  readonly exact: ArrayModel;
  readonly grid: Grid;
  /** With the total S, which for three axes includes the terms that no coordinates change. */
  readonly forms: Readonly<Record<ArrayForm, { readonly model: ArrayModel; readonly sensitivity: number }>>;
  readonly iterations: number;
  readonly converged: boolean;
}

/** What differs between two axes and three. */
interface Problem<Model extends ArrayModel> {
  readonly exact: Model;
  readonly start: Model;
  reachOf(model: Model): Matrix;
  sightOf(model: Model): Matrix;
  gramiansOf(model: Model): Gramians;
  fixedSensitivityOf(model: Model): number;
}

function refusal(message: string): EvenroomError {
  return new EvenroomError('bad-file', message);
}

function idleAxis(): EvenroomError {
  return refusal(
    'The response does not change along one of the axes, so there is nothing to optimise there. Check for coefficients that are zero by mistake.',
  );
}

function stable<Model extends ArrayModel>(model: Model): Model {
  if (isStableArray(model)) return model;
  throw refusal(
    'The filter is unstable before anything is rounded. Check the signs of its feedback coefficients, and the order of its rows and columns.',
  );
}

/** Whether a model's response lies within a share of the exact one's peak. */
function matcherOf(exact: ArrayModel, grid: Grid): (model: ArrayModel, share: number) => boolean {
  const response = responseOver(exact, grid);
  const peak = magnitudes(response).reduce((most, value) => Math.max(most, value));
  return (model, share) =>
    isStableArray(model) && magnitudes(responseOver(model, grid), response).every((error) => error <= share * peak);
}

function imprecise(): EvenroomError {
  return refusal(
    'The coefficients are too ill-conditioned to change their form without changing the response. Lower the order, or move the poles further inside the unit circle.',
  );
}

function twoAxisProblem(filter: TwoAxisFilter): Problem<StateSpace> {
  const exact = stable(toRoesser(filter));
  const given = filter.weights ?? UNIT_WEIGHTS;
  const weights: Weights = Array.isArray(given) ? { a: given, b: given, c: given } : given;
  const extent = extentFor(exact, weights);
  return {
    exact,
    start: exact,
    reachOf: (model) => twoAxisReach(model, extent),
    sightOf: (model) => twoAxisReach(transposed(model), extent),
    gramiansOf: (model) => twoAxisGramians(model, extent, weights),
    fixedSensitivityOf: () => 0,
  };
}

function threeAxisProblem(filter: ArrayFilterOf<'separable-denominator'>): Problem<Separable> {
  const exact = stable(decompose(filter));
  const [parts, matches] = [controllableParts(exact), matcherOf(exact, gridFor(exact))];
  if (parts.length === 0) throw idleAxis();
  const start = parts.find((part) => matches(part, 1e-5));
  if (!start) throw imprecise();
  if (start.a.rows > MOST_STATES_3D) {
    throw new EvenroomError(
      'too-large',
      `The filter needs ${start.a.rows} states along its second axis, and the limit is ${MOST_STATES_3D}. Lower its orders.`,
    );
  }
  return {
    exact,
    start,
    reachOf: separableReach,
    sightOf: separableSight,
    gramiansOf: separableGramians,
    fixedSensitivityOf: (model) => Object.values(fixedSensitivities(model)).reduce((sum, term) => sum + term),
  };
}

function solve<Model extends ArrayModel>(problem: Problem<Model>, optimiser: Optimiser): OptimisedArray {
  const { exact, start, reachOf, sightOf, gramiansOf } = problem;
  const conditioned = wellConditioned(start, reachOf, sightOf);
  if (!conditioned) throw idleAxis();
  const { t, sensitivity, iterations, converged } = minimiseSensitivity(gramiansOf(conditioned), optimiser);
  const [scaled, best] = [transformed(start, diagonalScaling(reachOf(start))), transformed(conditioned, t)];
  const grid = gridFor(exact);
  if (!Number.isFinite(sensitivity) || !matcherOf(exact, grid)(best, 1e-4)) throw imprecise();
  const fixed = problem.fixedSensitivityOf(best);
  const forms = {
    scaled: { model: scaled, sensitivity: fixed + sensitivityOf(gramiansOf(scaled)) },
    'low-sensitivity': { model: best, sensitivity: fixed + sensitivity },
  };
  return { exact, grid, forms, iterations, converged };
}

export function optimiseArray(filter: ArrayFilter, optimiser: Optimiser): OptimisedArray {
  return filter.model === 'separable-denominator'
    ? solve(threeAxisProblem(filter), optimiser)
    : solve(twoAxisProblem(filter), optimiser);
}
