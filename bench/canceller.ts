// Times each canceller design, with its margins and its trial, beside the least-squares design of the same problem.
// usage: npx tsx bench/canceller.ts
import { cpus } from 'node:os';
import { assessCanceller } from '../src/tools/canceller/assess.ts';
import { examplePath } from '../src/tools/canceller/example-path.ts';
import { EXAMPLES } from '../src/tools/canceller/examples.ts';
import { designCanceller } from '../src/tools/canceller/index.ts';
import { EXAMPLE_IDS, type CancellerOptions } from '../src/tools/canceller/options.ts';
import { cancellerPath } from '../src/tools/canceller/path.ts';
import { simulateCanceller } from '../src/tools/canceller/simulate.ts';

const LIMIT_MS = 10_000;
const CASES: Partial<CancellerOptions>[] = [
  { method: 'least-squares' },
  { method: 'minimax-fir' },
  { method: 'minimax-iir' },
  { method: 'minimax-iir', solver: 'grid' },
  { method: 'minimax-iir', order: 96 },
];

console.log(`${cpus()[0]?.model}, Node ${process.version}; CPU time of one run each, the first of them cold`);
for (const id of EXAMPLE_IDS.toReversed()) {
  const path = cancellerPath(examplePath(id), EXAMPLES[id]);
  let baselineMs: number | undefined;
  for (const options of CASES) {
    const start = process.cpuUsage();
    const { canceller, gamma, solver } = await designCanceller(path, { ...EXAMPLES[id], ...options });
    const { loudest } = assessCanceller(canceller, path);
    simulateCanceller(canceller, { gainErrorDb: 1 });
    const { user, system } = process.cpuUsage(start);
    const ms = (user + system) / 1000;
    baselineMs ??= ms;
    console.log(
      `${id}, ${canceller.method} of order ${canceller.taps.length - 1} (${solver}): γ ${gamma.toFixed(4)}, ` +
        `loudest ${loudest.changeDb.toFixed(1)} dB, in ${ms.toFixed(0)} ms (limit ${LIMIT_MS}), ratio ${(ms / baselineMs).toFixed(1)}`,
    );
    if (ms > LIMIT_MS) process.exitCode = 1;
  }
}
