import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { expect, test } from 'vitest';
import { leastSquares } from '../../../src/numeric/least-squares.ts';
import { lattice } from '../../../src/index.ts';
import { tabulate } from '../../../src/tools/solvers/matrices.ts';
import { gaussian, seededRandom } from '../../../src/numeric/random.ts';
import { peakOf, rms } from '../../../src/numeric/statistics.ts';
import { convolve } from '../../../src/signal/fft.ts';
import { excerpt } from '../../../src/signal/window.ts';

const of = (...values: number[]) => Float64Array.from(values);
const gap = (a: ArrayLike<number>, b: ArrayLike<number>) => rms(Array.from(a, (value, i) => value - b[i]));

function noise(length: number, seed: number) {
  const random = seededRandom(seed);
  return new Float64Array(length).map(() => gaussian(random));
}

test('every stage of the lattice is the least-squares fit of the channels so far', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 9 }), fc.nat(1e6), (size, seed) => {
      const shared = noise(60, seed);
      const channels = Array.from({ length: size }, (_, i) =>
        noise(60, seed + i + 1).map((value, n) => 10 ** (i % 4) * (value + shared[n])),
      );
      const fitted = lattice.schurLattice(lattice.momentsOf(size, [channels]));
      lattice.errorFilters(fitted).forEach((filter, last) => {
        const columns = channels.slice(1, last + 1).map((channel) => channel.slice());
        const { weights, residual } = leastSquares(columns, channels[0]);
        expect(gap(filter, [1, ...weights.map((weight) => -weight), ...new Float64Array(size)])).toBeLessThan(1e-10);
        if (last === size - 1) expect(gap(lattice.latticeError(fitted, channels), residual)).toBeLessThan(1e-10);
      });
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('a repeated channel loads the diagonal, and a silent one or an impossible matrix is refused', () => {
  const [a, b] = [noise(200, 1), noise(200, 2)];
  const channels = [a.map((value, n) => 2 * value + b[n]), a, a, b];
  const fitted = lattice.schurLattice(lattice.momentsOf(4, [channels]));
  expect(fitted.loading).toBeGreaterThan(0);
  expect(rms(lattice.latticeError(fitted, channels))).toBeLessThan(1e-6);
  expect(() => lattice.schurLattice([of(1, 0), of(0, 0)])).toThrow(/Channel 1 .* silent/);
  expect(() => lattice.schurLattice([of(1, 2), of(2, 1)])).toThrow(/not positive definite/);
});

test('Gram-Schmidt finds the innovations that the channels were mixed from', () => {
  // y0 = u0 and y1 = 0.5 u0 + u1, with powers 4 and 2.
  const { mixing, powers } = lattice.innovations([of(4, 2), of(2, 3)]);
  expect(gap([...mixing[0], ...mixing[1], ...powers], [1, 0, 0.5, 1, 4, 2])).toBeLessThan(1e-14);
  expect(() => lattice.innovations([of(1, 1), of(1, 1)])).toThrow(/adds nothing/);
});

test('the analysis lattice is the error filter, and the synthesis lattice undoes it', () => {
  const samples = convolve(noise(500, 3), of(1, 0.9, -0.3, 0.4));
  const { reflection, errorFilter } = lattice.levinson(lattice.autocorrelation(samples, 6));
  const error = lattice.analysisLattice(reflection, samples);
  expect(gap(error, convolve(samples, errorFilter))).toBeLessThan(1e-12);
  expect(gap(lattice.synthesisLattice(reflection, error), samples)).toBeLessThan(1e-12);
  expect(() => lattice.synthesisLattice(of(1.01), error)).toThrow(/diverge/);
  expect(() => lattice.levinson(of(0, 0))).toThrow(/silent/);
  expect(() => lattice.levinson(of(1, 1))).toThrow(/without error/);
});

test('the four rules differ on a decay, where two of them stay inside ±1', () => {
  const decay = new Float64Array(50).map((_, n) => 0.5 ** n);
  const rules = ['forward', 'backward', 'itakura-saito', 'burg'] as const;
  const found = rules.map((rule) => lattice.estimateReflections(decay, 1, rule)[0]);
  expect(gap(found, [0.5, 2, 1, 0.8])).toBeLessThan(1e-12);
  expect([...lattice.estimateReflections(new Float64Array(9), 2)]).toEqual([0, 0]);
});

test('the Wiener filter solves the Wiener-Hopf equations', () => {
  const correlation = of(2, 0.8, 0.64, 0.512);
  const cross = of(1, 0.8, 0.64, 0.512);
  const toeplitz = tabulate(4, 4, (i, j) => correlation[Math.abs(i - j)]);
  const { taps, error } = lattice.wienerFilter(correlation, cross, 1);
  expect(gap(taps, solve(toeplitz, Matrix.columnVector([...cross])).to1DArray())).toBeLessThan(1e-14);
  // For a signal in white noise of unit power, the error left is the first tap.
  expect(error).toBeCloseTo(taps[0], 12);
});

test('division gives the geometric series, and says when it diverges', () => {
  expect([...lattice.inverseByDivision(of(2, 1), 4)]).toEqual([0.5, -0.25, 0.125, -0.0625]);
  expect(() => lattice.inverseByDivision(of(0.5, 1), 2000)).toThrow(/spiking filter/);
  expect(() => lattice.inverseByDivision(of(0, 1), 3)).toThrow(/starts late/);
});

test.each([0, 0.01])('a spike stands where direct least squares does best, prewhitened by %f', (prewhitening) => {
  const wavelet = of(0.3, 1, -2.5, 1);
  const ridge = Math.sqrt(prewhitening * 8.34);
  const direct = Array.from({ length: 9 }, (_, lag) => {
    const columns = Array.from({ length: 6 }, (_, i) => excerpt(wavelet, -i, 15).fill(ridge, 9 + i, 10 + i));
    return leastSquares(columns, excerpt(of(1), -lag, 15));
  });
  const costs = direct.map(({ residual }) => 15 * rms(residual) ** 2);
  const found = lattice.spikingFilter(wavelet, 6, prewhitening);
  expect(gap(found.costs, costs)).toBeLessThan(1e-12);
  expect(found.lag).toBe(costs.indexOf(Math.min(...costs)));
  expect(gap(found.taps, direct[found.lag].weights)).toBeLessThan(1e-12);
  expect(found.error).toBeCloseTo(9 * rms(direct[found.lag].residual.subarray(0, 9)) ** 2, 12);
});

test('a shape that can be reached is reached', () => {
  const { taps, error } = lattice.waveshapingFilter(of(1, 0.5), of(2, 0, -0.5), 3);
  expect(gap(taps, [2, -1, 0]) + error).toBeLessThan(1e-12);
});

test('a control input moves the Kalman estimate, and is no surprise to it', () => {
  const one = (value: number) => new Matrix([[value]]);
  const model = { transition: one(0.5), observation: one(2), stateNoise: one(0.75), measurementNoise: one(4) };
  const step = (measured: number) =>
    lattice.kalmanStep(
      { state: one(2), covariance: one(1) },
      { ...model, control: { gain: one(3), input: one(1) } },
      one(measured),
    );
  // It expects a state of 4 with a variance of 1, so the gain is 2 / (4 + 4).
  expect([step(8).state, step(12).state, step(12).covariance].map((m) => m.get(0, 0))).toEqual([
    expect.closeTo(4, 12),
    expect.closeTo(5, 12),
    expect.closeTo(0.5, 12),
  ]);
});

test('Kalman deconvolution of two traces, one of them changing, ends as batch least squares does', () => {
  const changing = (n: number) => of(1, 0.1 * n, -0.3);
  const traces = [
    { samples: noise(12, 4), wavelet: of(0.5, 1), noisePower: 0.04 },
    { samples: noise(12, 5), wavelet: changing, noisePower: 0.25 },
  ];
  const system = tabulate(36, 12, (row, j) => {
    const n = row % 12;
    return [of(2.5, 5), changing(n).map((tap) => 2 * tap), of(0.5, -0.3)][Math.floor(row / 12)][n - j] ?? 0;
  });
  const measured = [...traces[0].samples.map((z) => 5 * z), ...traces[1].samples.map((z) => 2 * z)];
  const batch = solve(system, Matrix.columnVector([...measured, ...new Float64Array(12)])).to1DArray();
  const found = lattice.kalmanDeconvolve(traces, { inputPower: 4, autoregression: [0.6] });
  expect(gap(found.subarray(9), batch.slice(9))).toBeLessThan(1e-12);
});

test('Kalman deconvolution recovers a clean input, and refuses what is no number', () => {
  const [input, wavelet] = [noise(300, 6), of(1, 0.5, 0.25)];
  const run = (samples: Float64Array) =>
    lattice.kalmanDeconvolve([{ samples, wavelet, noisePower: 1e-10 }], { inputPower: 1 });
  expect(peakOf(run(convolve(input, wavelet).subarray(0, 300)).map((x, n) => x - input[n]))).toBeLessThan(1e-6);
  expect(() => run(of(1, NaN))).toThrow(/diverged/);
});
