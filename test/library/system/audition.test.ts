import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { loudnessDb } from '../../../src/analyze/loudness.ts';
import type { Edit } from '../../../src/design/steps/schema.ts';
import { writeWav } from '../../../src/formats/wav.ts';
import {
  decayAround,
  drawBlindTrials,
  judgeBlindTest,
  makePreset,
  renderAudition,
  versionsAtSeat,
} from '../../../src/index.ts';
import { gaussian, seededRandom } from '../../../src/numeric/random.ts';
import { peakIndex, peakOf } from '../../../src/numeric/statistics.ts';
import { filterVersions } from '../../../src/system/versions.ts';
import { timeAround } from '../../../src/workflow/decay.ts';
import { pipelinesCompared } from '../../../src/workflow/listen.ts';
import { designOf, measured, RATE_HZ, speaker, step, systemOf } from './support.ts';

const tone = (hz, n) => Math.sin((2 * Math.PI * hz * n) / 48_000);
const signal = (at) => ({ sampleRateHz: 48_000, samples: Float64Array.from({ length: 96_000 }, (_, n) => at(n)) });
const amplitudeOf = ({ samples }, hz) => {
  const part = (shift) => samples.subarray(48_000).reduce((sum, value, n) => sum + value * tone(hz, n + shift), 0);
  return Math.hypot(part(0), part(12_000 / hz)) / 24_000;
};

test('both versions are equally loud by the K-weighting, and differ by the EQ', () => {
  const preset = makePreset([{ type: 'peak', frequencyHz: 10_000, q: 4, gainDb: -12 }], 48_000);
  const { withEq, withoutEq } = renderAudition(preset, [signal((n) => 0.3 * (tone(1000, n) + tone(10_000, n)))]);
  // ITU-R BS.1770 weights 1 kHz by 0.69 dB and 10 kHz by 4.04 dB.
  const loudnessDb = ([side]) =>
    10 * Math.log10(10 ** 0.069 * amplitudeOf(side, 1000) ** 2 + 10 ** 0.404 * amplitudeOf(side, 10_000) ** 2);
  expect(loudnessDb(withEq)).toBeCloseTo(loudnessDb(withoutEq), 1);
  expect(20 * Math.log10(amplitudeOf(withEq[0], 10_000) / amplitudeOf(withEq[0], 1000))).toBeCloseTo(-12, 1);
});

test('a loud master does not clip, and a stereo preset gives two channels', () => {
  const filters = [{ type: 'peak', frequencyHz: 100, q: 3, gainDb: -6 }];
  const preset = makePreset([], 48_000, [
    { name: 'L', gainDb: 0, filters },
    { name: 'R', gainDb: 0, filters: [] },
  ]);
  const { withEq } = renderAudition(preset, [signal((n) => Math.sign(tone(100, n + 0.5)))]);
  expect(withEq).toHaveLength(2);
  expect(withEq[0].samples.reduce((most, value) => Math.max(most, Math.abs(value)))).toBeCloseTo(1, 9);
});

const hasFfmpeg = spawnSync('ffmpeg', ['-version']).status === 0;

test.runIf(hasFfmpeg)("FFmpeg's meter finds both equally loud, on loud bass notes between quiet passages", () => {
  const [sampleRateHz, random] = [44_100, seededRandom(3)];
  const piece = [47, 70].map((hz) => ({
    sampleRateHz,
    samples: Float64Array.from({ length: 6 * sampleRateHz }, (_, n) => {
      const isLoud = n % (3 * sampleRateHz) < sampleRateHz;
      return (isLoud ? 0.6 * Math.sin((2 * Math.PI * hz * n) / sampleRateHz) : 0) + 0.015 * gaussian(random);
    }),
  }));
  const lufsOf = (channels) => {
    const meter = [
      '-nostats',
      '-i',
      '-',
      '-af',
      'ebur128=metadata=1,ametadata=print:key=lavfi.r128.I',
      '-f',
      'null',
      '-',
    ];
    const { stderr } = spawnSync('ffmpeg', meter, { input: writeWav(channels), encoding: 'utf8' });
    return Number([...stderr.matchAll(/r128\.I=(\S+)/g)].at(-1)![1]);
  };
  const filters = [47, 70].map((frequencyHz) => ({ type: 'peak', frequencyHz, q: 12, gainDb: -9 }) as const);
  const { withEq, withoutEq } = renderAudition(makePreset(filters, 48_000), piece);
  expect(Math.abs(lufsOf(withEq) - lufsOf(withoutEq))).toBeLessThan(0.1);
  expect(Math.abs(loudnessDb(piece) - 0.691 - lufsOf(piece))).toBeLessThan(0.15);
});

const clickAt = (at: number, length: number, gain = 1) => new Float64Array(length).fill(gain, at, at + 1);

test("a FIR's latency is taken out at another rate too, and what it puts ahead of the sound is kept", () => {
  // 100 ms of latency, and an echo 80 ms early.
  const taps = clickAt(9600, 12_000, 0.5).fill(0.1, 1920, 1921);
  const fir = { sampleRateHz: 96_000, preampDb: 0, latencyMs: 100, channels: [{ filters: [], taps }] };
  const { withEq, withoutEq } = renderAudition(fir, [{ sampleRateHz: 48_000, samples: clickAt(6000, 24_000) }]);
  expect([withEq, withoutEq].map(([{ samples }]) => [samples.length, peakIndex(samples)])).toEqual([
    [24_000, 6000],
    [24_000, 6000],
  ]);
  expect(withEq[0].samples[6000 - 3840] / withEq[0].samples[6000]).toBeCloseTo(0.2, 3);
});

test('each side gets its own channel whatever their order, with its delay and polarity', () => {
  const preset = makePreset([], 48_000, [
    { name: 'R', gainDb: -6, delayMs: 1, inverted: true, filters: [] },
    { name: 'L', gainDb: 0, filters: [] },
  ]);
  const [left, right] = renderAudition(preset, [{ sampleRateHz: 48_000, samples: clickAt(100, 4800) }]).withEq;
  expect(right.samples[148] / left.samples[100]).toBeCloseTo(-0.501, 2);
});

test('a loop has no seam, and silence stays silent', () => {
  const preset = makePreset([{ type: 'peak', frequencyHz: 50, q: 8, gainDb: -12 }], 48_000);
  const [{ samples }] = renderAudition(preset, [signal((n) => tone(50, n))], undefined, true).withEq;
  expect(peakOf(samples.map((value, n) => value - 10 ** (-12 / 20) * tone(50, n)))).toBeLessThan(1e-4);
  expect(peakOf(renderAudition(preset, [signal(() => 0)]).withoutEq[0].samples)).toBe(0);
});

// Each loudspeaker has an echo after 20 ms, and right is measured 5 ms late.
const system = systemOf([speaker('left', 'main', 'L'), speaker('right', 'main', 'R')], 2, (way, seat) => {
  const at = way === 'left' ? 300 : 380;
  return measured(`${way} ${seat}`, clickAt(at, RATE_HZ).fill(seat ? 0.2 : 0.5, at + 320, at + 321));
});
const add = (way: string, ...blocks): Edit => ({ kind: 'add', at: { inputOf: way }, blocks });
const stepWith = (kind, edits: Edit[]) => step(kind, ['left', 'right'], { result: { edits, notices: [] } });
/** The first terms of the inverse of the main seat's echo, 10 ms late. */
const inverse = new Float64Array(4000).map((_, n) => (n % 320 === 160 ? (-0.5) ** ((n - 160) / 320) : 0));
const steps = [
  stepWith('align', [add('left', { kind: 'gain', gainDb: -6 })]),
  stepWith(
    'fir',
    ['left', 'right'].map((way) => add(way, { kind: 'taps', taps: inverse, latencyMs: 10 })),
  ),
];

test('at a seat, all the steps so far are heard in the room, against none or against those before', () => {
  const heard = (options) => {
    const { arrival, withEq, withoutEq } = versionsAtSeat({ system, design: designOf(steps) }, options);
    // The balance, and the echo on the left.
    return [withEq, withoutEq]
      .map(([left, right]) =>
        [left[arrival] / right[arrival], left[arrival + 320] / left[arrival]].map(
          (one) => Math.round(100 * one) / 100 + 0,
        ),
      )
      .flat();
  };
  expect(heard({})).toEqual([0.5, 0, 1, 0.5]);
  expect(heard({ seat: 'seat1' })).toEqual([0.5, -0.3, 1, 0.2]);
  expect(heard({ step: 'align' })).toEqual([0.5, 0.5, 1, 0.5]);
  expect(heard({ againstEarlier: true })).toEqual([0.5, 0, 0.5, 0.5]);
});

test('a curve with phase can be heard too, and one without says what it lacks', () => {
  const frequencyHz = Float64Array.from({ length: 1600 }, (_, i) => 5 * (i + 1));
  const heard = (phaseDeg?: Float64Array) => {
    const response = { kind: 'curve', frequencyHz, levelDb: frequencyHz.map(() => 80), phaseDeg } as const;
    const curves = systemOf([...system.speakers], 1, (name) => ({ name, response, simulated: false, warnings: [] }));
    return versionsAtSeat({ system: curves, design: designOf(steps) });
  };
  const { arrival, withEq, withoutEq } = heard(frequencyHz.map((hz) => -360 * hz * 0.002));
  expect([withEq[0], withoutEq[0]].map(peakIndex)).toEqual([arrival, arrival]);
  expect(withEq[0][arrival + 320] / withEq[0][arrival]).toBeCloseTo(-0.5, 2);
  expect(() => heard()).toThrow(/no phase.*Export it again/);
});

test('the outputs of a design that routes are never played as a piece', () => {
  const edits: Edit[] = [{ kind: 'route', from: { inputOf: 'left' }, to: { outputOf: 'right' }, blocks: [] }];
  const design = designOf([stepWith('crossover', [{ ...edits[0], to: { outputOf: 'left' } } as Edit, ...edits])]);
  const { pipeline } = pipelinesCompared(system, design, {});
  expect(() => filterVersions(pipeline, { sampleRateHz: RATE_HZ })).toThrow(/own routing.*at a seat/);
});

test("a FIR's predicted impulse has lost the echo, and its latency", () => {
  const [after, before] = timeAround(
    { system, design: designOf(steps) },
    { step: 'fir', way: 'right' },
    'impulse',
  ).traces;
  const at = ({ x, y }, ms: number) => y[Array.from<number>(x).findIndex((one) => Math.abs(one - ms) < 0.01)];
  expect([at(before, 0), at(before, 20), at(after, 0)]).toEqual([1, 0.5, 1]);
  expect(at(after, 20)).toBeCloseTo(0, 4);
});

test("a FIR that cancels a mode is predicted to take away that mode's decay time", () => {
  // A mode that falls by 60 dB in 0.8 s, and the three taps that are its exact inverse but for a faster pole.
  const poles = (seconds: number) => {
    const radius = 1000 ** (-1 / (seconds * RATE_HZ));
    return [1, -2 * radius * Math.cos((2 * Math.PI * 63) / RATE_HZ), radius ** 2];
  };
  const ringing = (zeros: number[], [, a1, a2]: number[], length: number) => {
    const y = new Float64Array(length);
    for (let n = 0; n < length; n++) y[n] = (zeros[n] ?? 0) - a1 * (y[n - 1] ?? 0) - a2 * (y[n - 2] ?? 0);
    return y;
  };
  const samples = Float64Array.from([...new Float64Array(300), ...ringing([1, 0, -1], poles(0.8), 2 * RATE_HZ)]);
  const room = systemOf([speaker('left', 'main', 'L')], 1, () => measured('left', samples));
  const edits = [add('left', { kind: 'taps', taps: ringing(poles(0.8), poles(0.3), RATE_HZ), latencyMs: 0 })];
  const design = designOf([step('fir', ['left'], { result: { edits, notices: [] } })]);
  const { before, after } = decayAround({ system: room, design }, { step: 'fir' });
  expect(before.bands[2].earlyDecaySeconds).toBeCloseTo(0.8, 1);
  expect(after.bands[2].earlyDecaySeconds).toBeCloseTo(0.3, 1);
});

test('a blind test is judged by the exact binomial probability, and its two questions apart', () => {
  const trials = drawBlindTrials(seededRandom(5));
  const letterOf = (trial, version) => (trial.A === version ? 'A' : 'B');
  const judged = (correct: number, forIt: number, against: number) =>
    judgeBlindTest(
      trials,
      trials.map((trial, k) => ({
        sameAsX: (trial.A === trial.X) === k < correct ? 'A' : 'B',
        preferred: k < forIt + against ? letterOf(trial, k < forIt ? 'withEq' : 'withoutEq') : 'neither',
      })),
    );
  // The row of 12 in Pascal's triangle begins 1, 12, 66, 220.
  expect(judged(10, 9, 3)).toMatchObject({
    guessProbability: 79 / 4096,
    isToldApart: true,
    splitProbability: 598 / 4096,
    preferred: null,
  });
  expect(judged(9, 0, 6)).toMatchObject({
    guessProbability: 299 / 4096,
    isToldApart: false,
    splitProbability: 2 / 64,
    preferred: 'withoutEq',
  });
  expect(judged(0, 0, 0)).toMatchObject({ guessProbability: 1, splitProbability: 1, preferred: null });
  expect(() => judgeBlindTest(trials, [])).toThrow(/Answer every trial/);
});

test('neither A, nor X, nor whether they agree is drawn with a bias', () => {
  const random = seededRandom(1);
  const trials = Array.from({ length: 400 }, () => drawBlindTrials(random)).flat();
  for (const holds of [({ A }) => A === 'withEq', ({ X }) => X === 'withEq', ({ A, X }) => A === X])
    expect(Math.abs(trials.filter(holds).length / trials.length - 0.5)).toBeLessThan(0.025);
  expect(trials.every(({ A, B }) => A !== B)).toBe(true);
});
