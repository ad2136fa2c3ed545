import type { Complex } from '../../numeric/complex.ts';
import { rampLog } from '../../numeric/interpolate.ts';
import { gaussian, seededRandom } from '../../numeric/random.ts';
import { SPEED_OF_SOUND_M_PER_S } from '../../signal/air.ts';
import { binFrequenciesHz, emptySpectrum, fft, type Spectrum } from '../../signal/fft.ts';
import { addImpulse } from '../../signal/resample.ts';
import {
  AXES,
  dampingPerSecond,
  LEAK,
  modalSum,
  modeShape,
  roomModes,
  volumeM3,
  type Point,
  type RectangularRoom,
} from '../modal.ts';

const C = SPEED_OF_SOUND_M_PER_S;

/** Modes below this range, reflections above it. */
const CROSSFADE_HZ = [170, 300] as const;
const TRACED_SECONDS = 0.06;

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
  const modal = modalSum(
    room,
    [LEAK, ...roomModes(room, 2.5 * CROSSFADE_HZ[1])],
    ({ orders }) => modeShape(orders, room.sizeM, source) * modeShape(orders, room.sizeM, seat),
    binFrequenciesHz(size, sampleRateHz).filter((hz) => hz <= CROSSFADE_HZ[1]),
  );
  const reflected = fft(reflections(room, source, seat, size, sampleRateHz), size);
  const distanceM = Math.hypot(...AXES.map((axis) => source[axis] - seat[axis]));
  const spectrum = emptySpectrum(size);
  for (let bin = 0; bin <= size / 2; bin++) {
    const hz = (bin * sampleRateHz) / size;
    const share = rampLog(hz, ...CROSSFADE_HZ);
    const side = offAxis(hz);
    const delayRad = (2 * Math.PI * hz * distanceM) / C;
    const re = Math.cos(delayRad) / distanceM + side.re * reflected.re[bin]! - side.im * reflected.im[bin]!;
    const im = -Math.sin(delayRad) / distanceM + side.re * reflected.im[bin]! + side.im * reflected.re[bin]!;
    spectrum.re[bin] = share * re + (1 - share) * (modal.re[bin] ?? 0);
    spectrum.im[bin] = share * im + (1 - share) * (modal.im[bin] ?? 0);
  }
  return spectrum;
}
