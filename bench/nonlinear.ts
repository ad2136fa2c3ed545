// Times every registered model on captures of 10 s, beside the linear fit of the same capture.
// usage: npx tsx bench/nonlinear.ts
import { cpus } from 'node:os';
import { judgeLinear, judgeModel } from '../src/tools/nonlinear/judge.ts';
import { NONLINEAR_MODELS } from '../src/tools/nonlinear/models.ts';
import { preparePair } from '../src/tools/nonlinear/prepare.ts';
import { nonlinearStimulus } from '../src/tools/nonlinear/stimulus.ts';
import { messageOf } from '../src/errors.ts';
import { playInSimulatedRoom } from '../src/measure/simulated/system.ts';
import type { Signal } from '../src/signal/types.ts';
import { cpuMs } from './shared.ts';

const LIMIT_MS = 10_000;
const CASES: [string, Parameters<typeof nonlinearStimulus>[0]][] = [
  ['Noise, 25 to 200 Hz', {}],
  ['Multitone, 25 to 200 Hz', { kind: 'multitone' }],
  // Nothing can be decimated, so this is the most that a model is ever given.
  ['Noise, 25 Hz to 6 kHz', { rangeHz: [25, 6000] }],
];

function timeModels(stimulus: Signal, response: Signal): void {
  const [prepared, preparingMs] = cpuMs(() => preparePair(stimulus, response));
  const [linear, baselineMs] = cpuMs(() => judgeLinear(prepared, () => {}));
  console.log(`  aligning ${preparingMs.toFixed(0)} ms, linear ${baselineMs.toFixed(0)} ms`);
  for (const model of NONLINEAR_MODELS) {
    const [failure, ms] = cpuMs(() => {
      try {
        judgeModel(model, prepared, linear, () => {});
        return '';
      } catch (error) {
        return ` (${messageOf(error)})`;
      }
    });
    console.log(`  ${model.id} ${ms.toFixed(0)} ms, ${(ms / baselineMs).toFixed(0)} times the linear${failure}`);
    if (ms > LIMIT_MS) process.exitCode = 1;
  }
}

console.log(`${cpus()[0]?.model}, Node ${process.version}; CPU time of one run each, limit ${LIMIT_MS} ms`);
for (const [name, settings] of CASES) {
  console.log(`${name}, in the simulated room`);
  const stimulus = nonlinearStimulus({ ...settings, seconds: 10, levelDbfs: -6 });
  timeModels(stimulus, playInSimulatedRoom(stimulus, { channel: 1, seat: 1 }));
}
