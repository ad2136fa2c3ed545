// What the modal model predicts in the bass.
import {
  LEAK,
  modalSum,
  modeShape,
  roomModes,
  volumeM3,
  type Point,
  type RectangularRoom,
  type RoomMode,
} from '../../measure/modal.ts';
import { clamp } from '../../numeric/statistics.ts';
import { SPEED_OF_SOUND_M_PER_S } from '../../signal/air.ts';
import { powerToDb } from '../../signal/decibels.ts';
import { powerOf } from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import type { Range } from '../../signal/types.ts';

/** `sizeM` sets the modes' frequencies. Walls that give make it differ from what a tape measure says. */
export interface RoomModel extends RectangularRoom {
  /** Where the far walls lie on the plan, which sets the modes' shapes. */
  readonly wallsM: Point;
}

/** Of a furnished living room, in the bass. */
export const USUAL_ABSORPTION = 0.2;
export const POINTS_PER_OCTAVE = 24;
/** Modes up to this multiple of the highest frequency are summed. */
const REACH = 2;

/** The fitted model if it agrees with the measurements. A fit that does not says nothing, and the typed size stands. */
export function modelFor(sizeM: Point, check?: { readonly verdict: string; readonly model: RoomModel }): RoomModel {
  return check?.verdict === 'agrees' ? check.model : { sizeM, wallsM: sizeM, absorption: USUAL_ABSORPTION };
}

/** From a little under the first mode up to 150 Hz, or in a large room up to about its sixtieth mode. */
export function modelRangeHz(sizeM: Point): Range {
  const firstHz = SPEED_OF_SOUND_M_PER_S / (2 * Math.max(...sizeM));
  return [clamp(0.85 * firstHz, 20, 40), Math.min(150, 700 / Math.cbrt(volumeM3({ sizeM })))];
}

export interface ModalField {
  readonly model: RoomModel;
  readonly frequencyHz: Float64Array;
  readonly modes: readonly RoomMode[];
  /** The highest modes fade out, since a sum that ends at once ripples through the room. */
  weightOf(mode: RoomMode): number;
}

export function modalField(model: RoomModel, frequencyHz: Float64Array): ModalField {
  const topHz = frequencyHz.at(-1)!;
  return {
    model,
    frequencyHz,
    modes: [LEAK, ...roomModes(model, REACH * topHz)],
    weightOf: (mode) => Math.min(1, (REACH - mode.frequencyHz / topHz) / 0.6),
  };
}

export function bassGrid(rangeHz: Range): Float64Array {
  return logGrid(rangeHz, POINTS_PER_OCTAVE);
}

/** Powers on `bassGrid` as levels, smoothed over a twelfth of an octave. */
export function smoothBassDb(power: Float64Array): Float64Array {
  const levelDb = new Float64Array(power.length);
  for (let i = 0, last = power.length - 1; i <= last; i++) {
    levelDb[i] = powerToDb((power[Math.max(0, i - 1)]! + 2 * power[i]! + power[Math.min(last, i + 1)]!) / 4);
  }
  return levelDb;
}

/** How strongly sources that play alike drive a mode. */
export function driveOf({ model }: ModalField, { orders }: RoomMode, sources: readonly Point[]): number {
  return sources.reduce((sum, source) => sum + modeShape(orders, model.wallsM, source), 0);
}

/** The level at a seat, from sources that are flat in a free field and play alike. */
export function bassLevelDb(field: ModalField, sources: readonly Point[], seat: Point): Float64Array {
  const { model, modes, frequencyHz, weightOf } = field;
  const couplingOf = (mode: RoomMode): number =>
    weightOf(mode) * driveOf(field, mode, sources) * modeShape(mode.orders, model.wallsM, seat);
  return smoothBassDb(powerOf(modalSum(model, modes, couplingOf, frequencyHz)));
}
