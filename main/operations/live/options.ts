import * as z from 'zod';
import { averagingSchema } from '../../../src/tools/live/average.ts';
import { noiseSettingsSchema } from '../../../src/tools/live/noise.ts';
import { asNumber, calibrationFlag } from '../flags.ts';
import { deviceFlags, deviceShape, rateFlag } from '../measure/options.ts';
import type { Flag } from '../operation.ts';

export const liveOptionsSchema = z.object({
  ...noiseSettingsSchema.shape,
  ...averagingSchema.shape,
  file: z.string().optional(),
  seconds: z.number().min(4).max(3600).optional(),
  ...deviceShape,
  seat: z.int().min(1).optional(),
  calibration: z.string().optional(),
});
export type LiveOptions = z.output<typeof liveOptionsSchema>;

export const liveFlags: readonly Flag[] = [
  { usage: '-o, --out <CURVE.txt>', key: 'file', help: 'save the curve as REW text, also when you stop it' },
  {
    usage: '--seconds <S>',
    key: 'seconds',
    parse: asNumber,
    help: 'how long to listen after the fade-in (default: until Escape or Ctrl-C)',
  },
  { usage: '--average <KIND>', key: 'average', help: 'cumulative, or exponential to forget older sound' },
  { usage: '--time-constant <S>', key: 'timeConstantSeconds', parse: asNumber, help: 'of the exponential average' },
  ...deviceFlags.filter(({ key }) => key !== 'seat'),
  rateFlag,
  { usage: '--level <DBFS>', key: 'levelDbfs', parse: asNumber, help: "the noise's peak level" },
  calibrationFlag,
];
