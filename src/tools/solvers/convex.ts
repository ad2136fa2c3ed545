// Linear, quadratic and cone programs, by HiGHS and SCS. Both read a WebAssembly file, so they run in the host only.
// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- the type check of the page reaches this file too
/// <reference path="./convex-scs.d.ts" />
import type { Highs, ModelData } from 'highs';
import { badOption, EvenroomError } from '../../errors.ts';
import type { Rows } from '../../numeric/vectors.ts';

/** lower ≤ rows · x ≤ upper. A bound may be infinite. */
export interface Inequalities {
  readonly rows: Rows;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** With v = rows · x + offset, the first entry of v is at least the length of the rest. One row alone means v ≥ 0. */
export interface Cone {
  readonly rows: Rows;
  readonly offset: readonly number[];
}

/** Each returns the minimiser. Scale a problem so that its numbers are near 1: the solvers' tolerances are absolute. */
export interface ConvexSolvers {
  /** Minimises cost · x. */
  linear(cost: Float64Array, within: Inequalities): Float64Array;
  /** Minimises ½ xᵀ H x + cost · x, where H is diagonal, as it can be made by a change of basis. */
  quadratic(diagonal: Float64Array, cost: Float64Array, within: Inequalities): Float64Array;
  /** Minimises cost · x. */
  cone(cost: Float64Array, cones: readonly Cone[], tolerance: number): Float64Array;
}

const MOST_ACTIVE_SET_STEPS = 20_000;
const MOST_SPLITTING_STEPS = 5000;
/** SCS's codes for a solution, and for its best one when the steps ran out. */
const SOLVED = [1, 2];

function unsolved(kind: string): EvenroomError {
  return badOption(
    `The ${kind} program of this design has no solution that the solver can find. Ask for a less extreme design.`,
  );
}

/** Compressed columns, as both solvers take them. */
function sparseColumns(rows: Rows, width: number): { starts: number[]; indices: number[]; values: number[] } {
  const starts = [0];
  const indices: number[] = [];
  const values: number[] = [];
  for (let j = 0; j < width; j++) {
    for (let i = 0; i < rows.length; i++) {
      if (rows[i]![j] === 0) continue;
      indices.push(i);
      values.push(rows[i]![j]!);
    }
    starts.push(values.length);
  }
  return { starts, indices, values };
}

function runHighs(
  highs: Highs,
  cost: Float64Array,
  within: Inequalities,
  hessian?: ModelData['hessian'],
): Float64Array {
  const shape = { numCols: cost.length, numRows: within.rows.length };
  const model = highs.createModel({
    ...shape,
    colCost: cost,
    colLower: cost.map(() => -Infinity),
    colUpper: cost.map(() => Infinity),
    rowLower: within.lower,
    rowUpper: within.upper,
    matrix: { format: 'csc', ...shape, ...sparseColumns(within.rows, cost.length) },
    hessian,
  });
  try {
    // Presolving finds nothing to remove from dense problems.
    model.options.set({ output_flag: false, presolve: 'off', qp_iteration_limit: MOST_ACTIVE_SET_STEPS });
    model.run();
    if (model.getModelStatus() !== highs.constants.modelStatus.optimal)
      throw unsolved(hessian ? 'quadratic' : 'linear');
    return model.getSolution().colValue;
  } finally {
    model.dispose();
  }
}

async function load(): Promise<ConvexSolvers> {
  const [highsModule, scsModule] = await Promise.all([import('highs'), import('scs-solver')]);
  // HiGHS declares its types as CommonJS, so TypeScript looks for the loader one level too deep.
  const highs = await (highsModule.default as unknown as () => Promise<Highs>)();
  const scs = await scsModule.default();
  return {
    linear: (cost, within) => runHighs(highs, cost, within),
    quadratic(diagonal, cost, within) {
      const starts = Array.from({ length: cost.length + 1 }, (_, i) => i);
      const shape = { format: 'triangular', dimension: cost.length } as const;
      return runHighs(highs, cost, within, { ...shape, starts, indices: starts.slice(0, -1), values: diagonal });
    },
    cone(cost, cones, tolerance) {
      const plain = cones.filter(({ rows }) => rows.length === 1);
      const round = cones.filter(({ rows }) => rows.length > 1);
      const rows = [...plain, ...round].flatMap((cone) => cone.rows);
      const b = [...plain, ...round].flatMap((cone) => cone.offset);
      const { starts, indices, values } = sparseColumns(rows, cost.length);
      const settings = new scs.ScsSettings();
      scs.setDefaultSettings(settings);
      Object.assign(settings, { epsAbs: tolerance, epsRel: tolerance, maxIters: MOST_SPLITTING_STEPS, verbose: 0 });
      const { x, statusVal } = scs.solve(
        { m: b.length, n: cost.length, A_x: values.map((value) => -value), A_i: indices, A_p: starts, b, c: [...cost] },
        { z: 0, l: plain.length, q: round.map((cone) => cone.rows.length), qsize: round.length },
        settings,
      );
      settings.delete?.();
      if (!SOLVED.includes(statusVal) || !x.every(Number.isFinite)) throw unsolved('cone');
      return Float64Array.from(x);
    },
  };
}

let loaded: Promise<ConvexSolvers> | undefined;

/** The WebAssembly solvers that the designs of filter banks take. They are loaded once, and need Node. */
export function loadConvexSolvers(): Promise<ConvexSolvers> {
  return (loaded ??= load());
}
