// Discrete-time kernels, and the Volterra filter that runs them: section V and eq. 3.
import { bilinearise } from './carleman.ts';
import { forEachTuple, positionOf, repetitionsOf } from './indices.ts';
import { factoredKernels, type Kernels } from './kernels.ts';
import { afterIntegrator, type AnalyticSystem } from './system.ts';

export interface FilterSize {
  readonly order: number;
  /** In samples. */
  readonly memory: number;
  readonly sampleRateHz: number;
}

/** Eq. 28, of whatever `valueAt` makes of the sampled kernels. */
function discretised(
  system: AnalyticSystem,
  { order, memory, sampleRateHz }: FilterSize,
  valueAt: (sampled: Float64Array, delays: readonly number[], position: number) => number,
): Kernels {
  const { orders } = factoredKernels(bilinearise(system, order), memory, sampleRateHz);
  return {
    memory,
    orders: orders.map((sampled, p) => {
      const values = new Float64Array(sampled.length);
      forEachTuple(memory, p + 1, (delays, at) => (values[at] = valueAt(sampled, delays, at) / repetitionsOf(delays)));
      return values;
    }),
  };
}

/** For a converter that puts out impulses. A sample is an impulse's weight, so volts are divided by the rate first. */
export function impulsiveKernels(system: AnalyticSystem, size: FilterSize): Kernels {
  return discretised(system, size, (sampled, _, position) => sampled[position]!);
}

/**
 * For a converter that holds each sample: a difference, impulses and an integrator. The difference along every axis
 * leaves the triangular domain, so it is taken of the symmetric kernel, which is zero before the delay 0.
 */
export function heldKernels(system: AnalyticSystem, size: FilterSize): Kernels {
  return discretised(afterIntegrator(system), size, (sampled, delays) => {
    const earlier = [...delays];
    let total = 0;
    for (let corner = 0; corner < 1 << delays.length; corner++) {
      let sign = 1;
      for (let axis = 0; axis < delays.length; axis++) {
        const back = (corner >> axis) & 1;
        earlier[axis] = delays[axis]! - back;
        if (back) sign *= delays[axis] === 0 ? 0 : -1;
      }
      if (sign !== 0) total += sign * sampled[positionOf(size.memory, earlier)]!;
    }
    return total;
  });
}

/** Eq. 3, with each order's part of the output by itself. */
export function runVolterra({ memory, orders }: Kernels, input: Float64Array): Float64Array[] {
  return orders.map((kernel, p) =>
    input.map((_, n) => {
      const past = new Float64Array(memory).map((_, k) => input[n - k] ?? 0);
      let position = 0;
      const nested = (depth: number, from: number): number => {
        let total = 0;
        for (let k = from; k < memory; k++)
          total += past[k]! * (depth === p ? kernel[position++]! : nested(depth + 1, k));
        return total;
      };
      return nested(0, 0);
    }),
  );
}

/** The output for the input times `scale`, without running the filter again: order p grows as its power p (VI-D). */
export function outputAtScale(orders: readonly Float64Array[], scale: number): Float64Array {
  return orders[0]!.map((_, n) => orders.reduceRight((higher, part) => scale * (part[n]! + higher), 0));
}
