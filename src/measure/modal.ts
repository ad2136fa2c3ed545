// The sound in a rectangular room, as a sum over its modes.
import { SPEED_OF_SOUND_M_PER_S } from '../signal/air.ts';
import type { Spectrum } from '../signal/fft.ts';

const C = SPEED_OF_SOUND_M_PER_S;
export const AXES = [0, 1, 2] as const;

/** Metres along the length, the width and the height. */
export type Point = readonly [number, number, number];

export interface RectangularRoom {
  readonly sizeM: Point;
  /** The share of the energy that every wall absorbs at random incidence. */
  readonly absorption: number;
}

export interface RoomMode {
  /** Half wavelengths along each axis. */
  readonly orders: Point;
  readonly frequencyHz: number;
  /** Time to decay by 60 dB. */
  readonly decaySeconds: number;
}

const LN_1000 = Math.log(1000);
/** Leaks turn the uniform pressure of a sealed room into a slow, well damped resonance. */
export const LEAK: RoomMode = { orders: [0, 0, 0], frequencyHz: 9, decaySeconds: 0.15 };

/** A mode loses twice as much at the walls that it runs against as at those it runs along (Kuttruff, ch. 3). */
export function dampingPerSecond({ sizeM, absorption }: RectangularRoom, orders: Point): number {
  return AXES.reduce<number>(
    (sum, axis) => sum + ((C * absorption) / 8) * ((orders[axis] > 0 ? 2 : 1) / sizeM[axis]),
    0,
  );
}

/** Every mode up to a frequency, the lowest first. */
export function roomModes(room: RectangularRoom, highestHz: number): RoomMode[] {
  const [lengthM, widthM, heightM] = room.sizeM;
  const modes: RoomMode[] = [];
  const most = (2 * highestHz) / C;
  for (let x = 0; x <= most * lengthM; x++) {
    for (let y = 0; y <= most * widthM; y++) {
      for (let z = 0; z <= most * heightM; z++) {
        const frequencyHz = (C / 2) * Math.hypot(x / lengthM, y / widthM, z / heightM);
        if (frequencyHz === 0 || frequencyHz > highestHz) continue;
        modes.push({ orders: [x, y, z], frequencyHz, decaySeconds: LN_1000 / dampingPerSecond(room, [x, y, z]) });
      }
    }
  }
  return modes.sort((a, b) => a.frequencyHz - b.frequencyHz);
}

export function volumeM3({ sizeM }: Pick<RectangularRoom, 'sizeM'>): number {
  return sizeM[0] * sizeM[1] * sizeM[2];
}

/** A mode's pressure at a point, from −1 to 1. */
export function modeShape(orders: Point, sizeM: Point, point: Point): number {
  let shape = 1;
  for (const axis of AXES) shape *= Math.cos((Math.PI * orders[axis] * point[axis]) / sizeM[axis]);
  return shape;
}

/**
 * The room's Green's function, scaled so that a free field would give 1 at 1 m.
 * @param couplingOf A mode's shape at the source, times its shape at the seat.
 */
export function modalSum(
  room: RectangularRoom,
  modes: readonly RoomMode[],
  couplingOf: (mode: RoomMode) => number,
  frequencyHz: Float64Array,
): Spectrum {
  const [re, im] = [new Float64Array(frequencyHz.length), new Float64Array(frequencyHz.length)];
  const gain = (4 * Math.PI * C * C) / volumeM3(room);
  for (const mode of modes) {
    let coupling = gain * couplingOf(mode);
    for (const order of mode.orders) if (order > 0) coupling *= 2;
    const [omegaSquared, damping] = [(2 * Math.PI * mode.frequencyHz) ** 2, LN_1000 / mode.decaySeconds];
    for (let i = 0; i < re.length; i++) {
      const omega = 2 * Math.PI * frequencyHz[i]!;
      const detuning = omegaSquared - omega * omega;
      const loss = 2 * damping * omega;
      const scale = coupling / (detuning * detuning + loss * loss);
      re[i]! += scale * detuning;
      im[i]! -= scale * loss;
    }
  }
  return { re, im };
}
