// Whether verification passes right support and names wrong support in the simulated cinema, after the microphone has
// moved and the air has changed. docs/verifying.md has the results.
//   npx tsx bench/verify-support.ts [SEATS] [TRIALS]
import { textTable } from '../main/operations/table.ts';
import { designSteps } from '../src/design/steps/index.ts';
import { pipelineOf } from '../src/design/steps/pipeline.ts';
import { makeStep } from '../src/design/steps/schema.ts';
import { throughDevice } from '../src/devices/simulated.ts';
import { channelSlots } from '../src/filters/channels.ts';
import type { Point } from '../src/measure/modal.ts';
import { mixDown } from '../src/measure/playback.ts';
import { SIMULATED_CINEMA, type SimulatedSystem } from '../src/measure/simulated/rooms.ts';
import { simulatedImpulse } from '../src/measure/simulated/system.ts';
import { gaussian, seededRandom } from '../src/numeric/random.ts';
import { convolve } from '../src/signal/fft.ts';
import type { Measurement } from '../src/signal/types.ts';
import type { System } from '../src/system/system.ts';
import { SUPPORT_FAULTS } from '../src/verify/faults.ts';
import { verifyPipeline } from '../src/verify/index.ts';

const RATE_HZ = 48_000;
const [seatCount = 9, trials = 2] = process.argv.slice(2).map(Number);
const WAYS = ['L', 'R', 'C', 'SW1', 'SL', 'SR', 'SW2'];
const random = seededRandom(1);

function takeOf(clean: Float64Array): Measurement {
  const samples = clean.map((sample) => sample + 1e-7 * gaussian(random));
  const timeBase = { reference: 'loopback', zeroSeconds: 0 } as const;
  const response = { kind: 'impulse', sampleRateHz: RATE_HZ, samples } as const;
  return { name: 'take', response, simulated: true, warnings: [], timeBase };
}
const heardIn = (room: SimulatedSystem, seat: number): Float64Array[] =>
  WAYS.map((_, k) => simulatedImpulse({ room, channel: k + 1, seat }, RATE_HZ).samples);

/** The main seat 5 cm off in any direction. Warmer air is as a smaller room. */
function laterRoom(warmerK: number): SimulatedSystem {
  const { sizeM, sources, seats } = SIMULATED_CINEMA;
  const way = [0, 1, 2].map(() => gaussian(random));
  const moved = (point: Point, byM: number = 0): Point =>
    point.map((metres, k) => (metres + (byM * way[k]!) / Math.hypot(...way)) / Math.sqrt(1 + warmerK / 293)) as never;
  return {
    ...SIMULATED_CINEMA,
    sizeM: moved(sizeM),
    sources: sources.map((source) => ({ ...source, position: moved(source.position) })),
    seats: [{ name: 'Later', position: moved(seats[0]!.position, 0.05) }],
  };
}

const seats = SIMULATED_CINEMA.seats.slice(0, seatCount).map(({ name }) => ({ id: name, name }));
const system: System = {
  inputs: WAYS.filter((name) => !name.startsWith('SW')),
  speakers: WAYS.map((name) => ({
    name,
    ways: [{ id: name, name }],
    ...(name.startsWith('SW') ? { role: 'subwoofer' } : { role: 'main', input: name }),
  })),
  seats,
  takes: seats.flatMap(({ id: seat }, s) =>
    heardIn(SIMULATED_CINEMA, s + 1).map((samples, k) => {
      const id = `${WAYS[k]} ${seat}`;
      return { id, name: id, ways: [WAYS[k]!], seat, measurement: takeOf(samples) };
    }),
  ),
};
const steps = (['system', 'support'] as const).map((kind) => makeStep({ id: kind, kind, scope: WAYS }));
const outputs = Object.fromEntries(WAYS.map((way, k) => [way, String(k + 1)]));
const design = designSteps(system, { sampleRateHz: RATE_HZ, outputs, steps });
const pipeline = pipelineOf(system, design);
const paths = pipeline.routes.filter(({ support }) => support).length;
console.log(`${paths} support routes`, ...design.steps[1]!.result!.notices.map(({ text }) => text));

const click = Float64Array.from({ length: RATE_HZ / 2 }, (_, n) => (n === 500 ? 1 : 0));
const rooms = Array.from({ length: paths > 0 ? trials : 0 }, (_, k) => heardIn(laterRoom(k % 2 ? -3 : 3), 1));
const rows = [undefined, ...SUPPORT_FAULTS].map((fault) => {
  let cpuSeconds = 0;
  const results = rooms.map((room) => {
    const takes = channelSlots(pipeline.inputs).map((slot) => {
      const playback = { sampleRateHz: RATE_HZ, tracks: [{ channel: slot + 1, samples: click }] };
      const { tracks } = throughDevice(playback, pipeline, fault);
      const heard = tracks.map(({ channel, samples }) => ({ samples: convolve(samples, room[channel - 1]!) }));
      return { measurement: takeOf(mixDown(heard)) };
    });
    const start = process.cpuUsage();
    const result = verifyPipeline(system, pipeline, takes);
    cpuSeconds += process.cpuUsage(start).user / 1e6;
    return result;
  });
  const told = (verdicts: readonly { cause: string | null }[]): string =>
    `${verdicts.filter(({ cause }) => cause === (fault ?? null)).length} of ${verdicts.length}`;
  const channels = results.flatMap((result) => result.channels);
  return [fault ?? 'right', told(results), told(channels), (cpuSeconds / trials).toFixed(1)];
});
console.log(textTable(['Loading', 'Runs told rightly', 'Inputs told rightly', 'CPU a run (s)'], rows));
