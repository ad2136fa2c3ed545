// Two simulations of a room's bass that share nothing with the modal model.
import type { ImpulseResponse } from '../../src/signal/types.ts';

type Point = readonly [number, number, number];
const C = 343;

/** A sealed box with its corner at `lowHz`, and a low-pass well under half the rate. */
function throughWoofer(samples: Float64Array, sampleRateHz: number, lowHz: number): ImpulseResponse {
  for (const [hz, sign] of [
    [lowHz, -1],
    [lowHz / 2, -1],
    [300, 1],
    [300, 1],
  ] as const) {
    const [cos, alpha] = [
      Math.cos((2 * Math.PI * hz) / sampleRateHz),
      Math.sin((2 * Math.PI * hz) / sampleRateHz) / Math.SQRT2,
    ];
    const b = (1 - sign * cos) / 2;
    let [x1, x2, y1, y2] = [0, 0, 0, 0];
    samples = samples.map((x) => {
      const y = (b * (x + 2 * sign * x1 + x2) + 2 * cos * y1 - (1 - alpha) * y2) / (1 + alpha);
      [x1, x2, y1, y2] = [x, x1, y, y1];
      return y;
    });
  }
  return { kind: 'impulse', sampleRateHz, samples };
}

/** By mirror images, with each pair of walls reflecting its own share of the pressure. */
export function mirroredRoom(
  sizeM: Point,
  reflection: Point,
  source: Point,
  seat: Point,
  lowHz = 22,
  sampleRateHz = 4000,
): ImpulseResponse {
  const seconds = 0.7;
  const [xs, ys, zs] = sizeM.map((side, axis) => {
    const most = Math.ceil((C * seconds) / side);
    return Array.from({ length: 2 * most + 1 }, (_, i) => {
      const n = i - most;
      const offset = (n % 2 ? (n + 1) * side - source[axis]! : n * side + source[axis]!) - seat[axis]!;
      return { square: offset ** 2, gain: reflection[axis]! ** Math.abs(n) };
    }).filter(({ gain }) => gain > 1e-4);
  });
  const samples = new Float64Array(sampleRateHz * seconds);
  for (const x of xs!) {
    for (const y of ys!) {
      if (x.gain * y.gain < 1e-5) continue;
      for (const z of zs!) {
        const metres = Math.sqrt(x.square + y.square + z.square);
        const at = 20 + (metres * sampleRateHz) / C;
        if (at >= samples.length - 1) continue;
        const [whole, gain] = [Math.floor(at), (x.gain * y.gain * z.gain) / metres];
        samples[whole]! += gain * (1 + whole - at);
        samples[whole + 1]! += gain * (at - whole);
      }
    }
  }
  return throughWoofer(samples, sampleRateHz, lowHz);
}

export const CELL_M = 0.2;

/** By finite differences, for any shape: one response for each seat. Places are moved to the middles of their cells. */
export function griddedRoom(
  boundsM: Point,
  isAir: (x: number, y: number, z: number) => boolean,
  admittance: number,
  source: Point,
  seats: readonly Point[],
): ImpulseResponse[] {
  const sampleRateHz = 3000;
  const courant = C / (sampleRateHz * CELL_M);
  const [nx, ny, nz] = boundsM.map((side) => Math.round(side / CELL_M) + 2) as [number, number, number];
  const cellOf = (point: Point) => {
    const [x, y, z] = point.map((metres) => Math.floor(metres / CELL_M) + 1);
    return (x! * ny + y!) * nz + z!;
  };
  const air = new Uint8Array(nx * ny * nz).map((_, cell) => {
    const at = [Math.floor(cell / (ny * nz)), Math.floor(cell / nz) % ny, cell % nz].map((n) => (n - 0.5) * CELL_M);
    return +(at.every((metres, axis) => metres > 0 && metres < boundsM[axis]!) && isAir(at[0]!, at[1]!, at[2]!));
  });
  const cells = Int32Array.from(air.keys()).filter((cell) => air[cell]);
  const neighbours = cells.map((cell) =>
    [1, nz, ny * nz].reduce((sum, by) => sum + air[cell - by]! + air[cell + by]!, 0),
  );
  let [now, before] = [new Float64Array(air.length), new Float64Array(air.length)];
  now[cellOf(source)] = 1;
  const heard = seats.map(() => new Float64Array(0.8 * sampleRateHz));
  for (let n = 20; n < heard[0]!.length; n++) {
    for (let k = 0; k < cells.length; k++) {
      const i = cells[k]!;
      const loss = (courant * admittance * (6 - neighbours[k]!)) / 2;
      const around = now[i - 1]! + now[i + 1]! + now[i - nz]! + now[i + nz]! + now[i - ny * nz]! + now[i + ny * nz]!;
      before[i] =
        (2 * now[i]! + courant * courant * (around - neighbours[k]! * now[i]!) - (1 - loss) * before[i]!) / (1 + loss);
    }
    [now, before] = [before, now];
    seats.forEach((seat, k) => (heard[k]![n] = now[cellOf(seat)]!));
  }
  return heard.map((samples) => throughWoofer(samples, sampleRateHz, 22));
}

/** The standard deviation of the level in twelfths of an octave, as an rms over the responses. */
export function trueUnevennessDb(responses: readonly ImpulseResponse[], [lowHz, highHz]: readonly [number, number]) {
  const variances = responses.map(({ samples, sampleRateHz }) => {
    const powerAt = (hz: number) => {
      const part = (wave: (angle: number) => number) =>
        samples.reduce((sum, x, n) => sum + x * wave((2 * Math.PI * hz * n) / sampleRateHz), 0);
      return part(Math.cos) ** 2 + part(Math.sin) ** 2;
    };
    const levels = Array.from({ length: Math.floor(12 * Math.log2(highHz / lowHz)) + 1 }, (_, i) => {
      const powers = [-1, 0, 1].map((third) => powerAt(lowHz * 2 ** ((i + third / 3) / 12)));
      return 10 * Math.log10(powers[0]! + powers[1]! + powers[2]!);
    });
    const middle = levels.reduce((sum, db) => sum + db) / levels.length;
    return levels.reduce((sum, db) => sum + (db - middle) ** 2, 0) / levels.length;
  });
  return Math.sqrt(variances.reduce((sum, one) => sum + one) / variances.length);
}
