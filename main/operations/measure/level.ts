import * as z from 'zod';
import { splScale } from '../../../src/measure/calibration.ts';
import { checkLevelWith, LOUDEST_CHECKED_DBFS } from '../../../src/measure/level.ts';
import { sweepSettingsSchema } from '../../../src/measure/sweep.ts';
import { formatDb } from '../../../src/wording.ts';
import { openRecorder } from '../../audio/record.ts';
import { calibrationFlag, numberFlag } from '../flags.ts';
import { defineOperation } from '../operation.ts';
import { deviceFlags, deviceShape, fullScaleFlag, loadCalibration, rateFlag, splShape } from './options.ts';

export default defineOperation({
  examples: ['evenroom level --input UMIK --channel 1', 'evenroom level --input UMIK --hold 10'],
  options: z.object({
    ...deviceShape,
    ...splShape,
    sampleRateHz: sweepSettingsSchema.shape.sampleRateHz,
    maxLevelDbfs: z.number().min(-80).max(-6).default(LOUDEST_CHECKED_DBFS),
    holdSeconds: z.number().min(1).max(30).optional(),
  }),
  flags: [
    ...deviceFlags,
    rateFlag,
    numberFlag('--max-level <DBFS>', 'maxLevelDbfs', 'never play louder than this'),
    numberFlag('--hold <S>', 'holdSeconds', 'then play the noise for this long, so that you can read a meter'),
    calibrationFlag,
    fullScaleFlag,
  ],
  async run(options, { workspace, signal, report }) {
    const spl = splScale(options.fullScaleDbSpl, await loadCalibration(options.calibration, workspace));
    const recorder = await openRecorder(options, signal);
    return { ...(await checkLevelWith(recorder, { ...options, spl }, report)), simulated: recorder.simulated };
  },
  describe: ({ levelDbfs, inputDbfs, snrDb, spl, simulated }) =>
    `Measure with --level ${levelDbfs}. The noise reached the ${simulated ? 'simulated ' : ''}microphone at ` +
    `${formatDb(inputDbfs)}FS, ${formatDb(snrDb)} above the room's.` +
    (spl ? ` That is ${spl.estimated ? 'an estimated ' : ''}${spl.levelDb.toFixed(0)} dB SPL.` : '') +
    (spl?.estimated === false
      ? ''
      : `\nTo calibrate, add ${(-inputDbfs).toFixed(1)} to a meter's reading and give that as --full-scale-spl.`),
});
