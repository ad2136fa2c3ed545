import { describe, expect, test } from 'vitest';
import { exportDesign } from '../../../src/devices/export.ts';
import { exportPreset, makePreset, readPreset, type Preset } from '../../../src/index.ts';
import { AUDIO_HZ, chainLevelDb, readApo, readMiniDsp2x4Hd } from '../../support/consumers.ts';
import { cookbookDb } from '../../support/cookbook.ts';
import { filter, peak } from './presets.ts';

const worstDb = (differenceDb: (hz: number) => number) => Math.max(...AUDIO_HZ.map((hz) => Math.abs(differenceDb(hz))));
/** A Butterworth filter through the bilinear transform. */
function butterworthDb(side: 1 | -1, order: number, cornerHz: number, hz: number, rateHz: number) {
  const ratio = Math.tan((Math.PI * hz) / rateHz) / Math.tan((Math.PI * cornerHz) / rateHz);
  return -10 * Math.log10(1 + ratio ** (2 * order * side));
}

describe('what a file cannot hold', () => {
  const crossover = (delayMs: number, hz = 300, rateHz = 96_000) =>
    makePreset([], rateHz, [
      { name: '1', gainDb: -3, inverted: true, filters: [filter('lowpass', hz)] },
      { name: '2', gainDb: 0, delayMs, filters: [filter('highpass', hz)] },
    ]);

  test("is listed for every output, and the filters, gain and polarity stay in a miniDSP's files", () => {
    const { files, byHand, notices } = exportDesign(crossover(9.5), 'minidsp-2x4hd');
    expect(byHand).toEqual([
      { channel: '1', delayMs: 0, inverted: false, gainDb: 0 },
      { channel: '2', delayMs: 9.5, inverted: false, gainDb: 0 },
    ]);
    expect(notices).toMatchObject([{ code: 'by-hand', text: expect.stringContaining('9.5 ms on output 2') }]);
    const [low, high] = files.map(({ text }) => readMiniDsp2x4Hd(text));
    expect(low.sections[0][0]).toBeLessThan(0);
    for (const hz of [100, 300, 900]) {
      expect(chainLevelDb(low, hz)).toBeCloseTo(butterworthDb(1, 2, 300, hz, 96_000) - 3, 1);
      expect(chainLevelDb(high, hz)).toBeCloseTo(butterworthDb(-1, 2, 300, hz, 96_000), 1);
    }
  });

  test('is nothing where the file holds it all', () => {
    expect(exportDesign(crossover(0), 'minidsp-2x4hd').byHand).toEqual([]);
    expect(exportDesign(crossover(9.5), 'camilladsp').byHand).toEqual([]);
  });

  test('is the gain and the polarity too, on a console', () => {
    const channels = [{ name: 'R', gainDb: -2, delayMs: 1.25, inverted: true, filters: [peak(100, -4, 2)] }];
    expect(exportDesign(makePreset([], 48_000, channels), 'behringer-x32').byHand).toEqual([
      { channel: 'R', delayMs: 1.25, inverted: true, gainDb: -2 },
    ]);
    const untimed = makePreset([], 48_000, [{ ...channels[0], delayMs: 0, inverted: false }]);
    expect(exportDesign(untimed, 'behringer-x32').byHand).toEqual([{ channel: 'R', gainDb: -2 }]);
  });

  test("is a FIR filter's latency, for the outputs that do not play through it", () => {
    const channels = [{ name: 'C', filters: [], taps: Float64Array.from({ length: 128 }, (_, i) => Number(i === 96)) }];
    const fir = { sampleRateHz: 48_000, preampDb: 0, latencyMs: 2, channels };
    const { byHand } = exportDesign(fir, 'wav');
    expect(byHand).toEqual([{ forOthers: true, delayMs: 2 }]);
    expect(() => exportDesign(fir, 'wiim')).toThrow(/WiiM takes no FIR filter. Choose from apo/);
  });

  test.each([
    ['minidsp-2x4hd', 81, /delay of 81 ms of channel 2. It delays by 80 ms at most/],
    ['easyeffects', 1, /inverted polarity of channel 1/],
    ['behringer-x32', 1, /cannot take the low-pass/],
  ])('is refused where %s cannot take it by hand either', (id, delayMs, message) => {
    expect(() => exportDesign(crossover(delayMs), id)).toThrow(message);
  });

  test('a high-pass is refused, and never left to the hand', () => {
    expect(() => exportDesign(crossover(1), 'behringer-x32', { channel: '2' })).toThrow(/cannot take the high-pass/);
  });

  test('a crossover keeps its slopes at another rate', () => {
    const { notices } = exportDesign(crossover(0, 2500, 48_000), 'minidsp-2x4hd');
    expect(notices).toEqual([]);
  });
});

describe('another sample rate', () => {
  const TREBLE = [peak(60, -6, 4), peak(9000, -5, 1.5), peak(14_000, -6, 2), filter('highshelf', 10_000, -4)];
  const biquads = Buffer.from(exportPreset(makePreset(TREBLE, 96_000), 'minidsp-2x4hd').text);
  const read = readPreset({ name: 'biquads.txt', bytes: biquads }, { sampleRateHz: 96_000 });
  const asks = expect.objectContaining({ remedy: 'give-device-rate' });

  test.each([44_100, 48_000])('96 kHz biquads keep their curve at %i Hz', (sampleRateHz) => {
    expect(worstDb((hz) => cookbookDb(TREBLE, hz, sampleRateHz) - cookbookDb(TREBLE, hz, 96_000))).toBeGreaterThan(1);
    const { files, notices } = exportDesign(read, 'apo', { sampleRateHz });
    const chain = readApo(files[0].text, sampleRateHz);
    expect(worstDb((hz) => chainLevelDb(chain, hz) - files[0].preampDb - cookbookDb(TREBLE, hz, 96_000))).toBeLessThan(
      0.2,
    );
    expect(notices).toMatchObject([{ code: 'fitted-for-rate', values: { fromHz: 96_000, toHz: sampleRateHz } }]);
  });

  test('a conversion asks for the rate where a guess would be heard, and only there', () => {
    for (const id of ['apo', 'adau1701']) expect(() => exportDesign(read, id, { isConverted: true })).toThrow(asks);
    expect(exportDesign(makePreset([TREBLE[0]], 96_000), 'apo', { isConverted: true }).notices).toEqual([]);
  });

  test('bands that cannot follow are refused', () => {
    const device = { label: 'One band', bands: 1 } as never;
    const preset = makePreset([peak(18_000, -12, 0.7)], 96_000);
    expect(() => exportDesign(preset, device, { sampleRateHz: 44_100 })).toThrow(/At 44100 Hz their best fit differs/);
  });

  test('a first-order high-pass, which Equalizer APO takes as coefficients, acts at every rate', () => {
    const { text } = exportPreset(makePreset([filter('highpass1', 2000)], 48_000), 'apo');
    const back = readPreset({ name: 'apo.txt', bytes: Buffer.from(text) });
    expect(back).toMatchObject({ filters: [{ type: 'highpass1' }], warnings: [expect.stringMatching(/other sample/)] });
    for (const rateHz of [44_100, 48_000, 192_000]) {
      const chain = readApo(text, rateHz);
      expect(worstDb((hz) => chainLevelDb(chain, hz) - butterworthDb(-1, 1, 2000, hz, rateHz))).toBeLessThan(0.001);
    }
  });

  test('raw coefficients of a Linkwitz transform are carried to the rate that is named', () => {
    const section = (hz: number, q: number) => {
      const k = Math.tan((Math.PI * hz) / 96_000);
      return [k * k + k / q + 1, 2 * (k * k - 1), k * k - k / q + 1];
    };
    const [zeros, [a0, ...poles]] = [section(60, 1.1), section(35, 0.6)];
    const biquad = [...zeros, ...poles].map((value) => value / a0);
    const raw = { sampleRateHz: 96_000, preampDb: -10, filters: [{ type: 'biquad', biquad, sampleRateHz: 96_000 }] };
    const power = (hz: number, cornerHz: number, q: number) =>
      (cornerHz ** 2 - hz ** 2) ** 2 + ((hz * cornerHz) / q) ** 2;
    expect(() => exportPreset(raw as unknown as Preset, 'camilladsp')).toThrow(asks);
    const chain = readApo(exportPreset(raw as unknown as Preset, 'apo', { sampleRateHz: 48_000 }).text, 48_000);
    expect(
      worstDb((hz) => chainLevelDb(chain, hz) + 10 - 10 * Math.log10(power(hz, 60, 1.1) / power(hz, 35, 0.6))),
    ).toBeLessThan(0.01);
  });
});
