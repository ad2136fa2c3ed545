// One section with its coefficients rounded: its arithmetic, and the responses that follow from it.
import { UNITY_BIQUAD, type Biquad } from '../../../filters/biquad.ts';
import type { StateSpace } from '../../solvers/state-space.ts';
import { sumOf, toWords, valuesOf, type Stage, type Words } from './arithmetic.ts';
import { biquadOf } from './section-forms.ts';

export interface RoundedSection {
  /** From its input to its output. */
  readonly through: Biquad;
  /** From the rounding of its output to its output. Undefined if nothing is rounded there. */
  readonly fromOutput: Biquad | undefined;
  /** From its input to each state that it computes, and from there to its output. */
  readonly states: readonly { readonly to: Biquad; readonly from: Biquad }[];
  /** With those states stored 2^guardBits times smaller. That only moves binary points, and rounds nothing anew. */
  stage(guardBits: number): Omit<Stage, 'label'>;
}

export function roundedGain(gain: number, wordBits: number): RoundedSection {
  const words = toWords([gain], wordBits);
  const rounded = valuesOf(words)[0]!;
  return {
    through: [rounded, 0, 0, 0, 0],
    fromOutput: Number.isInteger(rounded) ? undefined : UNITY_BIQUAD,
    states: [],
    stage: () => ({ output: sumOf([[words, 0]], wordBits), next: [] }),
  };
}

/** Three products of 32-bit words could overflow the accumulator. */
const fitsAccumulator = (integers: readonly number[]): boolean =>
  integers.reduce((sum, integer) => sum + Math.abs(integer), 0) < 2 ** 32;

/** Direct form I without error feedback. Its states are copies of the last two inputs and outputs. */
export function roundedDirectForm([b0, b1, b2, a1, a2]: Biquad, wordBits: number): RoundedSection {
  const [forward, feedback] = [toWords([b0, b1, b2], wordBits, fitsAccumulator), toWords([-a1, -a2], wordBits)];
  const [first, second] = valuesOf(feedback) as [number, number];
  const groups = [[forward, 0] as const, [feedback, 3] as const];
  return {
    through: [...(valuesOf(forward) as [number, number, number]), -first, -second],
    fromOutput: [1, 0, 0, -first, -second],
    states: [],
    stage: () => ({ output: sumOf(groups, wordBits), next: [0, 1, 5, 3] }),
  };
}

/** A, B, C and D each have a binary point of their own. */
export function roundedStateSpace(model: StateSpace, wordBits: number): RoundedSection {
  const [a, b, c, d] = [model.a, model.b, model.c, model.d].map((matrix) => toWords(matrix.to1DArray(), wordBits)) as [
    Words,
    Words,
    Words,
    Words,
  ];
  const order = model.a.rows;
  const units = b.integers.map((_, i) => b.integers.map((_, j) => Number(i === j)));
  const part = ({ integers, fractionBits }: Words, from: number, count: number, finerBits: number): Words => ({
    integers: integers.slice(from, from + count),
    fractionBits: fractionBits + finerBits,
  });
  return {
    through: biquadOf(valuesOf(a), valuesOf(b), valuesOf(c), valuesOf(d)[0]!),
    fromOutput: UNITY_BIQUAD,
    states: units.map((unit) => ({
      to: biquadOf(valuesOf(a), valuesOf(b), unit, 0),
      from: biquadOf(valuesOf(a), unit, valuesOf(c), 0),
    })),
    stage: (guardBits) => {
      const weighed = (input: Words, states: Words): Stage['output'] =>
        sumOf([[input, 0] as const, [states, 1] as const], wordBits);
      return {
        output: weighed(d, part(c, 0, order, -guardBits)),
        next: units.map((_, i) => weighed(part(b, i, 1, guardBits), part(a, i * order, order, 0))),
      };
    },
  };
}
