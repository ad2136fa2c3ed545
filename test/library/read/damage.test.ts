import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EvenroomError } from '../../../src/errors.ts';
import { readCalibration, readMeasurements } from '../../../src/formats/read/index.ts';
import { writeWav } from '../../../src/formats/wav.ts';
import { named, refusal } from './reading.ts';
import { ady, mdat, pcm, pir, rewImpulse, rewImpulseData, riff, ring } from './writers.ts';

const RING = ring(40);
const rows = (write: (hz: number) => string) =>
  Array.from({ length: 12 }, (_, i) => write(20.5 * 1.75 ** i)).join('\n');
const meterCal = { class: 'CalData', freqArray: Float32Array.of(10, 900), gainArray: Float32Array.of(1, -1) };

const FILES = {
  'a.wav': writeWav([{ sampleRateHz: 48_000, samples: Float64Array.from(RING) }], { calibration: 'mic.txt' }),
  'a.pir': pir(RING),
  'a.pcm': pcm(RING),
  'a.mdat': mdat({ irData: rewImpulseData(RING) }, { meterCal, isLogSpaced: true, ppo: 3 }),
  'a.ady': ady({ FL: [RING.map(String)], C: [RING] }),
  'impulse.txt': rewImpulse(RING, { peak: 0.5, timing: 'using an acoustic timing reference' }),
  'rew.txt': `* Smoothing: 1/6 octave\n* Freq(Hz) SPL(dB) Phase(degrees)\n${rows((hz) => `${hz.toFixed(2)} 71.5 -30`)}`,
  'klippel.txt': `"A"\t\t"B"\t\n"f [Hz]"\t"dB"\t"f [Hz]"\t"dB"\n${rows((hz) => `${hz.toLocaleString('en-US')}\t80.5\t`.repeat(2))}`,
  'a.csv': `Hz;dB\n${rows((hz) => `${hz.toFixed(1).replace('.', ',')};"70,5"`)}`,
  'mic.txt': `"Sens Factor =-1.5dB, AGain =18dB"\n${rows((hz) => `${hz.toFixed(2)}\t0.5`)}`,
};

function outcome(read: () => void) {
  try {
    read();
    return 'read';
  } catch (error) {
    if (!(error instanceof EvenroomError)) throw error;
    // The file's name, then a cause and a remedy.
    expect(error.message).toMatch(/^"[\w.]+" .+[.?] [A-Z].+\.$/s);
    return 'refused';
  }
}

function readAll(name: string, bytes: Uint8Array) {
  const file = named(name, bytes);
  if (name === 'mic.txt') return expect(readCalibration(file).sensitivityDb ?? 0).not.toBeNaN();
  const measurements = readMeasurements(file, name === 'a.pcm' ? { pcmRateHz: 48_000 } : {});
  expect(measurements.length).toBeGreaterThan(0);
  for (const { response } of measurements) {
    if (response.kind === 'impulse') {
      expect(response.sampleRateHz > 0 && response.samples.every(Number.isFinite)).toBe(true);
      continue;
    }
    const { frequencyHz, levelDb, phaseDeg = levelDb } = response;
    const isSound = (hz: number, i: number) =>
      hz > (frequencyHz[i - 1] ?? 0) && Number.isFinite(hz + levelDb[i]! + phaseDeg[i]!);
    expect(frequencyHz.length >= 2 && frequencyHz.every(isSound)).toBe(true);
  }
}

describe.each(Object.entries(FILES))('%s gives sound values or a clear refusal', (name, content) => {
  const whole = Buffer.from(content);

  test('cut at any byte', () => {
    const outcomes = Array.from({ length: whole.length + 1 }, (_, length) =>
      outcome(() => readAll(name, whole.subarray(0, length))),
    );
    expect([outcomes[0], outcomes.at(-1)]).toEqual(['refused', 'read']);
    // These state their length, so they are read only once their last sample is there. A .pir has a note after it.
    if (name === 'a.wav') expect(outcomes.indexOf('read')).toBe(whole.length);
    if (name === 'a.pir') expect(outcomes.indexOf('read')).toBe(80 + 4 * RING.length);
  });

  test('with bytes changed, added and removed', () => {
    const telling = [
      '\xff\xff\xff\xff',
      '\x7f\xff\xff\xff',
      '\0\0\0\0',
      '\x7f\xc0',
      'e999',
      '-',
      ',',
      '"',
      '\n',
      '\t',
      '{',
      'sq',
    ];
    const edit = fc.record({
      at: fc.nat(whole.length),
      removed: fc.option(fc.nat(12), { freq: 2 }),
      added: fc.oneof(
        fc.uint8Array({ maxLength: 4 }),
        fc.constantFrom(...telling.map((text) => Buffer.from(text, 'latin1'))),
      ),
    });
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
      const damaged = edits.reduce(
        (bytes, { at, removed, added }) =>
          Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + (removed ?? added.length))]),
        whole,
      );
      outcome(() => readAll(name, damaged));
    });
    fc.assert(property, { seed: 2034, numRuns: 600, unbiased: true });
  });
});

test.each([
  [/larger than 512 MB/, 'a.wav', () => new Uint8Array(2 ** 29 + 1)],
  [/larger than 256 MB/, 'a.txt', () => new Uint8Array(2 ** 28 + 1)],
  [/more than 2000000 lines/, 'a.txt', () => Buffer.alloc(3e6, '\n')],
  [/line of more than/, 'a.txt', () => Buffer.alloc(1e6, '1,')],
  [/more than 2000 columns/, 'a.txt', () => Buffer.from(`${'1.5 '.repeat(3000)}\n`.repeat(3))],
  [/more than 1000 curves/, 'a.ady', () => Buffer.from(ady({ FL: Array(1001).fill([1]) }))],
  [/too many entries/, 'a.ady', () => Buffer.from(`{"a":${'['.repeat(3e6)}`)],
  [/more than \d+ entries/, 'a.mdat', () => Buffer.concat([mdat(), Buffer.alloc(6e6, 0x70)])],
  [/samples are missing/, 'a.wav', () => riff([Buffer.alloc(1e7)])],
])('a file beyond the limits is refused with %s', (cause, name, make) => {
  expect(refusal(() => readMeasurements({ name, bytes: make() }))).toMatch(cause);
});
