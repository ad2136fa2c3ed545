import * as z from 'zod';
import { EvenroomError } from '../errors.ts';
import { extensionOf } from '../formats/file.ts';
import { roomSizeSchema } from '../identify/modes/dimensions.ts';
import { headroomSchema } from '../measure/headroom/result.ts';
import type { Pipeline } from '../system/pipeline.ts';
import { tapsIn } from '../system/taps.ts';
import { designsShape, type ProjectStep } from './design.ts';
import { fileRefSchema, id, name, splitTapsRef } from './fields.ts';
import { loudspeakerSchema, seatSchema } from './loudspeakers.ts';
import { measurementSchema, type ProjectMeasurement } from './measurement.ts';
import { setupShape } from './setup.ts';
import { filesIn, toolSettings } from './tools.ts';
import { MOST_VERIFICATIONS, verificationSchema } from './verification.ts';

export type { ProjectDesign, ProjectStep } from './design.ts';
export type { ProjectMeasurement };

const PROJECT_VERSION = 2;

export function fileNameOf(ref: string): string {
  return ref.slice(33);
}

/** What the file is called in the project's folder. Nothing of the user's text is in it but the extension. */
export function storedNameOf(ref: string): string {
  return ref.slice(0, 32) + extensionOf(ref);
}

const storedVerificationSchema = verificationSchema.extend({ file: fileRefSchema.optional() });
const storedHeadroomSchema = headroomSchema.extend({ loudspeakerId: id });

const removalSchema = z.object({
  removedAt: z.string(),
  /** Its index in its list, if all that was removed from that list were put back. */
  place: z.int().min(0),
});

type Removal<List, Entry> = z.output<typeof removalSchema> & { list: List; entry: Entry };

export function binSchema<Measurement, Design, Verification, Headroom>(
  ...entries: [z.ZodType<Measurement>, z.ZodType<Design>, z.ZodType<Verification>, z.ZodType<Headroom>]
): z.ZodArray<
  z.ZodType<
    | Removal<'measurements', Measurement>
    | Removal<'designs', Design>
    | Removal<'verifications', Verification>
    | Removal<'headroom', Headroom>
  >
> {
  return z.array(
    z.discriminatedUnion('list', [
      removalSchema.extend({ list: z.literal('measurements'), entry: entries[0] }),
      removalSchema.extend({ list: z.literal('designs'), entry: entries[1] }),
      removalSchema.extend({ list: z.literal('verifications'), entry: entries[2] }),
      removalSchema.extend({ list: z.literal('headroom'), entry: entries[3] }),
    ]),
  );
}

export const projectSchema = z.object({
  format: z.literal('evenroom-project'),
  version: z.literal(PROJECT_VERSION),
  name,
  /** Rises with every save, so that two windows cannot overwrite each other unnoticed. */
  revision: z.int().min(0),
  savedAt: z.string(),
  /** Every one that anything refers to, the bin included. One without a measurement is not shown. */
  loudspeakers: z.array(loudspeakerSchema),
  seats: z.array(seatSchema),
  /** In the order of the list. */
  measurements: z.array(measurementSchema).max(2000),
  ...designsShape,
  /** Each with the file of its measurement. */
  verifications: z.array(storedVerificationSchema).max(MOST_VERIFICATIONS).optional(),
  /** At most one for each loudspeaker. */
  headroom: z.array(storedHeadroomSchema).max(64).optional(),
  /** Each tool's settings as JSON. The tool checks them, so a bad one cannot keep the project from opening. */
  tools: z.record(id, z.string()).optional(),
  /** The room's three dimensions. */
  roomSizeM: roomSizeSchema.optional(),
  ...setupShape,
  /** What was removed, the oldest first. It keeps its files. */
  bin: binSchema(
    measurementSchema,
    designsShape.designs.element,
    storedVerificationSchema,
    storedHeadroomSchema,
  ).optional(),
  /** What was found damaged, and what was done about it. It stays until the user has read it. */
  damage: z.array(z.string()).optional(),
});

export type Project = z.output<typeof projectSchema>;
export type ProjectVerification = NonNullable<Project['verifications']>[number];
export type Removed = NonNullable<Project['bin']>[number];

export function newProject(projectName: string, now: Date): Project {
  return {
    format: 'evenroom-project',
    version: PROJECT_VERSION,
    name: projectName,
    revision: 0,
    savedAt: now.toISOString(),
    loudspeakers: [],
    seats: [],
    measurements: [],
    designs: [],
  };
}

export function refuseNewer(json: unknown, subject: string = 'The project'): void {
  if (!(Number((json as { version?: unknown } | null)?.version) > PROJECT_VERSION)) return;
  throw new EvenroomError(
    'newer-version',
    `${subject} was saved by a newer Evenroom, and was left untouched. Update Evenroom to open it.`,
  );
}

/** Of a pipeline or a step, each once. */
export const filesOfTaps = (holder: ProjectStep | Pipeline<string>): string[] => [
  ...new Set(tapsIn(holder).map((ref) => splitTapsRef(ref).file)),
];

export const filesOfStep = (step: ProjectStep): string[] => [
  ...filesOfTaps(step),
  ...(step.result?.report ? [step.result.report] : []),
];

/** With those of past exports, of verifications and of the bin. */
export function resultFilesOf({ designs, exports = [], verifications = [], bin = [] }: Project): string[] {
  return [...designs, ...exports.map(({ design }) => design), ...verifications, ...bin.map(({ entry }) => entry)]
    .flatMap((entry) => {
      if ('steps' in entry) return entry.steps.flatMap(filesOfStep);
      return 'through' in entry && entry.through ? filesOfTaps(entry.through) : [];
    })
    .concat(exports.flatMap(({ pipeline }) => (pipeline ? filesOfTaps(pipeline) : [])));
}

/** Every file that the project needs, with those of its bin and its tools. */
export function filesOf(project: Project): string[] {
  const { calibration, cardCalibration, measurements, verifications = [], bin = [], tools } = project;
  const removed = bin.flatMap(({ entry }) => ('file' in entry ? [entry] : []));
  const entries: Partial<Pick<ProjectMeasurement, 'file' | 'calibration' | 'capture'>>[] = [
    ...verifications,
    ...measurements,
    ...removed,
  ];
  const refs = [
    calibration,
    cardCalibration?.file,
    ...entries.flatMap(({ file, calibration, capture }) => [
      file,
      calibration,
      capture?.file,
      capture?.calibration,
      capture?.cardCalibration,
    ]),
    ...resultFilesOf(project),
    ...filesIn(Object.values(tools ?? {}).map((text) => toolSettings(text))),
  ];
  return [...new Set(refs.filter((ref) => ref !== undefined))];
}
