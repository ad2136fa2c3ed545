// The plants and inputs of Jeraj and Mathews, section III.
import { adaptiveHammerstein, type HammersteinTuning } from '../../../src/tools/nonlinear/hammerstein/adaptive.ts';
import { runHammerstein, type Hammerstein } from '../../../src/tools/nonlinear/hammerstein/system.ts';
import { simulate } from '../../../src/tools/pole-zero/model.ts';
import { gaussian, seededRandom, type Random } from '../../../src/numeric/random.ts';
import { rms, standardDeviation } from '../../../src/numeric/statistics.ts';

export interface Experiment {
  plant: Hammerstein;
  source(random: Random): number;
  colour: number[];
  length: number;
}

const of = (...values: number[]) => Float64Array.from(values);

export const FIRST: Experiment = {
  plant: { polynomial: of(0.4, -0.3, 0.2), numerator: of(1, 0.8), denominator: of(1, -1.2, 0.5) },
  source: (random) => Math.sqrt(0.57) * (2 * random() - 1),
  colour: [1, 0, 0.95],
  length: 15_000,
};

export const SECOND: Experiment = {
  plant: {
    polynomial: FIRST.plant.polynomial,
    numerator: of(1, -1.3334, 1.6667, -2.6665, 1.9666),
    denominator: of(1, -2.6, 2.78, -1.48, 0.34),
  },
  source: gaussian,
  colour: [1, 0.5],
  length: 60_000,
};

export const THIRD: Experiment = { ...FIRST, plant: { ...FIRST.plant, polynomial: of(1.4, 0.7, 1.2, 0.9, 1.2) } };

export const ordersOf = ({ polynomial, numerator, denominator }: Hammerstein) => ({
  poles: denominator.length - 1,
  zeros: numerator.length - 1,
  degree: polynomial.length,
});

/** a₁ … a_N, b₁ … b_M, p₁ … p_L, with b₀ as 1. */
export function parametersOf({ polynomial, numerator, denominator }: Hammerstein): number[] {
  const gain = numerator[0];
  return [...denominator.slice(1), ...numerator.slice(1).map((b) => b / gain), ...polynomial.map((p) => p * gain)];
}

export function signalsOf({ plant, source, colour, length }: Experiment, random: Random, snrDb = 20) {
  const white = new Float64Array(length).map(() => source(random));
  const input = simulate({ numerator: of(...colour), denominator: of(1) }, white);
  const clean = runHammerstein(plant, input);
  const noiseRms = standardDeviation(clean) * 10 ** (-snrDb / 20);
  const noise = clean.map(() => (noiseRms > 0 ? noiseRms * gaussian(random) : 0));
  return { input, noise, noiseRms, output: clean.map((value, n) => value + noise[n]) };
}

/** One run. The parameters are those of its last 500 samples, and the excess error that of its last third at most. */
export function runOf(experiment: Experiment, seed: number, tuning: Partial<HammersteinTuning> = {}, snrDb = 20) {
  const { input, output, noise, noiseRms } = signalsOf(experiment, seededRandom(seed), snrDb);
  const filter = adaptiveHammerstein(ordersOf(experiment.plant), { noisePower: noiseRms ** 2, ...tuning });
  const late: number[][] = [];
  const excess = input.map((value, n) => {
    const error = filter.next(value, output[n]);
    if (n >= input.length - 500 && n % 10 === 0) late.push(parametersOf(filter.system()));
    return error - noise[n];
  });
  const excessPower = (rms(excess.subarray(-Math.min(5000, input.length / 3))) / noiseRms) ** 2;
  return { late, excessPower, system: filter.system(), input, output };
}

/** The noise-free first experiment on a congruential sequence, which any language can repeat. */
export function congruentialSignals(length: number) {
  let state = 1354n;
  const random = () => Number((state = (843314861n * state + 453816693n) % 2n ** 31n)) / 2 ** 31;
  return signalsOf({ ...FIRST, length }, random, Infinity);
}
