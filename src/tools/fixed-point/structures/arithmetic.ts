// Fixed-point arithmetic as data. The simulation here and the exported C both follow it, so they agree bit for bit.

/** Coefficients that share a binary point: each stands for its integer divided by 2^fractionBits. */
export interface Words {
  readonly integers: readonly number[];
  readonly fractionBits: number;
}

/** Products that are added exactly, and then lose their lowest bits to line up with the others. */
export interface Products {
  readonly terms: readonly (readonly [coefficient: number, operand: number])[];
  readonly droppedBits: number;
}

/** A 64-bit sum that is rounded once, to the nearest word, and saturated. */
export interface Sum {
  readonly parts: readonly Products[];
  readonly fractionBits: number;
}

/** Operand 0 is the stage's input, its states follow, and the last is its output. */
export interface Stage {
  readonly label: string;
  readonly output: Sum;
  /** Each state's next value: a sum, or the operand that it copies. */
  readonly next: readonly (Sum | number)[];
}

export interface FixedPointFilter {
  /** Of samples, states and coefficients alike. */
  readonly wordBits: number;
  readonly stages: readonly Stage[];
  /** After the last stage. */
  readonly delaySamples: number;
}

const MOST_FRACTION_BITS = 48;

/** Ties go away from zero, so that a rotation's two sines stay opposite. */
export function nearestInteger(value: number): number {
  return Math.sign(value) * Math.round(Math.abs(value)) + 0;
}

/** Rounds to the finest binary point at which every value fits a word, and `fits` holds. */
export function toWords(
  values: readonly number[],
  wordBits: number,
  fits: (integers: readonly number[]) => boolean = () => true,
): Words {
  if (!values.every(Number.isFinite)) throw new RangeError('A coefficient is not a finite number.');
  for (let fractionBits = MOST_FRACTION_BITS; ; fractionBits--) {
    const integers = values.map((value) => nearestInteger(value * 2 ** fractionBits));
    if (integers.every((integer) => Math.abs(integer) < 2 ** (wordBits - 1)) && fits(integers)) {
      return { integers, fractionBits };
    }
  }
}

export function valuesOf({ integers, fractionBits }: Words): number[] {
  return integers.map((integer) => integer / 2 ** fractionBits);
}

/** Words that multiply consecutive operands, from the one given. */
export function sumOf(groups: readonly (readonly [Words, firstOperand: number])[], wordBits: number): Sum {
  const used = groups.filter(([{ integers }]) => integers.some((integer) => integer !== 0));
  // With 32-bit words each group can fill 63 bits, so room is made before they are added.
  const roomBits = wordBits === 32 ? 2 : 0;
  const fractionBits = Math.min(MOST_FRACTION_BITS, ...used.map(([words]) => words.fractionBits - roomBits));
  const parts = used.map(([words, first]) => ({
    terms: words.integers.map((integer, i) => [integer, first + i] as const).filter(([integer]) => integer !== 0),
    droppedBits: Math.min(63, words.fractionBits - fractionBits),
  }));
  return { parts, fractionBits };
}

export function sumsOf({ output, next }: Stage): Sum[] {
  return [output, ...next.filter((update) => typeof update !== 'number')];
}

/** Runs integer samples through the filter, from silence, exactly as the exported C does. */
export function simulateFixedPoint(filter: FixedPointFilter, samples: Int32Array): Int32Array {
  const { wordBits, stages, delaySamples } = filter;
  const largest = (1n << BigInt(wordBits - 1)) - 1n;
  const saturate = (value: bigint): bigint => (value > largest ? largest : value < ~largest ? ~largest : value);

  function compile(sum: Sum | number): (operands: readonly bigint[]) => bigint {
    if (typeof sum === 'number') return (operands) => operands[sum]!;
    const shift = BigInt(sum.fractionBits);
    const half = (1n << shift) >> 1n;
    const parts = sum.parts.map(({ terms, droppedBits }) => ({
      terms: terms.map(([coefficient, operand]) => ({ coefficient: BigInt(coefficient), operand })),
      dropped: BigInt(droppedBits),
    }));
    return (operands) => {
      let total = half;
      for (const { terms, dropped } of parts) {
        let part = 0n;
        for (const { coefficient, operand } of terms) part += coefficient * operands[operand]!;
        total += part >> dropped;
      }
      return saturate(total >> shift);
    };
  }

  const filtered = stages.reduce(
    (signal, stage) => {
      const [output, updates] = [compile(stage.output), stage.next.map(compile)];
      let states = updates.map(() => 0n);
      return signal.map((sample) => {
        const operands = [BigInt(sample), ...states];
        const result = output(operands);
        operands.push(result);
        states = updates.map((update) => update(operands));
        return Number(result);
      });
    },
    samples.map((sample) => Number(saturate(BigInt(sample)))),
  );
  return filtered.map((_, n) => (n < delaySamples ? 0 : filtered[n - delaySamples]!));
}
