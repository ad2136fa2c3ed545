// The fit's error as a function of the bands, as the kernel in native/kernels/parametric sees it: on a grid, and
// in the units of sections.ts.
import { lazyKernel } from '../../../numeric/kernel.ts';
import { wasmBase64 } from '../../../numeric/kernels/parametric.generated.ts';
import { BAND_TYPES, type BandType } from '../../../filters/band.ts';
import type { Range } from '../../../signal/types.ts';
import type { Shape } from './dictionary.ts';
import { frequencyRange, qRange, type FitProblem } from './problem.ts';
import {
  frequencyAt,
  GAIN,
  KINDS,
  LOG_GAIN_PER_DB,
  LOG_POWER_PER_DB,
  PLACE,
  placeOf,
  STRIDE,
  WIDTH,
} from './sections.ts';

/** A place in the kernel's memory. */
type Address = number;

const loadKernel = lazyKernel<{
  createErrorSurface(
    points: number,
    mostBands: number,
    mostShapes: number,
    freeLevel: boolean,
    overshootWeight: number,
    gainCost: number,
    mostCancelled: number,
  ): Address;
  setPoint(surface: Address, i: number, tanSquared: number, desired: number, weight: number, ceiling: number): void;
  setLimits(surface: Address, kind: number, field: number, low: number, high: number): void;
  setMostWidth(surface: Address, step: number, ofCut: number, ofBoost: number): void;
  addShape(surface: Address, kind: number, place: number, width: number, mayBoost: boolean): void;
  sectionsOf(surface: Address): Address;
  answersOf(surface: Address): Address;
  iterationsOf(surface: Address): number;
  refine(surface: Address, count: number, mostIterations: number, tolerance: number, costToBeat: number): number;
  findInsertions(surface: Address, count: number): number;
  findLosses(surface: Address, count: number): void;
}>(wasmBase64);

/** A dB beyond a limit costs as much as an error of this many dB², where an average point stands. */
const OVERSHOOT_COST = 30;
/** The search goes above the number of bands for a moment. */
const SPARE_BANDS = 2;
/** As in the kernel. */
const WIDTH_STEPS = 64;

export interface Solution {
  readonly sections: Float64Array;
  readonly cost: number;
}

export interface Patience {
  readonly mostIterations: number;
  /** Stop when a step lowers the cost by less than this share. */
  readonly tolerance: number;
}

export interface ErrorSurface {
  /** Improves all bands together. It gives up when, at its pace, the cost will not get below `costToBeat`. */
  refine(sections: Float64Array, patience: Patience, costToBeat?: number): Solution;
  /** The most promising new sections, the best first. */
  insertions(sections: Float64Array): Float64Array[];
  /** For each band, the rise in cost if it went and the others made up for it. */
  losses(sections: Float64Array): Float64Array;
  /** Linearisations so far: the measure of effort, which unlike time is the same on every machine. */
  iterations(): number;
}

type Cell = Record<'tanSquared' | 'desired' | 'weight' | 'ceiling', number>;

/** Merges neighbouring points into cells of about `cellOctaves`, which is all the detail that bands can follow. */
function cellsOf(problem: FitProblem, cellOctaves: (frequencyHz: number) => number): Cell[] {
  const { frequencyHz, desiredDb, ceilingDb, sampleRateHz } = problem;
  const cells: Cell[] = [];
  for (let i = 0; i < frequencyHz.length;) {
    const endHz = frequencyHz[i]! * 2 ** cellOctaves(frequencyHz[i]!);
    let weight = 0;
    let logHz = 0;
    let desired = 0;
    let ceiling = Infinity;
    do {
      const share = problem.weight[i]! + 1e-12;
      weight += share;
      logHz += share * Math.log(frequencyHz[i]!);
      desired += share * desiredDb[i]!;
      ceiling = Math.min(ceiling, ceilingDb[i]!);
    } while (frequencyHz[++i]! < endHz);
    const tanSquared = Math.tan((Math.PI * Math.exp(logHz / weight)) / sampleRateHz) ** 2;
    cells.push({
      tanSquared,
      desired: (desired / weight) * LOG_POWER_PER_DB,
      weight,
      ceiling: ceiling * LOG_POWER_PER_DB,
    });
  }
  return cells;
}

function setLimits(surface: Address, { limits, sampleRateHz }: FitProblem): void {
  const kernel = loadKernel();
  const placesOf = (type: BandType): Range =>
    frequencyRange(limits, type).map((hz) => placeOf(hz, sampleRateHz)) as [number, number];
  for (const type of BAND_TYPES) {
    const [lowQ, highQ] = type === 'peak' ? limits.peakQ : limits.shelfQ;
    kernel.setLimits(surface, KINDS[type], PLACE, ...placesOf(type));
    kernel.setLimits(
      surface,
      KINDS[type],
      GAIN,
      limits.gainDb[0] * LOG_GAIN_PER_DB,
      limits.gainDb[1] * LOG_GAIN_PER_DB,
    );
    kernel.setLimits(surface, KINDS[type], WIDTH, Math.log(lowQ), Math.log(highQ));
  }
  if (!limits.mostPeakQ) return;
  const [lowPlace, highPlace] = placesOf('peak');
  for (let step = 0; step <= WIDTH_STEPS; step++) {
    const hz = frequencyAt(lowPlace + ((highPlace - lowPlace) * step) / WIDTH_STEPS, sampleRateHz);
    const mostWidth = (isBoost: boolean): number => Math.log(qRange(limits, 'peak', hz, isBoost)[1]);
    kernel.setMostWidth(surface, step, mostWidth(false), mostWidth(true));
  }
}

/** The kernel holds one error surface at a time, so this ends the use of the one before. */
export function createErrorSurface(
  problem: FitProblem,
  cellOctaves: (frequencyHz: number) => number,
  shapes: readonly Shape[] = [],
): ErrorSurface {
  const kernel = loadKernel();
  const { restraint } = problem;
  const cells = cellsOf(problem, cellOctaves);
  const surface = kernel.createErrorSurface(
    cells.length,
    problem.bandCount + SPARE_BANDS,
    shapes.length,
    problem.freeLevel,
    OVERSHOOT_COST / cells.length,
    ((restraint?.gainCost ?? 0) * LOG_POWER_PER_DB ** 2) / LOG_GAIN_PER_DB,
    Math.exp((restraint?.mostCancelledDb ?? Infinity) * LOG_POWER_PER_DB),
  );
  cells.forEach(({ tanSquared, desired, weight, ceiling }, i) =>
    kernel.setPoint(surface, i, tanSquared, desired, weight, ceiling),
  );
  setLimits(surface, problem);
  for (const { kind, place, width, mayBoost } of shapes) kernel.addShape(surface, kind, place, width, mayBoost);

  const held = new Float64Array(kernel.memory.buffer, kernel.sectionsOf(surface));
  const answers = new Float64Array(kernel.memory.buffer, kernel.answersOf(surface));
  /** Hands sections to the kernel, and returns their number. */
  const hold = (sections: Float64Array): number => (held.set(sections), sections.length / STRIDE);
  return {
    refine(sections, { mostIterations, tolerance }, costToBeat = Infinity) {
      const cost = kernel.refine(surface, hold(sections), mostIterations, tolerance, costToBeat);
      return { sections: held.slice(0, sections.length), cost };
    },
    insertions(sections) {
      const found: Float64Array[] = [];
      for (let k = kernel.findInsertions(surface, hold(sections)); k > 0; k--) {
        found.push(answers.slice((k - 1) * (STRIDE + 1), k * (STRIDE + 1)));
      }
      // Each answer is a section followed by its worth.
      return found.sort((a, b) => b[STRIDE]! - a[STRIDE]!).map((answer) => answer.subarray(0, STRIDE));
    },
    losses(sections) {
      kernel.findLosses(surface, hold(sections));
      return answers.slice(0, sections.length / STRIDE);
    },
    iterations: () => kernel.iterationsOf(surface),
  };
}
