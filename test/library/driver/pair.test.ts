import { expect, test } from 'vitest';
import { driverModel } from '../../../src/tools/driver/pair-model.ts';
import { compareNonlinearModels } from '../../../src/tools/nonlinear/compare.ts';
import type { Pair } from '../../../src/tools/nonlinear/model.ts';
import { nonlinearStimulus } from '../../../src/tools/nonlinear/stimulus.ts';
import { playInSimulatedRoom } from '../../../src/measure/simulated/system.ts';
import { gaussian, seededRandom } from '../../../src/numeric/random.ts';

test('the equations explain the simulated woofer through its room, and find its resonance', () => {
  const stimulus = nonlinearStimulus({ seconds: 7, levelDbfs: -6 });
  const response = playInSimulatedRoom(stimulus, { channel: 1, seat: 1 });
  const { models, linearErrorDb, verdict } = compareNonlinearModels(stimulus, response, { models: [driverModel] });
  expect(verdict).toMatchObject({ kind: 'explained', model: 'driver' });
  if (models[0].failure !== null) expect.fail(models[0].failure);
  expect(models[0].errorDb).toBeLessThan(linearErrorDb - 20);
  const { resonanceHz, qes, qms } = models[0].parameters as Record<string, number>;
  expect(Math.abs(resonanceHz / 52 - 1)).toBeLessThan(0.03);
  expect(1 / qes + 1 / qms).toBeCloseTo(1 / 0.85 + 1 / 4, 0);
});

const random = seededRandom(1);
const noise = () => new Float64Array(1500).map(() => Math.tanh(gaussian(random)));
const pair: Pair = {
  sampleRateHz: 1400,
  input: noise(),
  output: noise(),
  bandHz: [20, 200],
  inputScale: 1,
  outputScale: 1,
};
const fit = (change: Partial<Pair>) => driverModel.fit({ ...pair, ...change }, () => {});

test('silence, a constant, NaN and too little are refused', () => {
  for (const value of [0, 0.5, NaN]) {
    expect(() => fit({ output: pair.output.map(() => value) })).toThrow(/response is silent, constant or damaged/);
    expect(() => fit({ input: pair.input.map(() => value) })).toThrow(/stimulus is silent, constant or damaged/);
  }
  expect(() => fit({ output: pair.output.subarray(1) })).toThrow(/one length/);
});

test('a clipped response gives finite numbers, and an input that overflows the equations a message', () => {
  const { predict, facts, parameters } = fit({ output: pair.input.map(Math.sign) });
  expect(predict(pair.input).every(Number.isFinite)).toBe(true);
  expect(JSON.stringify([facts, parameters])).not.toMatch(/NaN|null/);
  expect(() => predict(pair.input.map((value) => Number.MAX_VALUE * value))).toThrow(/diverge/);
});

test('what the progress throws ends the fit', () => {
  const stop = (fraction: number) => {
    if (fraction > 0) throw new Error('Stopped');
  };
  expect(() => driverModel.fit(pair, stop)).toThrow('Stopped');
});
