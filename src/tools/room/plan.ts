// A rectangular room, and what stands in it.
import * as z from 'zod';
import { badOption } from '../../errors.ts';
import { roomSizeSchema, SIDES } from '../../identify/modes/dimensions.ts';
import { AXES, volumeM3, type Point } from '../../measure/modal.ts';
import { validate } from '../../validate.ts';

export const LENGTH_UNITS = { m: 1, ft: 0.3048 } as const;
export type LengthUnit = keyof typeof LENGTH_UNITS;

/** In a larger room the modes overlap even in the deep bass. */
const MOST_VOLUME_M3 = 1000;
export const MOST_PLACES = 32;

/** From the front wall, the left wall and the floor. */
export const pointSchema = z.tuple([z.number(), z.number(), z.number()]).readonly();
const placeSchema = z.object({ name: z.string().min(1), position: pointSchema });

const roomPlanSchema = z.object({
  sizeM: roomSizeSchema,
  sources: z
    .array(placeSchema.extend({ isSubwoofer: z.boolean().optional(), plays: z.boolean().optional() }))
    .min(1)
    .max(MOST_PLACES),
  seats: z.array(placeSchema).min(1).max(MOST_PLACES),
});
export type RoomPlan = z.output<typeof roomPlanSchema>;

/** One loudspeaker or seat of a plan. */
export interface Movable {
  readonly list: 'sources' | 'seats';
  readonly index: number;
}

export function formatLength(metres: number, unit: LengthUnit): string {
  return `${(metres / LENGTH_UNITS[unit]).toFixed(2)} ${unit}`;
}

export function formatSize(sizeM: Point, unit: LengthUnit): string {
  return `${sizeM.map((metres) => (metres / LENGTH_UNITS[unit]).toFixed(2)).join(' × ')} ${unit}`;
}

/** Rounded down, so that what falls short of a limit never reads as that limit. */
export function formatShare(share: number): string {
  return `${Math.floor(100 * share + 1e-9)} %`;
}

export function pointOf(along: (axis: 0 | 1 | 2) => number): Point {
  return [along(0), along(1), along(2)];
}

export function placeName(plan: RoomPlan, { list, index }: Movable): string {
  return plan[list][index]!.name;
}

export function movablesOf(plan: RoomPlan): Movable[] {
  return (['sources', 'seats'] as const).flatMap((list) => plan[list].map((_, index) => ({ list, index })));
}

export function firstToMove({ sources }: RoomPlan): Movable {
  const index = sources.findIndex(({ isSubwoofer }) => isSubwoofer);
  return index < 0 ? { list: 'seats', index: 0 } : { list: 'sources', index };
}

/** The indexes of those that play the bass together. Unless the plan says so: the subwoofers, or without any, all. */
export function playingSources({ sources }: Pick<RoomPlan, 'sources'>): number[] {
  const hasSubwoofer = sources.some(({ isSubwoofer }) => isSubwoofer);
  return sources.flatMap(({ plays, isSubwoofer }, index) => ((plays ?? (isSubwoofer || !hasSubwoofer)) ? index : []));
}

export function sizeProblem(sizeM: Point): string | undefined {
  if (volumeM3({ sizeM }) <= MOST_VOLUME_M3) return undefined;
  return `The room holds more than ${MOST_VOLUME_M3} m³, where single modes no longer shape the bass. Check its size and the unit.`;
}

export function checkPlan(given: RoomPlan): RoomPlan {
  const plan = validate(roomPlanSchema, given, 'The room');
  const problem = sizeProblem(plan.sizeM);
  if (problem) throw badOption(problem);
  for (const { name, position } of [...plan.sources, ...plan.seats]) {
    const axis = AXES.find((one) => position[one] < 0 || position[one] > plan.sizeM[one]);
    if (axis === undefined) continue;
    throw badOption(
      `"${name}" lies outside the room's ${SIDES[axis]}. Give its distances from the front wall, the left wall and the floor, in that order.`,
    );
  }
  if (playingSources(plan).length === 0) throw badOption('No loudspeaker plays. Let at least one play the bass.');
  return plan;
}

export function withPlace(plan: RoomPlan, { list, index }: Movable, position: Point): RoomPlan {
  return { ...plan, [list]: plan[list].map((place, k) => (k === index ? { ...place, position } : place)) };
}
