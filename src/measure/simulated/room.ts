import type { Complex } from '../../numeric/complex.ts';
import { rampLog } from '../../numeric/interpolate.ts';
import { gaussian, seededRandom } from '../../numeric/random.ts';
import { SPEED_OF_SOUND_M_PER_S } from '../../signal/air.ts';
import { emptySpectrum, fft, type Spectrum } from '../../signal/fft.ts';
import { addImpulse } from '../../signal/resample.ts';

const C = SPEED_OF_SOUND_M_PER_S;
const AXES = [0, 1, 2] as const;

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
/** Modes below this range, reflections above it. */
const CROSSFADE_HZ = [170, 300] as const;
const TRACED_SECONDS = 0.06;

/** A mode loses twice as much at the walls that it runs against as at those it runs along (Kuttruff, ch. 3). */
function dampingPerSecond({ sizeM, absorption }: RectangularRoom, orders: Point): number {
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

function volumeM3({ sizeM }: RectangularRoom): number {
  return sizeM[0] * sizeM[1] * sizeM[2];
}

/** The room's Green's function as a sum over modes, scaled so that a free field would give 1 at 1 m. */
function modalField(room: RectangularRoom, source: Point, seat: Point): (frequencyHz: number) => Complex {
  // Leaks turn the uniform pressure of a sealed room into a slow, well damped resonance.
  const leak: RoomMode = { orders: [0, 0, 0], frequencyHz: 9, decaySeconds: 0.15 };
  const terms = [leak, ...roomModes(room, 2.5 * CROSSFADE_HZ[1])].map(({ orders, frequencyHz, decaySeconds }) => ({
    omegaSquared: (2 * Math.PI * frequencyHz) ** 2,
    damping: LN_1000 / decaySeconds,
    coupling: AXES.reduce<number>(
      (product, axis) => {
        const shape = (point: Point): number => Math.cos((Math.PI * orders[axis] * point[axis]) / room.sizeM[axis]);
        return product * shape(source) * shape(seat) * (orders[axis] > 0 ? 2 : 1);
      },
      (4 * Math.PI * C * C) / volumeM3(room),
    ),
  }));
  return (frequencyHz) => {
    const omega = 2 * Math.PI * frequencyHz;
    let [re, im] = [0, 0];
    for (const { omegaSquared, damping, coupling } of terms) {
      const detuning = omegaSquared - omega * omega;
      const loss = 2 * damping * omega;
      const scale = coupling / (detuning * detuning + loss * loss);
      re += scale * detuning;
      im -= scale * loss;
    }
    return { re, im };
  };
}

/** Mirror images of the source (Allen and Berkley, 1979), and after them a diffuse tail of the same mean energy. */
function reflections(
  room: RectangularRoom,
  source: Point,
  seat: Point,
  size: number,
  sampleRateHz: number,
): Float64Array {
  const samples = new Float64Array(size);
  const reachM = TRACED_SECONDS * C;
  const [alongX, alongY, alongZ] = AXES.map((axis) => {
    const most = Math.ceil(reachM / room.sizeM[axis]) + 1;
    return Array.from({ length: 2 * most + 1 }, (_, i) => {
      const cell = i - most;
      const inCellM = cell % 2 === 0 ? source[axis] : room.sizeM[axis] - source[axis];
      return { bounces: Math.abs(cell), offsetM: cell * room.sizeM[axis] + inCellM - seat[axis] };
    });
  });
  for (const x of alongX!) {
    for (const y of alongY!) {
      for (const z of alongZ!) {
        const bounces = x.bounces + y.bounces + z.bounces;
        const pathM = Math.hypot(x.offsetM, y.offsetM, z.offsetM);
        if (bounces === 0 || pathM > reachM) continue;
        addImpulse(samples, (pathM / C) * sampleRateHz, Math.exp((-room.absorption * bounces) / 2) / pathM);
      }
    }
  }
  const random = seededRandom([...source, ...seat].reduce((seed, metres) => (31 * seed + 1000 * metres) | 0, 0));
  const density = Math.sqrt((4 * Math.PI * C) / (volumeM3(room) * sampleRateHz));
  const damping = dampingPerSecond(room, [1, 1, 1]);
  for (let n = Math.round(TRACED_SECONDS * sampleRateHz); n < size; n++) {
    samples[n]! += density * Math.exp((-damping * n) / sampleRateHz) * gaussian(random);
  }
  return samples;
}

export interface RoomPath {
  readonly source: Point;
  readonly seat: Point;
  /** What the source radiates towards the walls, relative to what it radiates towards the seat. */
  readonly offAxis: (frequencyHz: number) => Complex;
}

/** The transfer function from a source to a seat. */
export function roomSpectrum(room: RectangularRoom, path: RoomPath, size: number, sampleRateHz: number): Spectrum {
  const { source, seat, offAxis } = path;
  const modal = modalField(room, source, seat);
  const reflected = fft(reflections(room, source, seat, size, sampleRateHz), size);
  const distanceM = Math.hypot(...AXES.map((axis) => source[axis] - seat[axis]));
  const spectrum = emptySpectrum(size);
  for (let bin = 0; bin <= size / 2; bin++) {
    const hz = (bin * sampleRateHz) / size;
    const share = rampLog(hz, ...CROSSFADE_HZ);
    const low = share < 1 ? modal(hz) : { re: 0, im: 0 };
    const side = offAxis(hz);
    const delayRad = (2 * Math.PI * hz * distanceM) / C;
    const re = Math.cos(delayRad) / distanceM + side.re * reflected.re[bin]! - side.im * reflected.im[bin]!;
    const im = -Math.sin(delayRad) / distanceM + side.re * reflected.im[bin]! + side.im * reflected.re[bin]!;
    spectrum.re[bin] = share * re + (1 - share) * low.re;
    spectrum.im[bin] = share * im + (1 - share) * low.im;
  }
  return spectrum;
}
