// Times the driver model: its fit to 10 s of the simulated woofer beside a linear fit, the prediction, and the paper's
// faster methods beside its baselines.
// usage: npx tsx bench/driver.ts
import { cpus } from 'node:os';
import { driverSystem } from '../src/tools/driver/equations.ts';
import { driverModel } from '../src/tools/driver/pair-model.ts';
import { predictDriver } from '../src/tools/driver/predict.ts';
import { bilinearise } from '../src/tools/driver/volterra/carleman.ts';
import { factoredKernels, recursiveKernels } from '../src/tools/driver/volterra/kernels.ts';
import { bilineariseDirectly } from '../src/tools/driver/volterra/kronecker.ts';
import { afterIntegrator, betweenLowPasses, withZeros } from '../src/tools/driver/volterra/system.ts';
import { compareNonlinearModels } from '../src/tools/nonlinear/compare.ts';
import { nonlinearStimulus } from '../src/tools/nonlinear/stimulus.ts';
import { playInSimulatedRoom } from '../src/measure/simulated/system.ts';
import { DRIVER, WOOFER } from '../test/library/driver/woofer.ts';
import { cpuMs } from './shared.ts';

const LIMIT_MS = 10_000;

function compare(name: string, work: () => unknown, baselineName: string, baseline: () => unknown): void {
  const [[, baselineMs], [, ms]] = [cpuMs(baseline), cpuMs(work)];
  console.log(
    `${name} ${ms.toFixed(0)} ms; ${baselineName} ${baselineMs.toFixed(0)} ms, ratio ${(ms / baselineMs).toPrecision(2)}`,
  );
  if (ms > LIMIT_MS) process.exitCode = 1;
}

console.log(`${cpus()[0]?.model}, Node ${process.version}; CPU time of one run each, limit ${LIMIT_MS} ms`);
for (const highHz of [200, 1000, 6000]) {
  const stimulus = nonlinearStimulus({ levelDbfs: -6, rangeHz: [25, highHz] });
  const response = playInSimulatedRoom(stimulus, { channel: 1, seat: 1 });
  const fit = (): void => {
    const { linearErrorDb, noiseDb, models } = compareNonlinearModels(stimulus, response, { models: [driverModel] });
    const found = models.map((model) => model.failure ?? `${model.errorDb.toFixed(1)} dB, ${model.facts[0]!.value}`);
    console.log(`Linear ${linearErrorDb.toFixed(1)} dB, noise ${noiseDb?.toFixed(1)} dB, driver ${found.join()}`);
  };
  compare(`  10 s up to ${highHz} Hz, with the driver model`, fit, 'linear alone', () =>
    compareNonlinearModels(stimulus, response, { models: [] }),
  );
}

const predict = (leMh: number, tuningHz?: number) => () =>
  predictDriver({ driver: { ...DRIVER, leMh }, box: { litres: 20, tuningHz }, xmaxMm: 5 });
compare('Prediction, vented', predict(0.5, 42), 'sealed', predict(0.5));
compare('Without inductance, vented', predict(0, 42), 'sealed', predict(0));

const setupB = betweenLowPasses(driverSystem(WOOFER, 5), 2, 1000);
compare(
  'Setup B, P = 5: non-redundant',
  () => bilinearise(setupB, 5),
  'direct',
  () => bilineariseDirectly(setupB, 5),
);
const setupA = afterIntegrator(driverSystem(WOOFER, 4));
compare(
  'Setup A, P = 4: sparse',
  () => bilinearise(setupA, 4),
  'dense',
  () => bilinearise(withZeros(setupA, 4), 4),
);
const model = bilinearise(setupA, 4);
compare(
  'Its kernels, N = 50: factored',
  () => factoredKernels(model, 50, 5000),
  'recursive',
  () => recursiveKernels(model, 50, 5000),
);
