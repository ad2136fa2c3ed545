// Simulated cinemas that differ in size, damping, seats and loudspeakers. Some seats are kept from the design.
import type { Design } from '../../src/design/steps/schema.ts';
import { pipelineOf } from '../../src/design/steps/pipeline.ts';
import { crossoverFilters } from '../../src/design/crossover/slopes.ts';
import type { Filter } from '../../src/filters/band.ts';
import type { Point } from '../../src/measure/modal.ts';
import { roomSpectrum } from '../../src/measure/simulated/room.ts';
import { seededRandom } from '../../src/numeric/random.ts';
import { mean, rms } from '../../src/numeric/statistics.ts';
import { binFrequenciesHz, inverseFft, multiply } from '../../src/signal/fft.ts';
import { logGrid } from '../../src/signal/grid.ts';
import { smoothedLevelDb } from '../../src/signal/response.ts';
import { predict } from '../../src/system/predict.ts';
import { chainResponse } from '../../src/system/response.ts';
import type { System } from '../../src/system/system.ts';

export const RATE_HZ = 48_000;
const SIZE = 2 ** 15;

/** As shares of the room's length, width and height. */
// prettier-ignore
const PLACES: Record<string, Point> = {
  L: [0.12, 0.24, 0.4], R: [0.12, 0.76, 0.4], C: [0.08, 0.5, 0.3], SL: [0.72, 0.07, 0.55], SR: [0.72, 0.93, 0.55],
  RL: [0.94, 0.3, 0.55], RR: [0.94, 0.7, 0.55], WL: [0.33, 0.08, 0.45], WR: [0.33, 0.92, 0.45],
  TFL: [0.35, 0.3, 0.94], TFR: [0.35, 0.7, 0.94], TSL: [0.6, 0.25, 0.94], TSR: [0.6, 0.75, 0.94],
  TRL: [0.85, 0.3, 0.94], TRR: [0.85, 0.7, 0.94],
  SW1: [0.07, 0.12, 0.1], SW2: [0.92, 0.85, 0.1], SW3: [0.07, 0.88, 0.1], SW4: [0.92, 0.15, 0.1],
};

export interface Cinema {
  readonly measured: System;
  /** The same loudspeakers at seats between the measured ones. */
  readonly unmeasured: System;
}

export interface Disturbances {
  /** Each measured take is made this far from its seat, in a direction of its own. */
  readonly offM?: number;
  /** The air at the other seats is warmer by this much, which acts as a smaller room does. */
  readonly warmerK?: number;
}

export function cinemaOf(
  seed: number,
  mains: number,
  subs: number,
  seats: number = 9,
  others: number = 8,
  { offM = 0, warmerK = 0 }: Disturbances = {},
): Cinema {
  const [random, slip] = [seededRandom(seed), seededRandom(seed + 1000)];
  const between = (low: number, high: number): number => low + (high - low) * random();
  const room = {
    sizeM: [between(5, 7.5), between(3.8, 5.2), between(2.4, 2.9)] as Point,
    absorption: between(0.14, 0.3),
  };
  const inRoom = (shares: Point): Point =>
    shares.map((share, k) => (share + between(-0.03, 0.03)) * room.sizeM[k]!) as never;
  const [x, y] = inRoom([0.62, 0.5, 0]);
  const places = Array.from({ length: seats + others }, (_, k): Point => {
    const spread = k === 0 ? 0 : k < seats ? 1 : 0.8;
    return [x + spread * between(-0.35, 0.35), y + spread * between(-0.9, 0.9), 1.05 + spread * between(-0.1, 0.1)];
  });
  const names = [...Object.keys(PLACES).slice(0, mains), ...Object.keys(PLACES).slice(15, 15 + subs)];
  const lowsHz = [between(35, 60), between(50, 75), between(65, 95)];
  const takes = names.flatMap((name, k) => {
    const isSub = k >= mains;
    const filters: Filter[] = [
      ...crossoverFilters('highpass', 'bw24', isSub ? between(17, 26) : lowsHz[k < 2 ? 0 : k === 2 ? 1 : 2]!),
      ...crossoverFilters('lowpass', isSub ? 'bw24' : 'bw12', isSub ? between(160, 250) : 19_000),
      { type: 'peak', frequencyHz: between(600, 4000), q: 1.5, gainDb: between(-3, 3) },
    ];
    const gainDb = -20 + (isSub ? between(2, 10) : between(-3, 3));
    const chain = { filters, gainDb, delayMs: 10 + (isSub ? between(0, 5) : 0), inverted: isSub && random() < 0.5 };
    const [source, response] = [inRoom(PLACES[name]!), chainResponse(chain, binFrequenciesHz(SIZE, RATE_HZ), RATE_HZ)];
    const offAxis = (hz: number): { re: number; im: number } => ({ re: 0.35 + 0.65 / (1 + hz / 600), im: 0 });
    return places.map((seat, s) => {
      const [turn, scale] = [2 * Math.PI * slip(), s < seats ? 1 : Math.sqrt(293 / (293 + warmerK))];
      const scaled = (point: Point): Point => point.map((metres) => scale * metres) as never;
      const at: Point = s < seats ? [seat[0] + offM * Math.cos(turn), seat[1] + offM * Math.sin(turn), seat[2]] : seat;
      const path = { source: scaled(source), seat: scaled(at), offAxis };
      const spectrum = roomSpectrum({ ...room, sizeM: scaled(room.sizeM) }, path, SIZE, RATE_HZ);
      const samples = inverseFft(multiply(spectrum, response));
      const id = `${name} ${s + 1}`;
      const measurement = {
        name: id,
        response: { kind: 'impulse', sampleRateHz: RATE_HZ, samples } as const,
        simulated: true,
        warnings: [],
      };
      return { id, name: id, ways: [name], seat: String(s), measurement };
    });
  });
  const at = (counts: (seat: number) => boolean): System => ({
    inputs: names.slice(0, mains),
    speakers: names.map((name, k) => ({
      name,
      ways: [{ id: name, name }],
      ...(k < mains ? { role: 'main', input: name } : { role: 'subwoofer' }),
    })),
    seats: [...places.keys()].filter(counts).map((s) => ({ id: String(s), name: `Seat ${s + 1}` })),
    takes: takes.filter(({ seat }) => counts(Number(seat))),
  });
  return { measured: at((seat) => seat < seats), unmeasured: at((seat) => seat >= seats) };
}

/** From 25 to 200 Hz in twelfths of an octave, against each input's midrange, by `predict` and for a flat target. */
export function bassErrorDb(system: System, design: Design): number {
  const pipeline = pipelineOf(system, design);
  const prediction = predict(system, pipeline);
  const offDb = pipeline.inputs.flatMap(({ name }, input) => {
    const heard = name === 'LFE' ? [] : prediction.seats(input).map((seat) => seat.impulse());
    const midrangeDb = mean(heard.map((one) => mean(smoothedLevelDb(one, '1/3', logGrid([500, 2000], 12)))));
    return heard.flatMap((one) =>
      [...smoothedLevelDb(one, '1/12', logGrid([25, 200], 48))].map((db) => db - midrangeDb),
    );
  });
  return rms(offDb);
}
