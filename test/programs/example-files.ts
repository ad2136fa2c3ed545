// The files that the examples in the docs take for granted, by their names there.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import {
  bandBiquad,
  exportPreset,
  makePreset,
  nonlinearStimulus,
  playInSimulatedRoom,
  readWav,
  simulatedImpulse,
  writeMeasurement,
  writeWav,
  type Signal,
} from '../../src/index.ts';
import { zmaText } from '../library/driver/woofer.ts';
import { mdat, pcm, rewImpulseData } from '../library/read/writers.ts';
import { adyText } from '../support/cinema-files.ts';
import { cookbookDb } from '../support/cookbook.ts';
import { curveText } from '../support/curves.ts';
import { flawed, orbitTables } from '../support/spins.ts';
import { livingRoom } from './simulated-project.ts';

const RATE_HZ = 48_000;
const TIMED = { timeBase: { reference: 'loopback', source: 'cable', zeroSeconds: 0 } } as const;
const fixture = (name: string) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));
const peak = (frequencyHz: number, gainDb: number, q: number) => ({ type: 'peak' as const, frequencyHz, gainDb, q });

const made = new Map<string, Signal>();

/** The simulated room's channels 1 and 2 are loudspeakers, and 3 and 4 subwoofers. */
function room(channel: number, seat = 1) {
  const key = `${channel} ${seat}`;
  if (!made.has(key)) {
    const { samples } = simulatedImpulse({ channel, seat }, RATE_HZ);
    made.set(key, { sampleRateHz: RATE_HZ, samples: samples.subarray(0, 2 ** 15) });
  }
  return made.get(key)!;
}

const wav = (signal: Signal) => writeWav([signal], TIMED);
const signalOf = (length: number, at: (n: number) => number, sampleRateHz = RATE_HZ) => ({
  sampleRateHz,
  samples: Float64Array.from({ length }, (_, n) => at(n)),
});
const sum = (a: Signal, b: Signal) => signalOf(a.samples.length, (n) => a.samples[n] + b.samples[n]);
const click = (at: number) => signalOf(4096, (n) => (n === at ? 0.5 : 0));

function filtered({ samples, sampleRateHz }: Signal, filters, { gainDb = 0, delayMs = 0, inverted = false } = {}) {
  const [gain, delay] = [(inverted ? -1 : 1) * 10 ** (gainDb / 20), Math.round((delayMs * sampleRateHz) / 1000)];
  let result = samples.map((_, n) => gain * (samples[n - delay] ?? 0));
  for (const [b0, b1, b2, a1, a2] of filters.map((filter) => bandBiquad(filter, sampleRateHz))) {
    let [s1, s2] = [0, 0];
    result = result.map((x) => {
      const y = b0 * x + s1;
      [s1, s2] = [b1 * x - a1 * y + s2, b2 * x - a2 * y];
      return y;
    });
  }
  return { sampleRateHz, samples: result };
}

function noise() {
  let state = 1;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647 - 0.5;
}

const slope = (type: string, frequencyHz: number) => ({ type, frequencyHz, gainDb: 0, q: Math.SQRT1_2 });
const woofer = () => filtered(click(110), [slope('highpass', 50), slope('lowpass', 4000)]);
const tweeter = () => filtered(click(100), [slope('highpass', 900)]);
const frd = (name: string, signal: Signal) =>
  writeMeasurement({ name, response: { kind: 'impulse', ...signal }, ...TIMED }, 'rew', { pointsPerOctave: 48 });

const ROOM_EQ = [peak(33, -8, 5), peak(66, -6, 4), peak(400, -4, 1), peak(3000, 2, 1)];
const preset = (format: string) => exportPreset(makePreset(ROOM_EQ, RATE_HZ), format).text;
const EAR = [peak(3000, 10, 0.9)];
const stimulus = () => nonlinearStimulus({ seconds: 4, levelDbfs: -6, sampleRateHz: 44_100 });
const sweep = () => gunzipSync(fixture('exports/others/sweep.wav.gz'));

/** `read` gives a file that an earlier example on the page has written. */
type Maker = (match: RegExpExecArray, read: (name: string) => Buffer) => string | Uint8Array;

export const EXAMPLE_FILES: [RegExp, Maker][] = [
  [/^(left|seat|L)\.wav$/, () => wav(room(1))],
  [/^(right|R)\.wav$/, () => wav(room(2))],
  [/^centre\.wav$/, () => wav(room(1, 4))],
  [/^sub\.wav$/, () => wav(room(3))],
  [/^([LR])(\d)\.wav$/, ([, side, seat]) => wav(room(side === 'L' ? 1 : 2, Number(seat)))],
  [/^(front|rear)-?(\d)\.wav$/, ([, sub, seat]) => wav(room(sub === 'front' ? 3 : 4, Number(seat)))],
  [/^(left|sub)-([ab])\.wav$/, ([, part, seat]) => wav(room(part === 'left' ? 1 : 3, seat === 'a' ? 1 : 2))],
  [/^([ab])-(desk|bed)\.wav$/, ([, source, zone]) => wav(room(source === 'a' ? 1 : 2, zone === 'desk' ? 2 : 3))],
  [/^both1\.wav$/, () => wav(sum(room(3), room(4)))],
  [
    /^both1-tuned\.wav$/,
    (_, read) => {
      const [front, rear] = JSON.parse(String(read('subs.json'))).channels;
      return wav(sum(filtered(room(3), front.filters, front), filtered(room(4), rear.filters, rear)));
    },
  ],
  [/^seat-with-eq\.wav$/, () => wav(filtered(room(1), ROOM_EQ))],
  [
    /^L1-with-filter\.wav$/,
    (_, read) => {
      const { taps } = JSON.parse(String(read('room.json'))).channels[0];
      const { samples } = room(1);
      const result = new Float64Array(samples.length + taps.length);
      taps.forEach((tap: number, k: number) => {
        for (let n = 0; n < samples.length; n++) result[n + k] += tap * samples[n];
      });
      return wav({ sampleRateHz: RATE_HZ, samples: result });
    },
  ],
  [/^(horizontal|vertical)\.txt$/, ([, plane]) => Object.values(orbitTables(flawed))[plane === 'vertical' ? 1 : 0]],
  [
    /^speaker\.zip$/,
    () => zipSync(Object.fromEntries(Object.entries(orbitTables(flawed)).map(([name, text]) => [name, strToU8(text)]))),
  ],
  [/^left\.pcm$/, () => pcm([...room(1).samples])],
  [
    /^room\.mdat$/,
    () => mdat(...[1, 2].map((k) => ({ shortDesc: `L${k}`, irData: rewImpulseData([...room(1, k).samples]) }))),
  ],
  [/^cinema\.ady$/, () => adyText()],
  [/^studio\.evenroom$/, () => gunzipSync(fixture('every-kind.evenroom.gz'))],
  [/^living-room\.evenroom$/, () => livingRoom([1, 2])],
  [/^(7001234|mic)\.txt$/, () => '10 0\n1000 0\n24000 0\n'],
  [/^sweep\.wav$/, sweep],
  [
    /^recorded\.wav$/,
    (_, read) => {
      const [played] = readWav({ name: 'played.wav', bytes: read('played.wav') ?? sweep() }).channels;
      return writeWav([playInSimulatedRoom(played, { channel: 1, seat: 1 })]);
    },
  ],
  [/^(played|song)\.wav$/, () => writeWav([stimulus()])],
  [
    /^recording\.wav$/,
    () =>
      writeWav([
        filtered(
          signalOf(
            16_000,
            (
              (next) => () =>
                0.2 * next()
            )(noise()),
            8000,
          ),
          [slope('lowpass', 1500)],
        ),
      ]),
  ],
  [
    /^fan\.wav$/,
    () => {
      const [next, tone] = [noise(), (hz: number, n: number) => Math.sin((2 * Math.PI * hz * n) / 8000)];
      return writeWav([signalOf(32_000, (n) => 0.1 * tone(147.3, n) + 0.05 * tone(100, n) + 0.002 * next(), 8000)]);
    },
  ],
  [/^speaker\.wav$/, () => wav(filtered(click(100), [slope('highpass', 50)]))],
  [/^woofer\.frd$/, () => frd('woofer', woofer())],
  [/^tweeter\.frd$/, () => frd('tweeter', tweeter())],
  [/^both\.frd$/, () => frd('both', sum(woofer(), tweeter()))],
  [/^free\.zma$/, () => zmaText()],
  [/^loaded\.zma$/, () => zmaText({ addedGrams: 10 })],
  [/^headphone\.csv$/, () => curveText((hz) => 90 + cookbookDb([...EAR, peak(160, 4, 0.6), peak(5500, 5, 2)], hz))],
  [/^harman\.csv$/, () => curveText((hz) => cookbookDb(EAR, hz))],
  [/^(room|preset)\.json$/, () => preset('json')],
  [/^(config|headphone)\.txt$/, () => preset('apo')],
  [/^biquads\.txt$/, () => preset('minidsp-ddrc24')],
  [
    /^rounded\.txt$/,
    () => String(fixture('exports/others/wavelet-bank.txt')).replace(/\S+/g, (tap) => Number(tap).toFixed(4)),
  ],
];
