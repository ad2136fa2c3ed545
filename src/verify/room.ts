// The ways at one seat without any processing, which every prediction of a verification starts from.
import { resultOrRefusal } from '../analyze/requirements.ts';
import { badOption, EvenroomError } from '../errors.ts';
import { indexOfMax } from '../numeric/statistics.ts';
import { conjugate, multiply, type Spectrum } from '../signal/fft.ts';
import { logGrid } from '../signal/grid.ts';
import { windowMean } from '../signal/smoothing.ts';
import type { Measurement } from '../signal/types.ts';
import { takesBySeat, timedParts } from '../system/seats.ts';
import { pressureAt } from '../system/sound.ts';
import { wayName, type SeatId, type System, type WayId } from '../system/system.ts';
import { listOf } from '../wording.ts';
import { FINE_POINTS_PER_OCTAVE, FINE_RANGE_HZ, isPhased, takeOf, type Take } from './curves.ts';

export const FINE_HZ = logGrid(FINE_RANGE_HZ, FINE_POINTS_PER_OCTAVE);

export function cached<Key, Value>(work: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => known.get(key) ?? known.set(key, work(key)).get(key)!;
}

export function meanOver({ re, im }: Spectrum, fromHz: Float64Array, atHz: Float64Array, perOctave: number): Spectrum {
  const meanOf = (values: Float64Array): Float64Array =>
    atHz.map((hz) => windowMean(fromHz, values, hz, 1 / perOctave));
  return { re: meanOf(re), im: meanOf(im) };
}

export interface Room {
  /** All that have sound at this seat, and so could play through a swapped cable. */
  readonly ways: readonly WayId[];
  takeOf(way: WayId): Take;
  canAdd(parts: readonly { readonly way: WayId }[]): boolean;
  /** One way's pressure times the conjugate of another's. Unlike a pressure it can be smoothed, and still added up. */
  crossOf(a: WayId, b: WayId): Spectrum;
}

function roomOf(befores: ReadonlyMap<WayId, Measurement>): Room {
  const takes = cached((way: WayId) => takeOf(befores.get(way)!));
  const ways = [...befores.keys()].filter((way) => !(resultOrRefusal(() => takes(way)) instanceof EvenroomError));
  const ownsHz = ways.map((way) => takes(way).spectrum.frequencyHz);
  const denseHz = cached(() => {
    const finestHz = ownsHz[indexOfMax(ownsHz.map(({ length }) => length))]!;
    return Float64Array.from([...FINE_HZ, ...finestHz]).sort();
  });
  const pressures = cached((way: WayId) => pressureAt(takes(way).sound(), denseHz(null)));
  const crosses = cached((a: WayId) =>
    cached((b: WayId) =>
      meanOver(multiply(pressures(a), conjugate(pressures(b))), denseHz(null), FINE_HZ, FINE_POINTS_PER_OCTAVE),
    ),
  );
  return {
    ways,
    takeOf: takes,
    canAdd: (parts) => parts.every(({ way }) => isPhased(takes(way))),
    crossOf: (a, b) => (a <= b ? crosses(a)(b) : conjugate(crosses(b)(a))),
  };
}

/** The room in which these ways play together: at a seat, or by default at the first where all were measured. */
export function roomsOf(system: System): (ways: readonly WayId[], seat?: SeatId) => Room {
  const beforesAt = cached((seat: SeatId | undefined) => {
    const here = system.takes.filter((take) => take.seat === seat && take.ways.length === 1 && !take.through);
    return new Map(here.map(({ ways, measurement }) => [ways[0]!, measurement]));
  });
  const roomAt = cached((seat: SeatId | undefined) => roomOf(beforesAt(seat)));
  return (ways, seat) => {
    const row = takesBySeat(system, ways).find((one) => seat === undefined || one.seat === seat);
    if (!row) {
      const lacking = ways.filter((way) => !beforesAt(seat ?? system.seats[0]?.id).has(way));
      const where = system.seats.find(({ id }) => seat === undefined || id === seat)?.name ?? 'that seat';
      throw badOption(
        `${listOf(lacking.map((way) => `"${wayName(system, way)}"`))} must be measured without the design at ${where} first. Do that, or compare at another seat.`,
      );
    }
    const takes = system.takes.filter((take) => take.ways.length > 1 || row.takes.includes(take));
    // A measured sum may give them their time base.
    const own = ways.length > 1 ? timedParts({ ...system, takes }, ways).parts.flat() : [row.takes[0]!.measurement];
    const others = beforesAt(row.seat);
    if (ways.every((way, k) => others.get(way) === own[k])) return roomAt(row.seat);
    return roomOf(new Map([...others, ...ways.map((way, k) => [way, own[k]!] as const)]));
  };
}

/** A system that is known only by one measurement of each way, all from one place. */
export function plainSystem(befores: ReadonlyMap<WayId, Measurement>): System {
  const seat = { id: 'seat', name: 'that place' };
  return {
    inputs: [],
    speakers: [...befores.keys()].map((id) => ({ name: id, role: 'main', ways: [{ id, name: id }] })),
    seats: [seat],
    takes: [...befores].map(([id, measurement]) => ({
      id,
      name: measurement.name,
      ways: [id],
      seat: seat.id,
      measurement,
    })),
  };
}
