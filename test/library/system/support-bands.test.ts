import { describe, expect, test } from 'vitest';
import { bassFigures } from '../../../src/analyze/bass-figures.ts';
import { designStep } from '../../../src/design/steps/index.ts';
import { pipelineOf } from '../../../src/design/steps/pipeline.ts';
import { exportDesign } from '../../../src/devices/export.ts';
import { builtInDevice } from '../../../src/devices/profiles/index.ts';
import { seededRandom } from '../../../src/numeric/random.ts';
import { latencyMs } from '../../../src/system/response.ts';
import { playMiniDsp, playPipeline } from '../../support/routed.ts';
import { designOf, heardAt, measured, RATE_HZ, speaker, step, systemOf } from './support.ts';

const SPEAKERS = [speaker('left', 'main', 'L'), speaker('right', 'main', 'R'), speaker('rear', 'subwoofer')];
const WAYS = ['left', 'right', 'rear'];
const [LENGTH_MS, REFLECTION] = [15, 0.85];

/**
 * A duct with the mains at one end and the subwoofer at the other. An inverted copy from there, late by the duct's
 * length, ends all ringing.
 */
function duct(seatsMs) {
  return systemOf(SPEAKERS, seatsMs.length, (way, seat) => {
    const samples = new Float64Array(RATE_HZ);
    const nearMs = way === 'rear' ? LENGTH_MS - seatsMs[seat] : seatsMs[seat] + (way === 'right' ? 0.25 : 0);
    for (let n = 0; n < 60; n++) {
      const ms = n * LENGTH_MS + (n % 2 ? LENGTH_MS - nearMs : nearMs);
      samples[Math.round(((20 + ms) * RATE_HZ) / 1000)] = 0.05 * REFLECTION ** n;
    }
    return measured(`${way} ${seat}`, samples);
  });
}
const [SEEN, UNSEEN] = [duct([8, 6, 10, 7]), duct([6.5, 9])];

function designed(system, support, rest = {}, before = []) {
  const given = step('support', WAYS, { support, settings: { target: { shape: 'flat' } } });
  const design = designOf([...before, given], { outputs: { left: 'L', right: 'R', rear: '3' }, ...rest });
  const { step: made, report } = designStep(system, design, 'support');
  return { report: report.design, pipeline: pipelineOf(system, { ...design, steps: [...before, made] }) };
}

const size = ([re, im]) => Math.hypot(re, im);
const figuresOf = (samples) => bassFigures({ samples, sampleRateHz: RATE_HZ });

describe('support from bands', { timeout: 120_000 }, () => {
  test('ends the ringing of a duct at seats that it never saw, within every limit', () => {
    const speakers = { rear: { limitDb: 6, rangeHz: [25, 150] }, right: { off: true } };
    // It has no low-pass or high-pass of its own, and gets them as taps.
    const device = builtInDevice('pipewire');
    const support = { filters: 'bands', latencyMs: 4, maxLossDb: 8, speakers };
    const { report, pipeline } = designed(SEEN, support, { device });
    const routes = pipeline.routes.filter(({ support }) => support);
    const blocks = routes.flatMap((route) => route.blocks);
    expect(report).toMatchObject({ isUsed: true, filters: 'bands', paths: routes.length });
    expect(report.biquads).toBe(blocks.flatMap((block) => block.filters ?? []).length);
    expect(blocks.map(({ kind }) => kind)).not.toContain('taps');
    expect(report.withTaps.lateDb).toBeLessThan(report.measured.before.lateDb - 6);
    expect(report.forecast.after.lateDb).toBeLessThan(report.forecast.before.lateDb - 4);

    for (const [k, seat] of ['seat0', 'seat1'].entries()) {
      const before = figuresOf(UNSEEN.takes[k].measurement.response.samples);
      const after = figuresOf(heardAt(UNSEEN, pipeline, 0, seat));
      expect(after.lateDb).toBeLessThan(before.lateDb - 6);
      expect(after.earlyDecaySeconds).toBeLessThan(0.7 * before.earlyDecaySeconds);
    }

    expect(routes.map(({ to }) => pipeline.outputs[to].way)).not.toContain('right');
    expect(latencyMs(pipeline)).toBeLessThanOrEqual(4);
    expect(pipeline.preampDb).toBeGreaterThanOrEqual(-8.1);
    const alone = { ...pipeline, preampDb: 0, routes };
    const driveDb = (hz) =>
      20 *
      Math.log10([...alone.inputs.keys()].reduce((sum, input) => sum + size(playPipeline(alone, input, hz)[2]), 0));
    for (let hz = 10; hz < 200; hz += 0.37) expect(driveDb(hz)).toBeLessThanOrEqual(6.01);
    for (const hz of [300, 600, 3000]) expect(driveDb(hz)).toBeLessThan(6 - 59);

    const { text } = exportDesign(pipeline, 'camilladsp').files[0];
    expect(text).not.toContain('Conv');
    expect(exportDesign(pipeline, device).files[0].extension).toBe('.zip');
  });

  test("on a miniDSP, a free subwoofer's one set of filters becomes the inverted, late copy", () => {
    const device = builtInDevice('minidsp-2x4hd');
    const { report, pipeline } = designed(SEEN, {}, { device, sampleRateHz: 96_000 });
    expect(report).toMatchObject({ isUsed: true, filters: 'bands' });
    expect(report.biquads).toBeLessThanOrEqual(18);
    expect(report.measured.after.lateDb).toBeLessThan(report.measured.before.lateDb - 4);
    const exported = exportDesign(pipeline, device);
    // At the duct's second and third modes.
    for (const hz of [1000 / LENGTH_MS, 1500 / LENGTH_MS]) {
      const [own, other, rear] = playMiniDsp(exported, 0, hz);
      const turn = Math.atan2(rear[1], rear[0]) - Math.atan2(own[1], own[0]) + (2 * Math.PI * hz * LENGTH_MS) / 1000;
      expect(size(other)).toBe(0);
      expect(Math.cos(turn)).toBeLessThan(-0.9);
      // The level is also fitted, so the copy is not exactly as strong as the reflection.
      expect(Math.abs(20 * Math.log10(size(rear) / size(own) / REFLECTION))).toBeLessThan(6);
    }
  });

  test('a gain matrix without a free output is refused, and so are taps on it', () => {
    const rest = { device: builtInDevice('minidsp-2x4hd'), sampleRateHz: 96_000 };
    const used = step('eq', ['rear'], { result: { edits: [], notices: [] } });
    expect(() => designed(SEEN, {}, rest, [used])).toThrow(/Add a subwoofer that no other step uses/);
    expect(() => designed(SEEN, { filters: 'taps' }, rest)).toThrow(/no FIR filter on its routes/);
  });

  test('seats that have nothing in common leave the design as it was', () => {
    const random = seededRandom(5);
    const unrelated = systemOf(SPEAKERS, 3, (way, seat) => {
      const tail = (n) => 0.006 * (random() - 0.5) * Math.exp((-10 * n) / RATE_HZ);
      return measured(
        `${way} ${seat}`,
        Float64Array.from({ length: RATE_HZ }, (_, n) => (n < 320 ? 0 : n === 320 ? 0.05 : tail(n))),
      );
    });
    const { report, pipeline } = designed(unrelated, { filters: 'bands' });
    expect(report).toMatchObject({ isUsed: false, biquads: 0, withTaps: null });
    expect(report.notices.map(({ code }) => code)).toContain('support-no-better');
    expect(pipeline.routes.some(({ support }) => support)).toBe(false);
    const onMatrix = designed(unrelated, {}, { device: builtInDevice('minidsp-2x4hd'), sampleRateHz: 96_000 });
    expect(onMatrix.report.warnings.join()).toMatch(/one set of filters for each output.*crossover instead/);
  });
});
