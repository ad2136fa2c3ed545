import { setImmediate } from 'node:timers/promises';
import * as z from 'zod';
import { badOption, cancelledError } from '../../../src/errors.ts';
import { writeWav } from '../../../src/formats/wav.ts';
import { splScale, withoutMicrophone } from '../../../src/measure/calibration.ts';
import { playbackOf } from '../../../src/measure/playback.ts';
import { channelsOf } from '../../../src/measure/recorder.ts';
import { averageTakes, collectTakes } from '../../../src/measure/repeats.ts';
import { createStimulus, sweepSettingsSchema, type Stimulus } from '../../../src/measure/sweep.ts';
import { analyseRecording } from '../../../src/measure/take.ts';
import { formatDb } from '../../../src/wording.ts';
import { openRecorder } from '../../audio/record.ts';
import { calibrationFlag, numberFlag, outFlag } from '../flags.ts';
import { defineOperation, type Context } from '../operation.ts';
import { simulatedDeviceFlags, simulatedDeviceShape, withSimulatedDevice } from '../verify/simulated-device.ts';
import { listening, playing, stored, type CaptureSource } from './captures.ts';
import { deviceFlags, deviceShape, fullScaleFlag, loadCalibration, splShape, sweepFlags } from './options.ts';
import { loopbackFlag, referenceFlag, referenceShape, refuseBadReference, timeBaseOf } from './reference.ts';

const optionsSchema = sweepSettingsSchema.extend({
  ...deviceShape,
  ...referenceShape,
  ...splShape,
  ...simulatedDeviceShape,
  file: z.string(),
  captureFile: z.string().optional(),
  fromCapture: z.string().optional(),
  cardCalibration: z.string().optional(),
  repeats: z.int().min(1).max(16).default(1),
  listen: z.boolean().optional(),
});
type Options = z.output<typeof optionsSchema>;

async function sourceFor(options: Options, stimulus: Stimulus, { workspace, signal }: Context): Promise<CaptureSource> {
  const { fromCapture, listen, repeats, channel, referenceChannel, loopbackChannel } = options;
  if (fromCapture !== undefined)
    return stored(await workspace.read(fromCapture), loopbackChannel !== undefined, options);
  if (listen && (repeats > 1 || loopbackChannel !== undefined)) {
    throw badOption('Listening takes one sweep and has no loopback. Use a longer sweep, and an acoustic reference.');
  }
  const recorder = await withSimulatedDevice(await openRecorder(options, signal), options, workspace);
  return listen
    ? listening(recorder, stimulus)
    : playing(recorder, playbackOf(stimulus, channel, referenceChannel), repeats);
}

export default defineOperation({
  examples: [
    'evenroom measure --input UMIK --cal 7001234.txt --channel 1 -o left.wav',
    'evenroom measure --input UMIK --channel 4 --reference-channel 1 --repeats 2 -o subwoofer.wav',
    'evenroom measure --input simulated --channel 2 --seat 3 -o right.wav',
  ],
  options: optionsSchema,
  flags: [
    outFlag('IR.wav', 'the impulse response: float, and not normalised'),
    ...deviceFlags,
    ...sweepFlags,
    numberFlag('--repeats <N>', 'repeats', 'average this many sweeps that agree'),
    referenceFlag,
    loopbackFlag,
    calibrationFlag,
    {
      usage: '--card-cal <FILE>',
      key: 'cardCalibration',
      help: 'the sound card\'s calibration, from "calibrate-card"',
    },
    fullScaleFlag,
    {
      usage: '--listen',
      key: 'listen',
      help: 'play nothing, and wait for another player to play the file from "sweep"',
    },
    { usage: '--capture <RAW.wav>', key: 'captureFile', help: "also keep the microphone's own signal" },
    {
      usage: '--from-capture <RAW.wav>',
      key: 'fromCapture',
      help: 'play nothing, and work from such a file; give the options that it was recorded with',
    },
    ...simulatedDeviceFlags,
  ],
  async run(options, context) {
    const { workspace, signal, report } = context;
    refuseBadReference(options);
    await workspace.checkWritable(options.file);
    if (options.captureFile !== undefined) await workspace.checkWritable(options.captureFile);
    const microphone = await loadCalibration(options.calibration, workspace);
    const card = await loadCalibration(options.cardCalibration, workspace);
    if (card && card.name === microphone?.name) {
      throw badOption(
        `"${card.name}" is given for both the microphone and the card, and would count twice. Give it once.`,
      );
    }

    const stimulus = createStimulus({ ...options, timed: options.referenceChannel !== undefined });
    const source = await sourceFor(options, stimulus, context);
    const kept = await collectTakes(
      async (keptCount) => {
        const stage = source.wanted > 1 ? `${source.stage}, ${keptCount + 1} of ${source.wanted}` : source.stage;
        const capture = await source.next((fraction, peakDbfs) => report({ stage, fraction, peakDbfs }));
        report({ stage: 'Working out the response', fraction: 1 });
        return { capture, take: analyseRecording(capture.microphone, stimulus, capture.loopback) };
      },
      source.wanted,
      source.tries,
    );
    const take = averageTakes(kept.map((entry) => entry.take));
    const { impulse, zeroSeconds: _zero, firstSampleSeconds: _first, ...figures } = take;
    const corrected = [card, microphone].reduce((so, by) => (by ? withoutMicrophone(so, by.curve) : so), impulse);

    const { simulated, input, output } = source;
    const scale = splScale(options.fullScaleDbSpl, microphone);
    const spl = scale && { ...scale, offsetDb: scale.offsetDb + options.levelDbfs };
    const timeBase = timeBaseOf(take, source, options);
    const origin = { simulated, calibration: microphone?.name, cardCalibration: card?.name, timeBase, spl };
    // A stop that was asked for during the arithmetic is delivered only now.
    await setImmediate();
    if (signal.aborted) throw cancelledError();
    const raw = channelsOf(kept.map(({ capture }) => capture));
    return {
      captureFile:
        options.captureFile === undefined
          ? null
          : await workspace.write(options.captureFile, writeWav(raw, { simulated })),
      file: await workspace.write(options.file, writeWav([corrected], origin)),
      simulated,
      input,
      output,
      sweep: stimulus.settings,
      repeats: kept.length,
      timeBase,
      spl: spl ?? null,
      ...figures,
    };
  },
  describe: ({ file, simulated, snrDb, peakDbfs, driftPpm, mainsHz }) =>
    `Saved ${file}${simulated ? ' (simulated)' : ''}. The sweep stood ${formatDb(snrDb)} above the noise and peaked at ` +
    `${formatDb(peakDbfs)}FS; the clocks differ by ${Math.abs(driftPpm).toFixed(1)} ppm.` +
    (mainsHz === null ? '' : ` Hum at ${mainsHz.toFixed(2)} Hz was removed.`),
});
