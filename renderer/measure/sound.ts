// The host plays and records where it can. Otherwise the page does, and the host only works out the result.
import type { OptionsOf, ResultOf } from '../../main/operations/index.ts';
import type { Progress } from '../../main/operations/operation.ts';
import { writeWav } from '../../src/formats/wav.ts';
import { splScale } from '../../src/measure/calibration.ts';
import { measureHeadroom } from '../../src/measure/headroom/index.ts';
import type { HeadroomSettings } from '../../src/measure/headroom/options.ts';
import type { Headroom } from '../../src/measure/headroom/result.ts';
import { checkLevelWith } from '../../src/measure/level.ts';
import { OTHER_PLAYER } from '../../src/measure/listen.ts';
import { playbackOf } from '../../src/measure/playback.ts';
import { channelsOf, type Capture, type Inputs, type Recorder } from '../../src/measure/recorder.ts';
import { createStimulus } from '../../src/measure/sweep.ts';
import { api, call } from '../state/api.ts';
import { saveFile } from '../state/files.ts';
import type { Job } from '../state/job.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { setup } from './setup.svelte.ts';
import { browserRecorder } from './web-audio.ts';

export const devices = (): { input?: string; output?: string; inputChannel: number } => ({
  input: setup.input?.name,
  output: setup.output?.name,
  inputChannel: setup.inputChannel,
});

export function inBrowser<Result>(
  job: Job,
  inputs: Inputs,
  work: (recorder: Recorder, report: (progress: Progress) => void, signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const [inputId, outputId] = [setup.input!.browserId!, setup.output?.browserId ?? ''];
  return job.run('Starting', (signal, report) =>
    work(browserRecorder(inputId, outputId, inputs, signal), report, signal),
  );
}

export function findLevel(job: Job, channel: number, holdSeconds?: number): Promise<ResultOf<'level'>> {
  const { calibration, fullScaleDbSpl, inputChannel } = setup;
  const options = { channel, holdSeconds, sampleRateHz: setup.sweep.sampleRateHz };
  if (setup.input?.browserId === undefined) {
    return job.call('Starting', 'level', { ...devices(), ...options, calibration, fullScaleDbSpl });
  }
  return inBrowser(job, { inputChannel }, async (recorder, report) => ({
    ...(await checkLevelWith(recorder, { ...options, spl: splScale(fullScaleDbSpl, undefined) }, report)),
    rangeHz: null,
    simulated: false,
  }));
}

export function findHeadroom(job: Job, settings: HeadroomSettings): Promise<Headroom> {
  if (setup.input?.browserId === undefined) return job.call('Starting', 'headroom', { ...devices(), ...settings });
  return inBrowser(job, devices(), (recorder, report) => measureHeadroom(recorder, settings, report));
}

/** One measurement with the chosen devices and sweep. */
export function measure(job: Job, channel: number, more: OptionsOf<'measure'>): Promise<ResultOf<'measure'>> {
  const options = { ...devices(), ...setup.sweep, ...more, channel };
  if (setup.input?.browserId === undefined) return job.call('Starting', 'measure', options);
  const { listen, repeats = 1, referenceChannel } = options;
  const stimulus = createStimulus({ ...setup.sweep, timed: referenceChannel !== undefined });
  const projectId = project.id!;
  return inBrowser(job, options, async (recorder, report, signal) => {
    const captures: Capture[] = [];
    const stage = listen ? 'Listening: play the sweep file now' : 'Playing the sweep';
    const onLevel = (fraction: number, peakDbfs: number): void =>
      report({ stage, fraction: (captures.length + fraction) / repeats, peakDbfs });
    while (captures.length < repeats) {
      const playback = playbackOf(stimulus, channel, referenceChannel);
      captures.push(await (listen ? recorder.listen(stimulus, onLevel) : recorder.record(playback, onLevel)));
    }
    const wav = writeWav(channelsOf(captures), { simulated: false }) as Uint8Array<ArrayBuffer>;
    const fromCapture = await api.upload(projectId, 'capture.wav', new Blob([wav]));
    const output = listen ? OTHER_PLAYER : options.output;
    return call('measure', { ...options, output, fromCapture }, { projectId, signal, onProgress: report });
  });
}

export async function saveSweep(channel: number): Promise<void> {
  const name = `Evenroom sweep, ${setup.channelNames[channel - 1]}.wav`;
  const options = { ...setup.sweep, channel, referenceChannel: setup.reference.referenceChannel, file: name };
  const { file } = await call('sweep', options, { projectId: project.id });
  saveFile(name, await api.download(project.id!, file));
}
