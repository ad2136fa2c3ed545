import { describe, expect, test } from 'vitest';
import { cosineMeasures, cosineTransfer, joinBands, splitBands } from '../../../src/filters/banks/cosine/bank.ts';
import { designCosineBank } from '../../../src/tools/banks/cosine/design.ts';
import { COSINE_METHODS } from '../../../src/filters/banks/cosine/options.ts';
import { stopbandPeaks } from '../../../src/filters/banks/response.ts';
import { NARROW_BANK, NARROW_OPTIONS, OCTAVE_LOWPASS, OCTAVE_OPTIONS } from '../../../src/filters/banks/stock.ts';
import { namedWaveletFilters, tapsText } from '../../../src/tools/banks/taps-text.ts';
import { designWaveletBank } from '../../../src/tools/banks/wavelet/design.ts';
import { halfbandFactor } from '../../../src/tools/banks/wavelet/halfband.ts';
import { joinOctaves, splitOctaves } from '../../../src/filters/banks/wavelet/tree.ts';
import { loadConvexSolvers } from '../../../src/tools/solvers/convex.ts';
import { gaussian, seededRandom } from '../../../src/numeric/random.ts';
import { peakOf, rms } from '../../../src/numeric/statistics.ts';

const solvers = await loadConvexSolvers();
const random = seededRandom(6);
const noise = new Float64Array(3001).map(() => gaussian(random));
const difference = (a: Float64Array, b: Float64Array) => a.map((value, n) => value - b[n]!);
const energyOf = (values: Float64Array) => values.reduce((sum, value) => sum + value * value, 0);

test('the designers still make the stored banks', () => {
  expect(peakOf(difference(designWaveletBank(OCTAVE_OPTIONS, solvers).lowpass, OCTAVE_LOWPASS))).toBeLessThan(1e-8);
  expect(peakOf(difference(designCosineBank(NARROW_OPTIONS).prototype, NARROW_BANK.prototype))).toBeLessThan(1e-6);
});

describe('wavelet banks', () => {
  const settings = { tapCount: 20, stopbandEdge: 0.65, vanishingMoments: 3 };
  const leastSquares = designWaveletBank(settings, solvers);
  const minimax = designWaveletBank({ ...settings, criterion: 'minimax' }, solvers);

  test('each criterion wins by its own measure', () => {
    expect(leastSquares.stopbandEnergy).toBeLessThan(minimax.stopbandEnergy);
    expect(minimax.attenuationDb).toBeGreaterThan(leastSquares.attenuationDb + 3);
  });

  test.each([leastSquares.lowpass, minimax.lowpass, OCTAVE_LOWPASS])('five levels lose nothing (%#)', (lowpass) => {
    const tree = splitOctaves(noise, lowpass, 5);
    expect(peakOf(difference(joinOctaves(tree, lowpass), noise))).toBeLessThan(1e-12);
    expect(tree.bands.reduce((sum, band) => sum + energyOf(band), 0) / energyOf(noise)).toBeCloseTo(1, 12);
  });

  test('three vanishing moments keep a parabola out of the upper band', () => {
    const parabola = new Float64Array(100).map((_, n) => (n / 10 - 3) ** 2);
    expect(peakOf(splitOctaves(parabola, minimax.lowpass, 1).bands[0]!.subarray(10, 50))).toBeLessThan(1e-12);
  });

  test('rounded taps of any scale are refined back to where they came from', () => {
    const start = leastSquares.lowpass.map((tap) => Math.round(1000 * tap));
    const { lowpass } = designWaveletBank({ ...settings, start }, solvers);
    expect(peakOf(difference(lowpass, leastSquares.lowpass))).toBeLessThan(1e-8);
  });

  test("the halfband filter's factor comes close to the best peak", () => {
    // An equiripple halfband filter from SciPy's remez gives 2.745e-9 for Σh² = ½. Ours is lifted 1 % more, from a grid.
    const { peakPower } = stopbandPeaks(halfbandFactor(96, 0.56, solvers), 0.56);
    expect(peakPower / 2 / 2.745e-9).toBeCloseTo(1, 1);
  });

  test.each([
    [{ tapCount: 7 }, /must be even/],
    [{ tapCount: 8, vanishingMoments: 5 }, /at most 4 vanishing moments/],
    [{ tapCount: 96, stopbandEdge: 0.7 }, /edge to 0.583 or less/],
    [{ start: Float64Array.of(1, -1, 1, -1) }, /not a low-pass/],
    [{ start: new Float64Array(8) }, /not a low-pass/],
    [{ start: Float64Array.of(1, 1, 1, 1, 1) }, /has 5 taps/],
  ])('refuses %j', (options, message) => {
    expect(() => designWaveletBank(options, solvers)).toThrow(message);
  });

  test('taps that are not numbers are not exported', () => {
    expect(() => tapsText(namedWaveletFilters(Float64Array.of(1, NaN)), 'csv')).toThrow(/not numbers/);
  });
});

describe('cosine-modulated banks', () => {
  test.each(COSINE_METHODS)('%s: noise comes back as well as the measures say', (method) => {
    const bank = designCosineBank({ bandCount: 5, order: 54, method });
    const { rippleDb, aliasingDb } = cosineMeasures(bank, bank.stopbandEdge);
    const { gain, aliasing } = cosineTransfer(bank);
    const predicted = rms(gain.map((value, bin) => Math.hypot(value - 1, aliasing[bin]!)));
    const error = rms(difference(joinBands(splitBands(noise, bank), bank, noise.length), noise));
    // 3000 samples of noise sample the spectrum to a few per cent.
    expect(error / predicted).toBeCloseTo(1, 0.7);
    expect(aliasingDb).toBeLessThan(-45);
    if (method !== 'relaxation') expect(rippleDb).toBeLessThan(0.1);
  });

  test.each([
    [2, 6, 0.5],
    [8, 40, 0.12],
    [16, 224, 0.0625],
    [4, 80, 0.2],
  ])('the default penalty keeps %i bands of order %i flat', (bandCount, order, edge) => {
    const bank = designCosineBank({ bandCount, order, stopbandEdges: [edge] });
    expect(peakOf(cosineTransfer(bank).gain.map((gain) => gain - 1))).toBeLessThan(0.003);
  });

  test('normalising at the end gives unit gain at 0 Hz, and still converges', () => {
    const bank = designCosineBank({ bandCount: 8, order: 40, method: 'iteration', normalise: 'at-end' });
    expect(bank.converged).toBe(true);
    expect(bank.prototype.reduce((sum, tap) => sum + tap)).toBeCloseTo(1, 12);
  });

  test.each([
    [{ order: 101 }, /must be even/],
    [{ bandCount: 8, order: 16 }, /from 18 to 320/],
    [{ bandCount: 8, stopbandEdges: [0.05] }, /Try an edge of 0.125/],
    [{ stopbandEdges: [0.07, 0.06] }, /do not rise/],
    [{ stopbandWeights: [1, 2] }, /one weight for each edge/],
    [{ bandCount: 4, order: 160 }, /rounding errors/],
    [{ bandCount: 8, order: 24, penalty: 1e-6 }, /shrinks to nothing/],
  ])('refuses %j', (options, message) => {
    expect(() => designCosineBank(options)).toThrow(message);
  });
});
