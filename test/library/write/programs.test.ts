// Plays an impulse through the exports in the programs that they are for.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { unzipSync } from 'fflate';
import { afterAll, describe, expect, test } from 'vitest';
import { exportPreset, type ExportedPreset, type Preset } from '../../../src/index.ts';
import { seededRandom } from '../../../src/numeric/random.ts';
import { runBiquads } from '../../../src/filters/run.ts';
import { datapathFor, runDirectForm } from '../../../src/devices/rounding/direct-form.ts';
import { impulseLevelDb, impulseOf, missDb } from '../../support/consumers.ts';
import { lacks, scratchFolder } from '../../support/program.ts';
import {
  channelOf,
  EVERY_TYPE,
  filter,
  floatsOf,
  largestGap,
  meant,
  mono,
  peak,
  ROOM,
  stereo,
  TIMED,
} from './presets.ts';

const folder = scratchFolder();
afterAll(folder.remove);

const [RATE, LENGTH, HEIGHT, LIMIT_DB] = [48_000, 32_768, 0.25, 0.02];

function run(program: string, args: string[], input?: ArrayBufferView) {
  const env = { ...process.env, HOME: folder.path };
  const bytes = input && new Uint8Array(input.buffer);
  return execFileSync(program, args, { cwd: folder.path, env, input: bytes, maxBuffer: 2 ** 26, stdio: 'pipe' });
}

const pulses = (count: number) => new Float32Array(LENGTH * count).fill(HEIGHT, 0, count);
const heard = (bytes: Uint8Array, k = 0, count = 1) => channelOf(floatsOf(bytes), k, count).map((x) => x / HEIGHT);

/** The level against the prediction, and the samples against the parameters, which shows delay and polarity too. */
function expectAsPredicted(samples: Float64Array, { prediction }: ExportedPreset, preset: Preset, k = 0, at = k) {
  expect(missDb(prediction[at], (hz) => impulseLevelDb(samples, hz, RATE))).toBeLessThan(LIMIT_DB);
  expect(largestGap(samples, impulseOf(meant(preset, k), 2000))).toBeLessThan(1e-4);
}

const TIMED_STEREO = stereo(EVERY_TYPE, TIMED);

describe.skipIf(lacks('sox', 'sox'))('SoX', () => {
  const raw = ['-t', 'f32', '-r', String(RATE), '-c', '1', '-'];
  const play = (text: string, input: Float32Array) => run('sox', [...raw, ...raw, ...text.trim().split(' ')], input);

  test.each([0, 1])('plays every type of filter on channel %i', (k) => {
    const exported = exportPreset(TIMED_STEREO, 'sox', { channel: 'LR'[k] });
    expectAsPredicted(heard(play(exported.text, pulses(1))), exported, TIMED_STEREO, k, 0);
  });

  test('does not clip between a boost and the cut that undoes it', () => {
    const { text } = exportPreset(mono([peak(1000, 9, 2), peak(1000, -9, 2)], 0), 'sox');
    const sine = Float32Array.from({ length: 4800 }, (_, n) => 0.9 * Math.sin((2 * Math.PI * n) / 48));
    expect(largestGap(floatsOf(play(text, sine)), sine)).toBeLessThan(1e-5);
  });
});

describe.skipIf(lacks('ffmpeg', 'ffmpeg'))('FFmpeg', () => {
  function play(text: string, layout: string, count: number) {
    const input = ['-f', 'f32le', '-ar', String(RATE), '-ac', String(count), '-channel_layout', layout, '-i', '-'];
    return run('ffmpeg', [...input, '-af', text.trim(), '-f', 'f32le', '-'], pulses(count));
  }

  test('plays every type of filter, with the gain, delay and polarity of each channel', () => {
    const exported = exportPreset(TIMED_STEREO, 'ffmpeg');
    const bytes = play(exported.text, 'stereo', 2);
    for (const k of [0, 1]) expectAsPredicted(heard(bytes, k, 2), exported, TIMED_STEREO, k);
  });

  test('plays one channel that was taken out, with its delay and polarity', () => {
    const exported = exportPreset(TIMED_STEREO, 'ffmpeg', { channel: 'R' });
    expectAsPredicted(heard(play(exported.text, 'mono', 1)), exported, TIMED_STEREO, 1, 0);
  });

  test('finds the subwoofer of 5.1', () => {
    const preset = { ...mono(ROOM), channels: [{ name: 'LFE', gainDb: -3, filters: [peak(50, -4, 2)], ...TIMED }] };
    const exported = exportPreset(preset, 'ffmpeg');
    const bytes = play(exported.text, '5.1', 6);
    expectAsPredicted(heard(bytes, 3, 6), exported, preset, 0);
    expect(largestGap(heard(bytes, 5, 6), impulseOf(meant(mono(ROOM)), 2000))).toBeLessThan(1e-4);
  });
});

test.skipIf(lacks('brutefir', 'brutefir'))('BruteFIR plays both channels from the configuration as it is', () => {
  const exported = exportPreset({ ...TIMED_STEREO, name: 'a"; };\nsampling_rate: 1;' }, 'brutefir');
  for (const [name, bytes] of Object.entries(unzipSync(exported.bytes!))) writeFileSync(folder.at(name), bytes);
  writeFileSync(folder.at('in.raw'), pulses(2));
  run('sh', ['-c', 'brutefir brutefir.conf < in.raw > out.raw']);
  const bytes = readFileSync(folder.at('out.raw'));
  for (const k of [0, 1]) expectAsPredicted(heard(bytes, k, 2), exported, TIMED_STEREO, k);
});

describe.skipIf(lacks('gcc', 'gcc'))('compiled C', () => {
  /** A program that sends its standard input through the channel that its argument names. */
  function compile(header: string, sample: string, setUp: string, step: string) {
    writeFileSync(folder.at('preset.h'), header);
    const main = `#include <stdio.h>
      #include "preset.h"
      static evenroom_state state;
      int main(int count, char **words) {
        const int channel = words[count - 1][0] - '0';
        ${sample} x;
        ${setUp};
        while (fread(&x, sizeof x, 1, stdin)) { ${step}; fwrite(&x, sizeof x, 1, stdout); }
      }`;
    writeFileSync(folder.at('main.c'), main);
    const here = fileURLToPath(new URL('.', import.meta.url));
    run('gcc', ['-std=c99', '-Wall', '-Wextra', '-Werror', '-I', here, 'main.c', '-o', 'play']);
    return (k: number, input: ArrayBufferView) => Uint8Array.from(run(folder.at('play'), [String(k)], input));
  }
  const compileCmsis = (header: string, sample: string) =>
    compile(header, sample, 'evenroom_init(&state, channel)', 'evenroom_process(&state, &x, &x, 1)');

  test("portable C plays both channels, and the user's text stays a comment", () => {
    const exported = exportPreset({ ...TIMED_STEREO, name: '*/ #error /* ??/\n\\' }, 'c');
    const play = compile(exported.text, 'float', '', 'x = evenroom_process(&state, channel, x)');
    for (const k of [0, 1]) expectAsPredicted(heard(play(k, pulses(1))), exported, TIMED_STEREO, k);
  });

  const INVERTED = stereo(ROOM, { inverted: true });

  test('CMSIS-DSP in f32', () => {
    const exported = exportPreset(INVERTED, 'cmsis-f32');
    const play = compileCmsis(exported.text, 'float32_t');
    // Single precision leaves noise in the bass, which differs with the impulse's height and so averages out.
    const heights = Array.from({ length: 16 }, (_, i) => Math.fround(0.2 + i / 77));
    const input = new Float32Array(heights.length * LENGTH).map((_, n) => (n % LENGTH === 0 ? heights[n / LENGTH] : 0));
    for (const k of [0, 1]) {
      const output = floatsOf(play(k, input));
      const meanAt = (n: number) => heights.reduce((sum, height, i) => sum + output[i * LENGTH + n] / height / 16, 0);
      expectAsPredicted(
        new Float64Array(LENGTH).map((_, n) => meanAt(n)),
        exported,
        INVERTED,
        k,
      );
    }
  });

  /** The first channel's sections, from the header's own text. */
  function sectionsIn(header: string, bits: number) {
    const fractionBits = bits - 1 - Number(/post_shift\[\w+\] = \{(\d+)/.exec(header)![1]);
    const rows = header.split('  },')[0].match(/^ {4}-?\d.*$/gm)!;
    const biquads = rows.map((row) => {
      const words = row.match(/-?\d+/g)!.map((word) => Number(word) / 2 ** fractionBits);
      const [b1, b2, a1, a2] = words.slice(-4);
      return [words[0], b1, b2, -a1, -a2] as const;
    });
    return { biquads, word: { bits, fractionBits } };
  }

  /** Loud enough, in its second half, to overflow. */
  function expectBitExact(format: 'q31' | 'q15', header: string, play: (input: Int32Array) => ArrayLike<number>) {
    const { biquads, word } = sectionsIn(header, format === 'q31' ? 32 : 16);
    const [random, most] = [seededRandom(3), 2 ** (word.bits - 1) - 1];
    const input = Int32Array.from(
      { length: 4000 },
      (_, n) => most * (n < 2000 ? random() - 0.5 : Math.sign(random() - 0.5)),
    );
    const simulated = runDirectForm(input, biquads, word, datapathFor(format, word));
    expect(Int32Array.from(play(input))).toEqual(simulated);
  }

  test('CMSIS-DSP in q31, which the simulation matches bit for bit', () => {
    const preset = { ...INVERTED, preampDb: 0, filters: [peak(40, -6, 4), peak(3000, -9, 0.5)] };
    const exported = exportPreset(preset, 'cmsis-q31');
    const play = compileCmsis(exported.text, 'q31_t');
    for (const k of [0, 1]) {
      const output = new Int32Array(play(k, new Int32Array(LENGTH).fill(2 ** 29, 0, 1)).buffer);
      expectAsPredicted(
        Float64Array.from(output, (x) => x / 2 ** 29),
        exported,
        preset,
        k,
      );
    }
    expectBitExact('q31', exported.text, (input) => new Int32Array(play(0, input).buffer));
  });

  test.each([
    ['q31', [peak(35, -12, 5), peak(60, 6, 3), peak(110, -9, 6), peak(400, -6, 1), filter('allpass', 900, 0)]],
    ['q15', [peak(1500, -9, 2), peak(3000, 6, 2), filter('allpass', 5000, 0)]],
  ] as const)('CMSIS-DSP in %s at most saturates, even with the worst signal for each section', (format, bands) => {
    const { text } = exportPreset(mono([...bands], -6), `cmsis-${format}`);
    const [Words, bits] = format === 'q31' ? ([Int32Array, 32] as const) : ([Int16Array, 16] as const);
    const [{ biquads }, most] = [sectionsIn(text, bits), 2 ** (bits - 1)];
    const play = compileCmsis(text, `${format}_t`);
    for (const count of biquads.keys()) {
      // The signs of the impulse response, backwards, make all of it add up in one sample.
      const impulse = runBiquads(new Float64Array(20_000).fill(1, 0, 1), biquads.slice(0, count + 1));
      const input = Words.from(impulse.reverse(), (value) => (value < 0 ? -most : most - 1));
      const [ideal, output] = [runBiquads(Float64Array.from(input), biquads), new Words(play(0, input).buffer)];
      const errors = ideal.map((value, n) => Math.abs(output[n] - Math.max(-most, Math.min(most, value))) / most);
      // In q15 the sections themselves saturate, which costs some of the peak but never its sign.
      expect(Math.max(...errors)).toBeLessThan(format === 'q31' ? 1e-6 : 1);
      if (count === biquads.length - 1) expect(ideal.at(-1)! / most).toBeGreaterThan(1.2);
    }
  });

  test('CMSIS-DSP in q15, which the simulation matches bit for bit', () => {
    const exported = exportPreset(mono([peak(1500, -6, 2), filter('highshelf', 6000, -3)], 0), 'cmsis-q15');
    const play = compileCmsis(exported.text, 'q15_t');
    const through = (input: Int32Array) => new Int16Array(play(0, Int16Array.from(input)).buffer);
    expectBitExact('q15', exported.text, through);
    // Sixteen bits are too few for an impulse's tail, so steady sines take its place.
    const { frequencyHz, levelDb } = exported.prediction[0];
    for (const i of [400, 600, 800]) {
      const sine = Int32Array.from(
        { length: 12_000 },
        (_, n) => 24_000 * Math.sin((2 * Math.PI * frequencyHz[i] * n) / RATE),
      );
      const levelOf = (samples: ArrayLike<number>) =>
        impulseLevelDb(
          Float64Array.from(samples, (x, n) => x * Math.sin((Math.PI * n) / 12_000) ** 2),
          frequencyHz[i],
          RATE,
        );
      expect(Math.abs(levelOf(through(sine)) - levelOf(sine) - levelDb[i])).toBeLessThan(LIMIT_DB);
    }
  });
});
