import { describe, expect, test } from 'vitest';
import { standingOf } from '../../../src/design/steps/basis.ts';
import { designStep } from '../../../src/design/steps/index.ts';
import { faultIn } from '../../../src/design/steps/order.ts';
import { blocksOf, pipelineOf } from '../../../src/design/steps/pipeline.ts';
import { withSupport } from '../../../src/design/steps/support-routes.ts';
import { hearingOf } from '../../../src/design/support/heard.ts';
import { baselinesOf, outcomeOf } from '../../../src/design/support/outcome.ts';
import { candidatesOf } from '../../../src/design/support/supporters.ts';
import { builtInDevice } from '../../../src/devices/profiles/index.ts';
import { bandBiquad } from '../../../src/filters/biquad.ts';
import { runBiquads } from '../../../src/filters/run.ts';
import { toCurve } from '../../../src/signal/response.ts';
import { openOutputs } from '../../../src/system/open.ts';
import { calibrateSystem } from '../../../src/workflow/calibrate.ts';
import { supportHindrance, switchSupport } from '../../../src/workflow/new-design.ts';
import { section } from '../../support/cinema-files.ts';
import { designOf, measured, RATE_HZ, speaker, step, systemOf } from './support.ts';

const MODE = { type: 'peak', frequencyHz: 63, q: 8, gainDb: 15 } as const;
const FILTERS = {
  left: [section('highpass', 25), MODE],
  right: [section('highpass', 100)],
  front: [section('highpass', 12), section('lowpass', 140), section('lowpass', 140)],
};
const SPEAKERS = [speaker('left', 'main', 'L'), speaker('right', 'main', 'R'), speaker('front', 'subwoofer')];
const WAYS = ['left', 'right', 'front'];

/** Free field, but for one resonance of the left loudspeaker. The seats hardly differ. */
function soundOf(way, seat) {
  const click = new Float64Array(RATE_HZ);
  click[160 + 3 * seat] = 0.1 / (1 + seat / 1000);
  const biquads = FILTERS[way].map((filter) => bandBiquad(filter, RATE_HZ));
  return measured(`${way} ${seat}`, runBiquads(click, biquads));
}

const room = systemOf(SPEAKERS, 2, soundOf);
const changed = (way, change) => ({
  ...room,
  takes: room.takes.map((take) => (take.ways[0] === way ? { ...take, measurement: change(take.measurement) } : take)),
});
const withHeadroom = (way, levelDbfs) => {
  const points = [20, 40, 80, 160, 320].map((frequencyHz) => ({ frequencyHz, levelDbfs, ending: 'distortion' }));
  const headroom = { listeningDbfs: -20, distortionPercent: 10, compressionDb: 2, points };
  const ways = (one) => one.ways.map((own) => (own.id === way ? { ...own, headroom } : own));
  return { ...room, speakers: SPEAKERS.map((one) => ({ ...one, ways: ways(one) })) };
};
const gainOn = (way, gainDb) =>
  step('eq', [way], {
    result: { edits: [{ kind: 'add', at: { outputOf: way }, blocks: [{ kind: 'gain', gainDb }] }], notices: [] },
  });
const supported = (before = [], fields = {}, rest = {}) => designOf([...before, step('support', WAYS, fields)], rest);
const opened = (system, design) => openOutputs(blocksOf(system, design, 'support'));
const candidates = (system, design = supported(), speakers = {}) =>
  candidatesOf(system, opened(system, design), undefined, { speakers });
const codes = ({ notices }) => notices.map(({ code }) => code);

describe('who may support', () => {
  test('a range ends where the loudspeaker gives out, and the ceiling falls towards it', () => {
    const [, right, sub] = candidates(room);
    // A Butterworth high-pass of the second order is 6 dB down at 0.76 of its corner.
    expect(right.rangeHz.value[0]).toBeCloseTo(76, -1);
    expect([right.rangeHz.value[1], sub.rangeHz.value[0]]).toEqual([200, 18]);
    // Left, right and LFE add up to 14 dB.
    expect([right.ceilingDb(150), sub.ceilingDb(60)]).toEqual([8, 20]);
    expect(right.ceilingDb(38)).toBeLessThan(-20);
  });

  test('a main loudspeaker leaves the deep bass to subwoofers, unless its headroom is known', () => {
    expect(candidates(room)[0].rangeHz.value[0]).toBe(40);
    expect(candidates(withHeadroom('left', -10))[0].rangeHz.value[0]).toBeLessThan(22);
    expect(candidates(room, designOf([step('support', ['left', 'right'])]))[0].rangeHz.value[0]).toBeLessThan(22);
  });

  test("the user's range and limit hold, counted from the output's own gain", () => {
    const speakers = { left: { rangeHz: [50, 120], limitDb: -3 }, right: { off: true } };
    const [left, right] = candidates(room, supported([gainOn('left', -4)]), speakers);
    expect(left.rangeHz).toMatchObject({ value: [50, 120], fixed: true });
    expect(left.ceilingDb(100)).toBeCloseTo(-7, 6);
    expect(right.off).toMatchObject({ value: true, fixed: true });
  });

  test("support gets what the headroom leaves beside the loudspeaker's own signal", () => {
    expect(candidates(withHeadroom('left', -17))[0].ceilingDb(80)).toBeCloseTo(20 * Math.log10(10 ** (3 / 20) - 1), 3);
    expect(candidates(withHeadroom('left', -22))[0].ceilingDb(80)).toBeLessThan(-50);
  });
});

test('the report tells what a route that cancels a resonance does', () => {
  const before = opened(room, supported());
  const situation = {
    ...hearingOf(room, before),
    before,
    candidates: candidates(room),
    targetAt: (hz) => hz.map(() => 0),
  };
  // The inverse of the peak, less the signal itself, which the route that is there already plays.
  const route = (blocks) => ({ kind: 'support', from: { inputOf: 'left' }, to: 'left', blocks });
  const after = withSupport(before, [
    route([{ kind: 'bands', filters: [{ ...MODE, gainDb: -15 }] }]),
    route([{ kind: 'gain', gainDb: 0, inverted: true }]),
  ]);
  const { inputs, speakers, frequencyHz, bandsHz } = outcomeOf(situation, baselinesOf(situation), after, []);
  const [left, right] = inputs;
  const [at, band] = [frequencyHz.findIndex((hz) => hz > 62.5), bandsHz.indexOf(63)];
  expect(left.before.levelDb[at]).toBeGreaterThan(12);
  expect(Math.abs(left.after.levelDb[at])).toBeLessThan(0.3);
  expect(left.after.figures.errorDb).toBeLessThan(1);
  expect(left.after.figures.spreadDb).toBeLessThan(0.05);
  // The poles' Q is the peak's times the square root of its gain.
  const modeSeconds = (Math.log(1000) * MODE.q * 10 ** (15 / 40)) / (Math.PI * 63);
  expect(left.before.bands[band].earlyDecaySeconds / modeSeconds).toBeCloseTo(1, 0);
  expect(left.after.bands[band].earlyDecaySeconds).toBeLessThan(modeSeconds / 3);
  expect(left.helpers.map(({ way }) => way)).toEqual(['left']);
  expect(speakers[0].useDb[at]).toBeCloseTo(20 * Math.log10(1 - 10 ** (-15 / 20)), 0);
  expect(speakers.map(({ paths }) => paths)).toEqual([1, 0, 0]);
  expect(right.after).toEqual(right.before);
});

describe('measurements that fall short', () => {
  const designed = (system, design = supported()) => designStep(system, design, 'support');

  test('with too few seats the design stays as it was, and the report still lists every loudspeaker', () => {
    const design = supported([gainOn('left', -4)]);
    const { step: found, report } = designed(room, design);
    expect(codes(found.result)).toEqual(['too-few-seats']);
    expect(report.design).toMatchObject({ isUsed: false, paths: 0, levelLostDb: 0, latencyMs: 0 });
    expect(report.design.speakers.map(({ way }) => way)).toEqual(WAYS);
    expect(JSON.parse(JSON.stringify(report))).toEqual(report);
    expect(pipelineOf(room, { ...design, steps: design.steps.with(1, found) }).isRoutedElsewhere).toBe(true);
  });

  test.each([
    ['silent', (one) => measured(one.name, new Float64Array(RATE_HZ))],
    ['untimed', (one) => ({ ...one, timeBase: { reference: 'peak', zeroSeconds: 0.01 } })],
  ])('a loudspeaker that is %s neither gives support nor gets any', (_, change) => {
    const { design } = designed(changed('right', change)).report;
    expect(design.notices[0]).toMatchObject({ code: 'support-unheard', values: { speakers: 'right' } });
    expect(design.inputs.map(({ input }) => input)).toEqual(['L', 'LFE']);
    expect(design.speakers.map(({ off }) => off.value)).toEqual([false, true, false]);
  });

  test('a muted subwoofer stays silent, and a missing seat is named', () => {
    const system = { ...room, takes: room.takes.filter(({ id }) => id !== 'right-1') };
    const { design } = designed(system, supported([gainOn('front', -150)])).report;
    expect(design.speakers.find(({ way }) => way === 'front').off.reason).toMatch(/muted/);
    expect(design.notices[0]).toMatchObject({ code: 'support-missing-seat', values: { speakers: 'right', seats: 1 } });
  });

  test('what rules support out is refused before anything is designed', () => {
    const refusal = (change, options = {}, names = ['L', 'R']) => {
      const given = names.map((name, k) => ({ name, seats: [0, 1].map((seat) => change(soundOf(WAYS[k], seat))) }));
      return () => calibrateSystem(given, { support: true, ...options }, () => expect.unreachable());
    };
    const same = (one) => one;
    expect(refusal((one) => ({ ...one, response: toCurve(one.response) }))).toThrow(/as impulse responses/);
    const cut = (change) => (one) => measured(one.name, change(one.response.samples));
    expect(refusal(cut((samples) => samples.subarray(0, RATE_HZ / 10)))).toThrow(/ends \d\d ms after its peak/);
    expect(refusal(cut((samples) => samples.fill(0, RATE_HZ / 10)))).toThrow(/without a window/);
    expect(refusal((one) => ({ ...one, timeBase: { reference: 'peak', zeroSeconds: 0 } }))).toThrow(
      /one timing reference/,
    );
    expect(refusal(same, {}, ['L'])).toThrow(/two loudspeakers/);
    for (const id of ['receiver', 'ady', 'minidsp-flex'])
      expect(refusal(same, { device: builtInDevice(id) })).toThrow(/CamillaDSP/);
  });

  test('an active loudspeaker supports with its woofer alone', () => {
    const active = { name: 'left', role: 'active', input: 'L', ways: ['left', 'top'].map((id) => ({ id, name: id })) };
    const system = systemOf([active, SPEAKERS[1]], 2, (way, seat) => soundOf(way === 'top' ? 'right' : way, seat));
    const edits = [
      ['left', 'lowpass'],
      ['top', 'highpass'],
    ].map(([way, type]) => ({
      ...{ kind: 'route', from: { inputOf: 'left' }, to: { outputOf: way } },
      blocks: [{ kind: 'bands', filters: [section(type, 1000)] }],
    }));
    const crossover = step('crossover', ['left', 'top'], { result: { edits, notices: [] } });
    const { design } = designed(system, designOf([crossover, step('support', ['left', 'top', 'right'])])).report;
    expect(design.speakers.map(({ way }) => way)).toEqual(['left', 'right']);
    expect(design.inputs.map(({ way }) => way)).toEqual(['left', 'right']);
  });
});

describe('its place in a design', () => {
  const eq = step('eq', ['left', 'right'], {
    settings: { target: { shape: 'flat' } },
    result: { edits: [], notices: [] },
  });

  test('the switch adds it last for all that were measured, keeps its settings, and takes it away', () => {
    const [, added] = switchSupport(room, { steps: [eq] }, true);
    expect(added).toMatchObject({ kind: 'support', scope: WAYS });
    const own = { ...added, support: { latencyMs: 7 } };
    expect(switchSupport(room, { steps: [own, eq] }, true)).toEqual([eq, own]);
    expect(switchSupport(room, { steps: [eq, own] }, false)).toEqual([eq]);
    expect(switchSupport(room, { steps: [step('system', ['left', 'right'])] }, true)[1].scope).toEqual([
      'left',
      'right',
    ]);
  });

  test('no step may follow it, and it must not lack a loudspeaker of those before it', () => {
    const fault = (...steps) => faultIn(room, designOf(steps), steps.at(-1));
    expect(fault(step('support', WAYS), eq)).toMatch(/Move this EQ before it/);
    expect(fault(eq, step('support', ['left', 'front']))).toMatch(/lacks right/);
    expect(supportHindrance(room, designOf([eq], { outputs: { left: 'all' } }))).toMatch(/one by one/);
    expect(supportHindrance(room, designOf([eq]))).toBeUndefined();
  });

  test('it follows the target before it, and goes stale with that or with its own settings', () => {
    const lifted = { ...eq, locked: true, settings: { ...eq.settings, target: { shape: 'flat', bassDb: 6 } } };
    const { step: found, report } = designStep(room, supported([lifted]), 'support');
    expect(report.design.inputs[0].targetDb[0]).toBeCloseTo(6, 0);
    const state = (before, fields = {}) => {
      const own = { ...found, ...fields };
      return standingOf(room, designOf([before, own]), own).state;
    };
    expect(state(lifted)).toBe('current');
    expect(state(lifted, { support: { latencyMs: 20 } })).toBe('current');
    expect(state(lifted, { support: { latencyMs: 10 } })).toBe('stale');
    expect(state({ ...eq, locked: true })).toBe('stale');
  });
});
