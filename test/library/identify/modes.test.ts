import { expect, test } from 'vitest';
import { matchStandingWave } from '../../../src/identify/modes/dimensions.ts';
import { findModes } from '../../../src/identify/modes/index.ts';
import { roomModes } from '../../../src/measure/modal.ts';
import { SIMULATED_ROOM, simulatedImpulse } from '../../../src/measure/simulated/system.ts';
import { gaussian, seededRandom } from '../../../src/numeric/random.ts';
import { toCurve } from '../../../src/signal/response.ts';
import { ringingImpulse, type Ringing } from './rooms.ts';

// Two lie closer than their bandwidth, and two on the edges of the bands that are fitted.
const RINGING: Ringing[] = [
  [27.3, 1.4],
  [40, 0.8],
  [58.1, 0.6],
  [60, 0.7],
  [96.6, 0.3],
  [171.2, 0.45],
];

test.each([8000, 44_100])('known modes come back at %i Hz, and nothing else', (sampleRateHz) => {
  const modes = findModes(ringingImpulse(RINGING, { sampleRateHz }));
  expect(modes).toHaveLength(RINGING.length);
  RINGING.forEach(([hz, decay], i) => {
    expect(Math.abs(modes[i].frequencyHz - hz)).toBeLessThan(0.1);
    expect(Math.abs(modes[i].decaySeconds / decay - 1)).toBeLessThan(0.05);
    // At resonance half the amplitude adds up over one time constant.
    const peak = (0.005 / 2) * sampleRateHz * (decay / Math.log(1000));
    expect(Math.abs(modes[i].levelDb - 20 * Math.log10(peak))).toBeLessThan(0.3);
  });
});

test('the range picks modes without changing them', () => {
  const impulse = ringingImpulse(RINGING);
  expect(findModes(impulse, { rangeHz: [39, 59] })).toEqual(findModes(impulse, { rangeHz: [20, 70] }).slice(1, 3));
});

test('in more noise, the truth lies within twice the stated uncertainty', () => {
  for (const seed of [1, 2, 3]) {
    const modes = findModes(ringingImpulse(RINGING, { noise: 1e-3, seed }));
    expect(modes.length).toBeGreaterThan(2);
    for (const mode of modes) {
      const [hz, decay] = RINGING.find(([hz]) => Math.abs(hz - mode.frequencyHz) < 0.9)!;
      expect(Math.abs(mode.frequencyHz - hz)).toBeLessThan(2 * mode.frequencyUncertaintyHz);
      expect(Math.abs(mode.decaySeconds - decay)).toBeLessThan(2 * mode.decayUncertaintySeconds);
    }
  }
});

test.each([
  { channel: 1, seat: 1 },
  { channel: 4, seat: 2 },
])("the simulated room's modes are found from channel $channel, seat $seat", (path) => {
  const truth = roomModes(SIMULATED_ROOM, 130);
  const modes = findModes(simulatedImpulse(path, 8000), { rangeHz: [20, 120] });
  expect(modes.length).toBeGreaterThanOrEqual(10);
  for (const { frequencyHz, decaySeconds } of modes) {
    // Some lie within a fraction of their bandwidth of each other, and ring as one.
    const near = truth.filter((mode) => Math.abs(mode.frequencyHz - frequencyHz) < 1.5);
    const [mostHz, mostShare] = near.length === 1 ? [0.1, 0.05] : [0.5, 0.2];
    expect(Math.min(...near.map((mode) => Math.abs(mode.frequencyHz - frequencyHz)))).toBeLessThan(mostHz);
    expect(Math.min(...near.map((mode) => Math.abs(decaySeconds / mode.decaySeconds - 1)))).toBeLessThan(mostShare);
  }
});

test('hum, an echo and a wire are no modes', () => {
  const hummed = ringingImpulse([
    [43, 0.7],
    [50, Infinity, 2e-4],
    [150.3, Infinity, 1e-4],
  ]);
  expect(findModes(hummed).map(({ frequencyHz }) => Math.round(frequencyHz))).toEqual([43]);
  const wire = ringingImpulse([]);
  expect(findModes(wire)).toEqual([]);
  wire.samples[480] += 0.6;
  expect(findModes(wire)).toEqual([]);
});

test('unfit data is refused with what is needed', () => {
  const impulse = ringingImpulse(RINGING);
  const random = seededRandom(4);
  const filled = (value: () => number) => ({ ...impulse, samples: impulse.samples.map(value) });
  const noise = filled(() => gaussian(random));
  noise.samples[100] = 6;
  expect(() => findModes(toCurve(impulse))).toThrow(/needs an impulse response/);
  expect(() => findModes(ringingImpulse(RINGING, { seconds: 0.2 }))).toThrow(/needs at least 300 ms/);
  expect(() => findModes(noise)).toThrow(/needs at least 20 dB/);
  expect(() => findModes(filled(() => 0))).toThrow(/silent/);
  expect(() => findModes(filled(() => NaN))).toThrow(/not numbers/);
  expect(() => findModes(impulse, { rangeHz: [100, 50] })).toThrow(/rising range/);
});

test('a frequency is matched to the walls that make it', () => {
  // Half a wavelength of 34.3 Hz is 5 m.
  expect(matchStandingWave(35, [5, 4, 2.5])).toMatchObject({ orders: [1, 0, 0], kind: 'axial', ambiguous: false });
  expect(matchStandingWave(55, [5, 4, 2.5])?.description).toBe('length and width (1-1-0)');
  expect(matchStandingWave(68.6, [5, 4, 2.5])?.ambiguous).toBe(true);
  expect(matchStandingWave(48, [5, 4, 2.5])).toBeNull();
});
