import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { exportPreset, makePreset, readPreset, type Band } from '../../../src/index.ts';
import {
  AUDIO_HZ,
  chainLevelDb,
  chainOf,
  cookbook,
  largestDifferenceDb,
  readApo,
  readCamillaDsp,
  readMiniDsp2x4Hd,
} from '../../support/consumers.ts';

const peak = (frequencyHz: number, gainDb: number, q: number): Band => ({ type: 'peak', frequencyHz, gainDb, q });
const fileOf = (text: string) => ({ name: 'preset.json', bytes: Buffer.from(text) });

const BANDS: Band[] = [
  peak(47.3, -6.2, 4.1),
  { type: 'lowshelf', frequencyHz: 90, gainDb: 3, q: 0.707 },
  peak(63.125, -4.25, 2.345),
  peak(2500, 2.5, 1.4),
  { type: 'highshelf', frequencyHz: 8000, gainDb: -2, q: 0.9 },
];
const mono = { sampleRateHz: 48_000, preampDb: -4.5, filters: BANDS };
const LEFT = { name: 'L', gainDb: 0, filters: [peak(120, -8, 5)] } as const;
const RIGHT = { name: 'R', gainDb: -1.5, filters: [peak(140, -5, 3), peak(400, 1, 2)] } as const;
const stereo = { ...mono, channels: [LEFT, RIGHT] };
const heardBy = ({ gainDb, filters }: typeof LEFT | typeof RIGHT, rateHz = 48_000) =>
  chainOf({ ...mono, preampDb: mono.preampDb + gainDb, filters: [...BANDS, ...filters] }, rateHz);

/** A bell at 1 kHz, -6 dB, Q 2 and 48 kHz, worked out apart from this project to ten decimals. */
const VECTOR = [0.9780211572, -1.8955190209, 0.9338542226, -1.8955190209, 0.9118753799];
const BELL = { sampleRateHz: 48_000, preampDb: 0, filters: [peak(1000, -6, 2)] };
const CLOSE_TO_VECTOR = VECTOR.map((value) => expect.closeTo(value, 9));

/** These formats hold the parameters in full, so only the rounding of doubles remains. */
const EXACT_DB = 1e-6;

describe.each([
  ['apo', (text: string, channel: number) => readApo(text, 48_000, 'LR'[channel])],
  ['camilladsp', (text: string, channel: number) => readCamillaDsp(text, 48_000, channel)],
  ['camilladsp-2', (text: string, channel: number) => readCamillaDsp(text, 48_000, channel, 2)],
])('%s', (format, read) => {
  test('gives the test vector', () => {
    expect(read(exportPreset(BELL, format).text, 0).sections).toEqual([CLOSE_TO_VECTOR]);
  });

  test.each([0, 1])('plays peaks, shelves and the preamp as designed on channel %i', (channel) => {
    const { text, warnings } = exportPreset(mono, format);
    expect(largestDifferenceDb(read(text, channel), chainOf(mono))).toBeLessThan(EXACT_DB);
    expect(warnings).toEqual([]);
  });

  test('gives each channel the shared filters and its own', () => {
    const { text } = exportPreset(stereo, format);
    expect(largestDifferenceDb(read(text, 0), heardBy(LEFT))).toBeLessThan(EXACT_DB);
    expect(largestDifferenceDb(read(text, 1), heardBy(RIGHT))).toBeLessThan(EXACT_DB);
  });

  test('without bands it is only the preamp', () => {
    expect(read(exportPreset({ ...mono, filters: [] }, format).text, 0)).toMatchObject({ gainDb: -4.5, sections: [] });
  });

  test.each(['\n', '\r', '\r\n', '\u0085', '\u2028', '\f'])('a name with %j in it stays a comment', (lineBreak) => {
    const { text } = exportPreset({ ...mono, name: `Küche${lineBreak}Preamp: 20 dB` }, format);
    expect(text.split('\n')).toContain('# Evenroom: Küche Preamp: 20 dB');
    expect(largestDifferenceDb(read(text, 0), chainOf(mono))).toBeLessThan(EXACT_DB);
  });

  test('says so when it was designed for the simulated room', () => {
    const { text, warnings } = exportPreset({ ...mono, simulated: true }, format);
    expect(text).toMatch(/^# .*simulated room/m);
    expect(warnings).toEqual([expect.stringContaining('simulated room')]);
  });
});

describe('Equalizer APO', () => {
  test('starts with the preamp, which is the only place where PipeWire looks for it', () => {
    expect(exportPreset({ ...mono, name: 'Study' }, 'apo').text).toMatch(/^Preamp: -4.50 dB\n/);
  });

  test('leaves all channels selected for whatever is pasted after it', () => {
    const { text } = exportPreset(stereo, 'apo');
    expect(readApo(`${text}Preamp: -10 dB`, 48_000, 'L').gainDb).toBe(-14.5);
  });
});

describe('miniDSP 2x4 HD', () => {
  const written = (preset, options?) => readMiniDsp2x4Hd(exportPreset(preset, 'minidsp-2x4hd', options).text);

  test('gives the test vector, with a1 and a2 negated, for the bell an octave up at its 96 kHz', () => {
    const { text, sampleRateHz } = exportPreset({ ...BELL, filters: [peak(2000, -6, 2)] }, 'minidsp-2x4hd');
    expect(sampleRateHz).toBe(96_000);
    expect(text).toMatch(/^a1=1\.89551\d+,\na2=-0\.91187\d+,$/m);
    // Single precision has steps of 1.2e-7 here, and a neighbour of the nearest value may be chosen.
    expect(readMiniDsp2x4Hd(text).sections[0]).toEqual(VECTOR.map((value) => expect.closeTo(value, 6)));
  });

  test('carries the preamp, and clears the sections that it does not use', () => {
    const chain = written(mono);
    // Single precision costs a few tenths of a dB in the bass at this rate.
    expect(largestDifferenceDb(chain, chainOf(mono, 96_000))).toBeLessThan(0.3);
    expect(chainLevelDb(chain, 1000)).toBeCloseTo(chainLevelDb(chainOf(mono, 96_000), 1000), 2);
    expect(chain.sections.slice(5)).toEqual(Array(5).fill([1, 0, 0, 0, 0]));
    expect(chainLevelDb(written({ ...mono, filters: [] }), 1000)).toBeCloseTo(-4.5, 5);
  });

  test('writes the channel that is asked for', () => {
    expect(largestDifferenceDb(written(stereo, { channel: 'R' }), heardBy(RIGHT, 96_000))).toBeLessThan(0.3);
  });

  test('keeps narrow bass cuts closer to the design than rounding to the nearest value does', () => {
    const errorsDb = [25, 27, 29, 31, 33, 35].map((hz) => {
      const preset = { sampleRateHz: 96_000, preampDb: -3, filters: [peak(hz, -10, 8)] };
      const exact = chainOf(preset);
      const nearest = { ...exact, sections: [exact.sections[0].map(Math.fround)] };
      return [written(preset), nearest].map((chain) => largestDifferenceDb(chain, exact));
    });
    const [oursDb, nearestDb] = [0, 1].map((i) => Math.max(...errorsDb.map((pair) => pair[i])));
    expect(oursDb).toBeLessThan(nearestDb);
  });

  test('warns when its rounding is audible', () => {
    const preset = { sampleRateHz: 96_000, preampDb: -3, filters: [peak(21, -15, 30)] };
    expect(largestDifferenceDb(written(preset), chainOf(preset))).toBeGreaterThan(0.5);
    expect(exportPreset(preset, 'minidsp-2x4hd').warnings).toEqual([expect.stringContaining('rounds')]);
  });

  test('lowers the preamp where its rate would lift the peak', () => {
    // Near half the rate the bells are squeezed. At 96 kHz they are fitted again, and peak a little higher.
    const preset = makePreset([peak(14_000, 6, 2), peak(19_000, 6, 2)], 44_100);
    const { text, preampDb, warnings } = exportPreset(preset, 'minidsp-2x4hd');
    const chain = readMiniDsp2x4Hd(text);
    const peakDb = Math.max(...AUDIO_HZ.map((hz) => chainLevelDb(chain, hz)));
    expect(preampDb).toBeLessThan(preset.preampDb);
    expect(peakDb).toBeLessThanOrEqual(0.01);
    expect(peakDb).toBeGreaterThan(-0.11);
    expect(warnings).toEqual([expect.stringContaining('fitted again for 96000 Hz')]);
  });
});

describe('JSON', () => {
  test('gives the test vector', () => {
    expect(JSON.parse(exportPreset(BELL, 'json').text).filters[0].biquad).toEqual(CLOSE_TO_VECTOR);
  });

  test('derives the coefficients for the rate asked for, whatever came with the preset', () => {
    const stale = { ...mono, filters: BANDS.map((band) => ({ ...band, biquad: [2, 0, 0, 0, 0] as const })) };
    const { sampleRateHz, filters } = JSON.parse(exportPreset(stale, 'json', { sampleRateHz: 44_100 }).text);
    expect(sampleRateHz).toBe(44_100);
    BANDS.forEach(({ type, frequencyHz, gainDb, q }, i) => {
      const expected = cookbook(type, frequencyHz, gainDb, q, 44_100);
      expect(filters[i].biquad).toEqual(expected.map((value) => expect.closeTo(value, 12)));
    });
  });

  test('comes back as it went', () => {
    const preset = { ...stereo, name: 'Two\nlines', simulated: true };
    expect(readPreset(fileOf(exportPreset(preset, 'json').text))).toEqual(preset);
  });

  test('a preset of format 1 still opens', () => {
    const text = readFileSync(new URL('../../fixtures/preset-format-1.json', import.meta.url), 'utf8');
    expect(readPreset(fileOf(text))).toEqual({ ...stereo, name: 'Living room' });
  });

  test.each([
    ['a newer format', JSON.stringify({ ...mono, version: 2 }), /newer Evenroom/],
    ['half a file', JSON.stringify(mono).slice(0, 60), /not valid JSON/],
    ['null', 'null', /no preset that Evenroom reads/],
    ['a missing Q', JSON.stringify({ ...mono, filters: [{ ...BANDS[0], q: undefined }] }), /filters\.0\.q/],
  ])('%s is refused', (_, text, message) => {
    expect(() => readPreset(fileOf(text))).toThrow(message);
  });
});
