import { describe, expect, test } from 'vitest';
import { BANDS_FORMATS } from './formats.ts';
import { exportPreset, type Band, type Preset } from '../../../src/index.ts';

const BAND: Band = { type: 'peak', frequencyHz: 100, gainDb: -3, q: 2 };
const presetOf = (...changes: Partial<Band>[]): Preset => ({
  sampleRateHz: 48_000,
  preampDb: 0,
  filters: changes.map((change) => ({ ...BAND, ...change })),
});
const refusal = (code: string, message: RegExp) =>
  expect.objectContaining({ name: 'EvenroomError', code, message: expect.stringMatching(message) });

describe.each(['apo', 'camilladsp', 'minidsp-2x4hd', 'sox', 'wav', 'table', 'json'])('%s refuses', (format) => {
  test('a preset that would clip, and names a preamp that is accepted', () => {
    const boosted = presetOf({ gainDb: 4 }, { gainDb: 2.45 });
    expect(() => exportPreset({ ...boosted, preampDb: -4 }, format)).toThrow(
      refusal('unsafe-preset', /clip by 2\.45 dB.* -6\.5 dB or lower/),
    );
    expect(exportPreset({ ...boosted, preampDb: -6.5 }, format).preampDb).toBe(-6.5);
  });

  test.each([
    ['too narrow for a grid', { frequencyHz: 1234.5, gainDb: 6, q: 900 }],
    ['below hearing', { type: 'lowshelf', frequencyHz: 5, gainDb: 6, q: 0.7 }],
    ['above hearing', { type: 'highshelf', frequencyHz: 23_000, gainDb: 6, q: 0.7 }],
    ['from the overshoot of a cutting shelf', { type: 'lowshelf', gainDb: -12, q: 3 }],
  ] as const)('a boost %s', (_, band) => {
    expect(() => exportPreset(presetOf(band), format)).toThrow(refusal('unsafe-preset', /would clip/));
  });

  test.each([24_000, 30_000])('a band at %i Hz, which is not below half the rate', (frequencyHz) => {
    expect(() => exportPreset(presetOf({ frequencyHz }), format)).toThrow(refusal('unsafe-preset', /Nyquist/));
  });

  test.each([NaN, Infinity])('%d in any field', (value) => {
    for (const field of ['frequencyHz', 'gainDb', 'q']) {
      const message = new RegExp(`filters\\.0\\.${field}`);
      expect(() => exportPreset(presetOf({ [field]: value }), format)).toThrow(refusal('unsafe-preset', message));
    }
    expect(() => exportPreset({ ...presetOf(), preampDb: value }, format)).toThrow(/preampDb/);
    expect(() => exportPreset(presetOf(), format, { sampleRateHz: value })).toThrow(refusal('bad-option', /rate/));
  });
});

test.each(BANDS_FORMATS.map(({ id }) => id))('%s refuses what would clip, or lies above Nyquist', (format) => {
  expect(() => exportPreset(presetOf({ gainDb: 4 }), format)).toThrow(refusal('unsafe-preset', /would clip/));
  expect(() => exportPreset(presetOf({ frequencyHz: 24_000 }), format)).toThrow(refusal('unsafe-preset', /Nyquist/));
});

test.each([
  ['wiim', { gainDb: -13 }, /gain in dB of the peak at 100 Hz is -13, and WiiM takes -12 to 12\. Design it again/],
  ['wiim', { gainDb: 3 }, /no preamp.* boost of 3\.00 dB.* Design it again/],
  ['behringer-dcx2496', { gainDb: -12, q: 6 }, /pole\/zero Q of the peak at 100 Hz is 11\.97/],
  ['behringer-x32', { type: 'lowshelf', q: 0.7 }, /cannot take the low shelf at 100 Hz/],
  ['pipewire', { type: 'highshelf', q: 0.5 }, /Q of the high shelf .* only 0\.707/],
  ['pipewire', { type: 'highpass', gainDb: 0, q: 0.7 }, /cannot take the high-pass/],
  ['wavelet', { type: 'allpass', gainDb: 0 }, /cannot take the all-pass/],
  ['cmsis-q15', {}, /frequency in Hz of the peak at 100 Hz/],
  ['adau1701', { type: 'highshelf', gainDb: 40, q: 0.7 }, /coefficients too large/],
  ['adau1701', { frequencyHz: 0.3, q: 1000 }, /unstable/],
  ['minidsp-fir', { frequencyHz: 30, gainDb: -15, q: 10 }, /2048 taps are too few/],
] as const)('%s refuses %j by name', (format, change, message) => {
  // The quiet band in front takes the preamp, so that the other keeps its own coefficients.
  const preset = { ...presetOf({ frequencyHz: 5000, gainDb: -0.1 }, change), preampDb: -40 };
  expect(() => exportPreset(preset, format)).toThrow(refusal('unsafe-preset', message));
});

test.each([
  ['minidsp-2x4hd', { delayMs: 2.5 }, /delay of 2\.5 ms/],
  ['easyeffects', { inverted: true }, /inverted polarity of channel L/],
] as const)('%s refuses %j, which it would drop', (format, change, message) => {
  const channels = [{ name: 'L', gainDb: 0, filters: [], ...change }];
  expect(() => exportPreset({ ...presetOf({}), channels }, format)).toThrow(refusal('unsafe-preset', message));
});

test('a raw biquad is refused where the rate is unknown or cannot carry it, or if it is unstable', () => {
  const raw = (biquad) => ({ ...presetOf(), filters: [{ type: 'biquad', biquad, sampleRateHz: 48_000 }] }) as never;
  const stable = raw([0.1, 0, 0, -0.9, 0]);
  expect(() => exportPreset(stable, 'apo')).toThrow(refusal('bad-option', /only right at 48000 Hz. Give the rate/));
  expect(exportPreset(stable, 'camilladsp', { sampleRateHz: 48_000 }).warnings).toEqual([
    expect.stringMatching(/only right at 48000 Hz/),
  ]);
  const device = { label: 'One section', format: 'minidsp-2x4hd', bands: 1 } as never;
  expect(() => exportPreset(raw([0.5, 0.3, 0.2, 0, 0]), 'minidsp-2x4hd', { device })).toThrow(
    refusal('unsafe-preset', /At 96000 Hz their best fit/),
  );
  expect(() => exportPreset(raw([0.01, 0, 0, 0, 1.5]), 'wav')).toThrow(refusal('unsafe-preset', /unstable/));
});

test('a band that the rate of the export leaves no room for is refused', () => {
  expect(() => exportPreset(presetOf({ frequencyHz: 23_000 }), 'apo', { sampleRateHz: 44_100 })).toThrow(
    refusal('unsafe-preset', /Nyquist, 22050 Hz/),
  );
});

test('clipping is judged on every channel, also on one that gets only the shared filters', () => {
  const left = { name: 'L', gainDb: -6, filters: [] } as const;
  const shared = presetOf({ gainDb: 6 });
  expect(() => exportPreset({ ...shared, channels: [left] }, 'apo')).toThrow(/clip by 6\.00 dB/);
  expect(() => exportPreset({ ...shared, channels: [left, { ...left, name: 'R', gainDb: -5 }] }, 'apo')).toThrow(
    /clip by 1\.00 dB/,
  );
  expect(exportPreset({ ...shared, channels: [left, { ...left, name: 'R' }] }, 'apo').preampDb).toBe(0);
});

describe('the miniDSP 2x4 HD refuses', () => {
  const bands = (count: number) =>
    presetOf(...Array.from({ length: count }, (_, i) => ({ frequencyHz: 200 * 1.5 ** i })));

  test('an eleventh band, also when shared bands and those of a channel add up to it', () => {
    expect(exportPreset(bands(10), 'minidsp-2x4hd').text).toContain('biquad10');
    expect(() => exportPreset(bands(11), 'minidsp-2x4hd')).toThrow(refusal('unsafe-preset', /10 bands.* has 11/));
    const split = { ...bands(6), channels: [{ name: 'L' as const, gainDb: 0, filters: bands(5).filters }] };
    expect(() => exportPreset(split, 'minidsp-2x4hd', { channel: 'L' })).toThrow(/has 11/);
  });

  test('another rate than its own', () => {
    expect(() => exportPreset(bands(1), 'minidsp-2x4hd', { sampleRateHz: 48_000 })).toThrow(
      refusal('bad-option', /runs at 96000 Hz/),
    );
  });

  test('two channels in one file', () => {
    const channels = (['L', 'R'] as const).map((name) => ({ name, gainDb: 0, filters: [] }));
    expect(() => exportPreset({ ...bands(1), channels }, 'minidsp-2x4hd')).toThrow(refusal('bad-option', /L or R/));
  });
});

test('an unknown format is refused with the known ones', () => {
  expect(() => exportPreset(presetOf(), 'nothing')).toThrow(refusal('bad-option', /apo, camilladsp/));
});
