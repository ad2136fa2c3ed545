import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { designFir } from '../../../src/design/fir/room.ts';
import type { FirPreset } from '../../../src/filters/fir.ts';
import { exportFir, type ExportedFir } from '../../../src/devices/fir/index.ts';
import { TAPS_FORMATS } from '../write/formats.ts';
import { readFir } from '../../../src/devices/fir/master.ts';
import { readWav } from '../../../src/formats/wav.ts';
import { peakIndex } from '../../../src/numeric/statistics.ts';
import { chainLevelDb, chainOf, cookbook, readMiniDsp2x4Hd } from '../../support/consumers.ts';
import { lacks, scratchFolder } from '../../support/program.ts';
import { allPass, levelAtDb, loudspeaker, octaves, RATE, seat } from './support.ts';

const scratch = scratchFolder();
afterAll(scratch.remove);

const left = [seat(loudspeaker([allPass(900), cookbook('peak', 70, 8, 4, RATE), cookbook('peak', 3000, -4, 1, RATE)]))];
const right = [seat(loudspeaker([allPass(900), cookbook('peak', 400, 6, 2, RATE)]))];
const stereo = designFir([left, right], { taps: 1500, latencyBudgetMs: 5 });
const hybrid = designFir([left], { taps: 512, bands: 3, sampleRateHz: 96_000, phase: 'minimum' });
const AUDIO_HZ = octaves(20, 20_000, 6);

const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
const filesOf = ({ bytes, extension, contents }: ExportedFir) =>
  extension === '.zip' ? unzipSync(bytes) : { [contents[0]]: bytes };

/** The largest difference in level from a channel of a design. */
function missDb(levelDb: (hz: number) => number, { channels, sampleRateHz }: FirPreset, k = 0) {
  const bands = chainOf({ ...channels[k], sampleRateHz, preampDb: 0 });
  const designedDb = (hz: number) => levelAtDb(channels[k].taps, hz, sampleRateHz) + chainLevelDb(bands, hz);
  return Math.max(...AUDIO_HZ.map((hz) => Math.abs(levelDb(hz) - designedDb(hz))));
}

describe('in the real programs', () => {
  const [FRAMES, START, HEIGHT] = [16_384, 100, 0.5];

  /** Plays an impulse through a program that reads and writes raw floats, and compares each channel with the design. */
  function play(
    format: string,
    rateHz: number,
    channels: number[],
    command: (files: Record<string, Uint8Array>) => string[],
  ) {
    const folder = scratch.at(`${format}-${channels.join('')}`);
    mkdirSync(folder);
    const files = filesOf(exportFir(stereo, format, { sampleRateHz: rateHz }));
    for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
    const count = channels.length;
    writeFileSync(
      join(folder, 'in.raw'),
      new Float32Array(count * FRAMES).fill(HEIGHT, count * START, count * (START + 1)),
    );
    // Through a shell, because BruteFIR opens /dev/stdin and /dev/stdout, which cannot be sockets.
    const options = { cwd: folder, env: { ...process.env, HOME: folder }, stdio: 'pipe' } as const;
    execFileSync('sh', ['-c', '"$@" <in.raw >out.raw', 'sh', ...command(files)], options);
    const output = new Float32Array(Uint8Array.from(readFileSync(join(folder, 'out.raw'))).buffer);
    channels.forEach((k, slot) => {
      const heard = Float64Array.from(
        output.filter((_, n) => n % count === slot),
        (value) => value / HEIGHT,
      );
      expect(missDb((hz) => levelAtDb(heard, hz, rateHz), stereo, k)).toBeLessThan(0.02);
      const lateSeconds = (peakIndex(heard) - START) / rateHz - peakIndex(stereo.channels[k].taps) / RATE;
      expect(Math.abs(lateSeconds)).toBeLessThan(2 / RATE);
    });
  }

  test.skipIf(lacks('sox', 'sox'))('SoX', () => {
    const raw = ['-t', 'f32', '-r', '44100', '-c', '1', '-'];
    ['L', 'R'].forEach((name, k) =>
      play('sox', 44_100, [k], () => ['sox', ...raw, ...raw, 'fir', `evenroom-${name}.txt`]),
    );
  });

  test.skipIf(lacks('ffmpeg', 'ffmpeg'))('FFmpeg', () => {
    const isNew = text(execFileSync('ffmpeg', ['-hide_banner', '-h', 'filter=afir'])).includes('irnorm');
    const input = ['ffmpeg', '-v', 'error', '-f', 'f32le', '-ar', '48000', '-ac', '2', '-i', '-'];
    play(isNew ? 'ffmpeg-7' : 'ffmpeg', RATE, [0, 1], (files) => [
      ...input,
      '-af',
      text(files['evenroom.txt']).trim(),
      '-f',
      'f32le',
      '-',
    ]);
  });

  test.skipIf(lacks('brutefir', 'brutefir'))('BruteFIR', () => {
    play('brutefir', 96_000, [0, 1], () => ['brutefir', '-quiet', 'brutefir.conf']);
  });
});

describe('read by the rules of their consumers', () => {
  const fromWav = (bytes: Uint8Array, rateHz: number, channel: number) => {
    const { sampleRateHz, samples } = readWav({ name: 'taps.wav', bytes }).channels[channel];
    expect(sampleRateHz).toBe(rateHz);
    return (hz: number) => levelAtDb(samples, hz, rateHz);
  };
  const pick: Record<string, (files: Record<string, Uint8Array>, rateHz: number) => [name: string, channel: number]> = {
    apo: (files, rateHz) => [
      new RegExp(`If: sampleRate == ${rateHz}\nConvolution: (.+)\nEndIf:`).exec(text(files['evenroom.txt']))![1],
      1,
    ],
    camilladsp(files, rateHz) {
      const { filters, pipeline } = parse(text(files['evenroom.yml']));
      const { filename, channel } = filters[pipeline.find((step) => step.channels[0] === 1).names[0]].parameters;
      return [filename.replace('$samplerate$', rateHz), channel];
    },
    pipewire(files, rateHz) {
      const graph = JSON.parse(text(files['evenroom.conf']).split('context.modules =')[1])[0].args['filter.graph'];
      const { filename, channel } = graph.nodes.find(({ name }) => `${name}:In` === graph.inputs[1]).config;
      return [filename.find((name) => name.includes(rateHz)).replace('FOLDER/', ''), channel];
    },
    roon: (_, rateHz) => [`evenroom-${rateHz}.wav`, 1],
  };

  test.each(Object.keys(pick))('%s has the right channel at equal gain for each rate', (format) => {
    const files = filesOf(exportFir(stereo, format));
    for (const rateHz of [44_100, 48_000, 192_000]) {
      const [name, channel] = pick[format](files, rateHz);
      expect(missDb(fromWav(files[name], rateHz, channel), stereo, 1)).toBeLessThan(0.02);
    }
  });

  test('HQPlayer gets a file for each channel, and a plain WAV holds the bands too', () => {
    expect(
      missDb(fromWav(filesOf(exportFir(stereo, 'hqplayer'))['evenroom-R.wav'], 352_800, 0), stereo, 1),
    ).toBeLessThan(0.02);
    expect(missDb(fromWav(exportFir(hybrid, 'wav').bytes, 96_000, 0), hybrid)).toBeLessThan(0.02);
  });

  test("miniDSP's bands and taps together are the design, but for the rounding that is reported", () => {
    const exported = exportFir(hybrid, 'minidsp-fir');
    const files = filesOf(exported);
    const bands = readMiniDsp2x4Hd(text(files['evenroom-bands.txt']));
    const taps = [...text(files['evenroom-taps.txt']).matchAll(/= (.+),/g)].map(([, value]) => Number(value));
    const levelDb = (hz: number) => chainLevelDb(bands, hz) + levelAtDb(taps, hz, 96_000);
    expect(taps).toHaveLength(512);
    expect(missDb(levelDb, hybrid)).toBeLessThan(0.1 + parseFloat(exported.figures[0]?.[1] ?? '0'));
    expect(Math.max(...octaves(20, 20_000, 48).map(levelDb))).toBeLessThan(0.01);
  });

  test('the master copy reads back', () => {
    const read = readFir({ name: 'a.json', bytes: exportFir({ ...hybrid, simulated: true }, 'json').bytes });
    expect(read).toMatchObject({ simulated: true, preampDb: hybrid.preampDb, sampleRateHz: 96_000 });
    expect(read.channels[0].filters).toHaveLength(hybrid.channels[0].filters.length);
    expect(
      missDb((hz) => levelAtDb(read.channels[0].taps, hz, 96_000), {
        ...hybrid,
        channels: [{ ...hybrid.channels[0], filters: [] }],
      }),
    ).toBeLessThan(1e-5);
  });
});

test.each(TAPS_FORMATS.map(({ id }) => id))('no filter that clips or is not a number is written as %s', (format) => {
  const withTaps = (...taps: number[]) => ({
    ...stereo,
    latencyMs: 0,
    channels: [{ filters: [], taps: Float64Array.from(taps) }],
  });
  expect(() => exportFir(withTaps(0.6, 0, -0.6), format)).toThrow(/clip by 1.58 dB/);
  expect(() => exportFir(withTaps(0.5, NaN), format)).toThrow(/not a finite number/);
  expect(() => exportFir(withTaps(0, 0), format)).toThrow(/silent/);
});

test('what a device cannot hold is refused', () => {
  expect(() => exportFir(stereo, 'minidsp-fir')).toThrow(/3000 taps.*takes 2048/);
  expect(() => exportFir(hybrid, 'minidsp-fir', { sampleRateHz: RATE })).toThrow(/96000 Hz/);
  expect(() => exportFir(stereo, 'wav', { channel: 'C' })).toThrow(/Choose L or R/);
});

describe('channels keep their places', () => {
  const named = (...names: string[]) => ({
    sampleRateHz: RATE,
    preampDb: 0,
    latencyMs: 0,
    channels: names.map((name) => ({ name, filters: [], taps: Float64Array.of(0.5, 0.25) })),
  });

  test('a filter for the left alone leaves the right as it is', () => {
    const { channels } = readWav({ name: 'taps.wav', bytes: exportFir(named('L'), 'wav').bytes });
    expect(channels.map(({ samples }) => [...samples])).toEqual([
      [0.5, 0.25],
      [1, 0],
    ]);
  });

  test('two names for one output are refused', () => {
    expect(() => exportFir(named('L', '1'), 'wav')).toThrow(/named twice/);
  });

  test('EasyEffects gets no more than a stereo pair', () => {
    expect(() => exportFir(named('L', 'R', 'LFE'), 'easyeffects')).toThrow(/only the first 2 channels/);
    expect(exportFir(named('L', 'R', 'LFE'), 'easyeffects', { channel: 'LFE' }).contents).toEqual(['evenroom.irs']);
  });
});
