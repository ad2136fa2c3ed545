// Time and error of the subwoofer search beside differential evolution, and their growth. docs/subwoofers.md has the results.
//   npx tsx bench/subs.ts [SEAT1,SEAT2,... for each subwoofer]
import { readFileSync } from 'node:fs';
import { textTable } from '../main/operations/table.ts';
import { evaluate, modelOf } from '../src/design/subs/cost.ts';
import { firFromDesign } from '../src/design/subs/fir.ts';
import { designFromPlan, planFor, type SubMeasurements, type SubsSettingsInput } from '../src/design/subs/index.ts';
import { SHARED, type Plan, type Section, type Tuning } from '../src/design/subs/plan.ts';
import { qRange } from '../src/design/subs/refine.ts';
import { termsFor } from '../src/design/subs/search.ts';
import { readMeasurement } from '../src/formats/read/index.ts';
import type { Point } from '../src/measure/modal.ts';
import { roomSpectrum } from '../src/measure/simulated/room.ts';
import { SIMULATED_ROOM } from '../src/measure/simulated/system.ts';
import { seededRandom } from '../src/numeric/random.ts';
import { clamp } from '../src/numeric/statistics.ts';
import { inverseFft } from '../src/signal/fft.ts';
import type { Measurement, Range } from '../src/signal/types.ts';
import { cpuMs } from './shared.ts';

const SETTINGS: SubsSettingsInput = {
  target: { shape: 'flat' },
  rangeHz: [20, 150],
  smoothing: 'none',
  sharedBands: 10,
  peakQ: [0.5, 8.6],
  maxBoostDb: 0,
};

/** Subwoofers anywhere on the floor of the simulated room, and seats anywhere around its sofa. */
function simulated(subCount: number, seatCount: number): SubMeasurements {
  const random = seededRandom(7);
  const [sampleRateHz, size] = [8000, 16_384];
  const seats = Array.from({ length: seatCount }, (): Point => [3 + random(), 1.2 + 1.6 * random(), 1.05]);
  return Array.from({ length: subCount }, () => {
    const source: Point = [0.3 + 4.6 * random(), 0.3 + 3.5 * random(), 0.25];
    return seats.map((seat): Measurement => {
      const path = { source, seat, offAxis: () => ({ re: 1, im: 0 }) };
      const samples = inverseFft(roomSpectrum(SIMULATED_ROOM, path, size, sampleRateHz));
      return { name: 'Simulated', response: { kind: 'impulse', sampleRateHz, samples }, simulated: true, warnings: [] };
    });
  });
}

/** Each gene, from 0 to 1, is one setting within its limits. */
function tuningOf({ limits, room }: Plan, next: () => number): Tuning {
  const onLog = ([low, high]: Range): number => low * (high / low) ** next();
  const section = (owner: number, type: Section['type']): Section => {
    const gainDb = type === 'peak' ? Math.min(3, 24 * next() - 18) : 0;
    const placed = { owner, type, gainDb, frequencyHz: onLog(limits.frequencyHz), q: 1 };
    return { ...placed, q: onLog(qRange(limits, placed)) };
  };
  const some = (count: number, owner: number, type: Section['type']): Section[] =>
    Array.from({ length: count }, () => section(owner, type));
  return {
    feeds: room.pressures.map(() => ({
      gainDb: -6 * next(),
      delayMs: limits.maxDelayMs * next(),
      inverted: next() > 0.5,
    })),
    sections: [
      ...some(limits.sharedBands, SHARED, 'peak'),
      ...room.pressures.flatMap((_, k) => [
        ...some(limits.bandsPerSub, k, 'peak'),
        ...some(limits.allpassPerSub, k, 'allpass'),
      ]),
    ],
  };
}

/** The baseline: DE/rand/1/bin (Storn and Price) on the same cost, for as long as it is given. */
function evolve(plan: Plan, budgetMs: number): { errorDb: number; lossDb: number } {
  const [model, random, terms] = [modelOf(plan), seededRandom(1), termsFor(plan.settings.maxLossDb)];
  const born = (gene: (index: number) => number): { genes: number[]; state: ReturnType<typeof evaluate> } => {
    const genes: number[] = [];
    const tuning = tuningOf(plan, () => genes[genes.push(clamp(gene(genes.length), 0, 1)) - 1]!);
    return { genes, state: evaluate(model, tuning, terms) };
  };
  const population = Array.from({ length: 40 }, () => born(random));
  const anyone = (): number[] => population[Math.floor(random() * population.length)]!.genes;
  for (let spentMs = 0; spentMs < budgetMs;) {
    spentMs += cpuMs(() =>
      population.forEach((parent, k) => {
        const [a, b, c] = [anyone(), anyone(), anyone()];
        const child = born((i) => (random() < 0.9 ? a[i]! + 0.5 * (b[i]! - c[i]!) : parent.genes[i]!));
        if (child.state.cost < parent.state.cost) population[k] = child;
      }),
    )[1];
  }
  const { meanErrorDb, spreadDb, lossDb } = population.map(({ state }) => state).sort((a, b) => a.cost - b.cost)[0]!;
  return { errorDb: Math.hypot(meanErrorDb, spreadDb), lossDb };
}

const given = process.argv
  .slice(2)
  .map((seats) => seats.split(',').map((name) => readMeasurement({ name, bytes: readFileSync(name) })));
const rooms = given.length > 0 ? [given] : [simulated(2, 3), simulated(4, 15), simulated(8, 16)];

// The first run pays for compiling.
designFromPlan(planFor(simulated(2, 1), { effort: 'quick' }));

let firstMs: number | undefined;
const rows = rooms.flatMap((room) => {
  const [[plan, design], ms] = cpuMs(() => {
    const planned = planFor(room, SETTINGS);
    return [planned, designFromPlan(planned)] as const;
  });
  firstMs ??= ms;
  const [fir, firMs] = cpuMs(() => firFromDesign(plan, design));
  const row = (method: string, { errorDb, lossDb }: ReturnType<typeof evolve>, spentMs: number): string[] => [
    `${room.length} × ${room[0]!.length}`,
    method,
    ...[design.before.errorDb, errorDb, lossDb, spentMs / 1000, spentMs / firstMs!].map((value) => value.toFixed(2)),
    (process.resourceUsage().maxRSS / 1024).toFixed(0),
  ];
  return [
    row('Search', design.after, ms),
    row('Differential evolution', evolve(plan, ms), ms),
    row('Search, then FIR', fir.after, ms + firMs),
  ];
});
console.log(
  textTable(['Subs × seats', 'Method', 'Before dB', 'After dB', 'Lost dB', 'CPU s', 'To the first', 'Peak MB'], rows),
);
