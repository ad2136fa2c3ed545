// How long the views take for a 2 s response at 48 kHz: npx tsx bench/analysis.ts [IMPULSE FILE]
import { roomDecay } from '../src/analyze/decay/index.ts';
import { plainGraph } from '../src/analyze/graph.ts';
import { GRAPH_IDS, graphOf } from '../src/analyze/graphs/index.ts';
import { impulseOf } from '../src/analyze/requirements.ts';
import { writeGraph } from '../src/formats/graph/index.ts';
import { median } from '../src/numeric/statistics.ts';
import { fft } from '../src/signal/fft.ts';
import { excerpt } from '../src/signal/window.ts';
import { textTable } from '../main/operations/table.ts';
import { cpuMs, responsesOf } from './shared.ts';

const SECONDS = 2;
const RUNS = 5;

const files = process.argv.slice(2);
const [name, response] = responsesOf(files)[0]!;
const origin = { name, simulated: files.length === 0, warnings: [] };
const whole = impulseOf({ ...origin, response }, 'this benchmark');
const impulse = { ...whole, samples: excerpt(whole.samples, 0, SECONDS * whole.sampleRateHz) };
const measurements = [{ ...origin, response: impulse }];

/** The first run includes compiling, as a command's only run does. */
function timesMs(work: () => unknown): [first: number, usual: number] {
  const times = Array.from({ length: RUNS + 1 }, () => cpuMs(work)[1]);
  return [times[0]!, median(times.slice(1))];
}

const tasks: [string, () => unknown][] = [
  [
    'Baseline: 100 FFTs of 2^17 points',
    () => Array.from({ length: 100 }, () => fft(impulse.samples.subarray(0, 2 ** 17), 2 ** 17).re[0]),
  ],
  ['Decay figures, octaves', () => roomDecay(impulse, 'octave')],
  ['Decay figures, thirds', () => roomDecay(impulse, 'third')],
  ...GRAPH_IDS.map((id): [string, () => unknown] => [
    `Graph: ${id}`,
    () => plainGraph(graphOf(id, measurements).graph),
  ]),
  ['Level under 15 cycles', () => graphOf('level', measurements, { window: { cycles: 15 } })],
  ['Waterfall to PNG', () => writeGraph(graphOf('waterfall', measurements).graph, 'png')],
];
const results = tasks.map(([task, work]) => [task, ...timesMs(work)] as const);

console.log(`${name}: ${SECONDS} s at ${impulse.sampleRateHz} Hz. Processor time.`);
console.log(
  textTable(
    ['Task', 'First (ms)', `Median of ${RUNS} (ms)`, 'Baselines'],
    results.map(([task, first, usual]) => [
      task,
      first.toFixed(0),
      usual.toFixed(0),
      (usual / results[0]![2]).toFixed(2),
    ]),
  ),
);
