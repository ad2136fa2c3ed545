import { describe, expect, test } from 'vitest';
import { settingsFor } from '../../../src/design/options.ts';
import { builtInDevice, completeDevice, DEVICES, readDevice, takesBands } from '../../../src/devices/profiles/index.ts';
import { refitPreset } from '../../../src/devices/profiles/refit.ts';
import { exportDesign } from '../../../src/devices/export.ts';
import { designEq, designStereoEq, exportPreset, type Filter } from '../../../src/index.ts';
import { AUDIO_HZ, chainLevelDb, impulseOf, readMiniDsp2x4Hd } from '../../support/consumers.ts';
import { octaveGrid, spreadOf } from '../../support/curves.ts';
import { CUTS, filter, meant, mono, peak, ROOM } from './presets.ts';
import { tableReader, tableRows, wordsReader } from './readers.ts';

const FAULTS = [peak(41.3, 13, 7), peak(73, 7.1, 5), peak(96, 5, 4), peak(700, -4, 1), filter('highshelf', 5000, 3)];
const GRID_HZ = Float64Array.from(octaveGrid(15, 21_000, 48));

function inputOf(faults: readonly Filter[]) {
  const chain = meant(mono(faults, 80));
  const response = {
    kind: 'curve',
    frequencyHz: GRID_HZ,
    levelDb: GRID_HZ.map((hz) => chainLevelDb(chain, hz)),
  } as const;
  return { positions: [{ response }] };
}
const INPUT = inputOf(FAULTS);
const FLAT = { target: { shape: 'flat' }, effort: 'quick', smoothing: 'none' } as const;
const isWhole = (value: number) => Math.abs(value - Math.round(value)) < 0.01;
const fileOf = (profile: unknown) => ({ name: 'mine.json', bytes: Buffer.from(JSON.stringify(profile)) });

describe('designing for a device', () => {
  // The convolvers with room to spare have no limit that a design could meet.
  test.each(DEVICES.filter((one) => takesBands(one) && (one.firTaps ?? 0) < 100_000))(
    '$id takes the design as it is',
    (device) => {
      const design = designEq(INPUT, settingsFor(device, FLAT));
      expect(design.errorAfterDb).toBeLessThan(design.errorBeforeDb);
      const [{ accuracy }] = exportDesign(design, device).files;
      // A graphic EQ cannot follow a narrow cut that falls between its frequencies.
      const isGraphic = device.graphic ?? device.id === 'wavelet';
      expect(accuracy.roundingErrorDb).toBeLessThan(isGraphic ? 3 : (device.coefficients ?? device.firTaps) ? 1 : 1e-6);
    },
  );

  test('the X32 gets six peaks on its own grid, and in both channels no boost', () => {
    const device = builtInDevice('behringer-x32');
    const design = designStereoEq(INPUT, inputOf(FAULTS.slice(1)), settingsFor(device, FLAT));
    for (const { filters } of design.channels) {
      expect(filters.length).toBeLessThanOrEqual(6);
      for (const { type, frequencyHz, gainDb, q } of filters) {
        const places = [(200 * Math.log10(frequencyHz / 20)) / 3, 4 * gainDb, (71 * Math.log(q / 10)) / Math.log(0.03)];
        expect([type, ...places.map(isWhole)]).toEqual(['peak', true, true, true]);
      }
      const chain = meant(mono(filters, 0));
      expect(Math.max(...AUDIO_HZ.map((hz) => chainLevelDb(chain, hz)))).toBeLessThan(0.01);
    }
  });

  test("the DCX2496's narrowest cut is wider the deeper it is", () => {
    const design = designEq(INPUT, settingsFor(builtInDevice('behringer-dcx2496'), FLAT));
    const rows = tableRows(exportPreset(design, 'behringer-dcx2496').text);
    expect(Math.max(...rows.map(({ q }) => q))).toBe(10);
    expect(rows.every(({ q }) => isWhole(20 * Math.log10(q)))).toBe(true);
    expect(design.filters[0].q).toBeCloseTo(10 / 10 ** (-design.filters[0].gainDb / 40), 6);
  });

  test('the search on coarse steps beats rounding afterwards', () => {
    const limits = { label: 'Coarse', bands: 5, types: ['peak'] };
    const coarse = completeDevice({
      ...limits,
      frequencyHz: { min: 20, max: 20_480, logSteps: 60 },
      gainDb: { min: -18, max: 18, step: 1 },
      q: { min: 0.25, max: 16, logSteps: 12 },
    });
    const settings = { ...FLAT, guards: false, peakQ: [0.25, 16], bandGainDb: [-18, 18] } as const;
    const errorOf = (preset) => {
      const chain = tableReader()(exportPreset(preset, 'table', { device: coarse }).text, 48_000, 0);
      const faults = meant(mono(FAULTS));
      return spreadOf(AUDIO_HZ.map((hz) => chainLevelDb(chain, hz) + chainLevelDb(faults, hz)));
    };
    const afterwards = errorOf(designEq(INPUT, settingsFor(completeDevice(limits), settings)));
    expect(errorOf(designEq(INPUT, settingsFor(coarse, settings)))).toBeLessThan(0.95 * afterwards);
  });

  test('settings that contradict the device are refused', () => {
    const device = builtInDevice('minidsp-2x4hd');
    expect(() => designEq(INPUT, { device })).toThrow(/runs at 96000 Hz, not 48000/);
    expect(() => designEq(INPUT, { device, sampleRateHz: 96_000, bands: 11 })).toThrow(/holds 10 bands/);
    const bass = settingsFor(builtInDevice('cmsis-q15'), { rangeHz: [20, 200] });
    expect(() => designEq(INPUT, bass)).toThrow(/no bands between 20 Hz and 200 Hz/);
  });

  test('a preset that does not fit is fitted again from its own curve', () => {
    const device = builtInDevice('wiim');
    expect(() => exportPreset(mono(ROOM), 'wiim')).toThrow(/no preamp/);
    const { preset, errorDb } = refitPreset(mono(ROOM), device);
    const [old, refitted] = [meant(mono(ROOM)), tableReader()(exportPreset(preset, 'wiim').text, 48_000, 0)];
    expect(spreadOf(AUDIO_HZ.map((hz) => chainLevelDb(refitted, hz) - chainLevelDb(old, hz)))).toBeLessThan(0.15);
    expect(errorDb).toBeLessThan(0.5);
  });
});

describe("a profile of the user's own", () => {
  test.each(DEVICES)('can start as a copy of $id', (device) => {
    const standing = { id: `own:${device.label}`, confirmation: 'unconfirmed', evidence: expect.any(String) };
    expect(readDevice(fileOf(device))).toEqual({ ...device, ...standing });
  });

  test('takes from its format what it leaves out', () => {
    const device = readDevice(
      fileOf({ label: 'Old 2x4', format: 'minidsp-2x4hd', sampleRateHz: 48_000, coefficients: '5.23' }),
    );
    const [{ text, sampleRateHz }] = exportDesign(mono(CUTS), device).files;
    expect(sampleRateHz).toBe(48_000);
    expect(
      readMiniDsp2x4Hd(text)
        .sections.flat()
        .every((value) => isWhole(value * 2 ** 23)),
    ).toBe(true);
  });

  test.each([
    [{ bands: 3 }, /"label"/],
    [{ label: 'A', band: 3 }, /"band"/],
    [{ label: 'A', gainDb: { min: 3, max: -3 } }, /"gainDb"/],
    [{ label: 'A', q: { min: 1, max: 2, step: 0.1, logSteps: 4 } }, /only one of/],
    [{ label: 'A', coefficients: '40.2' }, /"coefficients"/],
    [{ label: 'A', format: 'nothing' }, /no device or format "nothing"/],
    [{ label: 'A', format: 'rew', types: ['peak', 'notch'] }, /"types" that the format "rew" cannot hold/],
    [{ label: 'A', format: 'sox', channels: 2 }, /"channels"/],
    // Its file has no place for a shelf's Q.
    [{ label: 'A', format: 'hifiberry', shelfQ: { min: 0.3, max: 2 } }, /"shelfQ"/],
    [{ label: 'A', format: 'adau1701', coefficients: 'float32' }, /"coefficients"/],
  ])('%j is refused', (profile, message) => {
    expect(() => readDevice(fileOf(profile))).toThrow(message);
  });
});

describe("a fixed-point device's figures", () => {
  const [bass] = [mono([peak(30, -10, 8)], 0)];

  test('the rounding error is that of the words in the file', () => {
    const { text, accuracy } = exportPreset(bass, 'adau1701', { sampleRateHz: 96_000 });
    const [stored, exact] = [wordsReader(23, 'b0 b1 b2 a1 a2')(text, 96_000, 0), meant(bass, 0, 96_000)];
    const errorOf = (chain) =>
      Math.max(...octaveGrid(20, 200, 96).map((hz) => Math.abs(chainLevelDb(chain, hz) - chainLevelDb(exact, hz))));
    expect(accuracy.roundingErrorDb).toBeCloseTo(errorOf(stored), 2);
    const nearest = exact.sections[0].map((value) => Math.round(value * 2 ** 23) / 2 ** 23);
    expect(errorOf(stored)).toBeLessThanOrEqual(errorOf({ ...exact, sections: [nearest] }));
  });

  test("the noise is a last bit's, raised by the gain of the feedback", () => {
    const preset = mono([peak(200, -6, 2)], 0);
    const [, , , a1, a2] = meant(preset).sections[0];
    const feedback = impulseOf({ rateHz: 48_000, gainDb: 0, sections: [[1, 0, 0, a1, a2]] }, 20_000);
    const power = (feedback.reduce((sum, value) => sum + value * value, 0) * 2 ** -46) / 12;
    // The simulation hears about 70 independent stretches of this narrow noise, so it scatters by half a dB.
    expect(Math.abs(exportPreset(preset, 'adau1701').accuracy.noiseDbfs! - 10 * Math.log10(2 * power))).toBeLessThan(
      1.5,
    );
  });

  test('noise and overflow are warned of where they matter, and only there', () => {
    expect(exportPreset(mono([peak(1000, -6, 2)], 0), 'adau1701')).toMatchObject({
      warnings: [],
      accuracy: { overflowMarginDb: expect.closeTo(20 * Math.log10(16), 2) },
    });
    expect(exportPreset(bass, 'adau1701').warnings).toContainEqual(expect.stringMatching(/adds noise at -\d+ dBFS/));
    const { accuracy, warnings } = exportPreset(bass, 'cmsis-q31');
    const sum = impulseOf(meant(bass), 100_000).reduce((total, value) => total + Math.abs(value), 0);
    // One guard bit.
    expect(accuracy.worstCaseMarginDb).toBeCloseTo(20 * Math.log10(2 / sum), 1);
    expect(warnings).toEqual([]);
  });
});
