import { describe, expect, test } from 'vitest';
import { readMeasurement, readMeasurements } from '../../../src/formats/read/index.ts';
import { PCM_ENCODINGS } from '../../../src/formats/read/pcm.ts';
import { levelResponse } from '../../../src/signal/response.ts';
import { expectClose, impulseOf, named, refusal } from './reading.ts';
import { ady, pcm, pir, rewImpulse, ring, wav } from './writers.ts';

const RING = ring();
const read = (name: string, content: string | Uint8Array, options = {}) =>
  readMeasurement(named(name, content), 1, options);

function expectRing(measurement: ReturnType<typeof read>, rateHz = 48_000) {
  expect(impulseOf(measurement).sampleRateHz).toBe(rateHz);
  expectClose(impulseOf(measurement).samples, RING);
}

describe('REW impulse text', () => {
  const text = rewImpulse(RING);

  test.each([
    ['as REW saves it', text],
    ['with decimal commas', text.replaceAll('.', ',')],
    ['in UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['from a spreadsheet', text.replace(/^(.+)$/gm, '"$1";;')],
    [
      'normalised',
      rewImpulse(
        RING.map((value) => value / RING[10]!),
        { peak: RING[10] },
      ),
    ],
  ])('%s', (_, content) => expectRing(read('a.txt', content)));

  test('time zero is kept where there is a timing reference', () => {
    const timed = read('a.txt', rewImpulse(RING, { timing: 'using a loopback as a timing reference' }));
    expect(timed.timeBase).toMatchObject({ reference: 'loopback', zeroSeconds: 6 / 48_000 });
    expect(read('a.txt', text).timeBase?.reference).toBe('peak');
  });

  test.each([
    [/cut short: it has \d+ of its 256/, text.slice(0, 900)],
    [/"oops" on line 13/, text.replace('start\r\n0', 'start\r\noops')],
    [/Sample interval/, text.replace(/.*interval.*/, '')],
    [/sample rate of Infinity/, text.replace('2.0833333333333333E-5', '0')],
  ])('is refused with %s', (cause, content) => expect(refusal(() => read('a.txt', content))).toMatch(cause));
});

describe('ARTA', () => {
  test('the note after the samples is no part of them', () => {
    expectRing(read('A.PIR', pir(RING, { rateHz: 96_000 })), 96_000);
  });

  test.each([
    [/recording/, pir(RING, { kind: 0 })],
    [/cut short/, pir(RING, { length: 2 ** 31 - 1 })],
    [/cut short/, pir(RING, { length: -1 })],
    [/cut short/, pir(RING).subarray(0, 20)],
    [/sample rate of -1/, pir(RING, { rateHz: -1 })],
  ])('is refused with %s', (cause, bytes) => expect(refusal(() => read('a.pir', bytes))).toMatch(cause));
});

describe('raw PCM', () => {
  test.each(PCM_ENCODINGS)('%s', (pcmEncoding) => {
    expectRing(read('a.PCM', pcm(RING, pcmEncoding), { pcmRateHz: 44_100, pcmEncoding }), 44_100);
  });

  test('.dbl holds doubles, and with a rate any binary file may be PCM', () => {
    expectRing(read('a.dbl', pcm(RING, 'float64'), { pcmRateHz: 48_000 }));
    expectRing(read('a.bin', pcm(RING), { pcmRateHz: 48_000 }));
  });

  test('a header overrules the name and the rate', () => expectRing(read('a.raw', wav(RING), { pcmRateHz: 8000 })));

  test('its rate is asked for', () => expect(refusal(() => read('a.pcm', pcm(RING)))).toMatch(/--pcm-rate/));

  test.each(['int16', 'int24', 'int32'])('%s is not mistaken for floats', (encoding) => {
    expect(refusal(() => read('a.pcm', pcm(RING, encoding), { pcmRateHz: 48_000 }))).toMatch(/Choose the encoding/);
  });
});

describe('Audyssey', () => {
  test('each position of each channel is a measurement, in numbers or in text', () => {
    const found = readMeasurements(named('a.ady', ady({ FL: [RING, RING.map(String)], C: [], SW1: [RING] })));
    expect(found.map(({ name }) => name)).toEqual(['FL position 1', 'FL position 2', 'SW1 position 1']);
    for (const measurement of found) {
      expectRing(measurement);
      expect(measurement.timeBase).toEqual({ reference: 'loopback', source: 'Audyssey, a.ady', zeroSeconds: 0.005 });
      expect(measurement.warnings.join()).toMatch(/too short/);
    }
  });

  test('a whole response is not warned of, whatever the file is called', () => {
    expect(read('a.json', ady({ FL: [ring(16_384)] })).warnings).toEqual([]);
  });

  test.each([
    [/no measurements/, ady({ FL: [] })],
    [/not numbers/, ady({ FL: [[1, null, '']] })],
    [/no list of measured channels/, '{"title": "x"}'],
    [/not valid JSON/, ady({ FL: [RING] }).slice(0, -9)],
  ])('is refused with %s', (cause, text) => expect(refusal(() => read('a.ady', text))).toMatch(cause));
});

test.each([
  ['a.wav', wav, 12],
  ['a.pir', pir, 20],
  ['a.pcm', pcm, 10],
])('%s whose sound wraps round from its end is whole again', (name, write, early) => {
  const period = [0.05, ...RING.slice(10), ...Array(12_000).fill(0)];
  const wrapped = [...period.slice(early - 9), ...period.slice(0, early - 9)];
  const measurement = read(name, write(wrapped), name === 'a.pcm' ? { pcmRateHz: 48_000 } : {});
  const { samples } = impulseOf(measurement);
  const start = samples.findIndex(Boolean);
  expectClose(samples.subarray(start, start + 200), period.slice(0, 200), 1e-7);
  expect(measurement.warnings).toHaveLength(1);
  expect(read(name, write(period), { pcmRateHz: 48_000 }).warnings).toEqual([]);
});

test.each([
  ['a short period', 4096, 20, 0.02],
  ['a faint, long ringing', 65_536, 4000, -2e-4],
])('%s that is symmetric about time zero is whole again', (_, length, decay, height) => {
  const linearPhase = Array.from({ length }, (_, n) => {
    const time = n - length / 2;
    return (time === 0 ? 0.5 : 0) + height * Math.exp(-Math.abs(time) / (decay / 2)) * Math.cos(time / 200);
  });
  const zeroPhase = [...linearPhase.slice(length / 2), ...linearPhase.slice(0, length / 2)];
  const [early, late] = [zeroPhase, linearPhase].map((samples) => read('a.pir', pir(samples)));
  const [found, expected] = [early!, late!].map(({ response }) => levelResponse(response, { smoothing: '1/24' }));
  expectClose(found!.levelDb, [...expected!.levelDb], 0.05);
  expect([early!.warnings.length, late!.warnings.length]).toEqual([1, 0]);
});

test.each([
  ['ends in noise', (n: number) => 0.01 * Math.sin(n * n), 24_000],
  ['ends in an offset', () => 0.01, 24_000],
  ['is gated in a reflection', (n: number) => (n > 460 ? 0.2 : 0), 480],
])('a response that begins with its peak and %s stays as it is', (_, rest, length) => {
  const samples = Array.from({ length }, (_, n) => 0.8 ** n + rest(n));
  const measurement = read('a.pir', pir(samples));
  expectClose(impulseOf(measurement).samples, samples, 1e-6);
  expect(measurement.warnings).toEqual([]);
});
