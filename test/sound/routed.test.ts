// Whole cinemas through the real programs. Each input plays tones of its own, so that one run measures every path.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { exportDesign } from '../../src/index.ts';
import { playPipeWire } from '../support/pipewire.ts';
import { lacks, scratchFolder } from '../support/program.ts';
import { delay, gain, ofTaps, playPipeline, times } from '../support/routed.ts';
import { supported } from '../support/supported.ts';

const [RATE, PERIOD, HEIGHT] = [48_000, 12_000, 0.05];
/** PipeWire's biquads move a cut at 41 Hz by up to 0.02. */
const SINGLE_PRECISION_MISS = 0.03;
const BRUTEFIR = 'brutefir brutefir.conf < in.raw > out.raw';

/** 5.2 with an LFE input, with bands, taps, delays and a support route. */
const FIVE_TWO = JSON.parse(readFileSync('test/fixtures/system-format-1.json', 'utf8'));

/** Sixteen inputs meet in its bass bus, which is more than a mixer of PipeWire takes. */
function nineFourSix() {
  const bands = (type, frequencyHz, q = Math.SQRT1_2, gainDb = 0) => ({
    kind: 'bands',
    filters: [{ type, frequencyHz, q, gainDb }],
  });
  const mains = 'L R C RL RR WL WR SL SR TFL TFR TRL TRR TSL TSR'.split(' ');
  const inputs = mains.toSpliced(3, 0, 'LFE');
  const own = (k) => [
    { kind: 'delay', delayMs: k / 4 },
    { kind: 'gain', gainDb: -k / 8, inverted: k % 3 === 1 },
    bands('peak', 150 + 40 * k, 2, -3),
  ];
  return {
    sampleRateHz: RATE,
    preampDb: -27,
    inputs: inputs.map((name) => ({ name, blocks: [] })),
    bass: [],
    outputs: [...mains, 'SW1', 'SW2', 'SW3', 'SW4'].map((name, k) => ({ name, blocks: own(k) })),
    routes: [
      ...mains.flatMap((name, to) => [
        { from: inputs.indexOf(name), to, blocks: [bands('highpass', 80 + 5 * to)] },
        { from: inputs.indexOf(name), to: 'bass', blocks: [bands('lowpass', 80 + 5 * to)] },
      ]),
      { from: 3, to: 'bass', blocks: [{ kind: 'gain', gainDb: 10 }] },
      ...[15, 16, 17, 18].map((to) => ({ from: 'bass', to, blocks: [] })),
    ],
  };
}

const tonesHz = (input: number) => [24, 88, 400, 3000, 12_000].map((hz) => hz + (input * RATE) / PERIOD);
const turn = (hz: number) => (2 * Math.PI * hz) / RATE;
const periodsOf = ({ inputs }): Float64Array[] =>
  inputs.map((_, input) =>
    new Float64Array(PERIOD).map((_, n) =>
      tonesHz(input).reduce((sum, hz) => sum + HEIGHT * Math.cos(turn(hz) * n), 0),
    ),
  );

/** The worst path's miss in one period of the outputs, as a share of its size or of a level 40 dB below the preamp's. */
function missOf(pipeline, heard: Float64Array[], isLate = false) {
  const paths = pipeline.inputs.flatMap((_, input) =>
    tonesHz(input).flatMap((hz) =>
      playPipeline(pipeline, input, hz).map((wanted, output) => ({
        w: turn(hz),
        wanted,
        size: Math.max(Math.hypot(...wanted), gain(pipeline.preampDb - 40)[0]),
        played: times(ofTaps(heard[output], turn(hz)), [2 / PERIOD / HEIGHT, 0]),
      })),
    ),
  );
  const worst = (among, lag: number) =>
    Math.max(
      ...among.map(({ w, wanted, size, played }) => {
        const [re, im] = times(wanted, delay(lag, w));
        return Math.hypot(played[0] - re, played[1] - im) / size;
      }),
    );
  if (!isLate) return worst(paths, 0);
  // One lag serves all paths.
  const loudest = paths.toSorted((a, b) => b.size - a.size).slice(0, 20);
  const misses = Array.from({ length: PERIOD }, (_, lag) => worst(loudest, lag));
  return worst(paths, misses.indexOf(Math.min(...misses)));
}

const unpacked = (pipeline, format: string) => {
  const [{ extension, bytes }] = exportDesign(pipeline, format).files;
  return extension === '.zip' ? unzipSync(bytes) : { [`evenroom${extension}`]: bytes };
};

/** Runs a command from in.raw to out.raw beside the export, and gives a period by which all has settled. */
function throughFiles(pipeline, format: string, command: string) {
  const folder = scratchFolder();
  onTestFinished(folder.remove);
  for (const [name, bytes] of Object.entries(unpacked(pipeline, format))) writeFileSync(folder.at(name), bytes);
  const [periods, count] = [periodsOf(pipeline), pipeline.inputs.length];
  const frames = new Float32Array(6 * PERIOD * count).map((_, n) => periods[n % count][Math.floor(n / count) % PERIOD]);
  writeFileSync(folder.at('in.raw'), frames);
  execFileSync('sh', ['-c', command], { cwd: folder.path, stdio: 'pipe' });
  const played = new Float32Array(Uint8Array.from(readFileSync(folder.at('out.raw'))).buffer);
  const width = pipeline.outputs.length;
  return pipeline.outputs.map((_, k) => new Float64Array(PERIOD).map((_, n) => played[(4 * PERIOD + n) * width + k]));
}

test.skipIf(lacks('brutefir', 'brutefir'))(
  'BruteFIR passes over an unused input, and keeps an unfed output silent',
  () => {
    const strips = (...names) => names.map((name) => ({ name, blocks: [] }));
    const routes = [
      { from: 1, to: 0, blocks: [] },
      { from: 1, to: 2, blocks: [{ kind: 'gain', gainDb: -3, inverted: true }] },
    ];
    const wires = { ...FIVE_TWO, inputs: strips('L', 'R'), bass: [], outputs: strips('1', '2', '3'), routes };
    expect(missOf(wires, throughFiles(wires, 'brutefir', BRUTEFIR))).toBeLessThan(1e-4);
  },
);

describe.each([
  ['5.2', FIVE_TWO],
  ['9.4.6', nineFourSix()],
  ['5.2 with support', supported('5.2', 400)],
])('%s plays as designed', (_, pipeline) => {
  test.skipIf(lacks('ffmpeg', 'ffmpeg'))('through FFmpeg', () => {
    const is7 = execFileSync('ffmpeg', ['-v', '0', '-h', 'filter=afir']).includes('irnorm');
    const command = `ffmpeg -v error -f f32le -ar ${RATE} -ac ${pipeline.inputs.length} -i in.raw ${is7 ? '-/filter_complex' : '-filter_complex_script'} evenroom.txt -f f32le out.raw`;
    expect(missOf(pipeline, throughFiles(pipeline, is7 ? 'ffmpeg-7' : 'ffmpeg', command))).toBeLessThan(1e-4);
  });

  test.skipIf(lacks('brutefir', 'brutefir'))('through BruteFIR', () => {
    const heard = throughFiles(pipeline, 'brutefir', BRUTEFIR);
    // Its taps end where the bands have died away, which shows only deep in a stop band.
    expect(missOf(pipeline, heard)).toBeLessThan(0.005);
  });

  test.skipIf(lacks('pipewire', 'pipewire pipewire-bin'))('through PipeWire', async () => {
    const { 'evenroom.conf': bytes, ...files } = unpacked(pipeline, 'pipewire');
    const config = Buffer.from(bytes).toString();
    const [inputs, outputs] = [...config.matchAll(/"audio.position":(\[.*?\])/g)].map(([, list]) => JSON.parse(list));
    expect(inputs.slice(0, 4)).toEqual(['FL', 'FR', 'FC', 'LFE']);
    const played = Object.fromEntries(periodsOf(pipeline).map((period, k) => [inputs[k], period]));
    const channels = await playPipeWire(config, played, outputs, 8, files);
    // A lost block can spoil a period, but cannot make a wrong one right. So one that is right will do.
    const missAt = (back: number) =>
      missOf(
        pipeline,
        channels.map(({ samples }) => samples.subarray(-(back + 1) * PERIOD, -back * PERIOD || undefined)),
        true,
      );
    let least = Infinity;
    for (let back = 0; back < 5 && least >= SINGLE_PRECISION_MISS; back++) least = Math.min(least, missAt(back));
    expect(least).toBeLessThan(SINGLE_PRECISION_MISS);
  });
});
