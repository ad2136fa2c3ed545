import * as z from 'zod';
import { roomModes, type Point } from '../../measure/modal.ts';

export const ROOM_SIDE_M = [1, 30] as const;
const sideSchema = z.number().min(ROOM_SIDE_M[0]).max(ROOM_SIDE_M[1]);
/** Length, width and height. */
export const roomSizeSchema = z.tuple([sideSchema, sideSchema, sideSchema]).readonly();

/** The standing wave of a rectangular room that a measured mode most likely is. */
export interface StandingWave {
  /** Half wavelengths along the length, the width and the height. */
  readonly orders: Point;
  readonly kind: 'axial' | 'tangential' | 'oblique';
  /** As the dimensions predict it. */
  readonly frequencyHz: number;
  /** Another standing wave fits about as well. */
  readonly ambiguous: boolean;
  readonly description: string;
}

/** Walls that give, and furniture, move a mode by a few per cent. */
const MOST_DEVIATION = 0.05;
/** Waves between more walls are weaker, so each further axis counts like this deviation. */
const AXIS_PENALTY = 0.003;
const AMBIGUOUS_WITHIN = 0.01;
const KINDS = ['axial', 'tangential', 'oblique'] as const;
export const SIDES = ['length', 'width', 'height'] as const;

const sidesOf = (orders: Point): string[] => SIDES.filter((_, axis) => orders[axis]! > 0);

export function kindOfWave(orders: Point): StandingWave['kind'] {
  return KINDS[sidesOf(orders).length - 1]!;
}

/** Such as "length and width (1-1-0)". */
export function describeWave(orders: Point): string {
  const sides = sidesOf(orders);
  return `${sides.length === 3 ? 'all walls' : sides.join(' and ')} (${orders.join('-')})`;
}

/** Null if the room has no standing wave within 5 % of the frequency. */
export function matchStandingWave(frequencyHz: number, sizeM: Point): StandingWave | null {
  // Absorption sets only the decay, which plays no part here.
  const [best, next] = roomModes({ sizeM, absorption: 1 }, frequencyHz * (1 + MOST_DEVIATION))
    .filter((wave) => wave.frequencyHz >= frequencyHz * (1 - MOST_DEVIATION))
    .map((wave) => ({
      ...wave,
      cost: Math.abs(wave.frequencyHz / frequencyHz - 1) + AXIS_PENALTY * sidesOf(wave.orders).length,
    }))
    .sort((a, b) => a.cost - b.cost);
  if (!best) return null;
  const ambiguous = next !== undefined && next.cost - best.cost < AMBIGUOUS_WITHIN;
  return {
    orders: best.orders,
    kind: kindOfWave(best.orders),
    frequencyHz: best.frequencyHz,
    ambiguous,
    description: `${ambiguous ? 'perhaps ' : ''}${describeWave(best.orders)}`,
  };
}
