import * as z from 'zod';
import {
  CANCELLER_GRAPHS,
  CANCELLER_METHODS,
  cancellerOptionsSchema,
  EXAMPLE_IDS,
  modelSchema,
  MOST_TONES,
  pathOptionsSchema,
  toneSearchSchema,
  trialSchema,
} from '../../../src/tools/canceller/options.ts';
import { graphFlag } from '../graph-file.ts';
import { PCM_FLAGS, readingShape, sourcesSchema } from '../files/sources.ts';
import { asNumber, asNumbers, curveFlag } from '../flags.ts';
import type { Flag } from '../operation.ts';
import { SEARCH_FLAGS } from './files.ts';

const design = cancellerOptionsSchema.shape;
const measurement = sourcesSchema.element.optional();

/** What an example may set has no default here, so that only what the user gave overrides it. */
export const optionsSchema = z.object({
  example: z.enum(EXAMPLE_IDS).optional(),
  /** An example's path alone, without its settings. */
  examplePath: z.enum(EXAMPLE_IDS).optional(),
  path: measurement,
  model: modelSchema.optional(),
  ...pathOptionsSchema.partial().shape,
  latencyMs: pathOptionsSchema.shape.latencyMs.unwrap().optional(),
  ...design,
  tonesHz: design.tonesHz.optional(),
  sensorDivider: design.sensorDivider.unwrap().optional(),
  widthsHz: design.widthsHz.unwrap().optional(),
  recording: z.string().optional(),
  count: z.int().min(1).max(MOST_TONES).default(3),
  channel: z.int().min(1).default(1),
  ...toneSearchSchema.shape,
  ...trialSchema.shape,
  driftHz: trialSchema.shape.driftHz.unwrap().optional(),
  delayErrorMs: z.number().min(-100).max(100).default(0),
  against: measurement,
  file: z.string().optional(),
  graphFile: z.string().optional(),
  show: z.enum(CANCELLER_GRAPHS).default('response'),
  /** The app asks for the graphs themselves. */
  preview: z.boolean().optional(),
  // A microphone's calibration is left out: the path ends at the sensor's signal, whatever its response.
  ...z.object(readingShape).omit({ calibration: true }).shape,
});
export type Options = z.output<typeof optionsSchema>;

/** "1,2/1,0.5,3" */
const asModel =
  (domain: 's' | 'z') =>
  (text: string): unknown => {
    const [numerator, denominator = [1], ...more] = text.split('/').map((part) => asNumbers(',')(part) ?? []);
    return numerator!.length > 0 && denominator.length > 0 && more.length === 0
      ? { domain, numerator, denominator }
      : undefined;
  };

const numeric = (usage: string, key: string, help: string): Flag => ({ usage, key, parse: asNumber, help });

export const FLAGS: readonly Flag[] = [
  { usage: '--example <NAME>', key: 'example', help: `try it without files: ${EXAMPLE_IDS.join(' or ')}` },
  { usage: '--tones <HZ,...>', key: 'tonesHz', parse: asNumbers(','), help: 'the frequencies to cancel' },
  { usage: '--recording <FILE>', key: 'recording', help: 'in place of --tones: a WAV file of the noise' },
  numeric('--count <N>', 'count', 'how many of its tones to take, the loudest first'),
  ...SEARCH_FLAGS,
  { usage: '--path <FILE>', key: 'path', help: 'the impulse response from the loudspeaker to the sensor' },
  {
    usage: '--model <NUM,.../DEN,...>',
    key: 'model',
    parse: asModel('s'),
    help: 'in place of --path: a transfer function, in falling powers of s',
  },
  {
    usage: '--model-z <NUM,.../DEN,...>',
    key: 'model',
    parse: asModel('z'),
    help: 'or one at --rate, in rising powers of 1/z',
  },
  numeric(
    '--latency-ms <MS>',
    'latencyMs',
    "the controller's latency, and the sound's travel if time zero is the peak",
  ),
  {
    usage: '--time-zero <WHERE>',
    key: 'timeZero',
    help: 'of the measurement: reference, peak or start (default: its loopback reference, or else its peak)',
  },
  numeric('--low-pass <HZ>', 'lowPassHz', "a fourth-order Butterworth filter at the controller's output"),
  numeric('--rate <HZ>', 'sampleRateHz', "of the controller's output (default: at least ten times the highest tone)"),
  numeric('--sensor-divider <L>', 'sensorDivider', 'the sensor is read once in this many samples (default: 1)'),
  { usage: '--method <NAME>', key: 'method', help: CANCELLER_METHODS.join(', ') },
  numeric('--order <N>', 'order', 'of the FIR filter (default: 30, or more for tones that lie close together)'),
  {
    usage: '--width <HZ,...>',
    key: 'widthsHz',
    parse: asNumbers(','),
    help: 'of the notches: one for all, or one for each tone (default: 2)',
  },
  { usage: '--spare <BAND>', key: 'spare', help: 'what least squares disturbs least: all, below or above' },
  numeric('--max-drive <DB>', 'maxDriveDb', "how far the filter's gain may rise above what the tones need"),
  numeric('--ceiling <DB>', 'ceilingDb', 'for minimax: the most that is played back of any sound away from the tones'),
  { usage: '--solver <NAME>', key: 'solver', help: 'for minimax: auto, lmi or grid' },
  { usage: '--pid <P,I,D>', key: 'pid', parse: asNumbers(',', 3), help: 'a feedback controller beside the canceller' },
  numeric('--drift <HZ>', 'driftHz', "in the trial, how far the tones are off (default: the recording's wander, or 0)"),
  numeric('--gain-error <DB>', 'gainErrorDb', 'in the trial, how much louder the real path is'),
  numeric('--delay-error <MS>', 'delayErrorMs', 'in the trial, how much later the real path is'),
  { usage: '--against <FILE>', key: 'against', help: 'in the trial, a second measurement as the real path' },
  numeric('--noise <DB>', 'noiseDb', 'in the trial, white noise against one tone'),
  numeric('--sensor-noise <DB>', 'sensorNoiseDb', "in the trial, the sensor's own noise"),
  { usage: '-o, --out <FILE>', key: 'file', help: 'where to save the canceller, as .json or as C in .h' },
  graphFlag,
  { usage: '--show <GRAPH>', key: 'show', help: `which graph: ${CANCELLER_GRAPHS.join(', ')}` },
  curveFlag,
  ...PCM_FLAGS,
];
