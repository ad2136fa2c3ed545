import { describe, expect, test } from 'vitest';
import { bassFigures } from '../../../src/analyze/bass-figures.ts';
import { designStep } from '../../../src/design/steps/index.ts';
import { blocksOf, pipelineOf } from '../../../src/design/steps/pipeline.ts';
import { makeStep } from '../../../src/design/steps/schema.ts';
import { supportSettingsSchema } from '../../../src/design/support/options.ts';
import { bassOf } from '../../../src/design/support/problem.ts';
import { costOf } from '../../../src/design/support/search.ts';
import { shapingOf } from '../../../src/design/support/shaping.ts';
import { startSearch } from '../../../src/design/support/start.ts';
import { minimiseLimitedBfgs } from '../../../src/numeric/quasi-newton.ts';
import { seededRandom } from '../../../src/numeric/random.ts';
import { mean, peakIndex, rms, sumOf } from '../../../src/numeric/statistics.ts';
import { dot, plus } from '../../../src/numeric/vectors.ts';
import { fft, powerOf } from '../../../src/signal/fft.ts';
import { logGrid } from '../../../src/signal/grid.ts';
import { smoothedLevelDb } from '../../../src/signal/response.ts';
import { openOutputs } from '../../../src/system/open.ts';
import { predict } from '../../../src/system/predict.ts';
import { latencyMs, pathImpulse } from '../../../src/system/response.ts';
import { cinemaOf, RATE_HZ } from '../../support/cinemas.ts';

const { measured, unmeasured } = cinemaOf(21, 2, 2, 5, 3);
const shared = { scope: ['L', 'R', 'SW1', 'SW2'], settings: { target: { shape: 'flat' }, effort: 'quick' } };
const designed = (system, design, step) => {
  const done = designStep(system, { ...design, steps: [...design.steps, makeStep({ ...shared, ...step })] }, step.id);
  return { design: { ...design, steps: [...design.steps, done.step] }, report: done.report.design };
};
const before = designed(
  measured,
  { sampleRateHz: RATE_HZ, outputs: {}, steps: [] },
  { id: 'all', kind: 'system' },
).design;
const db = (power) => 10 * Math.log10(power);
const heard = (system, design, inputs) => {
  const pipeline = { ...pipelineOf(system, design), preampDb: 0 };
  return predict(system, pipeline).seats(inputs);
};

describe('support in a simulated 2.2 room', () => {
  const support = { latencyMs: 18, maxLossDb: 2, speakers: { R: { rangeHz: [70, 140], limitDb: 0 } } };
  const { design, report } = designed(measured, before, { id: 'bass', kind: 'support', support });
  const pipeline = pipelineOf(measured, design);

  test('shortens the bass at seats that it never saw', () => {
    const [was, is] = [before, design].map((one) =>
      [0, 1].flatMap((input) => heard(unmeasured, one, input).map((seat) => bassFigures(seat.bass()))),
    );
    expect(report.isUsed).toBe(true);
    const gainsDb = is.map(({ lateDb }, k) => was[k].lateDb - lateDb);
    expect(Math.min(...gainsDb)).toBeGreaterThan(0);
    expect(mean(gainsDb)).toBeGreaterThan(5);
    const early = (all) => mean(all.map(({ earlyDecaySeconds }) => earlyDecaySeconds));
    expect(early(is)).toBeLessThan(0.6 * early(was));
  });

  test("keeps a loudspeaker to the user's range and limit, for both inputs together and on a dense grid", () => {
    const alone = { ...pipeline, preampDb: 0, routes: pipeline.routes.filter((route) => route.support) };
    const [size, right] = [2 ** 19, pipeline.outputs.findIndex(({ way }) => way === 'R')];
    const magnitudes = (one, input) => powerOf(fft(pathImpulse(one, input, right, 2 ** 16), size)).map(Math.sqrt);
    const sum = plus(magnitudes(alone, 0), magnitudes(alone, 1));
    const between = (values, lowHz, highHz) => values.subarray((lowHz * size) / RATE_HZ, (highHz * size) / RATE_HZ);
    const own = magnitudes({ ...pipeline, preampDb: 0 }, 1);
    const ownDb = mean(logGrid([200, 4000], 3).map((hz) => 2 * db(own[Math.round((hz * size) / RATE_HZ)])));
    const peakDb = (lowHz, highHz) => 2 * db(between(sum, lowHz, highHz).reduce((a, b) => Math.max(a, b))) - ownDb;
    expect(peakDb(0, 24_000)).toBeLessThan(0.3);
    expect(peakDb(70, 140)).toBeGreaterThan(-3);
    expect(peakDb(0, 35)).toBeLessThan(-24);
    expect(peakDb(177, 24_000)).toBeLessThan(-23);
    expect(peakDb(280, 24_000)).toBeLessThan(-59);
  });

  test('keeps to the latency, the loss and the pre-echo', () => {
    expect(latencyMs(pipeline)).toBeLessThan(18.001);
    expect(pipelineOf(measured, before).preampDb - pipeline.preampDb).toBeLessThan(2.001);
    for (const seat of heard(measured, design, 0)) {
      const direct = peakIndex(seat.impulse().samples) / RATE_HZ;
      const { samples, sampleRateHz } = seat.bass();
      const bassEnergy = (2 * sumOf(powerOf(fft(samples, 8192)).subarray(0, (220 * 8192) / sampleRateHz))) / 8192;
      const early = samples.subarray(0, (direct - 0.006) * sampleRateHz);
      expect(db(dot(early, early) / bassEnergy)).toBeLessThan(-29);
    }
  });

  test('lets the same bass on left and right add up, and digs no hole above its range', () => {
    const levelsDb = (one, inputs, rangeHz) =>
      heard(unmeasured, one, inputs).flatMap((seat) => [...smoothedLevelDb(seat.bass(), '1/6', logGrid(rangeHz, 12))]);
    const [both, left, right] = [[0, 1], 0, 1].map((inputs) => levelsDb(design, inputs, [30, 90]));
    expect(rms(both.map((level, k) => level - 6 - (left[k] + right[k]) / 2))).toBeLessThan(1);
    const [was, is] = [before, design].map((one) => mean(levelsDb(one, 0, [205, 260])));
    expect(Math.abs(is - was)).toBeLessThan(1.5);
  });
});

test('support falls back where the seats have no ringing in common', () => {
  const random = seededRandom(5);
  const takes = measured.takes.map((take) => {
    const samples = new Float64Array(RATE_HZ / 2).map((_, n) =>
      n < 600 ? 0 : n === 600 ? 0.1 : 0.002 * (random() - 0.5) * Math.exp((600 - n) / 3000),
    );
    const response = { kind: 'impulse', sampleRateHz: RATE_HZ, samples };
    return {
      ...take,
      measurement: { ...take.measurement, response, timeBase: { reference: 'loopback', zeroSeconds: 0 } },
    };
  });
  const [system, bare] = [
    { ...measured, takes },
    { ...before, steps: [] },
  ];
  // Two loudspeakers would gain 3 dB, as their direct sounds add up and their tails do not.
  const support = { speakers: { R: { off: true } } };
  const { design, report } = designed(system, bare, { id: 'bass', kind: 'support', scope: ['L', 'R'], support });
  expect(report.notices.map(({ code }) => code)).toContain('support-no-better');
  expect(design.steps[0].result.edits).toEqual([]);
});

test("the search's gradient is that of its cost", () => {
  const supporters = shared.scope.map((way) => ({ way, rangeHz: [30, 200], ceilingDb: () => -10 }));
  const bass = bassOf({
    ...{ system: measured, pipeline: openOutputs(blocksOf(measured, before)), supporters, effort: 'quick' },
    settings: supportSettingsSchema.parse({}),
    targetDb: (_, frequencyHz) => frequencyHz.map(() => -25),
  });
  const shapings = supporters.map((_, k) => shapingOf(bass, k));
  const search = startSearch(bass, shapings, bass.seats, 0.02);
  const { timeCosts, decayCaps } = search.hearings[0].listeners[0];
  const inside = timeCosts[0].prices.map(Math.sign);
  decayCaps.set(0, { filter: timeCosts[0].filter, tails: [{ inside, share: 1e-4 }], price: 1 });
  const [cost, random] = [costOf(search, 0.02), seededRandom(1)];
  const step = search.free.map(() => 1e-7 * (random() - 0.5));
  const change = (cost(plus(search.free, step)).value - cost(plus(search.free, step, -1)).value) / 2;
  expect(change / dot(cost(search.free).gradient, step)).toBeCloseTo(1, 3);
});

test("limited-memory BFGS finds the minimum of Rosenbrock's valley", () => {
  const valley = ([x, y]) => ({
    value: (1 - x) ** 2 + 100 * (y - x * x) ** 2,
    gradient: Float64Array.of(-2 * (1 - x) - 400 * x * (y - x * x), 200 * (y - x * x)),
  });
  const found = minimiseLimitedBfgs(
    valley,
    Float64Array.of(-1.2, 1),
    ([x, y]) => Float64Array.of(x / 800, y / 200),
    80,
  );
  for (const value of found) expect(value).toBeCloseTo(1, 6);
});
