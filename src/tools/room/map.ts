// How even the bass is, as things stand and with one seat or loudspeaker anywhere else at its height.
import { badOption } from '../../errors.ts';
import { modalSum, modeShape, type Point, type RoomMode } from '../../measure/modal.ts';
import { groupsOf } from '../../numeric/groups.ts';
import { rms, standardDeviation } from '../../numeric/statistics.ts';
import { rowsOf, vectorOf } from '../../numeric/vectors.ts';
import type { Spectrum } from '../../signal/fft.ts';
import type { Range } from '../../signal/types.ts';
import { formatHz } from '../../wording.ts';
import { bassGrid, bassLevelDb, driveOf, modalField, modelRangeHz, smoothBassDb, type RoomModel } from './model.ts';
import { playingSources, type Movable, type RoomPlan } from './plan.ts';

/** Values over the floor, at the middles of equal cells. */
export interface FloorMap {
  /** From the front wall, a value for each row. */
  readonly alongM: Float64Array;
  /** From the left wall, a value for each column. */
  readonly acrossM: Float64Array;
  readonly rows: readonly Float64Array[];
}

/** What is moved, in which room, and where the bass is judged. */
export interface Trial {
  readonly plan: RoomPlan;
  readonly model: RoomModel;
  readonly moved: Movable;
  readonly rangeHz: Range;
}

const CELLS = 2400;
const USUAL_TOP_HZ = 120;

/** The range in which evenness is judged: by default up to where a subwoofer ends, and never beyond the model. */
export function judgedRangeHz(sizeM: Point, wanted: Range = [0, USUAL_TOP_HZ]): Range {
  const modelled = modelRangeHz(sizeM);
  const [lowHz, highHz] = [Math.max(modelled[0], wanted[0]), Math.min(modelled[1], wanted[1])];
  if (highHz >= 1.4 * lowHz) return [lowHz, highHz];
  throw badOption(
    `This room is modelled from ${modelled.map(formatHz).join(' to ')}. Give a range with at least half an octave of that.`,
  );
}

/** A seat is judged by itself, and a loudspeaker at all seats. One that does not play with the others plays alone. */
export function partiesOf({ plan, moved }: Pick<Trial, 'plan' | 'moved'>): { sources: number[]; seats: number[] } {
  const playing = playingSources(plan);
  if (moved.list === 'seats') return { sources: playing, seats: [moved.index] };
  return { sources: playing.includes(moved.index) ? playing : [moved.index], seats: [...plan.seats.keys()] };
}

/** The level at each seat that is judged, as the plan stands. */
export function trialLevelsDb(trial: Trial): { frequencyHz: Float64Array; seats: Float64Array[] } {
  const { plan, model, rangeHz } = trial;
  const field = modalField(model, bassGrid(rangeHz));
  const { sources, seats } = partiesOf(trial);
  const playing = sources.map((index) => plan.sources[index]!.position);
  return {
    frequencyHz: field.frequencyHz,
    seats: seats.map((index) => bassLevelDb(field, playing, plan.seats[index]!.position)),
  };
}

/** The standard deviation of the level over frequency, as an rms over the seats. */
export function unevennessDb(trial: Trial): number {
  return rms(trialLevelsDb(trial).seats.map(standardDeviation));
}

function floorOf(sizeM: Point): Omit<FloorMap, 'rows'> {
  const cellM = Math.sqrt((sizeM[0] * sizeM[1]) / CELLS);
  const middles = (sideM: number): Float64Array => {
    const count = Math.round(sideM / cellM);
    return vectorOf(count, (i) => ((i + 0.5) * sideM) / count);
  };
  return { alongM: middles(sizeM[0]), acrossM: middles(sizeM[1]) };
}

/** A mode's pressure, from −1 to 1, on the floor. */
export function modeMap(sizeM: Point, model: RoomModel, orders: Point): FloorMap {
  const { alongM, acrossM } = floorOf(sizeM);
  const rows = rowsOf(alongM.length, acrossM.length, (i, j) =>
    modeShape(orders, model.wallsM, [alongM[i]!, acrossM[j]!, 0]),
  );
  return { alongM, acrossM, rows };
}

function mix(into: Spectrum, start: Spectrum | undefined, parts: readonly Spectrum[], weights: Float64Array): void {
  const { re, im } = into;
  for (let i = 0; i < re.length; i++) [re[i], im[i]] = [start?.re[i] ?? 0, start?.im[i] ?? 0];
  for (let k = 0; k < parts.length; k++) {
    const [part, weight] = [parts[k]!, weights[k]!];
    for (let i = 0; i < re.length; i++) {
      re[i]! += weight * part.re[i]!;
      im[i]! += weight * part.im[i]!;
    }
  }
}

/** `unevennessDb` for every place of what is moved. It does not depend on where on the floor that stands now. */
export function evennessMap(trial: Trial): FloorMap {
  const { plan, model, moved, rangeHz } = trial;
  const field = modalField(model, bassGrid(rangeHz));
  const { frequencyHz, modes, weightOf } = field;
  const { sources, seats } = partiesOf(trial);
  const isSeat = moved.list === 'seats';
  const staying = sources
    .filter((index) => isSeat || index !== moved.index)
    .map((index) => plan.sources[index]!.position);
  const shapeAt = ({ orders }: RoomMode, point: Point): number => modeShape(orders, model.wallsM, point);
  const corner: Point = [0, 0, plan[moved.list][moved.index]!.position[2]];

  // A mode's shape is a product of cosines, so the sum is taken over one axis at a time: up, along, and then across.
  const { alongM, acrossM } = floorOf(plan.sizeM);
  const groups = groupsOf(modes, ({ orders }) => orders[1]).map((some) => groupsOf(some, ({ orders }) => orders[0]));
  const acrossShapes = Array.from(acrossM, (y) =>
    vectorOf(groups.length, (k) => shapeAt(groups[k]![0]![0]!, [0, y, 0])),
  );
  const blank = (): Spectrum => ({
    re: new Float64Array(frequencyHz.length),
    im: new Float64Array(frequencyHz.length),
  });
  const [inRow, inCell, power] = [groups.map(blank), blank(), new Float64Array(frequencyHz.length)];
  const rows = rowsOf(alongM.length, acrossM.length, () => 0);
  for (const index of seats) {
    const seat = plan.seats[index]!.position;
    const otherEnd = (mode: RoomMode): number => (isSeat ? driveOf(field, mode, staying) : shapeAt(mode, seat));
    const sumOver = (some: readonly RoomMode[], ownEnd: (mode: RoomMode) => number): Spectrum =>
      modalSum(model, some, (mode) => weightOf(mode) * otherEnd(mode) * ownEnd(mode), frequencyHz);
    const fromOthers = isSeat ? undefined : sumOver(modes, (mode) => driveOf(field, mode, staying));
    const parts = groups.map((group) => group.map((some) => sumOver(some, (mode) => shapeAt(mode, corner))));
    rows.forEach((row, i) => {
      groups.forEach((group, k) => {
        mix(
          inRow[k]!,
          undefined,
          parts[k]!,
          vectorOf(group.length, (n) => shapeAt(group[n]![0]!, [alongM[i]!, 0, 0])),
        );
      });
      acrossShapes.forEach((shapes, j) => {
        mix(inCell, fromOthers, inRow, shapes);
        for (let n = 0; n < power.length; n++) power[n] = inCell.re[n]! ** 2 + inCell.im[n]! ** 2;
        row[j]! += standardDeviation(smoothBassDb(power)) ** 2 / seats.length;
      });
    });
  }
  return { alongM, acrossM, rows: rows.map((row) => row.map(Math.sqrt)) };
}
