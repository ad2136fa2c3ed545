// What the operations that measure have in common.
import * as z from 'zod';
import { readCalibration } from '../../../src/formats/read/index.ts';
import type { Calibration } from '../../../src/measure/calibration.ts';
import { numberFlag } from '../flags.ts';
import type { Flag, Workspace } from '../operation.ts';

export const channelSchema = z.int().min(1).max(64);

export const deviceShape = {
  input: z.string().optional(),
  output: z.string().optional(),
  channel: channelSchema.default(1),
  inputChannel: channelSchema.default(1),
  seat: z.int().min(1).default(1),
};

export const splShape = { calibration: z.string().optional(), fullScaleDbSpl: z.number().min(40).max(200).optional() };

export const channelFlag = numberFlag('--channel <N>', 'channel', 'the output channel to play on');
export const rateFlag = numberFlag('--rate <HZ>', 'sampleRateHz', 'the sample rate, from 44100 to 192000');

export const deviceFlags: Flag[] = [
  {
    usage: '--input <NAME>',
    key: 'input',
    help: 'the microphone\'s device, a part of its name, or "simulated" (default: the system\'s)',
  },
  { usage: '--output <NAME>', key: 'output', help: "the loudspeaker's device (default: the system's)" },
  channelFlag,
  numberFlag('--input-channel <N>', 'inputChannel', "the microphone's channel"),
  numberFlag('--seat <N>', 'seat', "the number of the microphone's position; in the simulated room it moves there"),
];

export const sweepFlags: Flag[] = [
  rateFlag,
  numberFlag('--seconds <S>', 'seconds', "the sweep's length; twice as long gives 3 dB less noise"),
  numberFlag('--level <DBFS>', 'levelDbfs', "the sweep's peak level"),
];

export const fullScaleFlag = numberFlag(
  '--full-scale-spl <DB>',
  'fullScaleDbSpl',
  'the sound pressure level that reads 0 dBFS on this input, as found with a meter',
);

export async function loadCalibration(ref: string | undefined, workspace: Workspace): Promise<Calibration | undefined> {
  return ref === undefined ? undefined : readCalibration(await workspace.read(ref));
}
