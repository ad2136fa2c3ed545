// Times both forms of the lattice on the most data that they get from a 10 s capture, and gives what the orders
// explain of the simulated woofer. The baseline is a direct least-squares fit of 100 delays to the same pair.
// usage: npx tsx bench/lattice.ts
import { cpus } from 'node:os';
import { leastSquares } from '../src/numeric/least-squares.ts';
import { analyseBlind } from '../src/tools/nonlinear/lattice/alone.ts';
import { orthogonalLattice } from '../src/tools/nonlinear/lattice/index.ts';
import { tapsOf } from '../src/tools/nonlinear/lattice/terms.ts';
import { MOST_TRAINING_SAMPLES } from '../src/tools/nonlinear/model.ts';
import { gaussian, seededRandom } from '../src/numeric/random.ts';
import { woofer } from '../test/library/nonlinear/lattice-pairs.ts';
import { cpuMs } from './shared.ts';

const LIMIT_MS = 10_000;

function longestPair(peak: number, reverberant: boolean): ReturnType<typeof woofer> {
  const pair = woofer(peak, { reverberant, size: 2 ** 18 });
  const [input, output] = [pair.input.slice(0, MOST_TRAINING_SAMPLES), pair.output.slice(0, MOST_TRAINING_SAMPLES)];
  return { ...pair, input, output };
}

const { input, output } = longestPair(0.5, false);
const [, baselineMs] = cpuMs(() => leastSquares(tapsOf(input, 100), output));
console.log(
  `${cpus()[0]?.model}, Node ${process.version}; CPU time of one run each; baseline ${baselineMs.toFixed(0)} ms`,
);

function timed<Result>(name: string, work: () => Result): Result {
  const [result, ms] = cpuMs(work);
  console.log(`${name}: ${ms.toFixed(0)} ms (limit ${LIMIT_MS}), ratio ${(ms / baselineMs).toFixed(1)}`);
  if (ms > LIMIT_MS) process.exitCode = 1;
  return result;
}

for (const reverberant of [false, true]) {
  const pair = longestPair(0.5, reverberant);
  const { facts } = timed(`Orders, ${reverberant ? 'in a room' : 'near field'}`, () =>
    orthogonalLattice.fit(pair, () => {}),
  );
  for (const { label, value } of facts) console.log(`  ${label}: ${value}`);
  const { productsHelp } = analyseBlind({ sampleRateHz: pair.sampleRateHz, samples: pair.output });
  console.log(`  The blind form ${productsHelp ? 'finds' : 'misses'} this distortion.`);
}
for (const [sampleRateHz, power] of [
  [48_000, 2],
  [192_000, 4],
] as const) {
  const random = seededRandom(1);
  const samples = new Float64Array(10 * sampleRateHz).map(() => 0.1 * gaussian(random));
  timed(`Blind, power ${power}, 10 s at ${sampleRateHz} Hz`, () => analyseBlind({ sampleRateHz, samples }, { power }));
}
