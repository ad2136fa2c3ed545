import * as z from 'zod';
import { EvenroomError } from '../errors.ts';
import { extensionOf } from '../formats/file.ts';
import { roomSizeSchema } from '../identify/modes/dimensions.ts';
import { distortionSchema } from '../measure/distortion.ts';
import { headroomSchema } from '../measure/headroom/result.ts';
import { qualitySchema } from '../measure/quality.ts';
import { sweepSettingsSchema } from '../measure/sweep.ts';
import { splSchema, timeBaseSchema } from '../signal/origin.ts';
import { validate } from '../validate.ts';
import { designsShape } from './design.ts';
import { id, name } from './fields.ts';
import { MOST_VERIFICATIONS, verificationSchema } from './verification.ts';

export type { EditorBand, ProjectDesign } from './design.ts';

const PROJECT_VERSION = 1;

/** A stored file: the hash of its content, a slash, and the name that the user knows it by. */
export const fileRefSchema = z
  .string()
  .max(400)
  .regex(/^[0-9a-f]{32}\/./s, 'expected a reference to a file in the project');

export function fileNameOf(ref: string): string {
  return ref.slice(33);
}

/** What the file is called in the project's folder. Nothing of the user's text is in it but the extension. */
export function storedNameOf(ref: string): string {
  return ref.slice(0, 32) + extensionOf(ref);
}

/** How Evenroom made a measurement. */
const captureSchema = qualitySchema.extend({
  /** The microphone's signal, untouched: a channel for each repeat, each followed by the loopback's if one was used. */
  file: fileRefSchema,
  sweep: sweepSettingsSchema,
  repeats: z.int().min(1),
  input: name,
  output: name,
  channel: z.int().min(1),
  /** Which of the guided positions the microphone was at, counted from 1. */
  position: z.int().min(1).optional(),
  /** These two are included in the impulse response, and are kept only as a record. */
  calibration: fileRefSchema.optional(),
  cardCalibration: fileRefSchema.optional(),
  spl: splSchema.nullish(),
  distortion: distortionSchema.optional(),
  warnings: z.array(z.string()),
});

const measurementSchema = z.object({
  id,
  name,
  /** Measurements of one loudspeaker are its positions. */
  loudspeaker: name,
  /** The impulse response, or the imported file as it came. */
  file: fileRefSchema,
  /** Which of the file's curves, counted from 1. */
  curve: z.int().min(1).default(1),
  /** A calibration that the file does not include, and that is applied whenever it is read. */
  calibration: fileRefSchema.optional(),
  simulated: z.boolean(),
  /** Shown, averaged and designed for. */
  included: z.boolean(),
  weight: z.number().positive().max(100).default(1),
  createdAt: z.string(),
  timeBase: timeBaseSchema.optional(),
  capture: captureSchema.optional(),
});

export const projectSchema = z.object({
  format: z.literal('evenroom-project'),
  version: z.literal(PROJECT_VERSION),
  name,
  /** Rises with every save, so that two windows cannot overwrite each other unnoticed. */
  revision: z.int().min(0),
  savedAt: z.string(),
  measurements: z.array(measurementSchema).max(2000),
  ...designsShape,
  /** Each with the file of its measurement. */
  verifications: z
    .array(verificationSchema.extend({ file: fileRefSchema }))
    .max(MOST_VERIFICATIONS)
    .optional(),
  /** At most one for each loudspeaker. */
  headroom: z
    .array(headroomSchema.extend({ loudspeaker: name }))
    .max(64)
    .optional(),
  /** Each tool's settings as JSON. The tool checks them, so a bad one cannot keep the project from opening. */
  tools: z.record(id, z.string()).optional(),
  roomSizeM: roomSizeSchema.optional(),
  /** The microphone's calibration, for new measurements. */
  calibration: fileRefSchema.optional(),
  /** The sound card's calibration, for new measurements at the rate that it was made at. */
  cardCalibration: z.object({ file: fileRefSchema, input: name, output: name, sampleRateHz: z.int() }).optional(),
  /** What the user's meter says that a full-scale sine on this input is. */
  meter: z.object({ input: name, inputChannel: z.int().min(1), fullScaleDbSpl: z.number() }).optional(),
});

export type Project = z.output<typeof projectSchema>;
export type ProjectVerification = NonNullable<Project['verifications']>[number];
export type ProjectMeasurement = z.output<typeof measurementSchema>;

export function newProject(projectName: string, now: Date): Project {
  return {
    format: 'evenroom-project',
    version: PROJECT_VERSION,
    name: projectName,
    revision: 0,
    savedAt: now.toISOString(),
    measurements: [],
    designs: [],
  };
}

/** A project of any released version, in today's shape. Migrations, once there are any, run here. */
export function parseProject(json: unknown, subject: string = 'The project'): Project {
  if (Number((json as { version?: unknown } | null)?.version) > PROJECT_VERSION) {
    throw new EvenroomError(
      'newer-version',
      `${subject} was saved by a newer Evenroom, and was left untouched. Update Evenroom to open it.`,
    );
  }
  return validate(projectSchema, json, subject, 'bad-file');
}

/** Every file that the project needs. */
export function filesOf(project: Project): string[] {
  const refs = [
    project.calibration,
    project.cardCalibration?.file,
    ...(project.verifications ?? []).map(({ file }) => file),
    ...project.measurements.flatMap(({ file, calibration, capture }) => [
      file,
      calibration,
      capture?.file,
      capture?.calibration,
      capture?.cardCalibration,
    ]),
  ];
  return [...new Set(refs.filter((ref) => ref !== undefined))];
}
