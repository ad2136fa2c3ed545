import { describe, expect, test } from 'vitest';
import { blocksOf, pipelineOf } from '../../../src/design/steps/pipeline.ts';
import type { Edit } from '../../../src/design/steps/schema.ts';
import { supportSourceOf } from '../../../src/design/steps/support-routes.ts';
import { readPipeline, writePipeline } from '../../../src/devices/pipeline-file.ts';
import { encodeText } from '../../../src/formats/text.ts';
import { withIds } from '../../../src/project/references.ts';
import { filesOfStep } from '../../../src/project/schema.ts';
import { fullRateTaps } from '../../../src/system/bass-taps.ts';
import { held, openOutputs } from '../../../src/system/open.ts';
import type { Block, Pipeline } from '../../../src/system/pipeline.ts';
import { inputsOf, predict } from '../../../src/system/predict.ts';
import { pipelinePreset } from '../../../src/system/preset.ts';
import { latencyMs, outputPeaksDb, pathImpulse, pathResponse } from '../../../src/system/response.ts';
import { BASS_RATE_HZ, tapsIn } from '../../../src/system/taps.ts';
import { contentHash, storeTaps } from '../../../src/workflow/files.ts';
import { loadTaps } from '../../../src/workflow/load.ts';
import { designOf, heardAt, measured, processed, RATE_HZ, speaker, step, systemOf, WAYS } from './support.ts';

/** A burst holds nothing but bass, so its samples at any rate are the same filter, whatever kernel is used. */
const burst = (hz: number, rateHz: number, gain = 1) =>
  new Float64Array(Math.round(0.06 * rateHz)).map((_, n) => {
    const seconds = n / rateHz - 0.03;
    return ((100 * gain) / rateHz) * Math.exp(-((seconds / 0.007) ** 2)) * Math.cos(2 * Math.PI * hz * seconds + 1);
  });

const truths = new Map<Float64Array, Float64Array>();
function bassTaps(hz: number, gain = 1): Block {
  const taps = burst(hz, BASS_RATE_HZ, gain);
  truths.set(taps, burst(hz, RATE_HZ, gain));
  return { kind: 'taps', taps, latencyMs: 10, sampleRateHz: BASS_RATE_HZ };
}
const asRun = (pipeline: Pipeline): Pipeline => ({
  ...pipeline,
  routes: pipeline.routes.map((route) => ({
    ...route,
    blocks: route.blocks.map((one) => (one.kind === 'taps' ? { ...one, taps: truths.get(one.taps) ?? one.taps } : one)),
  })),
});

const LENGTH = 8000;
const pulse = (at = 0) => new Float64Array(LENGTH).fill(1, at, at + 1);
const energy = (samples: Float64Array) => samples.reduce((sum, value) => sum + value ** 2, 0);
const errorDb = (found: Float64Array, truth: Float64Array) =>
  10 * Math.log10(energy(truth.map((value, n) => value - (found[n] ?? 0))) / energy(truth));
function at(samples: Float64Array, hz: number, rateHz: number) {
  let [re, im] = [0, 0];
  for (let n = 0; n < samples.length; n++) {
    re += samples[n] * Math.cos((2 * Math.PI * hz * n) / rateHz);
    im -= samples[n] * Math.sin((2 * Math.PI * hz * n) / rateHz);
  }
  return Float64Array.of(re, im);
}

const speakers = WAYS.map((id, k) => speaker(id, k < 2 ? 'main' : 'subwoofer', ['L', 'R'][k]));
const system = systemOf(speakers, 2, (way, seat) => {
  const arrival = 300 + 37 * WAYS.indexOf(way) + 11 * seat;
  return measured(`${way} ${seat}`, pulse(arrival).fill(-0.5, 2 * arrival, 2 * arrival + 1));
});

const band = (type: string, frequencyHz: number, gainDb = 0) =>
  ({ kind: 'bands', filters: [{ type, frequencyHz, q: 0.7, gainDb }] }) as Block;
const guard = (hz: number): Block => ({ ...band('highpass', hz), protective: true });
const late = (delayMs: number): Block => ({ kind: 'delay', delayMs });
const done = (kind: Parameters<typeof step>[0], scope: string[], edits: Edit[]) =>
  step(kind, scope, { result: { edits, notices: [] } });

const MANAGED = [
  done('system', WAYS, [
    ...['left', 'right'].flatMap((way): Edit[] => [
      { kind: 'route', from: { inputOf: way }, to: { outputOf: way }, blocks: [] },
      { kind: 'route', from: { inputOf: way }, to: 'bass', blocks: [band('lowpass', 80)] },
      { kind: 'add', at: { outputOf: way }, blocks: [band('highpass', 80), late(6), { kind: 'gain', gainDb: -2 }] },
    ]),
    { kind: 'route', from: 'bass', to: { outputOf: 'front' }, blocks: [] },
    { kind: 'route', from: 'bass', to: { outputOf: 'rear' }, blocks: [] },
    { kind: 'add', at: { outputOf: 'rear' }, blocks: [late(2)] },
    { kind: 'add', at: { outputOf: 'right' }, blocks: [guard(45)] },
    { kind: 'add', at: 'bass', blocks: [band('peak', 50, -4), guard(25)] },
    { kind: 'lfe', blocks: [{ kind: 'gain', gainDb: 10 }] },
  ]),
  done(
    'fir',
    ['left'],
    [
      {
        kind: 'add',
        at: { inputOf: 'left' },
        blocks: [{ kind: 'taps', taps: new Float64Array(20).fill(0.5, 16, 18), latencyMs: 1 }],
      },
    ],
  ),
];
const PATHS: Edit[] = [
  { kind: 'support', from: { inputOf: 'left' }, to: 'left', blocks: [bassTaps(60)] },
  { kind: 'support', from: { inputOf: 'left' }, to: 'right', blocks: [bassTaps(90, 3)] },
  { kind: 'support', from: { inputOf: 'left' }, to: 'rear', blocks: [bassTaps(40)] },
  { kind: 'support', from: { inputOf: 'left' }, to: 'rear', blocks: [band('lowpass', 70), late(40)] },
  { kind: 'support', from: 'lfe', to: 'right', blocks: [bassTaps(110, 4)] },
];
const supportWith = (delayMs: number) => done('support', WAYS, [{ kind: 'hold', delayMs, blocks: [] }, ...PATHS]);
const design = designOf([...MANAGED, supportWith(10)]);
const pipeline = pipelineOf(system, design);
const pairsOf = ({ inputs, outputs }: Pipeline) =>
  [...inputs.keys()].flatMap((i) => [...outputs.keys()].map((o) => [i, o]));

describe('taps for the bass', () => {
  test.each([8000, 44_100, 192_000])('are the same filter at %i Hz', (rateHz) => {
    expect(errorDb(fullRateTaps(burst(150, BASS_RATE_HZ), rateHz), burst(150, rateHz))).toBeLessThan(-85);
  });

  test('are flat to a quarter of their rate, and have no images', () => {
    const taps = fullRateTaps(new Float64Array(7).fill(1, 6), 44_100);
    const gainAt = (hz: number) => Math.hypot(...at(taps, hz, 44_100));
    for (let hz = 0; hz <= 500; hz += 5) expect(Math.abs(gainAt(hz) - 1)).toBeLessThan(1e-4);
    for (let hz = 1500; hz <= 22_050; hz += 25) expect(gainAt(hz)).toBeLessThan(10 ** (-90 / 20));
  });

  test('stay as they are when the design changes its rate', () => {
    const steps = [{ ...supportWith(10), basis: { takes: '', settings: '', steps: '', sampleRateHz: RATE_HZ } }];
    expect(tapsIn(blocksOf(system, designOf(steps, { sampleRateHz: 96_000 })))).toEqual(tapsIn(steps[0]));
  });
});

describe('a pipeline with support', () => {
  const before = { ...pipelineOf(system, designOf(MANAGED)), preampDb: pipeline.preampDb };

  test('is what it was, later, plus paths that pass only through protective blocks', () => {
    const guards = [[], [guard(45)], [guard(25)], [guard(25)]];
    for (const [input, output] of pairsOf(pipeline)) {
      const routes = PATHS.filter(
        (edit) => edit.kind === 'support' && edit.to === WAYS[output] && (edit.from === 'lfe' ? 2 : 0) === input,
      ).map(({ blocks }) => ({ from: 0, to: 0, blocks }));
      const outputs = [{ name: 'L', blocks: guards[output] }];
      const alone = asRun({ ...before, inputs: [{ name: 'L', blocks: [] }], outputs, routes });
      const [was, added] = [processed(before, input, output, pulse(160)), processed(alone, 0, 0, pulse())];
      const truth = was.map((value, n) => value + added[n]);
      const found = pathImpulse(pipeline, input, output, LENGTH);
      if (energy(truth) === 0) expect(energy(found)).toBe(0);
      else expect(errorDb(found, truth)).toBeLessThan(-80);
      const { re, im } = pathResponse(pipeline, input, output, Float64Array.of(77.7));
      expect(Math.hypot(...at(truth, 77.7, RATE_HZ).map((part, k) => part - [re, im][k][0]))).toBeLessThan(1e-4);
    }
  });

  test('is predicted as a processor and the room would play it', () => {
    for (const input of pipeline.inputs.keys()) {
      const seat = predict(system, pipeline).seats(input)[1];
      const truth = heardAt(system, asRun(pipeline), input, 'seat1');
      expect(errorDb(seat.impulse().samples, truth)).toBeLessThan(-75);
      const { samples, sampleRateHz } = seat.bass();
      for (const hz of [31, 63, 140])
        expect(errorDb(at(samples, hz, sampleRateHz), at(truth, hz, RATE_HZ))).toBeLessThan(-50);
    }
  });

  test('has peaks for all inputs together, and a preamp that meets them', () => {
    const paths = pipeline.inputs.map((_, input) => processed(asRun(pipeline), input, 1, pulse()).subarray(0, 2500));
    const sums = Array.from({ length: 100 }, (_, k) =>
      paths.reduce((sum, path) => sum + Math.hypot(...at(path, 80 + k / 2, RATE_HZ)), 0),
    );
    expect(outputPeaksDb(pipeline)[1]).toBeCloseTo(20 * Math.log10(Math.max(...sums)), 2);
    expect(Math.max(...outputPeaksDb(pipeline))).toBeLessThanOrEqual(0);
  });

  test('counts the hold once in its latency, and no late support', () => {
    expect(latencyMs(pipeline)).toBeCloseTo(latencyMs(before) + 10, 9);
  });

  test('takes a supporter for no loudspeaker of that input', () => {
    expect(inputsOf(pipeline, ['right'])).toEqual([1]);
    const [supported, plain] = [pipeline, before].map((one) => predict(system, one).seats(0)[0]);
    expect(supported.measured()).toEqual(plain.measured());
    expect(supported.measurement().name).toBe(plain.measurement().name);
  });

  test('gives up unlocked delay for a hold below zero, as far as each route has it', () => {
    const delaysMs = ({ routes }: Pipeline) =>
      routes
        .filter(({ to }) => to !== 'bass')
        .map(({ blocks }) => blocks.reduce((sum, one) => sum + (one.kind === 'delay' ? one.delayMs : 0), 0));
    const opened = openOutputs(before);
    expect(delaysMs(opened)).toEqual([6, 7, 0, 2]);
    expect(delaysMs(blocksOf(system, designOf([...MANAGED, supportWith(-5)]))).slice(0, 4)).toEqual([1, 2, 0, 0]);
    const locked = [{ from: 0, to: 0, blocks: [{ ...late(6), locked: true }] }];
    expect(delaysMs(held({ ...opened, routes: locked }, -5))).toEqual([6]);
  });

  test('is refused with a step after it', () => {
    expect(() => pipelineOf(system, designOf([MANAGED[0], supportWith(10), MANAGED[1]]))).toThrow(/has to come last/);
  });

  test('survives its own file', () => {
    const read = readPipeline({ name: 'system.json', bytes: encodeText(writePipeline(pipeline)) });
    expect(read.routes.map(({ support }) => support)).toEqual(pipeline.routes.map(({ support }) => support));
    expect(errorDb(pathImpulse(read, 0, 1, LENGTH), pathImpulse(pipeline, 0, 1, LENGTH))).toBeLessThan(-150);
  });
});

test('an EQ that routes nothing gets its routes with support, and only then', () => {
  const eq = done('eq', ['left', 'right'], [{ kind: 'add', at: { inputOf: 'left' }, blocks: [band('peak', 60, -6)] }]);
  const supported = designOf([eq, supportWith(10)]);
  const [before, after] = [blocksOf(system, supported, 'support'), pipelineOf(system, supported)];
  for (const { inputs, isRoutedElsewhere } of [before, after]) {
    expect(inputs.map(({ name }) => name)).toEqual(['L', 'R', 'LFE']);
    expect(isRoutedElsewhere).toBeUndefined();
  }
  expect([0, 1, 2].map((input) => supportSourceOf(before, input))).toEqual([
    { inputOf: 'left' },
    { inputOf: 'right' },
    'lfe',
  ]);
  expect(pipelinePreset(after)).toBeUndefined();

  const fallenBack = designOf([eq, done('support', ['left', 'right'], [])]);
  expect(pipelineOf(system, fallenBack)).toEqual(pipelineOf(system, designOf([eq])));
});

describe('a stored support step', async () => {
  const contents = new Map<string, Uint8Array>();
  const reads: string[] = [];
  const files = {
    read: async (ref: string) => (reads.push(ref), { name: ref, bytes: contents.get(ref)! }),
    async write(name: string, bytes: Uint8Array) {
      const ref = `${await contentHash(bytes)}/${name}`;
      contents.set(ref, bytes);
      return ref;
    },
  };
  const stored = (await storeTaps(files, supportWith(10))) as never as Parameters<typeof filesOfStep>[0];

  test('has one file, which is read once and gives the very taps', async () => {
    expect(filesOfStep(stored)).toEqual([...contents.keys()]);
    expect(await loadTaps(files, stored)).toEqual(supportWith(10));
    expect(reads).toHaveLength(1);
  });

  test('is refused if that file is too short', async () => {
    const read = async (name: string) => ({ name, bytes: contents.get(name)!.subarray(8) });
    await expect(loadTaps({ ...files, read }, stored)).rejects.toThrow(/Design that step again/);
  });

  test('follows its loudspeakers to other ids', () => {
    const entry = { id: 'd', name: '', sampleRateHz: RATE_HZ, area: { seats: [] }, steps: [stored] };
    const { edits } = withIds(entry, (way) => `new-${way}`).steps[0].result!;
    expect([edits[2], edits[5]]).toMatchObject([
      { from: { inputOf: 'new-left' }, to: 'new-right' },
      { from: 'lfe', to: 'new-right' },
    ]);
  });
});
