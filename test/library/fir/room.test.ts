import { describe, expect, test } from 'vitest';
import { lowRateFilter, runLowRate } from '../../../src/design/fir/low-rate.ts';
import { firAtRate } from '../../../src/design/fir/rates.ts';
import { designFir } from '../../../src/design/fir/room.ts';
import { timeView } from '../../../src/design/fir/time-view.ts';
import { runFir } from '../../../src/filters/fir.ts';
import { runBiquads } from '../../../src/filters/run.ts';
import { simulatedImpulse } from '../../../src/measure/simulated/system.ts';
import { peakIndex, rms } from '../../../src/numeric/statistics.ts';
import { convolve } from '../../../src/signal/fft.ts';
import { chainLevelDb, chainOf, cookbook } from '../../support/consumers.ts';
import { allPass, groupDelayMs, highPass, levelAtDb, loudspeaker, octaves, RATE, responseAt, seat } from './support.ts';

const taps = 8192;
const resonance = cookbook('peak', 900, 6, 2, RATE);
const room = [1, 2, 3].map((at) => ({ response: simulatedImpulse({ channel: 1, seat: at }, RATE) }));
const energy = (samples: Float64Array) => samples.reduce((sum, value) => sum + value * value, 0);
/** Of a response whose direct sound is its peak. */
const earlyDb = (samples: Float64Array) =>
  10 * Math.log10(energy(samples.subarray(0, peakIndex(samples) - RATE / 200)) / energy(samples));
/** Without what the response itself has ahead of its direct sound. */
const fromArrival = (samples: Float64Array) => samples.slice().fill(0, 0, peakIndex(samples) - RATE / 250);

describe('level', () => {
  test.each(['minimum', 'linear', 'mixed'] as const)('%s phase undoes a known resonance', (phase) => {
    const response = loudspeaker([resonance]);
    const options = { phase, taps, guards: false, smoothing: '1/48', target: { shape: 'flat' } } as const;
    const filter = designFir([[seat(response)]], options).channels[0].taps;
    const afterDb = octaves(100, 10_000, 6).map((hz) => levelAtDb(filter, hz, RATE) + levelAtDb(response, hz, RATE));
    expect(filter).toHaveLength(taps);
    expect(Math.max(...afterDb) - Math.min(...afterDb)).toBeLessThan(0.05);
  });

  test('the boost limit holds between the bins of a short filter, and the preamp keeps it from clipping', () => {
    const design = designFir([[seat(loudspeaker([cookbook('peak', 700, -12, 2, RATE)]))]], {
      taps: 100,
      guards: false,
      maxBoostDb: 3,
      phase: 'minimum',
    });
    const peakDb = Math.max(...octaves(5, RATE / 2, 400).map((hz) => levelAtDb(design.channels[0].taps, hz, RATE)));
    expect(design.preampDb).toBe(-3);
    expect(peakDb).toBeLessThan(0.005);
    expect(peakDb).toBeGreaterThan(-0.15);
  });

  test('with guards, a cancellation and the bass roll-off are not boosted, and the dip is explained', () => {
    const response = loudspeaker([highPass(60), cookbook('peak', 200, -20, 6, RATE), resonance]);
    const { channels, preampDb } = designFir([[seat(response)]], { taps, rangeHz: [20, 10_000] });
    for (const hz of [25, 40, 200]) expect(levelAtDb(channels[0].taps, hz, RATE) - preampDb).toBeLessThan(1);
    expect(channels[0].dipsLeft.map(({ cause }) => cause)).toEqual(['cancellation']);
    expect(channels[0].changes.find(({ gainDb }) => gainDb < 0)?.reason).toMatch(/Cuts a .* at 9\d\d Hz/);
  });

  test('bands and few taps together do far better in the bass than those taps alone', () => {
    const response = loudspeaker([cookbook('peak', 45, 9, 5, RATE), cookbook('peak', 72, 7, 6, RATE), resonance], 1);
    const spreadDb = (bands: number) => {
      const design = designFir([[seat(response)]], { taps: 256, bands, phase: 'minimum', target: { shape: 'flat' } });
      const [channel] = design.channels;
      const chain = chainOf({ ...channel, sampleRateHz: RATE, preampDb: 0 });
      const afterDb = octaves(30, 10_000, 12).map(
        (hz) => levelAtDb(response, hz, RATE) + levelAtDb(channel.taps, hz, RATE) + chainLevelDb(chain, hz),
      );
      return Math.max(...afterDb) - Math.min(...afterDb);
    };
    expect(spreadDb(0)).toBeGreaterThan(6);
    expect(spreadDb(3)).toBeLessThan(1.5);
  });
});

describe('time', () => {
  /** What is left of an all-pass's group delay, as a share of it. The minimum-phase design shows the level's part. */
  function delayLeft(crossovers: number[][], others: number[][][] = []) {
    const speaker = [highPass(35), resonance];
    const seats = [[crossovers, ...others].map((sections) => seat(loudspeaker([...speaker, ...sections])))];
    const mixed = designFir(seats, { taps: others.length > 0 ? taps : 2 * taps, latencyBudgetMs: 30 });
    const minimum = designFir(seats, { taps: mixed.channels[0].taps.length, phase: 'minimum' });
    const crossover = runBiquads(new Float64Array(taps).fill(1, 0, 1), crossovers as never);
    const hz = octaves(50, 10_000, 4);
    const beforeMs = hz.map((at) => groupDelayMs(crossover, at, RATE));
    const addedMs = (at: number) =>
      groupDelayMs(mixed.channels[0].taps, at, RATE) - groupDelayMs(minimum.channels[0].taps, at, RATE);
    return rms(hz.map((at, i) => beforeMs[i] + addedMs(at) - mixed.latencyMs)) / rms(beforeMs);
  }

  test.each([[[80]], [[2000]], [[250, 3000]]])(
    'mixed phase removes over 90 percent of the delay of crossovers at %j Hz',
    (hz) => {
      expect(delayLeft(hz.map(allPass))).toBeLessThan(0.1);
    },
  );

  test('it leaves alone a delay that only one of three seats has', () => {
    expect(delayLeft([allPass(150)], [[], []])).toBeGreaterThan(0.8);
  });

  test('in a room it improves a seat that it had not seen, within both budgets', () => {
    const seats = room.map(({ response }) => seat(runBiquads(fromArrival(response.samples), [allPass(400)] as never)));
    const design = designFir([seats], { taps, latencyBudgetMs: 15, preRingingBudgetDb: -50 });
    const { leftOut, taps: filter } = design.channels[0];
    expect(leftOut!.errorAfterDb).toBeLessThan(leftOut!.errorBeforeDb);
    expect(leftOut!.excessPhaseAfterDeg).toBeLessThan(0.7 * leftOut!.excessPhaseBeforeDeg!);
    expect(design.latencyMs).toBeLessThanOrEqual(15);
    expect(peakIndex(filter)).toBeLessThan(0.0152 * RATE);
    for (const { response } of seats) expect(earlyDb(convolve(response.samples, filter))).toBeLessThan(-49.5);
  });

  test('linear phase is symmetric, and grows shorter to meet a pre-ringing budget', () => {
    const response = loudspeaker([cookbook('peak', 120, 10, 6, RATE)]);
    const [free, held] = [undefined, -70].map((preRingingBudgetDb) =>
      designFir([[seat(response)]], { taps, phase: 'linear', preRingingBudgetDb }),
    );
    const filter = free.channels[0].taps.subarray(0, taps - 1);
    expect(filter).toEqual(filter.toReversed());
    expect(free.preRingingDb).toBeCloseTo(earlyDb(convolve(response, filter)), 1);
    expect(free.preRingingDb).toBeGreaterThan(-60);
    expect(earlyDb(convolve(response, held.channels[0].taps))).toBeLessThan(-70);
    expect(held.warnings.join()).toMatch(/pre-ringing budget/);
  });

  test('left and right end up at one level and in phase, with one preamp', () => {
    const left = loudspeaker([allPass(1500), resonance]);
    const right = loudspeaker([allPass(1500)]).map((value) => 1.25 * value);
    const { channels } = designFir([[seat(left)], [seat(right)]], { taps, target: { shape: 'flat' } });
    const [a, b] = [left, right].map((response, k) => convolve(response, channels[k].taps));
    expect(channels.map(({ name }) => name)).toEqual(['L', 'R']);
    for (const hz of octaves(100, 10_000, 2)) {
      const [x, y] = [a, b].map((samples) => responseAt(samples, hz, RATE));
      expect(Math.hypot(x.re - y.re, x.im - y.im) / Math.hypot(x.re, x.im)).toBeLessThan(0.08);
    }
  });

  test('the step of a crossover, which first swings the wrong way, rises at once afterwards', () => {
    const position = seat(loudspeaker([allPass(1000)]));
    const design = designFir([[position]], { taps, target: { shape: 'flat' } });
    const { response } = position;
    const filtered = { ...response, samples: runFir(response.samples, design.channels[0], response.sampleRateHz) };
    const { timeMs, step } = timeView(response, filtered, design.latencyMs, [-5, 5]);
    const soon = timeMs.findIndex((ms) => ms >= 0.2);
    expect(step.before[soon]).toBeLessThan(0);
    expect(step.after[soon]).toBeGreaterThan(0.85);
  });
});

test.each([
  ['minimum', 512],
  ['mixed', taps],
] as const)('a %s-phase filter of %i taps keeps its gain and its timing at other rates', (phase, count) => {
  const design = designFir([room.slice(0, 1)], { phase, taps: count });
  const [original] = design.channels;
  for (const rateHz of [44_100, 96_000]) {
    const { channels, latencyMs } = firAtRate(design, rateHz);
    for (const hz of octaves(20, 20_000, 3)) {
      expect(Math.abs(levelAtDb(channels[0].taps, hz, rateHz) - levelAtDb(original.taps, hz, RATE))).toBeLessThan(0.01);
      const delayMs = groupDelayMs(channels[0].taps, hz, rateHz) - latencyMs;
      expect(delayMs).toBeCloseTo(groupDelayMs(original.taps, hz, RATE) - design.latencyMs, 0);
    }
  }
});

test('the low-rate filter does to a sine what the full one does, with no more aliasing than it says', () => {
  const design = designFir([room.slice(0, 1)], { taps, phase: 'minimum', rangeHz: [30, 200] });
  const filter = lowRateFilter(design);
  expect(filter.multiplications).toBeLessThan(taps / 50);
  expect(filter.aliasingDb).toBeLessThan(-60);
  const impulse = runLowRate(new Float64Array(2000).fill(1, 0, 1), filter, filter.channels[0]);
  expect((1000 * peakIndex(impulse)) / RATE).toBeCloseTo(filter.latencyMs, 6);
  for (const hz of [50, 120, 700, 2950]) {
    const sine = new Float64Array(19_200).map((_, n) => Math.sin((2 * Math.PI * hz * n) / RATE));
    // A whole number of cycles, after the filter has settled.
    const settled = runLowRate(sine, filter, filter.channels[0]).subarray(14_400);
    const toneDb = levelAtDb(settled, hz, RATE) - 20 * Math.log10(2400);
    expect(toneDb).toBeCloseTo(levelAtDb(design.channels[0].taps, hz, RATE), 1);
    expect(10 * Math.log10(1e-14 + Math.abs(energy(settled) / 2400 - 10 ** (toneDb / 10)))).toBeLessThan(
      filter.aliasingDb + 1,
    );
  }
  expect(() => lowRateFilter(designFir([room.slice(0, 1)], { taps: 512 }))).toThrow(/bass alone/);
});

test('bad input is refused with its cause', () => {
  const frequencyHz = Float64Array.from(octaves(20, 20_000, 3));
  const curve = { response: { kind: 'curve', frequencyHz, levelDb: frequencyHz.map(Math.log) } } as const;
  expect(designFir([[curve]], { taps: 256 }).phase).toBe('minimum');
  expect(() => designFir([[curve]], { phase: 'mixed' })).toThrow(/needs impulse responses/);
  expect(() => designFir([[curve]], { phase: 'linear', latencyBudgetMs: 0 })).toThrow(/latency/);
  expect(() => designFir([[curve]], { taps: 3 })).toThrow(/taps/);
  expect(() => designFir([[seat(new Float64Array(1000))]])).toThrow(/silent/);
  expect(() => designFir([[seat(Float64Array.of(1, NaN))]])).toThrow(/not finite/);
  expect(() => designFir([])).toThrow(/nothing to equalize/);
});

describe('a filter that does no good is called out', () => {
  test('timing, where one seat has its polarity reversed', () => {
    const response = loudspeaker([allPass(1000)]);
    const designWith = (sign: number) =>
      designFir([[seat(response), seat(response.map((value) => sign * value))]], { taps: 4096 });
    expect(designWith(-1).warnings).toEqual([expect.stringMatching(/^Positions 1 and 2 .* opposite polarities/)]);
    const { warnings, channels } = designWith(1);
    expect(warnings).toEqual([]);
    expect(channels[0].leftOut.advice).not.toMatch(/too little in common/);
  });

  test('level, where a subwoofer is given as the right loudspeaker', () => {
    const frequencyHz = Float64Array.from(octaves(10, 20_000, 24));
    const curve = (levelAt) => [{ response: { kind: 'curve', frequencyHz, levelDb: frequencyHz.map(levelAt) } }];
    const sides = [curve(() => 80), curve((hz) => 80 - 10 * Math.log10(1 + (hz / 150) ** 8))];
    const { channels, warnings } = designFir(sides, { taps: 4096 });
    expect(channels[0].errorAfterDb).toBeGreaterThan(channels[0].errorBeforeDb + 0.5);
    expect(warnings.join()).toMatch(/takes the left loudspeaker further from the target/);
  });
});
