// Parts are added up only on a common time base, and the true arrivals are known here.
import { expect, test } from 'vitest';
import { alignChannels } from '../../../src/design/align/index.ts';
import { designCrossover } from '../../../src/design/crossover/index.ts';
import { timeSubs } from '../../../src/design/subs/index.ts';
import { bandBiquad } from '../../../src/filters/biquad.ts';
import { runBiquads } from '../../../src/filters/run.ts';
import { writeRewText } from '../../../src/formats/measurement/rew-text.ts';
import { designSubs, readMeasurement, simulatedImpulse, withOffset } from '../../../src/index.ts';
import { measurementOf } from '../../../src/tools/live/plain.ts';
import { seededRandom } from '../../../src/numeric/random.ts';
import { peakIndex } from '../../../src/numeric/statistics.ts';
import { measured, RATE, TIMED } from './support.ts';

const plain = (samples: Float64Array) => ({
  name: 'plain',
  response: { kind: 'impulse', sampleRateHz: RATE, samples } as const,
  simulated: false,
  warnings: [],
});
const inRoom = (channel: number, seat = 1) => simulatedImpulse({ channel, seat }, RATE).samples;
function moved(samples: Float64Array, by: number) {
  const longer = new Float64Array(samples.length + by);
  longer.set(samples, by);
  return longer;
}
const peakAt = (samples: Float64Array, at: number) => plain(moved(samples, at - peakIndex(samples)));
const refusal = expect.objectContaining({ code: 'no-time-base' });
const throughText = (text: string) => readMeasurement({ name: 'part.frd', bytes: new TextEncoder().encode(text) });

test('files that were all shifted to their peaks are refused by every designer that adds', () => {
  const [left, right, front, rear] = [1, 2, 3, 4].map((channel) => peakAt(inRoom(channel), 9000));
  expect(() => alignChannels([left, right])).toThrow(refusal);
  expect(() => designCrossover({ subs: [[front]], mains: [[left]] })).toThrow(refusal);
  expect(() => designSubs([[front], [rear]])).toThrow(refusal);
  // An estimate of the delay leaves a woofer a few samples late.
  const drivers = [[measured({ highHz: 5000, delayMs: 0.08 }, {})], [measured({ lowHz: 900 }, {})]];
  expect(() => designCrossover({ drivers })).toThrow(refusal);
});

test('so are those whose sound starts at the one second that REW leaves before time zero', () => {
  const startAt = (samples: Float64Array) => {
    const tenth = Math.abs(samples[peakIndex(samples)]) / 10;
    return plain(moved(samples, RATE - samples.findIndex((value) => Math.abs(value) >= tenth)));
  };
  expect(() => timeSubs([[startAt(inRoom(3))], [startAt(inRoom(4))]])).toThrow(refusal);
});

test('plain files are taken as timed where their arrivals differ as in a room, and only there', () => {
  const left = plain(inRoom(1));
  expect(alignChannels([left, plain(moved(inRoom(1), 72))]).preset.channels![0].delayMs).toBe(1.5);
  expect(timeSubs([[plain(inRoom(3))], [plain(inRoom(4))]]).found).toEqual([]);
  expect(alignChannels([measured({ delayMs: 8 }, {}), measured({ delayMs: 9 }, {})]).preset.channels![0].delayMs).toBe(
    1,
  );
  expect(() => timeSubs([[plain(inRoom(3))], [plain(moved(inRoom(4), 9600))]])).toThrow(/no room explains/);
  expect(() => alignChannels([left, { ...plain(moved(inRoom(1), 72)), timeBase: TIMED }])).toThrow(refusal);
});

test("REW's words that there was no timing reference are believed, however the arrivals look", () => {
  const parts = [5, 7].map((delayMs) =>
    throughText(
      writeRewText(measured({ delayMs }, {})).replace(
        /^\* Evenroom .*/m,
        '* Format: 256k Log Swept Sine, 1 sweep at -12.0 dBFS with no timing reference',
      ),
    ),
  );
  expect(() => alignChannels(parts)).toThrow(refusal);
  const given = [withOffset(parts[0], 4), withOffset(parts[1], 0)];
  expect(alignChannels(given).preset.channels).toMatchObject([{ name: 'L' }, { delayMs: 2 }]);
});

test('two subwoofers get their true offsets back from their sum at each seat', () => {
  const heard = [3, 4].map((channel) => [1, 2, 3].map((seat) => inRoom(channel, seat)));
  const sums = heard[0].map((front, seat) => plain(front.map((value, n) => value + heard[1][seat][n])));
  const shifted = heard.map((seats) => seats.map((samples) => peakAt(samples, 9000)));
  expect(() => timeSubs(shifted, sums.slice(0, 1))).toThrow(/together at each seat/);
  const offsetsMs = heard[0].map((front, seat) => (1000 * (peakIndex(front) - peakIndex(heard[1][seat]))) / RATE);
  // A tenth of a millisecond is 4 degrees at 100 Hz.
  timeSubs(shifted, sums).found.forEach(({ offsetMs }, seat) =>
    expect(Math.abs(offsetMs - offsetsMs[seat])).toBeLessThan(0.1),
  );
});

test('a transfer function that is saved keeps the delay that was taken out of its phase', () => {
  const saved = (model, removedMs: number) => {
    const { frequencyHz, levelDb, phaseDeg } = measured(model).response;
    const timeBase = { ...TIMED, zeroSeconds: -removedMs / 1000 };
    const reading = { simulated: false, calibration: null, frequencyHz, levelDb, phaseDeg, timeBase };
    return throughText(writeRewText(measurementOf(reading, 'part')));
  };
  const [sub, main] = [{ lowHz: 20, highHz: 200 }, { lowHz: 60 }];
  const kept = designCrossover({ subs: [[saved(sub, 19)]], mains: [[saved(main, 10)]] });
  const truth = designCrossover({
    subs: [[measured({ ...sub, delayMs: 19 })]],
    mains: [[measured({ ...main, delayMs: 10 })]],
  });
  expect(kept.preset).toEqual(truth.preset);
});

test("a tweeter's noise is not taken for bass that it plays", () => {
  const driver = (type: 'lowpass' | 'highpass', hz: number, noiseDb: number) => {
    const click = new Float64Array(2 * RATE);
    click[480] = 1;
    const section = bandBiquad({ type, frequencyHz: hz, q: Math.SQRT1_2, gainDb: 0 }, RATE);
    const random = seededRandom(hz);
    const noise = runBiquads(
      click.map(() => random() - 0.5),
      [[1, 0, 0, -0.99, 0]],
    );
    const samples = runBiquads(click, [section]).map((value, n) => value + noise[n] * 10 ** (noiseDb / 20));
    return [{ ...plain(samples), timeBase: TIMED }];
  };
  const [clean, noisy] = [-200, -76].map(
    (db) => designCrossover({ drivers: [driver('lowpass', 5000, db), driver('highpass', 1500, db)] }).crossovers[0],
  );
  expect(noisy).toMatchObject({ frequencyHz: clean.frequencyHz, delayMs: clean.delayMs, inverted: clean.inverted });
});
