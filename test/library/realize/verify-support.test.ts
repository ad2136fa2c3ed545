import { expect, test } from 'vitest';
import { bassFigures } from '../../../src/analyze/bass-figures.ts';
import { gaussian, seededRandom } from '../../../src/numeric/random.ts';
import { toLevelCurve } from '../../../src/signal/response.ts';
import { decaySentence } from '../../../src/verify/decay-words.ts';
import { verifyPipeline } from '../../../src/verify/index.ts';
import { PLAIN, played, ROOM, roomAt, SUPPORTED, SYSTEM, take } from './supported-cinema.ts';

const LATER = roomAt(0, [-0.03, -0.03, 0.03], 3);
const verified = (takes, pipeline = SUPPORTED) => verifyPipeline(SYSTEM, pipeline, takes);
const withSupport = (change) => ({
  ...SUPPORTED,
  routes: SUPPORTED.routes.map((route) => (route.support ? { ...route, ...change(route) } : route)),
});
const through = (block) => withSupport(({ blocks }) => ({ blocks: [...blocks, block] }));

test('the decay is that of the responses themselves: before, predicted and measured', () => {
  const takes = played(SUPPORTED, ['1']);
  const { matches, conclusive, decay } = verified(takes).channels[0];
  expect([matches, conclusive]).toEqual([true, true]);
  const [bare, heard] = [take(ROOM[0]), takes[0].measurement].map(({ response }) => bassFigures(response));
  expect(heard.lateDb).toBeLessThan(bare.lateDb - 10);
  expect(decay!.bands).toHaveLength(6);
  for (const [key, truth] of [
    ['before', bare],
    ['predicted', heard],
    ['measured', heard],
  ] as const) {
    [decay!, ...decay!.bands].forEach((figures, k) => {
      const { lateDb, earlyDecaySeconds } = [truth, ...truth.bands][k];
      expect(Math.abs(figures[key].lateDb - lateDb)).toBeLessThan(1);
      expect(figures[key].earlyDecaySeconds / earlyDecaySeconds).toBeCloseTo(1, 1);
    });
  }
});

test('42 support routes match with the microphone 5 cm off, in air that is 3 °C warmer', () => {
  const result = verified(played(SUPPORTED, ['1', '2', '3', '4', '5', '6'], { room: LATER }));
  expect(result).toMatchObject({ matches: true, conclusive: true });
  for (const { decay } of result.channels) expect(decay!.measured.lateDb).toBeLessThan(decay!.before.lateDb - 6);
});

test.each([
  ['missing-support', SUPPORTED, 'missing-support', /no other loudspeaker helps/],
  ['mistimed-support', SUPPORTED, 'mistimed-support', /10\.\d ms too late/],
  ['misrouted-support', SUPPORTED, 'misrouted-support', /plays on 2, 3, 4, 5, 6, 7, 1/],
  ['misrouted-support', withSupport(({ from }) => ({ from: from ^ 1 })), undefined, /support of channel 2/],
  ['wrong-balance', through({ kind: 'gain', gainDb: -6 }), undefined, /support is (5\.5|6) dB too quiet/],
  ['silent-output', SUPPORTED, 'silent-output', /lacks output 2/],
  ['not-loaded', SUPPORTED, 'not-loaded', /without the EQ/],
] as const)('%s is named even then (%#)', (cause, loaded, fault, words) => {
  expect(verified(played(loaded, ['1'], { fault, room: LATER }))).toMatchObject({
    cause,
    explanation: expect.stringMatching(words),
  });
});

test('a right level does not pass for support', () => {
  // An all-pass filter rings, and changes no level.
  const ringing = { kind: 'bands', filters: [{ type: 'allpass', frequencyHz: 50, q: 8, gainDb: 0 }] } as const;
  const loaded = { ...SUPPORTED, inputs: SUPPORTED.inputs.map((input) => ({ ...input, blocks: [ringing] })) };
  const [{ measurement }] = played(loaded, ['1']);
  const heard = verified([{ input: '1', measurement }]);
  expect(heard.deviationDb).toBeLessThan(0.2);
  expect(heard.cause).toBe('long-decay');

  const level = { ...measurement, response: toLevelCurve(measurement.response) };
  const [seen] = verified([{ input: '1', measurement: level }]).channels;
  expect(seen).toMatchObject({ matches: true, conclusive: false });
  expect(seen.decay).toBeUndefined();
  expect(seen.unchecked.map(({ code }) => code)).toContain('support-unchecked');
});

test('noise above the late sound is no fault, and makes the figure a bound', () => {
  const { samples } = played(SUPPORTED, ['1'])[0].measurement.response;
  const random = seededRandom(1);
  const noisy = take(samples.map((sample) => sample + 3e-5 * gaussian(random)));
  const [{ matches, decay }] = verified([{ input: '1', measurement: noisy }]).channels;
  expect(matches).toBe(true);
  expect(decay!.noiseDb).toBeGreaterThan(decay!.predicted.lateDb - 6);
  expect(decaySentence(decay!)).toMatch(/at least \d+ dB under the whole.*The noise lies/);
});

test('a design without support gets its decay too', () => {
  const { decay } = verified(played(PLAIN, ['3']), PLAIN).channels[0];
  expect(decay!.measured.lateDb).toBeCloseTo(decay!.predicted.lateDb, 0);
});

test('plain stereo with support is judged in the same way', () => {
  const stereo = {
    ...SUPPORTED,
    inputs: SUPPORTED.inputs.slice(0, 2),
    outputs: SUPPORTED.outputs.slice(0, 2),
    routes: SUPPORTED.routes
      .filter(({ from, to }) => [from, to].every((end) => end === 0 || end === 1))
      .map((route) => (route.support ? route : { ...route, blocks: route.blocks.slice(1) })),
  };
  for (const fault of [undefined, 'not-loaded', 'missing-support', 'mistimed-support'] as const)
    expect(verified(played(stereo, ['1', '2'], { fault, room: LATER }), stereo).cause).toBe(fault ?? null);
});
