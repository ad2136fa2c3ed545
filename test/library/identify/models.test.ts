import { expect, test } from 'vitest';
import { runBiquads } from '../../../src/filters/run.ts';
import { adaptiveFilter } from '../../../src/tools/pole-zero/adaptive/methods.ts';
import { experimentOnImpulse, experimentOnRecording } from '../../../src/tools/pole-zero/experiment.ts';
import { identifyModel } from '../../../src/tools/pole-zero/index.ts';
import { leastSquares } from '../../../src/numeric/least-squares.ts';
import { METHOD_IDS } from '../../../src/tools/pole-zero/options.ts';
import { refined, rootsOf } from '../../../src/tools/pole-zero/model.ts';
import { gaussian, seededRandom } from '../../../src/numeric/random.ts';
import { toCurve } from '../../../src/signal/response.ts';
import { excerpt } from '../../../src/signal/window.ts';
import { ringingImpulse } from './rooms.ts';

function noise(length: number, seed: number) {
  const random = seededRandom(seed);
  return new Float64Array(length).map(() => gaussian(random));
}

// Poles at 0.4 ± 0.6j.
const input = noise(8000, 1);
const clean = runBiquads(input, [[0.5, 0.3, -0.2, -0.8, 0.52]]);
const hiss = noise(8000, 2);
const signal = (samples: Float64Array) => ({ sampleRateHz: 1000, samples });
const recorded = signal(excerpt(clean, -200, 8000).map((value, n) => value + 0.005 * hiss[n]));

test.each(METHOD_IDS)('%s finds a delayed system from its recording', (method) => {
  const model = identifyModel(experimentOnRecording(signal(input), recorded, 400), { method, order: 2, zeros: 4 });
  const upper = model.poles.find(({ im }) => im > 0)!;
  expect(Math.hypot(upper.re - 0.4, upper.im - 0.6)).toBeLessThan(0.01);
  expect(model.fitPercent).toBeGreaterThan(98);
  expect(model.delaySeconds).toBeCloseTo(0.2, 2);
  expect(model.noiseDb).toBeCloseTo(20 * Math.log10((0.005 / Math.hypot(...clean.subarray(0, 4900))) * 70), -0.5);
  expect(model.convergence.errorDb.at(-1)).toBeLessThan(model.convergence.errorDb[0] - 25);
});

test('the fit is judged on data that the filter has not seen', () => {
  const changed = signal(recorded.samples.map((value, n) => (n > 5700 ? -value : value)));
  const model = identifyModel(experimentOnRecording(signal(input), changed, 400), { order: 2, zeros: 4 });
  expect(model.trainingFitPercent).toBeGreaterThan(98);
  expect(model.fitPercent).toBeLessThan(0);
  expect(model.warnings.join()).toMatch(/do not trust/);
});

test.each(['output-error', 'adaptive-blend', 'kalman'] as const)(
  'the lattice and the direct form agree for %s',
  (method) => {
    const [direct, lattice] = (['direct', 'lattice'] as const).map((solver) => {
      const filter = adaptiveFilter(method, { poles: 3, zeros: 2 }, { solver, forgetting: 0.99, noiseRms: 0.1 });
      // They start from different regularisations, which 3000 samples forget.
      for (let n = 0; n < 3000; n++) filter.step(input[n], clean[n] + 0.3 * (clean[n - 3] ?? 0) + 0.1 * hiss[n]);
      return filter.weights;
    });
    lattice.forEach((weight, i) => expect(weight).toBeCloseTo(direct[i], 4));
  },
);

test('drift lets the extended Kalman filter follow a system that changes', () => {
  const [fixed, drifting] = [0, 1e-4].map((driftVariance) => {
    const filter = adaptiveFilter('extended-kalman', { poles: 1, zeros: 0 }, { driftVariance, noiseRms: 0.1 });
    for (let n = 0; n < 2000; n++) filter.step(input[n], (n < 1000 ? 1 : 2) * input[n] + 0.1 * hiss[n]);
    return filter.weights[1];
  });
  expect(fixed).toBeLessThan(1.7);
  expect(drifting).toBeCloseTo(2, 0.7);
});

test("an impulse response's modes are the steady poles, and another room fits badly", () => {
  const room = ringingImpulse([
    [35, 0.8],
    [62, 0.5],
  ]);
  const model = identifyModel(experimentOnImpulse(room, 100), { order: 16, refinePasses: 2 });
  expect(model.fitPercent).toBeGreaterThan(98);
  for (const [hz, decay] of [
    [35, 0.8],
    [62, 0.5],
  ]) {
    const found = model.resonances.find(({ frequencyHz }) => Math.abs(frequencyHz - hz) < 0.1)!;
    expect(found.verdict).toBe('steady');
    expect(Math.abs(found.decaySeconds / decay - 1)).toBeLessThan(0.05);
    // The low-pass delays the mode by a few milliseconds, which makes it look a little louder.
    expect(Math.abs(found.levelDb - 20 * Math.log10((0.0025 * 8000 * decay) / Math.log(1000)))).toBeLessThan(1);
  }
  const retake = { ...room, samples: excerpt(room.samples, -777, 12_000).map((value) => 0.3 * value) };
  expect(identifyModel(experimentOnImpulse(room, 100, retake), { order: 16 }).fitPercent).toBeGreaterThan(95);
  const other = experimentOnImpulse(room, 100, ringingImpulse([[48, 0.8]]));
  expect(identifyModel(other, { order: 16 }).fitPercent).toBeLessThan(50);
});

test('refining recovers from an unstable start', () => {
  const start = { numerator: Float64Array.of(1, 0, 0), denominator: Float64Array.of(1, -1, 2) };
  const { denominator } = refined(start, { input, output: clean });
  [1, -0.8, 0.52].forEach((value, i) => expect(denominator[i]).toBeCloseTo(value, 8));
});

test('roots, and the variances of a straight line, match their closed forms', () => {
  expect(
    rootsOf(Float64Array.of(0, 2, -6, 4))
      .map(({ re }) => re)
      .sort(),
  ).toEqual([expect.closeTo(1), expect.closeTo(2)]);
  const line = leastSquares([Float64Array.of(1, 1, 1), Float64Array.of(0, 1, 2)], Float64Array.of(1, 3, 5));
  expect([...line.weights, line.varianceOf(0), line.varianceOf(1)]).toEqual(
    [1, 2, 5 / 6, 1 / 2].map((value) => expect.closeTo(value, 10)),
  );
});

test('unfit data and settings are refused', () => {
  const experiment = experimentOnRecording(signal(input), recorded, 400);
  const short = experimentOnRecording(signal(input.slice(0, 300)), signal(clean.slice(0, 300)), 400);
  expect(() => identifyModel(experiment, { method: 'bias-remedy', order: 4, stepSize: 5 })).toThrow(/diverged/);
  expect(() => identifyModel(experiment, { order: 0 })).toThrow(/"order"/);
  expect(() => identifyModel(short, { order: 40 })).toThrow(/needs 405 samples/);
  expect(() => experimentOnRecording(signal(input), signal(new Float64Array(99)), 400)).toThrow(/silent/);
  expect(() => experimentOnRecording(signal(input), { ...recorded, sampleRateHz: 2000 }, 400)).toThrow(/rates/);
  expect(() => experimentOnImpulse(toCurve(ringingImpulse([])), 100)).toThrow(/needs an impulse response/);
  expect(() => experimentOnImpulse(ringingImpulse([], { seconds: 0.05 }), 100)).toThrow(/at least 32/);
});
