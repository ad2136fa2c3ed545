// What the fit of bands minimises: the late sound and the level error at the seats, and the effort. A weight in time
// is a short convolution along frequency, so all of it stays on one grid, and the seats are summed out of the curvature.
import { dot, plus } from '../../numeric/vectors.ts';
import { addProduct, BINS, GRID_HZ, HEARD_BINS, product, silence, type Packed } from './bands-grid.ts';
import { missOf, type Deadline, type Miss } from './bands-ringing.ts';

/** The cosine series of the weight in time. It is 0 where the sound should be, and rises to about 1 within 100 ms. */
export const LATE_SERIES = [0.802, -0.184, -0.141, -0.076];
export const LAGS = LATE_SERIES.length - 1;
/** The price of a level error, against that of late sound. */
const LEVEL_PRICE = 0.7;
/** As a share of the aim. The lower it is, the more a dip counts. */
const FLOOR = 0.3;
const LEVEL_CURVATURE = 0.3;
/** By bin, the price of leaving the other inputs' phase. Most deep bass is the same in all, and must still add up. */
const TIE_PRICES = GRID_HZ.map((hz) => 0.1 / (1 + (hz / 110) ** 8));
/** By lag and bin. A level error bends the cost only along the sound's own phase, so a share of its price stands for it. */
const CURVATURES = LATE_SERIES.map((late, lag) =>
  TIE_PRICES.map((tie) => late + (lag === 0 ? LEVEL_CURVATURE * LEVEL_PRICE + tie : 0)),
);
/** A limit begins to press at this share of it. */
export const PRESSING = 0.95;

/** One input at one seat: weighted, against the target, and with time zero where its sound should be. */
export interface Listener {
  readonly before: Packed;
  /** By supporter, what a path of unit gain adds. */
  readonly through: readonly Packed[];
  /** The magnitude that is on target. */
  readonly aim: Float64Array;
  readonly deadlines: readonly Deadline[];
}

/** The sum over the inputs of scale · |offset + path| may be at most 1. */
export interface Limit {
  readonly supporter: number;
  readonly scales: Float64Array;
  /** By input. */
  readonly offsets?: readonly Packed[];
  /** By bin, how much sooner it presses because it was passed before. */
  readonly shifts: Float64Array;
}

/** One input at the seats that the fit sees. */
export interface Hearing {
  readonly input: number;
  readonly listeners: readonly Listener[];
  /** By supporter, the price of its path's power. */
  readonly effort: readonly Float64Array[];
  /** The curvature between two supporters, by lag. */
  coupling(onto: number, from: number): readonly Packed[];
}

/** @param effortPrice By bin, of the power that a path alone would give at the seats. */
export function hearingOf(input: number, listeners: readonly Listener[], effortPrice: Float64Array): Hearing {
  const count = listeners[0]!.through.length;
  const effort = Array.from({ length: count }, (_, supporter) => {
    const power = silence();
    for (const { through } of listeners) addProduct(power, through[supporter]!, through[supporter]!, -1);
    return effortPrice.map((price, bin) => price * power[bin]!);
  });
  const known: Packed[][] = [];
  const couplingOf = (onto: number, from: number): Packed[] =>
    Array.from({ length: 2 * LAGS + 1 }, (_, k) => {
      const [lag, sum] = [k - LAGS, silence()];
      for (const { through } of listeners) {
        const [a, b, prices] = [through[onto]!, through[from]!, CURVATURES[Math.abs(lag)]!];
        for (let re = Math.max(0, -lag), im = re + BINS; re < HEARD_BINS; re++, im++) {
          sum[re]! += prices[re]! * (a[re]! * b[re + lag]! + a[im]! * b[im + lag]!);
          sum[im]! += prices[re]! * (a[re]! * b[im + lag]! - a[im]! * b[re + lag]!);
        }
      }
      if (lag === 0 && onto === from) effort[onto]!.forEach((price, bin) => (sum[bin]! += price));
      return sum;
    });
  return {
    input,
    listeners,
    effort,
    coupling: (onto, from) => (known[onto * count + from] ??= couplingOf(onto, from)),
  };
}

/** The curvature times a change of one supporter's path, as it pulls on another's. */
export function bend(hearing: Hearing, onto: number, from: number, change: Packed, sum: Packed): Packed {
  const lags = hearing.coupling(onto, from);
  sum.fill(0);
  for (let lag = -LAGS; lag <= LAGS; lag++) {
    const by = lags[lag + LAGS]!;
    for (let re = Math.max(0, -lag), im = re + BINS; re < HEARD_BINS; re++, im++) {
      sum[re]! += by[re]! * change[re + lag]! - by[im]! * change[im + lag]!;
      sum[im]! += by[re]! * change[im + lag]! + by[im]! * change[re + lag]!;
    }
  }
  return sum;
}

/** By supporter. One without a path has none. */
export type Paths = readonly (Packed | undefined)[];

function heardBy({ before, through }: Listener, paths: Paths): Packed {
  const heard = before.slice();
  paths.forEach((path, supporter) => path && addProduct(heard, through[supporter]!, path));
  return heard;
}

/** The sound, weighted in time. Nothing is heard at either end of the grid, so its two parts do not leak into each other. */
function latePart(heard: Packed): Packed {
  const late = silence();
  for (let k = LAGS; k < 2 * BINS - LAGS; k++) {
    let sum = LATE_SERIES[0]! * heard[k]!;
    for (let lag = 1; lag <= LAGS; lag++) sum += LATE_SERIES[lag]! * (heard[k - lag]! + heard[k + lag]!);
    late[k] = sum;
  }
  return late;
}

/** The cost at one seat, and half its gradient by what is heard there. */
function listened(
  listener: Listener,
  paths: Paths,
  guide: Packed | undefined,
): { cost: number; pull: Packed; misses: Miss[] } {
  const [{ aim, deadlines }, heard] = [listener, heardBy(listener, paths)];
  const pull = latePart(heard);
  let cost = dot(heard, pull);
  for (let re = 0, im = BINS; re < HEARD_BINS; re++, im++) {
    const magnitude = Math.sqrt(heard[re]! * heard[re]! + heard[im]! * heard[im]!);
    if (magnitude === 0) continue;
    // Between a plain difference, which would overlook a dip, and decibels, which would chase it.
    const root = Math.sqrt(aim[re]! * (magnitude + FLOOR * aim[re]!) * (1 + FLOOR));
    const error = 2 * (root - (1 + FLOOR) * aim[re]!);
    const share = (LEVEL_PRICE * error * aim[re]! * (1 + FLOOR)) / (root * magnitude) || 0;
    cost += LEVEL_PRICE * error * error;
    pull[re]! += share * heard[re]!;
    pull[im]! += share * heard[im]!;
    if (!guide) continue;
    const offRe = heard[re]! - guide[re]!;
    const offIm = heard[im]! - guide[im]!;
    cost += TIE_PRICES[re]! * (offRe * offRe + offIm * offIm);
    pull[re]! += TIE_PRICES[re]! * offRe;
    pull[im]! += TIE_PRICES[re]! * offIm;
  }
  const misses = deadlines.flatMap((deadline) => missOf(heard, deadline));
  for (const { residual } of misses) cost += residual * residual;
  return { cost, pull, misses };
}

const NOTHING = silence();

function driveOf({ supporter, offsets }: Limit, input: number, paths: Paths): Packed {
  const [offset, path] = [offsets?.[input], paths[supporter]];
  return offset && path ? plus(offset, path) : (offset ?? path ?? NOTHING);
}

function addMagnitude(sum: Float64Array, drive: Packed): Float64Array {
  for (let re = 0, im = BINS; re < BINS; re++, im++)
    sum[re]! += Math.sqrt(drive[re]! * drive[re]! + drive[im]! * drive[im]!);
  return sum;
}

/** Inputs that are fitted together, while the paths of the others stand still. */
export interface Task {
  readonly hearings: readonly Hearing[];
  readonly limits: readonly Limit[];
  /** By limit, what the other inputs add to its sum. */
  readonly taken: readonly Float64Array[];
  /** By hearing and seat, the aim in the phase of all other inputs together. A lone input has none. */
  readonly guides: readonly (readonly Packed[] | undefined)[];
  /** The price of passing a limit. */
  readonly stiffness: number;
}

/** What an input's paths give at the seats, and add to the sum of each limit. */
export interface Standing {
  readonly heard: readonly Packed[];
  readonly taken: readonly Float64Array[];
}

export function standingOf({ input, listeners }: Hearing, limits: readonly Limit[], paths: Paths): Standing {
  return {
    heard: listeners.map((listener) => heardBy(listener, paths)),
    taken: limits.map((limit) => addMagnitude(new Float64Array(BINS), driveOf(limit, input, paths))),
  };
}

function withPhaseOf(sum: Packed, aim: Float64Array): Packed {
  const magnitudes = addMagnitude(new Float64Array(BINS), sum);
  for (let k = 0; k < 2 * BINS; k++) sum[k]! *= aim[k % BINS]! / (magnitudes[k % BINS]! || 1);
  return sum;
}

/** @param standings By input, of all. */
export function taskOf(
  hearings: readonly Hearing[],
  limits: readonly Limit[],
  standings: readonly Standing[],
  stiffness: number,
): Task {
  const still = standings.filter((_, input) => !hearings.some((hearing) => hearing.input === input));
  const taken = limits.map((_, k) =>
    still.reduce<Float64Array>((sum, { taken }) => plus(sum, taken[k]!), new Float64Array(BINS)),
  );
  const guides = hearings.map(({ input, listeners }) => {
    const others = standings.toSpliced(input, 1);
    const sumAt = (seat: number): Packed => others.reduce((sum, { heard }) => plus(sum, heard[seat]!), silence());
    return others.length > 0 ? listeners.map(({ aim }, seat) => withPhaseOf(sumAt(seat), aim)) : undefined;
  });
  return { hearings, limits, taken, guides, stiffness };
}

/** By hearing and then by supporter. */
export interface Slopes {
  /** Half the gradient. */
  readonly pulls: readonly Packed[][];
  /** What the limits add to the curvature, where they press. */
  readonly pressures: readonly (Float64Array | undefined)[][];
  /** By hearing, the gradient of each deadline that is missed. Its outer product is its curvature. */
  readonly misses: readonly Packed[][][];
}

/** @param paths By hearing. */
export function costOf(
  { hearings, limits, taken, guides, stiffness }: Task,
  paths: readonly Paths[],
): { cost: number; slopes(): Slopes } {
  let cost = 0;
  const seats = hearings.map(({ listeners, effort }, h) => {
    paths[h]!.forEach((path, supporter) => {
      const prices = effort[supporter]!;
      for (let bin = 0; path && bin < BINS; bin++) cost += prices[bin]! * (path[bin]! ** 2 + path[bin + BINS]! ** 2);
    });
    return listeners.map((listener, seat) => listened(listener, paths[h]!, guides[h]?.[seat]));
  });
  for (const seat of seats.flat()) cost += seat.cost;
  const pressing = limits.flatMap((limit, k) => {
    const drives = hearings.map(({ input }, h) => driveOf(limit, input, paths[h]!));
    const excess = drives.reduce(addMagnitude, taken[k]!.slice());
    for (let bin = 0; bin < BINS; bin++)
      excess[bin] = Math.max(0, limit.scales[bin]! * excess[bin]! + limit.shifts[bin]! - PRESSING);
    const squares = dot(excess, excess);
    cost += stiffness * squares;
    return squares > 0 ? { limit, drives, excess } : [];
  });

  function slopes(): Slopes {
    const pressures = hearings.map((): (Float64Array | undefined)[] => []);
    const pulls = hearings.map(({ listeners, effort }, h) =>
      effort.map((prices, supporter) => {
        const [pull, path] = [silence(), paths[h]![supporter]];
        for (let k = 0; path && k < 2 * BINS; k++) pull[k] = prices[k % BINS]! * path[k]!;
        listeners.forEach(({ through }, s) => addProduct(pull, through[supporter]!, seats[h]![s]!.pull, -1));
        return pull;
      }),
    );
    for (const { limit, drives, excess } of pressing)
      drives.forEach((drive, h) => {
        const pull = pulls[h]![limit.supporter]!;
        const pressure = (pressures[h]![limit.supporter] ??= new Float64Array(BINS));
        for (let re = 0, im = BINS; re < BINS; re++, im++) {
          if (excess[re] === 0) continue;
          const share = (stiffness * limit.scales[re]! * excess[re]!) / (Math.hypot(drive[re]!, drive[im]!) || 1);
          pull[re]! += share * drive[re]!;
          pull[im]! += share * drive[im]!;
          pressure[re]! += stiffness * limit.scales[re]! ** 2;
        }
      });
    const misses = hearings.map(({ listeners }, h) =>
      listeners.flatMap(({ through }, s) =>
        seats[h]![s]!.misses.map(({ residual, slope }) => {
          const heard = slope();
          const row = through.map((one) => product(one, heard, -1));
          row.forEach((one, supporter) => (pulls[h]![supporter] = plus(pulls[h]![supporter]!, one, residual)));
          return row;
        }),
      ),
    );
    return { pulls, pressures, misses };
  }
  return { cost, slopes };
}
