import { describe, expect, test } from 'vitest';
import { signalRangeHz, snrDbAt, withoutNoise } from '../../../src/analyze/noise.ts';
import { EQ_METHODS } from '../../../src/design/eq/methods.ts';
import { ringingBands } from '../../../src/design/eq/ringing.ts';
import { firLevelDb } from '../../../src/filters/fir.ts';
import { designEq, designFir, findModes, findProblems, simulatedImpulse } from '../../../src/index.ts';
import { peakIndex, peakOf, rms } from '../../../src/numeric/statistics.ts';
import { levelResponse } from '../../../src/signal/response.ts';
import { cookbookDb } from '../../support/cookbook.ts';
import { curveOf, octaveGrid, spreadOf } from '../../support/curves.ts';

const QUICK = { effort: 'quick' } as const;

function roomAt(sampleRateHz: number, seconds: number) {
  const samples = new Float64Array(Math.round(seconds * sampleRateHz));
  samples.set(simulatedImpulse({ channel: 1, seat: 1 }, sampleRateHz).samples.subarray(0, samples.length));
  return { kind: 'impulse' as const, sampleRateHz, samples };
}

/** `order` first-order sections, which together are 6 dB down at the crossover. */
function highPassed(impulse, crossoverHz: number, order: number) {
  const w = Math.tan((Math.PI * crossoverHz * Math.sqrt(4 ** (1 / order) - 1)) / impulse.sampleRateHz);
  let { samples } = impulse;
  for (let k = 0; k < order; k++) {
    let y = 0;
    samples = samples.map((x, n, all) => (y = (x - (all[n - 1] ?? 0) - (w - 1) * y) / (1 + w)));
  }
  return { ...impulse, samples };
}

/** With noise `underDb` below its peak, which is white below `cornerHz` and falls by 6 dB an octave above. */
function noisy(impulse, underDb: number, cornerHz = Infinity) {
  const pole = Math.exp((-2 * Math.PI * cornerHz) / impulse.sampleRateHz);
  let [seed, y] = [7, 0];
  const noise = impulse.samples.map(
    () => (y = pole * y + (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647 - 0.5),
  );
  const gain = (peakOf(impulse.samples) * 10 ** (-underDb / 20)) / rms(noise);
  return { ...impulse, samples: impulse.samples.map((value, n) => value + gain * noise[n]) };
}

function windowed(impulse, seconds: number) {
  const peak = peakIndex(impulse.samples);
  const gain = (share) => (share > 1 ? 0 : share < 0.75 ? 1 : Math.cos(2 * Math.PI * (share - 0.75)) ** 2);
  return {
    ...impulse,
    samples: impulse.samples.map((value, n) => value * gain((n - peak) / impulse.sampleRateHz / seconds)),
  };
}

const eqOf = (response, options = {}) => designEq({ positions: [{ response }] }, { ...QUICK, ...options });
const room = roomAt(48_000, 2);

describe('the estimate', () => {
  test('gives the noise that is truly left, and leaves far less of it', () => {
    const wire = { ...room, samples: room.samples.map((_, n) => (n === 1000 ? 1 : 0)) };
    const { response, noise } = withoutNoise(noisy(wire, 55));
    // White noise of variance v over N samples has the power N v in every bin.
    const uncutDb = 55 - 10 * Math.log10(room.samples.length);
    const left = levelResponse(
      { ...wire, samples: response.samples.map((value, n) => value - wire.samples[n]) },
      { smoothing: '1/1', pointsPerOctave: 1 },
    );
    for (const i of [7, 8, 9, 10]) {
      expect(-left.levelDb[i]).toBeGreaterThan(uncutDb + 12);
      expect(Math.abs(snrDbAt(noise, left.frequencyHz[i]) + left.levelDb[i])).toBeLessThan(3);
    }
  });

  test.each([0.1, 0.3, 0.6, 2])('takes no part of a clean decay of %d s for noise', (seconds) => {
    const clean = roomAt(48_000, seconds);
    const { response, noise } = withoutNoise(clean);
    const [lowHz, highHz] = signalRangeHz(noise);
    expect(lowHz < 35 && highHz > 16_000).toBe(true);
    const [before, after] = [clean, response].map((one) => levelResponse(one, { smoothing: '1/12' }));
    expect(peakOf(after.levelDb.map((db, i) => (after.frequencyHz[i] > 35 ? db - before.levelDb[i] : 0)))).toBeLessThan(
      0.5,
    );
  });
});

describe('a tweeter is not boosted under its crossover', () => {
  const tweeter = highPassed(room, 2500, 4);
  const UNDER_HZ = octaveGrid(10, 2500, 12);
  const mostUnderDb = ({ filters }) => Math.max(...UNDER_HZ.map((hz) => cookbookDb(filters, hz)));

  test.each([
    ['without noise', tweeter],
    ['with a gentle slope', highPassed(room, 2500, 1)],
    ['in rumble', noisy(tweeter, 55, 30)],
    ['in hiss', noisy(tweeter, 55)],
    ['windowed and padded', windowed(noisy(tweeter, 55, 100), 0.5)],
    ['short, at 96 kHz', noisy(highPassed(roomAt(96_000, 0.6), 2500, 2), 60, 100)],
  ])('%s', (_, response) => {
    expect(mostUnderDb(eqOf(response))).toBeLessThan(0.45);
    const { channels, preampDb } = designFir([[{ response }]], { taps: 2048, phase: 'minimum' });
    expect(peakOf(firLevelDb(channels[0], UNDER_HZ, 48_000).map((db) => Math.max(0, db - preampDb)))).toBeLessThan(0.2);
  });

  const inRumble = withoutNoise(noisy(tweeter, 55, 30));
  test.each(EQ_METHODS.map(({ id }) => id))('by the method %s, whatever range is asked for', (method) => {
    const design = designEq({ positions: [inRumble] }, { ...QUICK, method, bands: 3, rangeHz: [20, 16_000] });
    expect(mostUnderDb(design)).toBeLessThan(0.45);
    expect(design.rangeHz[0]).toBeGreaterThan(200);
  });
});

describe('a loudspeaker in rumble', () => {
  const response = noisy(highPassed(room, 150, 4), 50, 10);

  test('gets the EQ that it gets in silence, and no band in the noise', () => {
    const [clean, design] = [eqOf(highPassed(room, 150, 4)), eqOf(response)];
    expect(design.filters.filter(({ frequencyHz }) => frequencyHz < 70)).toEqual([]);
    const apartDb = octaveGrid(20, 16_000).map((hz) => cookbookDb(design.filters, hz) - cookbookDb(clean.filters, hz));
    expect(spreadOf(apartDb)).toBeLessThan(1);
  });

  test('has no finding, mode or ringing band there', () => {
    const measurement = { name: 'Left', loudspeaker: 'Left', response, simulated: false, warnings: [] };
    expect(findProblems([measurement]).findings.filter(({ frequencyHz }) => frequencyHz < 70)).toEqual([]);
    expect(() => findModes(response, { rangeHz: [20, 45] })).toThrow(/above the noise/);
    const mode = { frequencyHz: 25, decaySeconds: 1 };
    expect(ringingBands([response], { modes: [mode] }).modesLeft[0].reason).toMatch(/outside/);
  });

  test('is refused for a range that holds only noise', () => {
    expect(() => eqOf(response, { rangeHz: [20, 40] })).toThrow(/holds only noise.*louder/);
    expect(() => eqOf(noisy(room, -20))).toThrow(/does not stand clear of its noise/);
  });
});

test('nothing is corrected outside the range that any position was swept over', () => {
  const positions = [{ response: room }, { response: room, sweptHz: [300, 5000] as const }];
  const { rangeHz } = designEq({ positions }, { ...QUICK, bands: 1, rangeHz: [20, 16_000] });
  expect(rangeHz[0] >= 300 && rangeHz[0] < 310 && rangeHz[1] > 4900 && rangeHz[1] <= 5000).toBe(true);
});

test('an absurd curve is questioned, and is no headphone', () => {
  const curve = curveOf((hz) => 10 * Math.log10(1 / (1 + (2500 / hz) ** 8) + 0.1 / hz + 10 / hz ** 2));
  const flatBass = curveOf((hz) => 35 / (1 + (2000 / hz) ** 4));
  expect(() => eqOf(flatBass)).toThrow(/^The treble lies 3[45] dB above the midrange.*--range/);
  expect(() => eqOf(curve)).toThrow(/^The treble lies/);
  for (const design of [curve, flatBass].map((one) => eqOf(one, { rangeHz: [500, 16_000] }))) {
    expect(design.warnings.join()).not.toContain('headphone');
    expect(Math.max(...octaveGrid(20, 2500).map((hz) => cookbookDb(design.filters, hz)))).toBeLessThan(0.45);
  }
});

test('the noise of a measurement is estimated once, and again when its array is filled anew', () => {
  const room = noisy(roomAt(16_000, 1.5), 60);
  const first = withoutNoise(room);
  expect(withoutNoise({ ...room }).noise).toBe(first.noise);
  room.samples.set(noisy(roomAt(16_000, 1.5), 40).samples);
  expect(withoutNoise(room)).toEqual(withoutNoise({ ...room, samples: room.samples.slice() }));
  expect(snrDbAt(withoutNoise(room).noise, 1000)).toBeLessThan(snrDbAt(first.noise, 1000) - 10);
});
