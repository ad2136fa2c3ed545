import { describe, expect, test } from 'vitest';
import { EvenroomError } from '../../../src/errors.ts';
import { compareNonlinearModels, type JudgedModel } from '../../../src/tools/nonlinear/compare.ts';
import { saturationModel } from '../../../src/tools/nonlinear/hammerstein/index.ts';
import type { NonlinearModel } from '../../../src/tools/nonlinear/model.ts';
import { nonlinearStimulus } from '../../../src/tools/nonlinear/stimulus.ts';
import { caveatOn } from '../../../src/tools/nonlinear/summary.ts';
import { verdictOn } from '../../../src/tools/nonlinear/verdict.ts';
import { simulatedImpulse, SIMULATED_ROOM } from '../../../src/measure/simulated/system.ts';
import { distortedDrive } from '../../../src/measure/simulated/woofer.ts';
import { gaussian, seededRandom } from '../../../src/numeric/random.ts';
import { peakOf, rms } from '../../../src/numeric/statistics.ts';
import { convolve } from '../../../src/signal/fft.ts';
import { atRate } from '../../../src/signal/resample.ts';
import type { Signal } from '../../../src/signal/types.ts';
import { bent, recorded, sealedBox } from './systems.ts';

// At a low rate the simulations cost little, and there is still a decimation to do.
const RATE_HZ = 6000;
const slow = (signal: Signal, sampleRateHz = RATE_HZ) => ({ sampleRateHz, samples: atRate(signal, sampleRateHz) });
const played = nonlinearStimulus({ levelDbfs: -6, seconds: 6 });
const noise = slow(played);
const cubic = (x: number) => x + 0.1 * x ** 2 - 0.6 * x ** 3;
const room = simulatedImpulse({ channel: 1, seat: 1 }, RATE_HZ).samples;
const inRoom = (signal: Signal) => ({ ...signal, samples: convolve(signal.samples, room) });
const made = (at: (n: number) => number) => ({ ...noise, samples: noise.samples.map((_, n) => at(n)) });
const SATURATION = { models: [saturationModel] };
const NONE = { models: [] };

test('the stimulus is silent, fades in, and peaks at its level', () => {
  const second = (from: number, to: number) => played.samples.subarray(48_000 * from, 48_000 * to);
  expect(peakOf(second(0, 1))).toBe(0);
  expect(rms(second(1, 1.125))).toBeLessThan(0.05 * rms(second(2, 6)));
  expect(20 * Math.log10(peakOf(played.samples))).toBeCloseTo(-6, 1);
  expect(() => nonlinearStimulus({ rangeHz: [100, 150] })).toThrow(/span an octave/);
});

test('a saturating amplifier is found, late, inverted, on another clock and at another rate', () => {
  const heard = recorded(sealedBox(bent(noise, (x) => -cubic(x))), { delayMs: 137.3, driftPpm: -180, noiseDb: -55 });
  const result = compareNonlinearModels(played, heard, SATURATION);
  expect(result.verdict).toMatchObject({ kind: 'explained', model: 'hammerstein' });
  expect(Math.abs(result.driftPpm + 180)).toBeLessThan(1);
  // A band that ends at 200 Hz blurs the onset by a few milliseconds.
  expect(Math.abs(result.delayMs - 137.3)).toBeLessThan(3);
  const { errorDb, graphs } = result.models[0] as JudgedModel;
  expect(Math.abs(errorDb - result.noiseDb!)).toBeLessThan(2);
  const { x, y } = graphs[0].traces[0];
  const misses = Array.from(x, (percent, i) => Math.abs(y[i] - 100 * cubic(percent / 100)));
  expect(Math.max(...misses)).toBeLessThan(0.1);
  expect(Math.max(...Array.from(x))).toBeLessThan(50.2);
});

test('it is found through a room too, with a multitone', () => {
  const tones = slow(nonlinearStimulus({ levelDbfs: -6, kind: 'multitone' }));
  const result = compareNonlinearModels(tones, recorded(inRoom(bent(tones, cubic)), { driftPpm: 60 }), SATURATION);
  expect(result.verdict.kind).toBe('explained');
  expect((result.models[0] as JudgedModel).errorDb).toBeLessThan(result.linearErrorDb - 20);
});

test('it is found with one octave of tones, whose even products all fall outside that octave', () => {
  const tones = slow(nonlinearStimulus({ levelDbfs: -6, rangeHz: [40, 80], kind: 'multitone' }));
  const heard = recorded(sealedBox(bent(tones, (x) => Math.tanh(2 * x) / 2 + 0.2 * x * x)));
  expect(compareNonlinearModels(tones, heard, SATURATION).verdict.kind).toBe('explained');
});

test("a room's tail is not taken for distortion, and the noise floor is that of the simulation", () => {
  const clean = inRoom(noise);
  const result = compareNonlinearModels(noise, recorded(clean, { noiseDb: -34 }), NONE);
  expect(result).toMatchObject({ verdict: { kind: 'linear' }, driftPpm: 0, warnings: [] });
  // White noise keeps the share of its power that lies below the new half rate, and was set against silence too.
  const loudDb = 20 * Math.log10(rms(clean.samples.subarray(5.5 * RATE_HZ, 6.5 * RATE_HZ)) / rms(clean.samples));
  const expectedDb = -34 + 10 * Math.log10(result.sampleRateHz / RATE_HZ) - loudDb;
  expect(Math.abs(result.noiseDb! - expectedDb)).toBeLessThan(1.5);
});

test("a woofer's distortion is no saturation curve", () => {
  const heard = recorded(sealedBox({ ...noise, samples: distortedDrive(SIMULATED_ROOM.sources[0].woofer, noise) }));
  expect(compareNonlinearModels(noise, heard, SATURATION).verdict.kind).toBe('unexplained');
});

describe('models that go wrong', () => {
  const heard = recorded(bent(noise, cubic));
  const model = (id: string, predict: (input: Float64Array) => Float64Array): NonlinearModel => ({
    id,
    label: id,
    meaning: '',
    fit: (_, onProgress) => (onProgress(0.5), { predict, parameterCount: 1, facts: [], graphs: [], parameters: {} }),
  });

  test('do not lose the others', () => {
    const models = [
      model('refusing', () => {
        throw new EvenroomError('bad-option', 'No.');
      }),
      model('diverging', (input) => input.map((value, n) => value * 1.5 ** n)),
      model('silent', (input) => input.map(() => 0)),
      model('nearly', (input) => input.map((value) => cubic(0.5 * value) + 0.02 * value ** 5)),
      model('true', (input) => input.map((value) => cubic(0.5 * value))),
    ];
    const result = compareNonlinearModels(noise, heard, { models });
    expect(result.models).toMatchObject([
      { failure: 'No.' },
      { failure: expect.stringContaining('diverged') },
      { errorDb: expect.closeTo(result.linearErrorDb, 0) },
      { failure: null },
      { failure: null },
    ]);
    expect(result.verdict).toMatchObject({ kind: 'explained', model: 'true' });
    expect(result.models.slice(2).map((fitted) => caveatOn(fitted as JudgedModel, result))).toEqual([
      expect.stringContaining('do not rely'),
      expect.stringContaining('not its cause'),
      undefined,
    ]);
    expect(result.graph.traces.flatMap(({ y }) => Array.from(y)).every(Number.isFinite)).toBe(true);
  });

  test('are not confused with a stop', () => {
    const onProgress = (stage: string) => {
      if (stage.includes('wire')) throw new EvenroomError('cancelled', 'Stopped.');
    };
    const models = [model('wire', (input) => input)];
    expect(() => compareNonlinearModels(noise, heard, { models, onProgress })).toThrow('Stopped.');
  });
});

test('a stimulus that repeats is pointed out, and its distortion is not learnt as linear', () => {
  const looped = made((n) => noise.samples[3 * RATE_HZ + (n % 3000)]);
  const { warnings, linearErrorDb, noiseDb } = compareNonlinearModels(looped, recorded(bent(looped, cubic)), NONE);
  expect(warnings).toContainEqual(expect.stringContaining('repeats'));
  expect(linearErrorDb).toBeGreaterThan(-35);
  expect(noiseDb).toBeNull();
});

test('swapped channels are pointed out', () => {
  const { warnings } = compareNonlinearModels(recorded(bent(noise, cubic), { delayMs: 20 }), noise, NONE);
  expect(warnings).toContainEqual(expect.stringContaining('swapped'));
});

test('the shortest and lowest stimulus is long enough', () => {
  const shortest = slow(nonlinearStimulus({ seconds: 4, rangeHz: [10, 80] }));
  expect(compareNonlinearModels(shortest, recorded(shortest), NONE).verdict.kind).toBe('linear');
});

const random = seededRandom(3);
const tone = made((n) => 0.3 * Math.sin(0.1 * n));
const sweep = made((n) => 0.3 * Math.sin(250 * Math.exp(n / 14_000)));
const wideSweep = {
  sampleRateHz: 48_000,
  samples: new Float64Array(400_000).map((_, n) => 0.3 * Math.sin(150 * Math.exp(n / 60_000))),
};
const brief = { ...noise, samples: noise.samples.subarray(2 * RATE_HZ, 3 * RATE_HZ) };
test.each([
  ['silence', noise, made(() => 0), /response is silent/],
  ['no samples', noise, { ...noise, samples: new Float64Array() }, /response is silent/],
  ['a silent stimulus', made(() => 0), noise, /stimulus is silent/],
  ['a constant', noise, made(() => 0.25), /a constant/],
  ['clipping', noise, bent(noise, (x) => Math.max(-1, Math.min(1, 4 * x))), /clipped/],
  ['NaN', noise, made((n) => (n === 9 ? NaN : 0.1)), /not sound/],
  ['other noise', noise, made(() => 0.01 * gaussian(random)), /does not follow/],
  ['a click', noise, made((n) => (n === 9000 ? 0.5 : 0)), /does not follow/],
  ['a tone', tone, tone, /single tone/],
  ['a sweep', sweep, sweep, /as a sweep does/],
  ['a sweep of which only the bass would be used', wideSweep, wideSweep, /as a sweep does/],
  ['a second of bass', brief, brief, /too short/],
])('%s is refused', (_, stimulus, response, message) => {
  expect(() => compareNonlinearModels(stimulus, response, NONE)).toThrow(message);
});

test.each([
  [-30, -70, [-45, -45.5], 'explained', 'simple'],
  [-30, -70, [-45, -50], 'explained', 'rich'],
  [-30, -70, [-31, -35], 'unexplained', 'rich'],
  [-30, null, [-30, -30.2], 'unexplained', null],
  [-40, -44, [-40, -43], 'explained', 'rich'],
  [-42, -44, [-43, -44], 'linear', null],
  [-65, null, [-80, -80], 'linear', null],
  [-15, -16, [-15, -15], 'too-noisy', null],
])('linear %d dB, noise %s dB and models of %j dB: %s', (linearDb, noiseDb, errorsDb, kind, model) => {
  const contenders = ['simple', 'rich'].map((id, i) => ({
    id,
    label: id,
    meaning: '',
    errorDb: errorsDb[i],
    parameterCount: i,
  }));
  expect(verdictOn(contenders, linearDb, noiseDb)).toMatchObject({ kind, model });
});
