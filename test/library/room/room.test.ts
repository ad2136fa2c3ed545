import { describe, expect, it } from 'vitest';
import { levelResponse } from '../../../src/signal/response.ts';
import { checkRoom } from '../../../src/tools/room/check.ts';
import { studyRoom } from '../../../src/tools/room/index.ts';
import { modeMap, unevennessDb } from '../../../src/tools/room/map.ts';
import { withPlace } from '../../../src/tools/room/plan.ts';
import { griddedRoom, mirroredRoom, trueUnevennessDb } from '../../support/box-rooms.ts';
import { curveOf } from '../../support/curves.ts';

const SIZE = [5, 3.6, 2.4] as const;
const WALLS = [0.9, 0.92, 0.88] as const;
const [SUB, SOFA, CHAIR] = [
  [0.5, 0.5, 0.3],
  [3.1, 1.7, 1.1],
  [3.7, 0.9, 0.9],
] as const;
const plan = {
  sizeM: SIZE,
  sources: [{ name: 'Sub', isSubwoofer: true, position: SUB }],
  seats: [
    { name: 'Sofa', position: SOFA },
    { name: 'Chair', position: CHAIR },
  ],
};
const heard = [SOFA, CHAIR].map((seat) => mirroredRoom(SIZE, WALLS, SUB, seat));
const takesOf = (responses) => responses.map((response, seat) => ({ source: 0, seat, measurement: { response } }));
/** Levels alone are enough, and spare the search for modes. */
const curvesOf = (responses) => takesOf(responses.map((one) => levelResponse(one, { smoothing: '1/96' })));

describe('without measurements', () => {
  it('has the modes of the closed form, and gives no advice', () => {
    const { modes, advice, check, model } = studyRoom(plan);
    expect(modes.slice(0, 3).map(({ frequencyHz }) => +frequencyHz.toFixed(2))).toEqual([34.3, 47.64, 58.7]);
    expect([advice, check]).toEqual([null, undefined]);
    const { rows, alongM } = modeMap(SIZE, model, [2, 0, 0]);
    rows.forEach((row, i) => expect(row[5]).toBeCloseTo(Math.cos((2 * Math.PI * alongM[i]) / 5), 9));
  });

  it.each(['Sub', 'Second', 'Left', 'Chair'])('maps for %s what moving it there gives', (move) => {
    const more = [
      { name: 'Second', isSubwoofer: true, position: [4.6, 3, 0.3] },
      { name: 'Left', position: [0.8, 1, 1] },
    ];
    const study = studyRoom({ ...plan, sources: [...plan.sources, ...more] }, { move });
    const { map, moved } = study;
    const position = [map.alongM[31], map.acrossM[7], study.plan[moved.list][moved.index].position[2]] as const;
    expect(map.rows[31][7]).toBeCloseTo(unevennessDb({ ...study, plan: withPlace(study.plan, moved, position) }), 6);
  });

  it.each([
    [withPlace(plan, { list: 'seats', index: 0 }, [1.7, 4, 1]), {}, /"Sofa" lies outside the room's width/],
    [{ ...plan, sizeM: [17, 13, 8] }, {}, /more than 1000 m³.*unit/],
    [{ ...plan, sources: [{ ...plan.sources[0], plays: false }] }, {}, /No loudspeaker plays/],
    [plan, { move: 'Table' }, /Choose Sub, Sofa or Chair/],
    [plan, { rangeHz: [200, 400] }, /modelled from 29.2 Hz to 150 Hz/],
    [
      plan,
      { takes: takesOf([curveOf((hz) => Math.min(0, 24 * Math.log2(hz / 400)))]) },
      /No measurement has an octave/,
    ],
  ])('refuses what cannot be modelled, %#', (given, options, message) => {
    expect(() => studyRoom(given, options)).toThrow(message);
  });
});

describe('against a room of mirror images', () => {
  it('recovers a size that is 3 to 5 % off, and advises places that are more even there', () => {
    const study = studyRoom({ ...plan, sizeM: [5.25, 3.46, 2.48] }, { takes: takesOf(heard) });
    const { check, advice, model, rangeHz } = study;
    expect(check.verdict).toBe('agrees');
    model.sizeM.forEach((side, axis) => expect(Math.abs(side / SIZE[axis] - 1)).toBeLessThan(0.015));
    const [first] = check.measuredModes;
    expect(first.model.orders).toEqual([1, 0, 0]);
    expect(Math.abs(first.model.decaySeconds / first.decaySeconds - 1)).toBeLessThan(0.3);

    const trueDb = (source) =>
      trueUnevennessDb(
        [SOFA, CHAIR].map((seat) => mirroredRoom(SIZE, WALLS, source, seat, 10)),
        rangeHz,
      );
    const nowDb = trueDb(SUB);
    expect(advice.length).toBeGreaterThan(0);
    for (const { position } of advice) expect(trueDb(position)).toBeLessThan(nowDb);
  });

  it('names a side that is far off, and keeps to the typed size', () => {
    const { check, advice, model } = studyRoom(
      { ...plan, sizeM: [5, 3.6, 2.9] },
      { takes: curvesOf(heard.slice(0, 1)) },
    );
    expect([check.verdict, advice, model.sizeM]).toEqual(['wrong-side', null, [5, 3.6, 2.9]]);
    expect(check.reason).toContain('smaller height');
  });

  it('does not agree with a wrong place, though the size is right', () => {
    const check = checkRoom(
      withPlace(plan, { list: 'sources', index: 0 }, [1.4, 1.2, 0.3]),
      curvesOf(heard.slice(0, 1)),
    );
    expect(check.verdict).not.toBe('agrees');
  });

  it('names the one seat that is misplaced', () => {
    const seats = [SOFA, CHAIR, [2.7, 2.3, 1.1]].map((position, k) => ({
      name: `Seat ${k + 1}`,
      position,
    }));
    const check = checkRoom({ ...plan, seats }, curvesOf(seats.map((_, k) => heard[k % 2])));
    expect([check.verdict, check.reason]).toEqual(['wrong-place', expect.stringContaining('those of Seat 3.')]);
  });

  it('takes a close fit to one octave for the chance that it is', () => {
    const [take] = curvesOf(heard);
    const wrong = withPlace(plan, { list: 'seats', index: 0 }, [3.45, 1.7, 1.1]);
    const check = checkRoom(wrong, [{ ...take, measurement: { ...take.measurement, sweptHz: [29, 62] } }]);
    expect(check.explained).toBeGreaterThan(0.8);
    expect(check.verdict).toBe('chance');
  });
});

it('does not agree with a room in the shape of an L, by finite differences', () => {
  const responses = griddedRoom([5, 5.6, 2.4], (x, y) => y < 3.6 || x > 3, 0.025, SUB, [SOFA]);
  expect(checkRoom(plan, curvesOf(responses)).verdict).toBe('poor-fit');
});
