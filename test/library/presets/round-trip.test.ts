import { describe, expect, test } from 'vitest';
import { bandBiquad, cascadeLevelDb } from '../../../src/filters/biquad.ts';
import { makePreset, pathsOf, type Filter, type Preset } from '../../../src/filters/preset.ts';
import { exportPreset } from '../../../src/devices/write/index.ts';
import { BANDS_FORMATS } from '../write/formats.ts';
import { read } from './samples.ts';

const filter = (type: Filter['type'], frequencyHz: number, q: number, gainDb = 0) => ({ type, frequencyHz, q, gainDb });
const CUTS = [filter('peak', 63.125, 2, -6), filter('peak', 1000, 1, -3)];

/** Each format must give back what its writer predicts, within the rounding of its figures and coefficients. */
function expectRoundTrip(preset: Preset, id: string, toleranceDb = 0.05) {
  const { text, sampleRateHz, prediction } = exportPreset(preset, id);
  const back = read(text, { sampleRateHz }).preset;
  expect(pathsOf(back)).toHaveLength(prediction.length);
  pathsOf(back).forEach(({ filters, preampDb }, k) => {
    const { frequencyHz, levelDb } = prediction[k];
    const biquads = filters.map((one) => bandBiquad(one, sampleRateHz));
    const errorsDb = cascadeLevelDb(biquads, frequencyHz, sampleRateHz).map((db, i) =>
      Math.abs(db + preampDb - levelDb[i]),
    );
    expect(Math.max(...errorsDb)).toBeLessThan(toleranceDb);
  });
  return back;
}

/** FIR filters have no bands, and a chip's words and source code are not presets that people exchange. */
const READABLE = BANDS_FORMATS.filter(
  ({ id, takes }) =>
    takes === 'parameters' || takes === 'curve' || (takes === 'coefficients' && id.startsWith('minidsp')),
);

test.each(READABLE)('$id comes back', ({ id, takes, graphic }) => {
  const preset = makePreset(graphic ? [filter('peak', 63, graphic.q, -6)] : CUTS, 48_000);
  expectRoundTrip(preset, id, takes === 'parameters' ? 0.05 : 0.25);
});

describe('channels with delay and polarity, and every kind of filter', () => {
  const left = [
    filter('lowshelf', 100, 0.6, 3),
    filter('highpass', 120, 0.9),
    filter('allpass', 80, 0.5),
    filter('lowshelf1', 300, 1, -2),
  ];
  const right = [filter('highshelf', 4000, 0.8, -2), filter('lowpass', 15_000, 0.6), filter('notch', 2200, 8)];
  const stereo = makePreset(CUTS, 48_000, [
    { name: 'L', gainDb: -1.5, delayMs: 2.5, filters: left },
    { name: 'R', gainDb: 0, inverted: true, filters: right },
  ]);

  test.each(['apo', 'camilladsp', 'camilladsp-2', 'ffmpeg', 'pipewire-1.4', 'table', 'json'])('in %s', (id) => {
    // PipeWire's prediction includes its single precision, which the file's figures do not.
    const [first, second] = expectRoundTrip(stereo, id, id === 'pipewire-1.4' ? 0.25 : 0.05).channels!;
    expect([first.delayMs, Boolean(first.inverted), second.delayMs ?? 0, second.inverted]).toEqual([
      2.5,
      false,
      0,
      true,
    ]);
  });

  test('one channel in sox', () => {
    const { text } = exportPreset(stereo, 'sox', { channel: 'R' });
    const { filters, channels } = read(text).preset;
    expect(filters).toEqual(expect.arrayContaining([...CUTS, ...right].map((one) => expect.objectContaining(one))));
    expect(channels![0].inverted).toBe(true);
  });
});

test.each(['apo', 'camilladsp', 'rew', 'table', 'json'])(
  'a preset for the simulated room is still one after %s',
  (id) => {
    const { text } = exportPreset({ ...makePreset(CUTS, 48_000), simulated: true }, id);
    expect(read(text).preset.simulated).toBe(true);
  },
);

test.each(['LFE', 'SL', '3', 'TFL'])('the delayed channel %s comes back from its branch in FFmpeg', (name) => {
  const preset = makePreset([], 48_000, [{ name, gainDb: -1, delayMs: 2.5, filters: CUTS }]);
  expect(expectRoundTrip(preset, 'ffmpeg').channels).toMatchObject([{ name, delayMs: 2.5 }]);
});
