import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { differenceOf } from '../../main/camilladsp/difference.ts';
import { lostHighpasses } from '../../main/camilladsp/highpasses.ts';
import { withoutPart, withPreset } from '../../main/camilladsp/merge.ts';
import { makePreset } from '../../src/filters/preset.ts';
import { partOf } from '../../src/devices/read/part.ts';
import { exportPreset } from '../../src/devices/write/index.ts';

// Each filter is known by its frequency.
const cut = (frequencyHz: number) => ({ type: 'peak', frequencyHz, q: 3, gainDb: -6 });
const pass = (type: string, frequencyHz: number) => ({ type, frequencyHz, q: Math.SQRT1_2, gainDb: 0 });
const forAll = (...filters) => makePreset(filters, 48_000);
const forEach = (channels: object) =>
  makePreset(
    [],
    48_000,
    Object.entries(channels).map(([name, own]) => ({
      name,
      gainDb: 0,
      ...(Array.isArray(own) ? { filters: own } : own),
    })),
  );
const STEREO = forEach({ L: [cut(41)], R: [cut(42)] });
const TWO_WAY = forEach({ 1: [pass('lowpass', 2001)], 2: [pass('highpass', 2002)] });
const SUBS = forEach({ 3: [cut(33)], 4: { filters: [cut(34)], delayMs: 2 } });

/** `sources` lists the inputs of each output. */
function system(inputs: number, sources?: number[][], type = 'CoreAudio') {
  const mapping = sources?.map((some, dest) => ({ dest, sources: some.map((channel) => ({ channel })) }));
  return {
    devices: {
      samplerate: 48_000,
      capture: { type, channels: inputs },
      playback: { type, channels: sources?.length ?? inputs },
    },
    mixers: sources && { route: { channels: { in: inputs, out: sources.length }, mapping } },
    pipeline: sources ? [{ type: 'Mixer', name: 'route' }] : [],
  };
}
const SPLIT = system(2, [[0], [1], [0], [1]]);
const SUMMED = system(2, [[0], [1], [0, 1], [0, 1]]);
const SWAPPED = system(2, [[1], [0]]);

/** The frequencies of the filters on the way to each output. */
function heard({ devices, pipeline, mixers, filters }) {
  let channels: number[][] = Array.from({ length: devices.capture.channels }, () => []);
  for (const { name, names, channel, channels: some = [channel] } of pipeline) {
    if (name) channels = mixers[name].mapping.map(({ sources }) => sources.flatMap((one) => channels[one.channel]));
    else for (const k of some) channels[k].push(...names.flatMap((one) => filters[one].parameters.freq ?? []));
  }
  return channels.map((frequencies) => frequencies.sort((a, b) => a - b));
}

describe.each(['2.0.3', '4.1.3'])('in version %s', (version) => {
  const push = (config, preset, options = {}) => withPreset(config, preset, { version, ...options });
  const pushed = (config, ...presets) => presets.reduce((before, preset) => push(before, preset).next, config);

  test('a revised EQ replaces the EQ, and leaves the crossover and the subwoofers', () => {
    const before = pushed(SPLIT, STEREO, TWO_WAY, SUBS);
    const after = pushed(before, { ...forAll(cut(50), pass('highpass', 25)), name: 'Another name' });
    expect(heard(before)).toEqual([
      [41, 2001],
      [42, 2002],
      [33, 41],
      [34, 42],
    ]);
    expect(heard(after)).toEqual([
      [25, 50, 2001],
      [25, 50, 2002],
      [25, 33, 50],
      [25, 34, 50],
    ]);
    expect(differenceOf(before, after).filter(({ change }) => change !== 'keeps')).toMatchObject([
      { change: 'removes', part: 'eq', outputs: [1, 2, 3, 4] },
      { change: 'adds', part: 'eq', outputs: [1, 2, 3, 4] },
    ]);
    expect(lostHighpasses(before, after)).toEqual([]);
    expect(lostHighpasses(after, before)).toHaveLength(4);
    expect(pushed(after, TWO_WAY)).toEqual(after);
    expect(withoutPart(after, undefined)).toEqual({ ...SPLIT, filters: {} });
  });

  test("an EQ for some channels leaves the others' EQ", () => {
    const centre = forEach({ C: [cut(43)] });
    expect(heard(pushed(system(4), STEREO, centre, forEach({ R: [cut(52)] })))).toEqual([[41], [52], [43], []]);
    expect(heard(pushed(system(4), forAll(cut(50)), centre))).toEqual([[50], [50], [43], [50]]);
    const outputs = forEach({ 3: [cut(33)], 4: [cut(34)] });
    expect(heard(pushed(SPLIT, outputs, STEREO))).toEqual([[41], [42], [33, 41], [34, 42]]);
    expect(heard(pushed(system(2, [[0], [1]]), STEREO, forEach({ 2: [cut(52)] })))).toEqual([[41], [52]]);
  });

  test('left and right reach every way of their loudspeaker', () => {
    expect(heard(pushed(system(2, [[0], [0], [1], [1]]), STEREO))).toEqual([[41], [41], [42], [42]]);
  });

  test('a mixer that swaps or sums is a question, which is asked once', () => {
    for (const config of [SWAPPED, SUMMED])
      expect(push(config, STEREO)).toMatchObject({ next: config, doubt: expect.any(String) });
    expect(push(SWAPPED, STEREO).doubt).toContain('input 1 to output 2; input 2 to output 1');
    expect(heard(push(SWAPPED, STEREO, { place: 'start' }).next)).toEqual([[42], [41]]);
    const { next } = push(SUMMED, STEREO, { place: 'end' });
    expect(heard(pushed(next, forEach({ L: [cut(51)], R: [cut(52)] })))).toEqual([[51], [52], [], []]);
    expect(heard(push(next, STEREO, { place: 'start' }).next)).toEqual([[41], [42], [41, 42], [41, 42]]);
  });

  test('a subwoofer is an output only where a mixer makes one', () => {
    const bass = forEach({ L: [pass('highpass', 81)], R: [pass('highpass', 82)], LFE: [pass('lowpass', 80)] });
    expect(heard(pushed(SUMMED, bass))).toEqual([[81], [82], [], [80]]);
    expect(push(SPLIT, bass).doubt).toMatch(/inputs or outputs/);
    expect(() => push(system(2), bass)).toThrow(/only outputs 1 and 2, so it has no channel LFE/);
    expect(() => push(system(6, undefined, 'Alsa'), bass)).toThrow(/ALSA/);
  });

  /** As a push left it when names did not yet tell the part. */
  function unlabelled(config, ...sides: [tag: string, parameters: object][]) {
    const filters = Object.fromEntries(
      sides.map(([tag, parameters]) => [`evenroom_${tag}_1`, { type: 'Biquad', parameters }]),
    );
    const steps = Object.keys(filters).map((name, k) => ({ type: 'Filter', channels: [k], names: [name] }));
    return {
      ...config,
      filters: { ...filters, evenroom_gain: { type: 'Gain', parameters: { gain: -1 } } },
      pipeline: [{ type: 'Filter', channels: [0, 1], names: ['evenroom_gain'] }, ...steps, ...config.pipeline],
    };
  }

  test('filters with the earlier names are told by what they do', () => {
    const peak = { type: 'Peaking', freq: 99, gain: -3, q: 2 };
    const eq = pushed(unlabelled(SPLIT, ['L', peak], ['R', peak]), STEREO);
    expect(eq).toEqual(pushed(SPLIT, STEREO));
    const side = (type: string) => ({ type, freq: 1999, q: 0.7 });
    const crossover = (config) => unlabelled(config, ['out1', side('Lowpass')], ['out2', side('Highpass')]);
    expect(heard(pushed(crossover(system(2)), STEREO))).toEqual([
      [41, 1999],
      [42, 1999],
    ]);
    const moved = pushed(crossover(SPLIT), TWO_WAY);
    expect(heard(moved)).toEqual([[2001], [2002], [], []]);
    expect(lostHighpasses(crossover(SPLIT), moved)).toEqual(['Output 4 loses its high-pass at 2 kHz.']);
  });
});

test.each([
  ['eq', forAll(pass('highpass', 30))],
  ['eq', forEach({ 2: [pass('highpass', 1500), cut(5000)] })],
  ['eq', forEach({ L: [cut(41)], R: { filters: [cut(42)], delayMs: 1 } })],
  ['crossover', forEach({ 1: [pass('lowpass', 2000), cut(300)], 2: [pass('highpass', 2000)] })],
  ['eq', forEach({ 1: [cut(41)], 2: { filters: [cut(42)], gainDb: -1 } })],
  ['subwoofers', SUBS],
  ['alignment', forEach({ L: [], R: [] })],
  ['alignment', forEach({ L: [], R: { filters: [], delayMs: 1 } })],
])('a preset is told to be the %s', (part, preset) => expect(partOf(preset)).toBe(part));

test("the user's own high-pass counts too, also where it is bypassed, routed round or a convolution", () => {
  const combo = { type: 'BiquadCombo', parameters: { type: 'LinkwitzRileyHighpass', freq: 2500, order: 4 } };
  for (const mine of [combo, { type: 'Conv', parameters: { type: 'Wav', filename: 'tweeter.wav' } }]) {
    const step = { type: 'Filter', channels: [1], names: ['mine'] };
    const before = { ...system(2), filters: { mine }, pipeline: [step] };
    const lost = (after) => lostHighpasses(before, { ...before, ...after });
    expect(lost({ pipeline: [{ ...step, bypassed: true }] })).toEqual([expect.stringMatching(/^Output 2 loses/)]);
    expect(lost({ mixers: SWAPPED.mixers, pipeline: [step, ...SWAPPED.pipeline] })).toHaveLength(1);
    expect(lost({ filters: { renamed: mine }, pipeline: [{ ...step, names: ['renamed'] }] })).toEqual([]);
  }
});

test('no two exported fragments share a name', () => {
  const presets = [STEREO, TWO_WAY, SUBS, forAll(cut(50)), forAll(cut(51))];
  const names = presets.flatMap((preset) => Object.keys(parse(exportPreset(preset, 'camilladsp').text).filters));
  expect(new Set(names).size).toBe(names.length);
});
