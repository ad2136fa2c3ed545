import { produce } from 'immer';
import { describe, expect, test } from 'vitest';
import { finalistsOf, setsOf } from '../../../src/design/places/judge.ts';
import { rankPlaces, type CandidatePlace } from '../../../src/index.ts';
import { withSubwooferAt } from '../../../src/measure/simulated/places.ts';
import { SIMULATED_ROOM } from '../../../src/measure/simulated/rooms.ts';
import { applyLayout } from '../../../src/project/layouts.ts';
import { addCandidate, adoptPlaces, placesByName, type Candidates } from '../../../src/project/places.ts';
import { newProject, projectSchema } from '../../../src/project/schema.ts';
import { pairBySeat } from '../../../src/project/seats.ts';
import { toCurve } from '../../../src/signal/response.ts';
import type { Measurement } from '../../../src/signal/types.ts';
import { exhaustively, judgingOf, measuredAt, randomRoom } from './place-rooms.ts';

const changed = (places: CandidatePlace[], change: (one: Measurement, place: number) => Partial<Measurement>) =>
  places.map(({ name, seats }, k) => ({ name, seats: seats.map((one) => ({ ...one, ...change(one, k) })) }));
const codesOf = ({ notices }: { notices: readonly { code: string }[] }) => notices.map(({ code }) => code);

describe('in a rectangular room', () => {
  // A pair in the middle of opposite walls cancels the odd modes between them and stands in the nulls of the odd modes
  // along them (Welti). No other pair does both, and no filter can make up for it.
  const places = measuredAt(
    { sizeM: [6, 4.6, 2.4], absorption: 0.15 },
    {
      front: [0.1, 2.3, 0.25],
      rear: [5.9, 2.3, 0.25],
      left: [3, 0.1, 0.25],
      right: [3, 4.5, 0.25],
      corner: [0.1, 0.1, 0.25],
      'far corner': [5.9, 4.5, 0.25],
    },
    [2.4, 3.7].flatMap((x) => [1.6, 2.9].map((y) => [x, y, 1.1] as const)),
  );

  test('the middles of opposite walls win, and the second subwoofer is worth having', () => {
    const { rankings, notices } = rankPlaces(places, { mostSubs: 2, rangeHz: [20, 80] });
    const [best] = rankings[1].sets;
    expect(['front + rear', 'left + right']).toContain(best.name);
    expect(rankings.map(({ setCount }) => setCount)).toEqual([6, 15]);
    expect(best.leftOutDb).toBeGreaterThan(best.errorDb);
    expect(best.errorDb).toBeLessThan(best.beforeDb / 2);
    expect(rankings[1].gain!.isClear).toBe(true);
    expect(rankings[1].verdict).toMatch(/A second subwoofer takes \d(\.\d)? dB off the error/);
    expect(notices).toEqual([]);
  });

  test('a second subwoofer beside the first gives 6 dB and no evenness, and the two places cannot be told apart', () => {
    const twins = measuredAt(
      SIMULATED_ROOM,
      { a: [0.3, 0.3, 0.25], b: [0.31, 0.3, 0.25] },
      SIMULATED_ROOM.seats.slice(0, 3).map(({ position }) => position),
    );
    const result = rankPlaces(twins);
    const [one, two] = result.rankings;
    expect(one.sets.map(({ isTied }) => isTied)).toEqual([false, true]);
    expect(one.verdict).toContain('too close to tell');
    expect(two.gain!.outputDb).toBeCloseTo(6, 0);
    expect(two.verdict).toContain('no more even');
    expect(two.sets[0].leftOutDb).toBeNull();
    expect(codesOf(result)).toEqual(['few-seats']);
  });

  test('of two places that sound alike the louder wins, by what its output is worth', () => {
    const quieter = changed([places[0], { ...places[0], name: 'loud' }], ({ response }, k) => ({
      response: { ...response, samples: (response as { samples: Float64Array }).samples.map((x) => (k ? x : x / 10)) },
    }));
    const result = rankPlaces(quieter, { mostSubs: 1 });
    const [first, second] = result.rankings[0].sets;
    expect(first.name).toBe('loud');
    expect(first.outputDb - second.outputDb).toBeCloseTo(20, 1);
    expect(second.scoreDb - first.scoreDb).toBeCloseTo(2, 1);
    expect(codesOf(result)).toEqual(['place-too-quiet']);
  });

  const few = places.slice(2, 5).map(({ name, seats }) => ({ name, seats: seats.slice(0, 2) }));
  test.each<[string, (one: Measurement, place: number) => Partial<Measurement>, RegExp]>([
    ['phase', ({ response }) => ({ response: { ...toCurve(response), phaseDeg: undefined } }), /levels but no phase/],
    ['a timing reference', () => ({ timeBase: { reference: 'peak', zeroSeconds: 0 } }), /no timing reference/],
    [
      'a common one',
      (_, k) => ({ timeBase: { reference: 'loopback', source: `${k}`, zeroSeconds: 0 } }),
      /Unlike time/,
    ],
  ])('without %s single places are ranked as ever, and it says why no pairs', (_, change, cause) => {
    const { rankings, notices } = rankPlaces(changed(few, change));
    const timed = rankPlaces(few, { mostSubs: 1 }).rankings[0];
    expect(rankings).toHaveLength(1);
    expect(notices[0]).toMatchObject({ code: 'single-places-only', text: expect.stringMatching(cause) });
    rankings[0].sets.forEach(({ name, errorDb }, k) => {
      expect(name).toBe(timed.sets[k].name);
      expect(errorDb).toBeCloseTo(timed.sets[k].errorDb, 1);
    });
  });

  test('one place, or places with unlike seats, are refused', () => {
    expect(() => rankPlaces([few[0]])).toThrow(/2 to 16 places, not 1/);
    expect(() => rankPlaces([few[0], places[0]])).toThrow(/"left" was measured at 2 seats and "front" at 4/);
  });
});

test('screening finds what optimising every set finds', () => {
  const places = randomRoom(7, 7, 3);
  const [best] = finalistsOf(judgingOf(places, false), setsOf(7, 3), () => {});
  expect(best.set).toEqual(exhaustively(places, 3, false)[0].set);
});

test('the simulated room moves only a subwoofer, and only to its places', () => {
  expect(withSubwooferAt(SIMULATED_ROOM, 3, 6).sources[2].position.map((m) => +m.toFixed(2))).toEqual([
    4.9, 2.05, 0.25,
  ]);
  expect(() => withSubwooferAt(SIMULATED_ROOM, 1, 1)).toThrow(/feeds no subwoofer/);
  expect(() => withSubwooferAt(SIMULATED_ROOM, 3, 9)).toThrow(/no place 9/);
});

test.each([
  [['front left seat 1', 'sub2-seat-main', 'Wall MLP (impulse)'], 'front left/Position 1,sub2/main,Wall/MLP'],
  [['a1', 'a2', 'b1', 'b2'], 'a/Position 1,a/Position 2,b/Position 1,b/Position 2'],
  [['place 1-1', 'place 12-1'], 'place 1/Position 1,place 12/Position 1'],
  [['corner1', 'corner2', 'wall'], 'corner1/Main seat,corner2/Main seat,wall/Main seat'],
])('the names %j tell places and seats', (names, told) => {
  expect(
    placesByName(names)
      .map(({ place, seat }) => `${place}/${seat}`)
      .join(),
  ).toBe(told);
});

test("chosen places become the subwoofers, take a layout's outputs, and give way to the next choice", () => {
  const candidates: Candidates = { loudspeakers: [], seats: [], measurements: [] };
  for (const [k, told] of placesByName(['a1', 'a2', 'b1', 'b2', 'bed and wall1', 'bed and wall2', 'a1']).entries()) {
    const take = { id: `t${k}`, name: 'x', file: `${String(k).repeat(32)}/x.wav`, curve: 1, weight: 1, createdAt: '' };
    addCandidate(candidates, { ...take, simulated: false, included: true }, told);
  }
  const [a, b, c] = candidates.loudspeakers.map(({ id }) => id);
  const first = produce(newProject('', new Date(0)), (draft) => {
    applyLayout(draft, '5.2');
    adoptPlaces(draft, candidates, [a, b]);
  });
  const second = projectSchema.parse(produce(first, (draft) => void adoptPlaces(draft, candidates, [c, a])));
  const wired = second.loudspeakers.filter(({ role, output }) => role === 'subwoofer' && output);
  expect(wired.map(({ name, output }) => `${name} ${output}`)).toEqual(['Subwoofer, a 7', 'Subwoofer, bed and wall 4']);
  const { measurements } = pairBySeat(
    second,
    wired.map(({ id }) => id),
  );
  expect(measurements.flat().map(({ id }) => id)).toEqual(['t6', 't1', 't4', 't5']);
  expect(second.measurements.filter(({ included }) => !included).map(({ id }) => id)).toEqual(['t2', 't3']);
});
