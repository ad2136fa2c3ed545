import { describe, expect, test } from 'vitest';
import { settingsOf } from '../../../src/design/steps/settings.ts';
import { firLevelDb } from '../../../src/filters/fir.ts';
import { bandsLevelDb, designEq, designFir, designStereoEq } from '../../../src/index.ts';
import { spinCurves, spinFromOrbits } from '../../../src/analyze/spin/curves.ts';
import { basisOf } from '../../../src/design/steps/basis.ts';
import { moveMeasurement } from '../../../src/project/listing.ts';
import { designOf, systemOf } from '../../../src/project/system.ts';
import { curveOf, octaveGrid } from '../../support/curves.ts';
import { changed, opened, projectWith, withDesign } from '../../support/projects.ts';
import { bump, flawed, inRoom, neutral, SPIN_HZ, type Radiator } from '../../support/spins.ts';

const frequencyHz = Float64Array.from(SPIN_HZ);
const spinOf = (radiator: Radiator) =>
  spinFromOrbits(frequencyHz, (plane, deg) => frequencyHz.map((hz) => radiator(hz, deg, plane)));
const gainOf =
  ({ filters }) =>
  (hz: number) =>
    bandsLevelDb(filters, Float64Array.of(hz), 48_000)[0];
const meanOver = (at: (hz: number) => number, lowHz: number, highHz: number) => {
  const grid = octaveGrid(lowHz, highHz, 12);
  return grid.reduce((sum, hz) => sum + at(hz), 0) / grid.length;
};
const seats = (radiator: Radiator, offsetDb = 0) => ({
  positions: [0, 1, 2].map((seat) => {
    const at = inRoom(radiator, seat);
    return { response: curveOf((hz) => at(hz) + offsetDb, octaveGrid(15, 20_000)) };
  }),
});

function alone(radiator: Radiator) {
  const spin = spinOf(radiator);
  return designEq(
    { positions: [{ response: spinCurves(spin).onAxis }] },
    { anechoic: { spins: [spin], isAlone: true }, effort: 'quick' },
  );
}

/** The resonance goes, and neither fault of directivity is touched. */
function expectOnlyTheResonanceGone(gain: (hz: number) => number) {
  const levelDb = gain(12_000);
  expect(gain(1000) - levelDb).toBeLessThan(-3);
  for (const hz of [1900, 3000, 7000]) expect(Math.abs(gain(hz) - levelDb), `${hz} Hz`).toBeLessThan(0.8);
}

describe('from a set alone', () => {
  test('what all directions share is corrected, and the score rises', () => {
    const design = alone(flawed);
    expectOnlyTheResonanceGone(gainOf(design));
    expect(gainOf(design)(30)).toBeLessThan(0.6);
    const { before, after } = design.anechoic!.scores[0]!;
    expect(after.score).toBeGreaterThan(before.score! + 0.4);
  });

  test('a neutral loudspeaker is left as it is', () => {
    const gain = gainOf(alone(neutral));
    for (const hz of octaveGrid(100, 16_000, 3)) expect(Math.abs(gain(hz))).toBeLessThan(0.3);
  });

  test('a bright one is turned down, and not taken for a headphone', () => {
    const gain = gainOf(
      alone(
        (hz, deg, plane) =>
          neutral(3 * hz, 0, plane) - neutral(hz, 0, plane) + neutral(hz, deg, plane) + 5 / (1 + (2000 / hz) ** 4),
      ),
    );
    expect(gain(6000) - gain(400)).toBeCloseTo(-5, 0);
  });
});

describe('in a room', () => {
  const anechoic = { spins: [spinOf(flawed)] };
  const design = designEq(seats(flawed), { anechoic, effort: 'quick' });

  test('the modes go below the transition, and only the resonance above it', () => {
    const gain = gainOf(design);
    expect(design.anechoic!.transitionHz).toBeGreaterThan(130 * Math.SQRT2);
    for (const hz of [70, 130]) expect(gain(hz) - gain(12_000)).toBeLessThan(-4);
    expectOnlyTheResonanceGone(gain);
    expect(design.notices.map(({ code }) => code)).not.toContain('spin-unlike-room');
  });

  test.each([300, 600])('there is no step at a transition of %i Hz, however loud the room is', (transitionHz) => {
    const gain = gainOf(
      designEq(seats(neutral, -60), {
        anechoic: { spins: [spinOf(neutral)] },
        transitionHz,
        effort: 'quick',
        target: { bassDb: 0 },
      }),
    );
    const after = (hz: number) => inRoom(neutral)(hz) + gain(hz);
    const stepDb =
      meanOver(after, transitionHz / 1.5, transitionHz) - meanOver(after, transitionHz, 1.5 * transitionHz);
    expect(Math.abs(stepDb)).toBeLessThan(0.7);
  });

  test("the estimate follows the room's ripple up", () => {
    const rippleDb = (hz: number) => (6 * Math.sin(2 * Math.PI * Math.log2(hz))) / (1 + (hz / 450) ** 8);
    const response = curveOf((hz) => inRoom(flawed)(hz) + rippleDb(hz), octaveGrid(15, 20_000));
    const { transitionHz } = designEq({ positions: [{ response }] }, { anechoic, effort: 'quick', bands: 1 }).anechoic!;
    expect(transitionHz).toBeGreaterThan(350);
    expect(transitionHz).toBeLessThan(560);
  });

  test('left and right get the same treble, though their reflections differ', () => {
    const right = seats((hz, deg, plane) => flawed(hz, deg, plane) - 4 * bump(hz, 4500, 0.3));
    const { channels } = designStereoEq(seats(flawed), right, { anechoic, effort: 'quick' });
    for (const channel of channels) expectOnlyTheResonanceGone(gainOf(channel));
    expect(Math.abs(gainOf(channels[0])(4500) - gainOf(channels[1])(4500))).toBeLessThan(0.5);
  });

  test("a seat's null does not keep the loudspeaker's own dip from being filled", () => {
    const dull: Radiator = (hz, deg, plane) => neutral(hz, deg, plane) - 3 * bump(hz, 3000, 0.6);
    const response = curveOf((hz) => inRoom(dull)(hz) - 15 * bump(hz, 3000, 0.12), octaveGrid(15, 20_000));
    const gain = gainOf(
      designEq({ positions: [{ response }] }, { anechoic: { spins: [spinOf(dull)] }, effort: 'quick' }),
    );
    expect(gain(3000) - gain(700)).toBeGreaterThan(2.3);
    expect(gain(3000) - gain(700)).toBeLessThan(3.5);
  });

  test('the forecast is of the seats as they are heard, with what is left alone', () => {
    expect(design.forecast!.errorAfterDb).toBeGreaterThan(design.errorAfterDb + 0.3);
  });

  test('a FIR does the same', () => {
    const fir = designFir([seats(flawed).positions.slice(0, 1)], { anechoic, taps: 4096 });
    expectOnlyTheResonanceGone((hz) => firLevelDb(fir.channels[0], Float64Array.of(hz), 48_000)[0]);
    expect(fir.anechoic!.scores[0]!.after.score).toBeGreaterThan(fir.anechoic!.scores[0]!.before.score! + 0.4);
  });

  test("another loudspeaker's set is doubted, and a subwoofer refused", () => {
    const { notices } = designEq(seats(neutral), { anechoic, effort: 'quick', bands: 1 });
    expect(notices.map(({ code }) => code)).toContain('spin-unlike-room');
    const sub = curveOf((hz) => 80 - 10 * Math.log10(1 + (hz / 80) ** 8));
    expect(() => designEq({ positions: [{ response: sub }] }, { anechoic })).toThrow(/Measure the whole loudspeaker/);
  });
});

describe('in a project', () => {
  const spin = spinOf(flawed);
  const listed = projectWith('Left', opened('Box', { spin, loudspeaker: 'Box' }));
  const spinId = listed.measurements[1].id;
  const parts = (project, k = 0) => {
    const design = designOf(project, project.designs[0]);
    return [systemOf(project), design, design.steps[k]] as const;
  };

  test("a set's own EQ is anechoic, and a room's only once the set is chosen", () => {
    expect(settingsOf(...parts(withDesign(listed, 'eq', ['Box']))).anechoic).toEqual({ spins: [spin], isAlone: true });
    const without = withDesign(listed, 'eq', ['Left']);
    const chosen = changed(without, ({ designs }) => (designs[0].steps[0].spinId = spinId));
    expect(settingsOf(...parts(without)).anechoic).toBeUndefined();
    expect(settingsOf(...parts(chosen)).anechoic).toEqual({ spins: [spin] });
    const removed = changed(chosen, ({ measurements }) => measurements.pop());
    expect(basisOf(...parts(removed)).settings).not.toBe(basisOf(...parts(chosen)).settings);
  });

  test('a later step does not correct again what an earlier one has', () => {
    const project = changed(withDesign(listed, 'eq', ['Left']), ({ designs: [{ steps }] }) => {
      const bands = [{ type: 'peak', frequencyHz: 1000, gainDb: -4, q: 2 }];
      steps.push({ ...steps[0], id: 'second', spinId });
      Object.assign(steps[0], { channels: { [steps[0].scope[0]]: { bands } }, result: { edits: [], notices: [] } });
    });
    const at = SPIN_HZ.findIndex((hz) => hz >= 1000);
    expect(settingsOf(...parts(project, 1)).anechoic!.spins[0].onAxisDb[at]).toBeCloseTo(spin.onAxisDb[at] - 4, 1);
  });

  test("a set is not averaged with a room's positions", () => {
    expect(() => changed(listed, (draft) => moveMeasurement(draft, spinId, 'Left'))).toThrow(/no position in a room/);
  });
});
