// A loudspeaker in free field, as the curves of ANSI/CTA-2034-A. Every average is one of squared pressure.
import * as z from 'zod';
import { powerMeanDb } from '../../signal/response.ts';
import type { Curve } from '../../signal/types.ts';

const MOST_POINTS = 1000;
const levelsSchema = z.array(z.number().min(-400).max(400)).max(MOST_POINTS);

/** The four curves that the others follow from, as lists that JSON can carry. */
export const spinSchema = z
  .object({
    frequencyHz: z.array(z.number().positive()).min(2).max(MOST_POINTS),
    onAxisDb: levelsSchema,
    listeningWindowDb: levelsSchema,
    earlyReflectionsDb: levelsSchema,
    soundPowerDb: levelsSchema,
  })
  .refine(
    ({ frequencyHz, ...levels }) =>
      frequencyHz.every((hz, i) => i === 0 || hz > frequencyHz[i - 1]!) &&
      Object.values(levels).every(({ length }) => length === frequencyHz.length),
    'the frequencies must rise, and each curve needs a level for each',
  );
export type Spin = z.output<typeof spinSchema>;

export const SPIN_LABELS = {
  onAxis: 'On axis',
  listeningWindow: 'Listening window',
  earlyReflections: 'Early reflections',
  soundPower: 'Sound power',
  soundPowerIndex: 'Sound power DI',
  earlyReflectionsIndex: 'Early reflections DI',
  inRoom: 'Estimated in-room response',
} as const;
export type SpinCurveId = keyof typeof SPIN_LABELS;
export const SPIN_CURVE_IDS = Object.keys(SPIN_LABELS) as SpinCurveId[];

/** Of the listening window, the early reflections and the sound power (section 13). */
const IN_ROOM_WEIGHTS = [0.12, 0.44, 0.44];

export function spinCurves(spin: Spin): Record<SpinCurveId, Curve> {
  const frequencyHz = Float64Array.from(spin.frequencyHz);
  const curve = (levelDb: Float64Array): Curve => ({ kind: 'curve', frequencyHz, levelDb });
  const windowDb = Float64Array.from(spin.listeningWindowDb);
  const [earlyDb, powerDb] = [Float64Array.from(spin.earlyReflectionsDb), Float64Array.from(spin.soundPowerDb)];
  return {
    onAxis: curve(Float64Array.from(spin.onAxisDb)),
    listeningWindow: curve(windowDb),
    earlyReflections: curve(earlyDb),
    soundPower: curve(powerDb),
    soundPowerIndex: curve(windowDb.map((db, i) => db - powerDb[i]!)),
    earlyReflectionsIndex: curve(windowDb.map((db, i) => db - earlyDb[i]!)),
    inRoom: curve(powerMeanDb([windowDb, earlyDb, powerDb], IN_ROOM_WEIGHTS)),
  };
}

/** A filter changes every direction alike. */
export function filteredSpin(spin: Spin, filterDb: (frequencyHz: Float64Array) => Float64Array): Spin {
  const addedDb = filterDb(Float64Array.from(spin.frequencyHz));
  const added = (levelDb: readonly number[]): number[] => levelDb.map((db, i) => db + addedDb[i]!);
  return {
    frequencyHz: spin.frequencyHz,
    onAxisDb: added(spin.onAxisDb),
    listeningWindowDb: added(spin.listeningWindowDb),
    earlyReflectionsDb: added(spin.earlyReflectionsDb),
    soundPowerDb: added(spin.soundPowerDb),
  };
}

export type Plane = 'horizontal' | 'vertical';

/** In steps of 10°, with both ends. */
const anglesDeg = (from: number, to: number): number[] =>
  Array.from({ length: (to - from) / 10 + 1 }, (_, i) => from + 10 * i);

/** The solid angle of the pyramid whose sides lie this far from its axis. */
const pyramidSr = (angleDeg: number): number => 4 * Math.asin(Math.sin((angleDeg * Math.PI) / 180) ** 2);

/**
 * The part of the sphere that a measurement stands for (appendix C): the ring between two pyramids, 5° to each side of
 * it, shared by four measurements. The standard gives the axis a quarter too, so the weights add up to 0.996.
 */
export function soundPowerWeight(angleDeg: number): number {
  const offAxisDeg = 90 - Math.abs(90 - Math.abs(angleDeg));
  const outerSr = offAxisDeg === 90 ? 4 * Math.PI - pyramidSr(85) : pyramidSr(offAxisDeg + 5);
  return (outerSr - pyramidSr(Math.max(0, offAxisDeg - 5))) / (16 * Math.PI);
}

/**
 * From the 70 directions. `levelAt` is asked for every 10° from −170° to 180°, and vertical angles are positive above
 * the axis.
 */
export function spinFromOrbits(
  frequencyHz: Float64Array,
  levelAt: (plane: Plane, angleDeg: number) => Float64Array,
): Spin {
  const along = (plane: Plane, ...runs: number[][]): Float64Array[] => runs.flat().map((deg) => levelAt(plane, deg));
  // Each surface counts alike, however many angles it has, and the rear wall has the whole rear half of the orbit.
  const surfaces = [
    along('vertical', anglesDeg(-40, -20)),
    along('vertical', anglesDeg(40, 60)),
    along('horizontal', anglesDeg(-30, 30)),
    along('horizontal', anglesDeg(-80, -40), anglesDeg(40, 80)),
    along('horizontal', anglesDeg(-170, -90), anglesDeg(90, 180)),
  ];
  // The orbits cross on the axis, in front and behind.
  const [around, over] = [anglesDeg(-170, 180), [...anglesDeg(-170, -10), ...anglesDeg(10, 170)]];
  const sphere = [...along('horizontal', around), ...along('vertical', over)];
  return {
    frequencyHz: [...frequencyHz],
    onAxisDb: [...levelAt('horizontal', 0)],
    listeningWindowDb: [...powerMeanDb([...along('horizontal', anglesDeg(-30, 30)), ...along('vertical', [-10, 10])])],
    earlyReflectionsDb: [...powerMeanDb(surfaces.map((levelsDb) => powerMeanDb(levelsDb)))],
    soundPowerDb: [...powerMeanDb(sphere, [...around, ...over].map(soundPowerWeight))],
  };
}
