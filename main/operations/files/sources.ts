import * as z from 'zod';
import type { Position } from '../../../src/design/survey.ts';
import { badOption } from '../../../src/errors.ts';
import {
  formatOf,
  pickMeasurement,
  readCalibration,
  readMeasurements,
  type ReadOptions,
} from '../../../src/formats/read/index.ts';
import { PCM_ENCODINGS } from '../../../src/formats/read/pcm.ts';
import { SAMPLE_RATES_HZ } from '../../../src/formats/samples.ts';
import { applyCalibration } from '../../../src/measure/calibration.ts';
import { guessLoudspeaker, TARGETS, withoutKind } from '../../../src/project/names.ts';
import type { MeasuredResponse, Measurement } from '../../../src/signal/types.ts';
import { oneLine } from '../../../src/wording.ts';
import { asNumber, calibrationFlag, curveFlag } from '../flags.ts';
import type { Flag, Workspace } from '../operation.ts';

export const pcmShape = {
  pcmRateHz: z.int().min(SAMPLE_RATES_HZ[0]).max(SAMPLE_RATES_HZ[1]).optional(),
  pcmEncoding: z.enum(PCM_ENCODINGS).optional(),
};

export const PCM_FLAGS: readonly Flag[] = [
  { usage: '--pcm-rate <HZ>', key: 'pcmRateHz', parse: asNumber, help: 'the sample rate of a raw PCM file' },
  {
    usage: '--pcm-encoding <NAME>',
    key: 'pcmEncoding',
    help: `its samples: ${PCM_ENCODINGS.join(', ')} (default: float32, or float64 for .dbl and .f64)`,
  },
];

/** How to read a file. Given beside a list of files, it holds for those that do not say otherwise. */
export const readingShape = { curve: z.int().min(1).optional(), calibration: z.string().optional(), ...pcmShape };

export const READING_FLAGS: readonly Flag[] = [calibrationFlag, curveFlag, ...PCM_FLAGS];

const describedSchema = z.object({ file: z.string(), weight: z.number().positive().optional(), ...readingShape });

export const sourcesSchema = z
  .array(z.union([z.string(), describedSchema]))
  .min(1)
  .max(256);

export interface WeightedMeasurement extends Measurement {
  readonly weight?: number;
}

const CALIBRATED_TWICE =
  'REW includes a microphone calibration in its text if it had one. In that case it now counts twice: leave it out.';

/** A REW file holds a measurement both as a curve and as an impulse response, and that is no choice. */
function passedOver({ response }: Measurement, all: readonly Measurement[]): string[] {
  const count = all.filter((other) => other.response.kind === response.kind).length;
  return count > 1
    ? [`Only this one of the file's ${count} measurements was used. "evenroom info" lists them, and --curve picks one.`]
    : [];
}

/** The formats that hold a whole sitting. Another file's further columns or channels are mostly views of its first. */
const COLLECTIONS = ['mdat', 'ady'];

/** Each measurement once, as an impulse response where there is one, and without the targets that REW keeps among them. */
function eachOnce<One extends Measurement>(all: readonly One[]): One[] {
  const impulses = all.filter(({ response }) => response.kind === 'impulse');
  const names = new Set(impulses.map(({ name }) => withoutKind(name)));
  const once = [...impulses, ...all.filter(({ name, response }) => response.kind === 'curve' && !names.has(name))];
  const measured = once.filter(({ name }) => guessLoudspeaker(name) !== TARGETS);
  return measured.length > 0 ? measured : once;
}

interface Reading extends ReadOptions {
  readonly curve?: number;
  readonly calibration?: string;
  /** Where no curve is picked, take all the measurements of a REW or Audyssey file. */
  readonly wholeCollections?: boolean;
}

export async function loadSources(
  sources: z.output<typeof sourcesSchema>,
  shared: Reading,
  workspace: Workspace,
): Promise<WeightedMeasurement[]> {
  const measurements: WeightedMeasurement[] = [];
  // One REW file may hold all of them, and is then read once.
  let last: { key: string; name: string; isWhole: boolean; all: ReturnType<typeof readMeasurements> } | undefined;
  for (const source of sources) {
    const {
      file,
      weight,
      curve = shared.curve,
      calibration = shared.calibration,
      pcmRateHz = shared.pcmRateHz,
      pcmEncoding = shared.pcmEncoding,
    } = typeof source === 'string' ? describedSchema.parse({ file: source }) : source;
    const key = JSON.stringify([file, pcmRateHz, pcmEncoding]);
    if (last?.key !== key) {
      const content = await workspace.read(file);
      const all = readMeasurements(content, { pcmRateHz, pcmEncoding });
      const isWhole = shared.wholeCollections === true && COLLECTIONS.includes(formatOf(content).id);
      last = { key, name: content.name, isWhole, all };
    }
    const takesAll = curve === undefined && last.isWhole;
    const chosen = takesAll ? eachOnce(last.all) : [pickMeasurement(last, last.all, curve, shared.prefer)];
    const microphone = calibration === undefined ? undefined : readCalibration(await workspace.read(calibration));
    for (const read of chosen) {
      const calibrated = microphone ? applyCalibration(read, microphone) : read;
      const doubts = [
        ...(microphone && read.mayBeCalibrated ? [CALIBRATED_TWICE] : []),
        ...(curve === undefined && !takesAll ? passedOver(read, last.all) : []),
      ];
      measurements.push({ ...calibrated, warnings: [...calibrated.warnings, ...doubts], weight });
    }
  }
  return measurements;
}

/** Measurements as the positions of one loudspeaker. A weight of a measurement's own comes before the list's. */
export function positionsOf(
  measurements: readonly WeightedMeasurement[],
  weights: readonly number[] | undefined,
): Position[] {
  if (weights && weights.length !== measurements.length) {
    throw badOption(`There are ${weights.length} weights for ${measurements.length} positions. Give one for each.`);
  }
  return measurements.map(({ response, weight }, k) => ({ response, weight: weight ?? weights?.[k] }));
}

export function warningsOf(measurements: readonly Pick<Measurement, 'name' | 'warnings'>[]): string[] {
  return measurements.flatMap(({ name, warnings }) => warnings.map((warning) => `${name}: ${warning}`));
}

function isSameSound(a: MeasuredResponse, b: MeasuredResponse): boolean {
  const [first, second] = [a, b].map((one) => (one.kind === 'impulse' ? [one.samples] : [one.levelDb, one.phaseDeg]));
  return first!.every(
    (values, k) =>
      values?.length === second![k]?.length && (values ?? []).every((value, i) => value === second![k]![i]),
  );
}

/** The same, where each should be another seat or loudspeaker. Seats that are one would seem to agree perfectly. */
export function warningsOfDistinct(measurements: readonly Measurement[]): string[] {
  const repeats = measurements.flatMap(({ name, response }, k) => {
    const earlier = measurements.slice(0, k).find((other) => isSameSound(other.response, response));
    if (!earlier) return [];
    const fault = earlier.name === name ? 'is given twice' : `is the same measurement as "${earlier.name}"`;
    return [`"${name}" ${fault}, and was taken for two different ones. Check the list of files.`];
  });
  return [...new Set([...warningsOf(measurements), ...repeats])];
}

export function headingOf({ name, simulated }: Pick<Measurement, 'name' | 'simulated'>): string {
  return `${oneLine(name)}${simulated ? ' (simulated)' : ''}`;
}
