// How often verification names a fault after the microphone has moved. docs/verifying.md has the method and the results.
//   npx tsx bench/verify.ts [--stereo] [BEFORE AFTER]...
import { textTable } from '../main/operations/table.ts';
import { bandsLevelDb } from '../src/filters/biquad.ts';
import type { Filter } from '../src/filters/preset.ts';
import { designEq, makePreset, SIMULATED_ROOM } from '../src/index.ts';
import type { Point } from '../src/measure/modal.ts';
import { roomSpectrum } from '../src/measure/simulated/room.ts';
import { seededRandom } from '../src/numeric/random.ts';
import { inverseFft } from '../src/signal/fft.ts';
import { toCurve } from '../src/signal/response.ts';
import type { Curve, Measurement } from '../src/signal/types.ts';
import { presetPipeline } from '../src/system/preset.ts';
import { verifyPipeline } from '../src/verify/index.ts';
import { plainSystem } from '../src/verify/room.ts';
import { responsesOf } from './shared.ts';

const RATE_HZ = 48_000;
const FIXED = [
  [72, 4, -9],
  [180, 3, -7],
  [640, 1.5, 3],
  [3100, 2, -5],
].map(([frequencyHz, q, gainDb]): Filter => ({ type: 'peak', frequencyHz: frequencyHz!, q: q!, gainDb: gainDb! }));

const withQ = (bands: Filter[], sign: number): Filter[] =>
  bands.map((band) =>
    band.type === 'peak' ? { ...band, q: band.q * 10 ** ((sign * Math.abs(band.gainDb)) / 40) } : band,
  );
const SITUATIONS: [label: string, cause: string | null, (bands: Filter[]) => Filter[]][] = [
  ['Right', null, (bands) => bands],
  ['Q too wide', 'q-convention', (bands) => withQ(bands, -1)],
  ['Q too narrow', 'q-convention', (bands) => withQ(bands, 1)],
  ['Not loaded', 'not-loaded', () => []],
  ['Twice', 'applied-twice', (bands) => [...bands, ...bands]],
  ['Wrong rate', 'wrong-rate', (bands) => bands.map((band) => ({ ...band, frequencyHz: band.frequencyHz / 2 }))],
];

/** A room of its own size and damping, at a seat and 10 cm from it. */
function simulatedPair(seed: number, isRight: boolean): Curve[] {
  const random = seededRandom(seed);
  const between = (low: number, high: number): number => low + (high - low) * random();
  const sizeM: Point = [between(4, 7), between(3.2, 5), between(2.4, 3)];
  const room = { ...SIMULATED_ROOM, sizeM, absorption: between(0.18, 0.4) };
  const source: Point = [between(0.4, 1.1), between(0.5, 1.3), 1];
  const from: Point = isRight ? [source[0], sizeM[1] - 0.9 * source[1], 1] : source;
  const [x, y, angleRad] = [sizeM[0] * between(0.55, 0.8), sizeM[1] * between(0.35, 0.65), between(0, 2 * Math.PI)];
  const offAxis = (hz: number): { re: number; im: number } => ({ re: 0.8 / Math.hypot(1, hz / 2000), im: 0 });
  return [0, 0.1].map((movedM) => {
    const seat: Point = [x + movedM * Math.cos(angleRad), y + movedM * Math.sin(angleRad), 1.05];
    const samples = inverseFft(roomSpectrum(room, { source: from, seat, offAxis }, 65_536, RATE_HZ));
    return toCurve({ kind: 'impulse', sampleRateHz: RATE_HZ, samples });
  });
}

const files = process.argv.slice(2).filter((word) => word !== '--stereo');
const names = process.argv.includes('--stereo') ? ['L', 'R'] : ['L'];
const given = files.length > 0 ? responsesOf(files).map(([, response]) => toCurve(response)) : undefined;
const curves =
  given ?? Array.from({ length: 20 }, (_, k) => names.flatMap((name) => simulatedPair(101 + k, name === 'R'))).flat();
const takeOf = (response: Curve): Measurement => ({ name: 'take', response, simulated: false, warnings: [] });
const counts = SITUATIONS.map(() => [0, 0, 0, 0, 0]);
while (curves.length > 0) {
  const pairs = names.map(() => curves.splice(0, 2) as [Curve, Curve]);
  const system = plainSystem(new Map(pairs.map(([before], k) => [names[k]!, takeOf(before)])));
  const designed = pairs.map(([response]) => [...designEq({ positions: [{ response }] }, { bands: 10 }).filters]);
  for (const bands of [names.map(() => FIXED), designed]) {
    const channels = names.map((name, k) => ({ name, gainDb: 0, filters: bands[k]! }));
    const pipeline = presetPipeline({ ...makePreset([], RATE_HZ), channels });
    SITUATIONS.forEach(([, truth, loaded], row) => {
      const takes = pairs.map(([, moved], k) => {
        const changeDb = bandsLevelDb(loaded(bands[k]!), moved.frequencyHz, RATE_HZ);
        const levelDb = moved.levelDb.map((db, i) => db + changeDb[i]!);
        return { measurement: takeOf({ ...moved, levelDb, phaseDeg: undefined }) };
      });
      const { cause, conclusive } = verifyPipeline(system, pipeline, takes);
      counts[row]![
        cause === 'moved-microphone' ? 1 : !conclusive ? 2 : cause === truth ? 0 : cause === null ? 3 : 4
      ]!++;
    });
  }
}
const heading = ['Loading', 'Told rightly', 'Moved', 'Not conclusive', 'Passed', 'Other cause'];
console.log(
  textTable(
    heading,
    counts.map((row, k) => [SITUATIONS[k]![0], ...row.map(String)]),
  ),
);
