// Support routes through every file that can hold them, and the refusals of those that cannot.
import { writeFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { writePipeline } from '../../src/devices/pipeline-file.ts';
import { builtInDevice } from '../../src/devices/profiles/index.ts';
import { mixLossesOf } from '../../src/devices/routed/index.ts';
import { DEVICES, exportDesign, readPipeline, readWav } from '../../src/index.ts';
import { evenroom, scratchFolder } from '../support/program.ts';
import { ofTaps, playApo, playCamillaDsp, playPipeline } from '../support/routed.ts';
import { ringingTaps, supported } from '../support/supported.ts';

const STEREO = supported('2.0', 200);
const textOf = (bytes) => Buffer.from(bytes).toString();
const fileOf = (pipeline, format, sampleRateHz?) => exportDesign(pipeline, format, { sampleRateHz }).files[0];
const highpass = (frequencyHz) => ({ kind: 'bands', filters: [{ type: 'highpass', frequencyHz, q: 0.7, gainDb: 0 }] });

function expectToPlay(pipeline, play, rateHz = 48_000) {
  for (const input of pipeline.inputs.keys())
    for (const hz of [20, 27, 58, 90, 300, 1900]) {
      const played = play(input, hz);
      playPipeline(pipeline, input, hz, rateHz).forEach(([re, im], k) =>
        expect(Math.hypot(played[k][0] - re, played[k][1] - im), `${input} to ${k} at ${hz} Hz`).toBeLessThan(2e-5),
      );
    }
}

test.each([44_100, 192_000])('support plays at %d Hz in CamillaDSP, in Equalizer APO and as a matrix', (rateHz) => {
  const [camilla, apo] = ['camilladsp', 'apo'].map((format) => unzipSync(fileOf(STEREO, format, rateHz).bytes));
  expectToPlay(STEREO, (input, hz) => playCamillaDsp(textOf(camilla['evenroom.yml']), camilla, input, hz), rateHz);
  expectToPlay(STEREO, (input, hz) => playApo(textOf(apo['evenroom.txt']), apo, input, hz, 2, rateHz), rateHz);
  const { channels } = readWav({ name: 'matrix.wav', bytes: fileOf(STEREO, 'matrix', rateHz).bytes });
  const fromMatrix = (input, hz) => [0, 2].map((k) => ofTaps(channels[k + input].samples, (2 * Math.PI * hz) / rateHz));
  expectToPlay(STEREO, fromMatrix, rateHz);
  expect(textOf(camilla['evenroom.yml'])).toContain(`chunksize: ${rateHz > 48_000 ? 4096 : 1024}`);
});

test('the master copy keeps its support routes and their low rate, also for another rate', () => {
  const { routes } = readPipeline({ name: 'system.json', bytes: fileOf(STEREO, 'json', 96_000).bytes });
  const kept = routes
    .filter(({ support }) => support)
    .map(({ blocks }) => [blocks[0].sampleRateHz, blocks[0].taps.length]);
  expect(kept).toEqual(Array(4).fill([2000, 200]));
});

test('a path that does nothing gets no file, and a quiet one does', () => {
  const sized = (route, size) => ({ ...route, blocks: [{ ...route.blocks[0], taps: ringingTaps(1, 200, size) }] });
  const routes = STEREO.routes.map((route, k) => (k > 2 ? sized(route, [0, 1e-5, 1e-3][k - 3]) : route));
  const names = Object.keys(unzipSync(fileOf({ ...STEREO, routes }, 'camilladsp').bytes));
  expect(names.filter((name) => name.endsWith('.wav'))).toHaveLength(2);
});

test('no device drops support: it writes the taps or refuses', () => {
  // Only the subwoofers help, so each main loudspeaker still has one input, as a receiver wants it.
  const cinema = supported('5.2', 60);
  const bySubs = { ...cinema, routes: cinema.routes.filter(({ support, to }) => !support || to > 4) };
  const programs = /^(camilladsp|apo|pipewire|ffmpeg|brutefir|matrix|json|ady)/;
  for (const { id } of DEVICES.filter((device) => !programs.test(device.id)))
    for (const pipeline of [STEREO, bySubs])
      expect(() => exportDesign(pipeline, id), id).toThrow(/Design it without support/);
});

test('Equalizer APO loses no level for a subsonic filter, and tells what a tweeter costs', () => {
  const [apo, file] = [builtInDevice('apo'), fileOf(STEREO, 'apo')];
  expect([file.mixLosses, mixLossesOf(STEREO, apo)]).toEqual([[], []]);
  const files = unzipSync(file.bytes);
  expectToPlay(STEREO, (input, hz) => playApo(file.text, files, input, hz, 8));

  const outputs = STEREO.outputs.with(1, { name: 'R', blocks: [{ ...highpass(2000), protective: true }] });
  const active = fileOf({ ...STEREO, outputs }, 'apo');
  const level = (count) => Math.hypot(...playApo(active.text, unzipSync(active.bytes), 0, 1000, count)[0]);
  const lost = [4, 6, 8].map((channels) => ({
    channels,
    lossDb: expect.closeTo(20 * Math.log10(level(2) / level(channels)), 3),
  }));
  expect(active.mixLosses).toEqual(lost);
  expect(mixLossesOf({ ...STEREO, outputs }, apo)).toEqual(lost);
});

test('PipeWire gets every path as taps where the bands would have more controls than it can hold', () => {
  const filters = Array.from({ length: 120 }, (_, k) => ({ type: 'peak', frequencyHz: 200 + k, q: 1, gainDb: -0.1 }));
  const routes = STEREO.routes.map((route) =>
    route.support ? { ...route, blocks: [{ kind: 'bands', filters }] } : route,
  );
  const { text } = fileOf({ ...STEREO, routes, preampDb: -10 }, 'pipewire-1.4');
  expect([text.match(/"convolver"/g).length, text.includes('bq_')]).toEqual([4, false]);
});

test('the load and the latency follow from the scheme, and the command tells both', async () => {
  const { load, latency } = fileOf(STEREO, 'camilladsp');
  // Four convolutions of five partitions, and four biquads.
  expect(load.operationsPerSecond / 48_000 / (4 * (110 + 5 * 8) + 4 * 9)).toBeCloseTo(1, 0.8);
  expect(latency).toEqual({ designMs: 15.25, bufferMs: 42.67, totalMs: 57.92 });
  expect(fileOf(STEREO, 'apo').latency.totalMs).toBe(15.25);
  expect(fileOf(STEREO, 'matrix').load).toBeUndefined();

  const folder = scratchFolder();
  onTestFinished(folder.remove);
  writeFileSync(folder.at('system.json'), writePipeline(STEREO));
  const { stdout } = await evenroom([
    'export',
    folder.at('system.json'),
    '--format',
    'brutefir',
    '-o',
    folder.at('a.zip'),
  ]);
  expect(stdout).toMatch(/lip sync: 58 ms, of which 43 ms .* Estimated load: 1 % of a desktop's core, \d+ % of a Rasp/);
});
