// The systems, noise and probe of Johnson's experiments.
import { runRecursion, type Recursion } from '../../src/tools/nonlinear/lattice/blind.ts';
import { gaussian, seededRandom } from '../../src/numeric/random.ts';

const RECORDS = 25;
const SAMPLES = 5000;

/** Appendix B's congruential generator, with its way of seeding each record. */
export function uniformRecords(count = RECORDS) {
  let state = 1354;
  return Array.from({ length: count }, (_, record) => {
    state = Math.floor(state / (record + 1));
    return new Float64Array(SAMPLES).map(() => {
      state = (Math.imul(843_314_861, state) + 453_816_693) & 0x7fff_ffff;
      return 1.73205 * (state / 2 ** 30 - 1);
    });
  });
}

export function gaussianRecords(seed = 1) {
  const random = seededRandom(seed);
  return Array.from({ length: RECORDS }, () => new Float64Array(SAMPLES).map(() => gaussian(random)));
}

const linear = (offset: number): Recursion => ({ terms: [[], [0], [1]], weights: [offset, 0.6, 0.08] });

/** `printed` is K above the diagonal, row by row, in hundredths. */
export const SYSTEMS = {
  I: { ...linear(0), power: 1, noise: gaussianRecords, printed: [0, -55, -7, 0, 0, 0, -43, -55, 0, 0] },
  II: { terms: [[0, 1]], weights: [0.2], power: 1, noise: uniformRecords, printed: [0, 0, 0, -21, 0, 0, 0, 0, 0, 0] },
  III: {
    terms: [[0, 0]],
    weights: [0.2],
    power: 2,
    noise: uniformRecords,
    printed: [
      -20, 8, 0, -4, -18, 0, 0, 0, 0, -20, -18, 0, 69, 54, 17, 34, -42, 12, -22, -39, -4, 1, 64, 31, -38, -9, -37, 60,
      -15, 32, 27, 15, -67, -25, -13, 57, -17, -37, 49, -36, -37, 50, 51, -38, -81,
    ],
  },
  IV: { ...linear(0.5), power: 1, noise: gaussianRecords, printed: [-23, -55, -7, 0, -23, -40, -43, -46, 1, 0] },
  V: { ...linear(5), power: 1, noise: gaussianRecords, printed: [-92, -55, -7, 0, -92, -86, -74, 78, -75, -90] },
};

export const outputOf = (system: Recursion, input: Float64Array) => runRecursion(system, input)!;

/** Figure 3.4: ramps, pulses and two sines. */
export const PROBE = new Float64Array(SAMPLES).map((_, i) => {
  const k = i + 1;
  if (k <= 2000) return Math.abs(((k + 750) % 1000) - 500) / 250 - 1;
  if (k <= 3000) return k <= 2400 || (k > 2700 && k <= 2900) ? 0.5 : -0.5;
  return k <= 3500 ? 0.7 * Math.sin(0.0126 * (k - 3001)) : 0.9 * Math.sin(0.0021 * (k - 3501));
});
