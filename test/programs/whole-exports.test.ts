// What happens to the parts of a system that a design, or a file, does not cover.
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { designSteps, exportDesign, pipelineOf, readPipeline, readPreset } from '../../src/index.ts';
import { writePipeline } from '../../src/devices/pipeline-file.ts';
import { builtInDevice } from '../../src/devices/profiles/index.ts';
import { designOf, measured, simulatedRoom, step, systemOf } from '../library/system/support.ts';
import { lacks } from '../support/program.ts';
import { playApo, playPipeline } from '../support/routed.ts';

const bands = (...filters) => ({
  kind: 'bands',
  filters: filters.map(([type, frequencyHz, q = Math.SQRT1_2, gainDb = 0]) => ({ type, frequencyHz, q, gainDb })),
});
const strips = (...names) => names.map((name) => ({ name, blocks: [] }));
const routes = (...pairs) => pairs.map(([from, to]) => ({ from, to, blocks: [] }));
const pipeline = (outputs, rest = {}) => ({
  sampleRateHz: 48_000,
  preampDb: -20,
  inputs: strips(...outputs.map(({ name }) => name)),
  bass: [],
  outputs,
  routes: routes(...outputs.map((_, k) => [k, k])),
  ...rest,
});

test.skipIf(lacks('ffmpeg', 'ffmpeg'))('FFmpeg keeps the centre of 5.1 in 2.1, and calls the subwoofer LFE', () => {
  const twoOne = pipeline(strips('L', 'R', 'LFE'), {
    inputs: strips('L', 'R'),
    routes: routes([0, 0], [1, 1], [0, 2], [1, 2]),
  });
  const graph = exportDesign(twoOne, 'ffmpeg').files[0].text;
  const play = (...frame) => {
    const args = `-v error -f f64le -ar 48000 -ac ${frame.length} -i - -filter_complex`.split(' ');
    // The player's device is 5.1.
    const bytes = execFileSync('ffmpeg', [...args, graph, ...'-ac 6 -f f64le -'.split(' ')], {
      input: Buffer.from(Float64Array.from(frame).buffer),
    });
    return [...new Float64Array(Uint8Array.from(bytes).buffer)];
  };
  const near = (...values) => values.map((one) => expect.closeTo(one, 4));
  expect(play(1, 0.5)).toEqual(near(0.1, 0.05, 0, 0.15, 0, 0));
  const centre = (0.1 * Math.SQRT1_2) / (1 + Math.SQRT2);
  expect(play(0, 0, 1, 0, 0, 0)).toEqual(near(centre, centre, 0, 2 * centre, 0, 0));
  expect(play(1, 1, 1, 1, 1, 1)[0]).toBeCloseTo(0.1, 4);
  expect(exportDesign(twoOne, 'camilladsp').instructions.at(-1)).toMatch(/Only L and R of the stream can be heard/);
});

test('Equalizer APO leaves a channel alone where its output is free, and else mixes it in', () => {
  const stereo = { inputs: strips('L', 'R'), routes: routes([0, 0], [1, 1], [0, 2], [1, 2]) };
  /** The outputs, from 1, on which each channel of 7.1 is heard. */
  const heardOn = (design) => {
    const { text } = exportDesign(design, 'apo').files[0];
    return [...Array(8).keys()].map((input) =>
      playApo(text, {}, input, 1000, 8)
        .flatMap((one, k) => (Math.hypot(...one) > 1e-6 ? k + 1 : []))
        .join(''),
    );
  };
  expect(heardOn(pipeline(strips('L', 'R', 'LFE'), stereo))).toEqual(['14', '24', '3', '124', '5', '6', '7', '8']);
  const tweeter = { name: '3', blocks: [{ ...bands(['highpass', 2000]), protective: true }] };
  const active = pipeline([...strips('1', '2'), tweeter], stereo);
  expect(heardOn(active)).toEqual(['13', '23', '123', '123', '13', '23', '13', '23']);
  const left = { ...active, inputs: strips('L'), routes: routes([0, 0], [0, 2]) };
  expect(exportDesign(left, 'apo').instructions.join(' ')).toMatch(
    /with 8 channels it mixes in C, LFE, RL and SL; it mutes R, RR and SR/,
  );
});

test('instructions list the channels in the order of the stream', () => {
  const shuffled = pipeline(strips('LFE', 'C', 'R', 'L'), {
    inputs: strips('C', 'R', 'L'),
    routes: routes([0, 0], [0, 1], [1, 2], [2, 3]),
  });
  expect(exportDesign(shuffled, 'brutefir').instructions.join(' ')).toMatch(
    /inputs are 1 \(L\), 2 \(R\) and 3 \(C\)\. That is the order of a WAV file.* outputs are 1 \(L\), 2 \(R\), 3 \(C\) and 4 \(LFE\)/,
  );
});

test("a design is refused for more than BruteFIR's 256 filters", () => {
  const many = strips(...Array.from({ length: 17 }, (_, k) => String(k + 1)));
  const blocks = [{ kind: 'delay', delayMs: 1 }];
  const crossed = many.flatMap((_, from) => many.map((_, to) => ({ from, to, blocks })));
  expect(() => exportDesign(pipeline(many, { preampDb: -30, routes: crossed }), 'brutefir')).toThrow(
    /256 filters at most, and this design needs 289/,
  );
});

test('what a device cannot route is refused when it is designed', () => {
  const mains = ['L', 'R', 'C', 'SL', 'SR'].map((input) => ({
    name: input,
    role: 'main',
    input,
    ways: [{ id: input, name: input }],
  }));
  const sub = { name: 'Sub', role: 'subwoofer', ways: [{ id: 'sub', name: 'Sub' }] };
  const cinema = systemOf([...mains, sub], 1, (way) => measured(way, Float64Array.of(1)));
  const design = (kind, id, ...scope) =>
    designSteps(cinema, designOf([step(kind, ['sub', ...scope])], { device: builtInDevice(id), sampleRateHz: 96_000 }));
  for (const kind of ['crossover', 'system']) {
    expect(() => design(kind, 'minidsp-2x4hd', 'L', 'R', 'C', 'SL', 'SR')).toThrow(
      /2x4 HD has 2 inputs, and this design needs 5\. Choose/,
    );
    expect(() => design(kind, 'wiim', 'L', 'R')).toThrow(/WiiM cannot send an input to other outputs/);
  }
});

test("a tweeter's high-pass is still not left out after a trip through JSON", () => {
  const active = pipeline([
    { name: '1', blocks: [bands(['lowpass', 2000])] },
    { name: '2', blocks: [{ ...bands(['highpass', 2000]), protective: true }] },
  ]);
  const preset = readPreset({ name: 'active.json', bytes: exportDesign(active, 'json').files[0].bytes });
  for (const format of ['apo', 'camilladsp', 'json'])
    expect(() => exportDesign(preset, format, { channel: '1' })).toThrow(/Output 2 has a filter that protects/);
  expect(exportDesign(preset, 'minidsp-2x4hd', { channel: '1' }).files).toHaveLength(1);
});

test('a driver without a crossover is not fed from the stream beside loudspeakers that have one', () => {
  const speakers = ['L', 'R'].map((input) => ({
    name: input,
    role: 'active',
    input,
    ways: ['woofer', 'tweeter'].map((name) => ({ id: input + name, name })),
  }));
  const system = systemOf(speakers, 1, (way) => measured(way, Float64Array.of(1)));
  const route = (way) => ({ kind: 'route', from: { inputOf: 'Lwoofer' }, to: { outputOf: way }, blocks: [] });
  const eq = step('eq', ['Rtweeter'], { result: { edits: [], notices: [] } });
  const scope = ['Lwoofer', 'Ltweeter'];
  const crossover = step('crossover', scope, { result: { edits: scope.map(route), notices: [] } });
  const outputs = { Rtweeter: '2', Lwoofer: '3', Ltweeter: '4' };
  const exported = (...steps) => exportDesign(pipelineOf(system, designOf(steps, { outputs })), 'camilladsp');
  expect(() => exported(eq, crossover)).toThrow(/Output 2 would send the whole range/);
  const bytes = Buffer.from(writePipeline(pipelineOf(system, designOf([eq, crossover], { outputs }))));
  expect(() => exportDesign(readPipeline({ name: 'system.json', bytes }), 'apo')).toThrow(/whole range/);
  expect(exported(eq).files).toHaveLength(1);
});

test("subwoofers on a miniDSP use its outputs' delays", () => {
  const room = simulatedRoom(2);
  const subs = { bandsPerSub: 0, allpassPerSub: 0, sharedBands: 1 };
  const given = designOf([step('subs', ['front', 'rear'], { subs })], { sampleRateHz: 96_000 });
  const [free, held] = [undefined, builtInDevice('minidsp-2x4hd')].map((device) =>
    pipelineOf(room, designSteps(room, { ...given, device })),
  );
  const delaysMs = free.outputs.map(({ blocks }) => blocks.find(({ kind }) => kind === 'delay')?.delayMs ?? 0);
  expect(Math.max(...delaysMs)).toBeGreaterThan(0.5);
  expect(exportDesign(held, 'minidsp-2x4hd').byHand.map(({ delayMs }) => delayMs)).toEqual(
    delaysMs.map((ms) => expect.closeTo(ms, 1)),
  );
});

test('narrow bands and a plain delay beside taps keep their level at every rate', () => {
  const taps = { kind: 'taps', taps: Float64Array.from({ length: 256 }, (_, n) => +(n === 128)), latencyMs: 128 / 48 };
  const mixed = pipeline([
    { name: 'L', blocks: [bands(['peak', 32, 10, -15]), taps] },
    { name: 'LFE', blocks: [{ kind: 'delay', delayMs: 13.3 }] },
  ]);
  const { files, notices } = exportDesign(mixed, 'camilladsp');
  expect(files[0].levelErrorDb).toBeLessThan(0.1);
  expect(notices.map(({ code }) => code)).not.toContain('level-off');
});

test('a subwoofer without an output does not push left and right off theirs', () => {
  const rest = { inputs: strips('L', 'R'), routes: routes([0, 0], [0, 1], [1, 2]) };
  const unplaced = pipeline(strips('Sub1', 'L', 'R'), rest);
  for (const format of ['camilladsp', 'apo', 'ffmpeg', 'minidsp-2x4hd'])
    expect(() => exportDesign(unplaced, format)).toThrow(/which output feeds Sub1/);
  expect(exportDesign(unplaced, 'json').files).toHaveLength(1);
  expect(exportDesign(pipeline(strips('L', 'R', 'Sub1'), rest), 'camilladsp').files).toHaveLength(1);
});

test('a locked FIR filter keeps its curve when the rate of its design changes', () => {
  const room = simulatedRoom(1);
  const design = designSteps(room, designOf([step('fir', ['left'], { fir: { taps: 1024 }, locked: true })]));
  const [before, after] = [16_000, 32_000].map((sampleRateHz) => {
    const played = { ...pipelineOf(room, designSteps(room, { ...design, sampleRateHz })), preampDb: 0 };
    return [60, 100, 200, 900, 2500].map((hz) => 20 * Math.log10(Math.hypot(...playPipeline(played, 0, hz)[0])));
  });
  expect(Math.max(...before) - Math.min(...before)).toBeGreaterThan(2);
  expect(after).toEqual(before.map((db) => expect.closeTo(db, 1)));
});

test('a design without routing that allows clipping is lowered, and not refused', () => {
  const boosted = pipeline([{ name: 'L', blocks: [bands(['peak', 100, 1, 6])] }, ...strips('R')], {
    preampDb: -2,
    allowedClippingDb: 4,
  });
  const { files, notices } = exportDesign(boosted, 'apo');
  expect(files[0].preampDb).toBeCloseTo(-6, 0);
  expect(notices.at(-1).text).toMatch(/plays 4(\.1)? dB lower/);
});

test('a crossover is designed for PipeWire of any version, which gets its passes as taps', () => {
  const room = simulatedRoom(1);
  const given = designOf([step('crossover', ['front', 'left'])], {
    device: builtInDevice('pipewire'),
    outputs: { left: '1', front: '3' },
  });
  const { text } = exportDesign(pipelineOf(room, designSteps(room, given)), 'pipewire').files[0];
  expect(text).toContain('"convolver"');
  expect(text).not.toMatch(/bq_(low|high)pass/);
});

test('subwoofers on numbered outputs are named in the instructions, and keep their numbers on a receiver', () => {
  const speakers = [
    ...['L', 'R'].map((input) => ({ name: input, role: 'main', input, ways: [{ id: input, name: input }] })),
    ...['SW2', 'SW1'].map((name) => ({ name, role: 'subwoofer', ways: [{ id: name, name }] })),
  ];
  const system = systemOf(speakers, 1, (way) => measured(way, Float64Array.of(1)));
  const route = (from, to) => ({ kind: 'route', from, to, blocks: [] });
  const edits = [
    ...['L', 'R'].flatMap((way) => [route({ inputOf: way }, { outputOf: way }), route({ inputOf: way }, 'bass')]),
    ...['SW2', 'SW1'].map((way) => route('bass', { outputOf: way })),
    { kind: 'add', at: { outputOf: 'SW2' }, blocks: [{ kind: 'gain', gainDb: -6 }] },
  ];
  const steps = [step('system', ['L', 'R', 'SW2', 'SW1'], { result: { edits, notices: [] } })];
  const wired = pipelineOf(system, designOf(steps, { outputs: { SW1: '3', SW2: '4' } }));
  for (const format of ['apo', 'camilladsp', 'pipewire', 'brutefir'])
    expect(exportDesign(wired, format).instructions.join(' ')).toMatch(/outputs are .* \(SW1\) and \w+ \(SW2\)/);
  const sheet = Buffer.from(exportDesign(wired, 'receiver').files[0].bytes).toString();
  const [first, second] = [1, 2].map((k) => Number(new RegExp(`^Subwoofer ${k} .* (\\S+) dB`, 'm').exec(sheet)![1]));
  expect(first - second).toBe(6);
});

test('every output that lacks a number is named at once', () => {
  const outputs = strips('L', 'R', 'TFL', 'TFR', '9');
  const cinema = pipeline(outputs, {
    inputs: outputs.slice(0, 4),
    routes: routes([0, 0], [1, 1], [2, 2], [3, 3], [0, 4]),
  });
  expect(() => exportDesign(cinema, 'camilladsp')).toThrow(/for TFL and TFR/);
});
