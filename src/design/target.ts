import * as z from 'zod';
import { interpolateLog, rampLog } from '../numeric/interpolate.ts';
import { clamp, mean } from '../numeric/statistics.ts';
import { dbToPower, powerToDb } from '../signal/decibels.ts';
import { overlapOf, within } from '../signal/grid.ts';
import { frequencyResponse } from '../signal/response.ts';
import type { Curve, Range } from '../signal/types.ts';
import type { SpatialAverage } from './average.ts';
import { BASS_SHELF, EAR_SHAPES, EAR_TARGETS, earLevelDb, isEarShape, shelvesDb, TREBLE_SHELF } from './ear-targets.ts';

export const TARGET_SHAPES = ['room', 'flat', 'smoothed', 'mixed', ...EAR_SHAPES] as const;

const butterworthSchema = z.object({ frequencyHz: z.number().positive(), order: z.int().min(1).max(16) });

/** The parts add up. What is left out is chosen from the measurement for `room`, is a headphone target's own, or is zero. */
export const targetSchema = z.object({
  /**
   * `room` keeps the response's own bass rise and treble slope. `smoothed` is the response smoothed over an
   * octave. `mixed` is that at both ends of the loudspeaker's range, and flat between. Left out, it is `room` for a
   * loudspeaker, and a headphone is refused. The others are for headphones.
   */
  shape: z.enum(TARGET_SHAPES).optional(),
  /** Above 500 Hz. */
  tiltDbPerOctave: z.number().min(-6).max(6).optional(),
  bassDb: z.number().min(-20).max(20).optional(),
  /** Where the bass shelf has half its gain. */
  bassHz: z.number().min(20).max(1000).optional(),
  /** A shelf at 2.5 kHz. */
  trebleDb: z.number().min(-20).max(20).optional(),
  /** The curve is a headphone's and suits this target, whatever it looks like. */
  confirmed: z.boolean().optional(),
  /** Drawn or imported, as [Hz, dB] by rising frequency. */
  points: z
    .array(z.tuple([z.number().positive(), z.number().min(-300).max(300)]))
    .max(100_000)
    .refine((points) => points.every(([hz], i) => i === 0 || hz > points[i - 1]![0]), 'the frequencies must rise')
    .optional(),
  highpass: butterworthSchema.optional(),
  lowpass: butterworthSchema.optional(),
  /** Added to everything else, in the measurement's own dB. Automatic if left out. */
  levelDb: z.number().min(-300).max(300).optional(),
});

export type TargetSettings = z.output<typeof targetSchema>;

/** A target with every automatic choice made. */
export type Target = TargetSettings &
  Required<Pick<TargetSettings, 'shape' | 'tiltDbPerOctave' | 'bassDb' | 'bassHz' | 'levelDb'>>;

const TILT_FROM_HZ = 500;
const BASS_HZ = 150;
/** In-room responses of loudspeakers that listeners prefer stay within these. */
const ROOM_TILT: Range = [-1.5, 0];
const ROOM_BASS: Range = [0, 6];

/** Octaves above the tilt's corner, with a soft knee. */
const tiltOctaves = (hz: number): number => Math.log2(1 + (hz / TILT_FROM_HZ) ** 2) / 2;
const bassShare = (hz: number, bassHz: number): number => 1 / (1 + (hz / bassHz) ** 3);

/** The response's own treble slope and bass rise, within what sounds natural. */
function roomShape({ frequencyHz, meanDb, broadDb, passbandHz }: SpatialAverage): {
  tiltDbPerOctave: number;
  bassDb: number;
} {
  const part = (values: Float64Array, rangeHz: Range): Float64Array =>
    within(frequencyHz, values, overlapOf([rangeHz, passbandHz]));
  const [x, y] = [part(frequencyHz, [300, 10_000]).map(tiltOctaves), part(broadDb, [300, 10_000])];
  // Less than three octaves, as from a subwoofer, show no trend.
  if (x.length < 3 * 48) return { tiltDbPerOctave: 0, bassDb: 0 };
  const centre = mean(x);
  const slope = mean(x.map((value, i) => (value - centre) * y[i]!)) / mean(x.map((value) => (value - centre) ** 2));
  const tiltDbPerOctave = clamp(slope, ...ROOM_TILT);
  // A mean of power, since peaks make up most of the bass that is heard, and cutting them all to the midrange sounds thin.
  const bass = part(meanDb, [30, 200]).map(dbToPower);
  const riseDb = bass.length < 48 ? 0 : powerToDb(mean(bass)) - (mean(y) - tiltDbPerOctave * centre);
  return {
    tiltDbPerOctave: Math.round(10 * tiltDbPerOctave) / 10 + 0,
    bassDb: Math.round(2 * clamp(riseDb, ...ROOM_BASS)) / 2,
  };
}

/** Everything but the level, which depends on the range and the guards. */
export function resolveShape(settings: TargetSettings, average: SpatialAverage): Target {
  const { shape = 'room' } = settings;
  const ear = isEarShape(shape) ? EAR_TARGETS[shape] : undefined;
  const automatic = shape === 'room' ? roomShape(average) : { tiltDbPerOctave: 0, bassDb: ear?.bassDb ?? 0 };
  return {
    ...settings,
    shape,
    tiltDbPerOctave: settings.tiltDbPerOctave ?? automatic.tiltDbPerOctave,
    bassDb: settings.bassDb ?? automatic.bassDb,
    bassHz: settings.bassHz ?? (ear ? BASS_SHELF.frequencyHz : BASS_HZ),
    ...(ear && { trebleDb: settings.trebleDb ?? ear.trebleDb }),
    levelDb: settings.levelDb ?? 0,
  };
}

/** The part of `smoothed` and `mixed` that comes from the response, relative to its midband. */
function followedDb({ shape }: Target, average: SpatialAverage): Float64Array {
  const { frequencyHz, passbandHz } = average;
  if (shape !== 'smoothed' && shape !== 'mixed') return new Float64Array(frequencyHz.length);
  const [lowHz, highHz] = passbandHz;
  return average.broadDb.map((levelDb, i) => {
    const hz = frequencyHz[i]!;
    const middle = shape === 'mixed' ? rampLog(hz, lowHz, 2 * lowHz) * rampLog(hz, highHz, highHz / 2) : 0;
    return (1 - middle) * (levelDb - average.referenceDb);
  });
}

/** The bass and treble controls, and under them a headphone target's own curve. */
function voicingDb({ shape, bassDb, bassHz, trebleDb = 0 }: Target, frequencyHz: Float64Array): Float64Array {
  const treble = { ...TREBLE_SHELF, gainDb: trebleDb };
  if (!isEarShape(shape))
    return shelvesDb([treble], frequencyHz).map(
      (db, i) => db + (bassDb && bassDb * bassShare(frequencyHz[i]!, bassHz)),
    );
  const bass = { ...BASS_SHELF, frequencyHz: bassHz, gainDb: bassDb };
  return shelvesDb([bass, treble], frequencyHz).map((db, i) => db + earLevelDb(shape, frequencyHz[i]!));
}

/** The target on the design's grid. */
export function targetLevelDb(target: Target, average: SpatialAverage): Float64Array {
  const { tiltDbPerOctave, points = [], highpass, lowpass, levelDb } = target;
  const voicedDb = voicingDb(target, average.frequencyHz);
  const [pointsHz, pointsDb] = [points.map(([hz]) => hz), points.map(([, db]) => db)];
  return followedDb(target, average).map((followed, i) => {
    const hz = average.frequencyHz[i]!;
    return (
      levelDb +
      followed +
      (tiltDbPerOctave && tiltDbPerOctave * tiltOctaves(hz)) +
      voicedDb[i]! +
      (points.length > 0 ? interpolateLog(pointsHz, pointsDb, hz) : 0) -
      (highpass ? powerToDb(1 + (highpass.frequencyHz / hz) ** (2 * highpass.order)) : 0) -
      (lowpass ? powerToDb(1 + (hz / lowpass.frequencyHz) ** (2 * lowpass.order)) : 0)
    );
  });
}

/** An imported curve as a target's points. One that is denser than any design could follow is thinned. */
export function pointsOf(curve: Curve): [number, number][] {
  const { frequencyHz, levelDb } =
    curve.frequencyHz.length > 2000 ? frequencyResponse(curve, { smoothing: 'none', pointsPerOctave: 48 }) : curve;
  return Array.from(frequencyHz, (hz, i) => [hz, levelDb[i]!]);
}

type Points = readonly (readonly [number, number])[];

/** Both are straight between their points, so their sum needs no others. */
export function sumOfPoints(first: Points, second: Points): [number, number][] {
  const curves = [first, second].map((points) => [points.map(([hz]) => hz), points.map(([, db]) => db)] as const);
  const frequencyHz = [...new Set(curves.flatMap(([hz]) => hz))].sort((a, b) => a - b);
  return frequencyHz.map((hz) => [hz, curves.reduce((sum, curve) => sum + interpolateLog(...curve, hz), 0)]);
}
