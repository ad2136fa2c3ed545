// Times the search for room modes in 2 s at 48 kHz, beside one plain least-squares pole-zero fit of the same bass.
// usage: npx tsx bench/modes.ts [IMPULSE RESPONSE...]    (without files, the simulated room)
import { cpus } from 'node:os';
import { experimentOnImpulse } from '../src/tools/pole-zero/experiment.ts';
import { findModes, MODE_RANGE_HZ } from '../src/identify/modes/index.ts';
import { fitInBatch, rootsOf } from '../src/tools/pole-zero/model.ts';
import { gaussian, seededRandom } from '../src/numeric/random.ts';
import { peakOf } from '../src/numeric/statistics.ts';
import { excerpt } from '../src/signal/window.ts';
import { cpuMs, responsesOf } from './shared.ts';

const SECONDS = 2;
const LIMIT_MS = 2000;
const BASELINE_ORDER = 64;

const files = process.argv.slice(2);
console.log(`${cpus()[0]?.model}, Node ${process.version}; CPU time of one run each, the first of them cold`);
for (const [name, response] of responsesOf(files)) {
  if (response.kind !== 'impulse') continue;
  // Padding would be trimmed off, so the simulated room gets a noise floor. A faint one is the slow case.
  const [random, floor] = [seededRandom(1), 1e-7 * peakOf(response.samples)];
  const padded = excerpt(response.samples, 0, SECONDS * response.sampleRateHz);
  const impulse =
    files.length > 0 ? response : { ...response, samples: padded.map((value) => value + floor * gaussian(random)) };

  const [modes, ms] = cpuMs(() => findModes(impulse));
  const [, baselineMs] = cpuMs(() => {
    const { training } = experimentOnImpulse(impulse, MODE_RANGE_HZ[1]);
    return rootsOf(fitInBatch(training, { poles: BASELINE_ORDER, zeros: BASELINE_ORDER }).denominator);
  });
  console.log(
    `${name}: ${modes.length} modes in ${ms.toFixed(0)} ms (limit ${LIMIT_MS}); ` +
      `one fit of order ${BASELINE_ORDER} ${baselineMs.toFixed(0)} ms, ratio ${(ms / baselineMs).toFixed(1)}`,
  );
  if (ms > LIMIT_MS) process.exitCode = 1;
}
