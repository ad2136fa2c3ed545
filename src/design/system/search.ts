// Many cheap alignments of the subwoofers are tried, the best get their crossovers and bands, and the best of those
// is reworked. The work is counted in rounds and never in seconds, so the result is repeatable.
import type { Band } from '../../filters/band.ts';
import type { Device } from '../../filters/device.ts';
import { onSteps } from '../../filters/steps.ts';
import { seededRandom, type Random } from '../../numeric/random.ts';
import { clamp, roundTo, sumOf } from '../../numeric/statistics.ts';
import { logGrid } from '../../signal/grid.ts';
import type { Range } from '../../signal/types.ts';
import { leastWorth } from '../eq/earned.ts';
import { CEILING_SLACK_DB } from '../eq/parametric/finish.ts';
import type { Effort } from '../eq/parametric/problem.ts';
import { forecastFrom, type Forecast } from '../eq/forecast.ts';
import { zeros } from '../subs/cost.ts';
import { sectionColumns } from '../subs/slopes.ts';
import {
  bandStiffness,
  boostsOver,
  evaluate,
  play,
  type Evaluated,
  type Feed,
  type Model,
  type Tuning,
} from './model.ts';
import { across, bend, peakQ, pullAlong, refine, slopesOf } from './refine.ts';

/** How many alignments are tried, how many get bands for two inputs and then for all, and how often some are replaced. */
const EFFORT = {
  quick: { starts: 8, scouts: 1, finalists: 1, rounds: 0 },
  normal: { starts: 30, scouts: 8, finalists: 1, rounds: 6 },
  thorough: { starts: 100, scouts: 30, finalists: 8, rounds: 30 },
};
/** Bands will take out most of what the seats have in common. */
const BEFORE_BANDS = 0.25;
/** The fall in the cost, in dB², that a band must earn on a system of one input. */
const BAND_WORTH = 0.01;
/** A band of the bass with less gain is seldom heard. */
const SLIGHT_DB = 1;

const byCost = (states: readonly Evaluated[]): Evaluated[] => states.toSorted((a, b) => a.cost - b.cost);

export function changed(tuning: Tuning, owners: readonly number[], change: Partial<Feed>): Tuning {
  return tuning.map((feed, owner) => (owners.includes(owner) ? { ...feed, ...change } : feed));
}

export function without(tuning: Tuning, owner: number, band: Band): Tuning {
  return changed(tuning, [owner], { bands: tuning[owner]!.bands.filter((other) => other !== band) });
}

function randomAlignment({ freedoms }: Model, start: Tuning, random: Random): Tuning {
  return start.map((feed, owner) => {
    const { delayMs, mayInvert } = freedoms[owner]!;
    return {
      ...feed,
      delayMs: delayMs[0] + random() * (delayMs[1] - delayMs[0]),
      inverted: mayInvert ? random() < 0.5 : feed.inverted,
    };
  });
}

/** Each group's best crossover in turn. `settle` lets the rest follow before a choice is judged. */
function withCrossovers(
  model: Model,
  start: Evaluated,
  settle: (tuning: Tuning) => Evaluated,
  reach: number,
): Evaluated {
  return model.groups.reduce((state, { mains, crossoversHz }) => {
    const now = crossoversHz.indexOf(state.tuning[mains[0]!]!.crossoverHz);
    const others = crossoversHz.filter((_, k) => k !== now && Math.abs(k - now) <= reach);
    return byCost([state, ...others.map((crossoverHz) => settle(changed(state.tuning, mains, { crossoverHz })))])[0]!;
  }, start);
}

/** Each owner that has room gets the band that promises it most. Undefined if none would earn its place. */
function withMoreBands(model: Model, state: Evaluated, chance: () => number): Tuning | undefined {
  const owners = [...state.tuning.keys()].filter((k) => state.tuning[k]!.bands.length < model.freedoms[k]!.mostBands);
  if (owners.length === 0) return undefined;
  const slopes = slopesOf(model, state, owners, 1);
  const [unused, column, bent] = [zeros(model.warped.length), zeros(model.warped.length), zeros(model.inside)];
  const best = new Map<number, { band: Band; promise: number }>();
  for (const frequencyHz of logGrid([model.frequencyHz[0]!, model.frequencyHz[model.inside - 1]!], 12)) {
    for (const q of [1, 2.5, 7]) {
      sectionColumns(model, { type: 'peak', frequencyHz, q, gainDb: 0 }, unused, unused, column);
      for (const owner of owners) {
        const { limits, ceilingDb } = model.freedoms[owner]!;
        if (frequencyHz < limits.frequencyHz[0] || frequencyHz > limits.frequencyHz[1]) continue;
        if (!bend(slopes, owner, column, owner, bent)) continue;
        const point = model.frequencyHz.findIndex((hz) => hz > frequencyHz / 1.01);
        const roomDb = ceilingDb[point]! - 10 * Math.log10(state.paths[owner]!.bandsPower[point]!);
        const pull = pullAlong(slopes, owner, column);
        const shape: Band = { type: 'peak', frequencyHz, q, gainDb: -pull };
        const curvature = across(bent, column) + bandStiffness(model, shape);
        const gainDb = clamp(clamp(-pull / curvature, -6, clamp(roomDb, 0, 3)), ...limits.gainDb);
        const allowedQ = clamp(q, ...peakQ(model, owner, shape));
        const fit = Math.min(q / allowedQ, allowedQ / q) ** 2;
        const promise = -gainDb * (2 * pull + curvature * gainDb) * fit * (1 - chance()) ** 2;
        if (promise > (best.get(owner)?.promise ?? worthOf(model) / 2))
          best.set(owner, { band: { ...shape, q: allowedQ, gainDb }, promise });
      }
    }
  }
  // Owners that see the same fault would each take all of it, so only the most promising gets a band there.
  const ranked = [...best].sort(([, a], [, b]) => b.promise - a.promise);
  const taken = ranked.reduce<typeof ranked>((kept, [owner, one]) => {
    const isTaken = kept.some(
      ([other, { band }]) =>
        Math.max(owner, other) >= model.mains && Math.abs(Math.log2(band.frequencyHz / one.band.frequencyHz)) < 0.25,
    );
    return isTaken ? kept : [...kept, [owner, one]];
  }, []);
  if (taken.length === 0) return undefined;
  return taken.reduce(
    (tuning, [k, { band }]) => changed(tuning, [k], { bands: [...tuning[k]!.bands, band] }),
    state.tuning,
  );
}

const worthOf = ({ inputs }: Model): number => BAND_WORTH / inputs.length;

function filled(model: Model, start: Tuning, mostSteps: number, chance: () => number = () => 0): Evaluated {
  let state = evaluate(model, start);
  for (let more; (more = withMoreBands(model, state, chance));) state = refine(model, more, 2);
  return refine(model, state.tuning, mostSteps);
}

/** Without the bands in a third of an octave or two, and without a few of the weakest. */
function thinned(model: Model, tuning: Tuning, random: Random): Tuning {
  const centreHz = model.frequencyHz[Math.floor(random() * model.inside)]!;
  const stays = ({ frequencyHz, gainDb }: Band): boolean =>
    Math.abs(Math.log2(frequencyHz / centreHz)) > 0.3 && Math.abs(gainDb) > 3 * random();
  return tuning.map((feed) => ({ ...feed, bands: feed.bands.filter(stays) }));
}

/** An alignment shows its worth only once it has bands. The first and the last main loudspeaker tell that for less. */
function scouting(model: Model): Model {
  const isKept = (main?: number): boolean => main === 0 || main === model.mains - 1;
  const kept = model.inputs.filter(({ main }) => isKept(main));
  const total = sumOf(kept.map(({ importance }) => sumOf(importance))) || 1;
  return {
    ...model,
    inputs: kept.map((input) => ({ ...input, importance: input.importance.map((share) => share / total) })),
    freedoms: model.freedoms.map((one, k) => (k >= model.mains || isKept(k) ? one : { ...one, mostBands: 0 })),
  };
}

export function searchTuning(model: Model, start: Tuning, effort: Effort, onProgress: (done: number) => void): Tuning {
  const { starts, scouts, finalists, rounds } = EFFORT[effort];
  const random = seededRandom(1);
  const total = starts / 10 + scouts / 2 + 2 * finalists + 1 + rounds;
  let done = 0;
  function counted(work: number, state: Evaluated): Evaluated {
    onProgress(Math.min(1, (done += work) / total));
    return state;
  }
  const plain = (tuning: Tuning): Evaluated => evaluate(model, tuning, BEFORE_BANDS);
  const alignments = Array.from({ length: model.subs.length > 0 ? starts : 1 }, (_, k) => {
    const rough = refine(model, k === 0 ? start : randomAlignment(model, start, random), 5, BEFORE_BANDS);
    return counted(0.1, rough);
  });
  const unlike = (states: readonly Evaluated[]): Evaluated[] =>
    byCost(states).filter(({ cost }, k, all) => k === 0 || cost > all[k - 1]!.cost + 0.01);
  const few = scouting(model);
  const scouted = unlike(alignments)
    .slice(0, scouts)
    .map((state) => counted(0.5, filled(few, withCrossovers(model, state, plain, Infinity).tuning, 3)));
  const field = byCost(scouted)
    .slice(0, finalists)
    .map(({ tuning }) => counted(2, filled(model, tuning, 8)));
  let best = byCost(field)[0]!;
  if (rounds > 0)
    best = counted(
      1,
      withCrossovers(model, best, (tuning) => refine(model, tuning, 3), 1),
    );
  for (let round = 0; round < rounds; round++) {
    const trial = filled(model, thinned(model, best.tuning, random), 8, () => 0.5 * random());
    best = counted(1, byCost([best, trial])[0]!);
  }
  return refine(model, best.tuning, 20).tuning;
}

/** Two bands of one sign, place and width are one band of their summed gain. */
function withoutTwins(bands: readonly Band[], gainsDb: Range): Band[] {
  const octavesApart = (a: number, b: number): number => Math.abs(Math.log2(a / b));
  return bands.reduce<Band[]>((kept, band) => {
    const k = kept.findIndex(
      ({ frequencyHz, q, gainDb }) =>
        gainDb * band.gainDb > 0 &&
        gainDb + band.gainDb === clamp(gainDb + band.gainDb, ...gainsDb) &&
        q * octavesApart(frequencyHz, band.frequencyHz) < 0.35 &&
        octavesApart(q, band.q) < 0.6,
    );
    if (k < 0) return [...kept, band];
    const [twin, gainDb] = [kept[k]!, kept[k]!.gainDb + band.gainDb];
    const between = (key: 'frequencyHz' | 'q'): number => twin[key] * (band[key] / twin[key]) ** (band.gainDb / gainDb);
    return kept.with(k, { ...twin, frequencyHz: between('frequencyHz'), q: between('q'), gainDb });
  }, []);
}

/** Thins out every output's bands and fits the rest anew, unless that would be missed. */
function withFewer(
  model: Model,
  state: Evaluated,
  thin: (bands: readonly Band[], gainsDb: Range) => Band[],
): Evaluated {
  const countOf = (tuning: Tuning): number => sumOf(tuning.map(({ bands }) => bands.length));
  const tuning = state.tuning.map((feed, k) => ({
    ...feed,
    bands: thin(feed.bands, model.freedoms[k]!.limits.gainDb),
  }));
  const saved = countOf(state.tuning) - countOf(tuning);
  if (saved === 0) return state;
  const fewer = refine(model, tuning, 4);
  const rangeHz = [model.frequencyHz[0]!, model.frequencyHz[model.inside - 1]!] as const;
  return fewer.cost < state.cost + (saved * leastWorth(rangeHz)) / model.inputs.length ? fewer : state;
}

/** Without the bands that nobody would miss, in figures that can be typed in, and under every ceiling. */
export function finishTuning(model: Model, found: Tuning, device: Device | undefined): Tuning {
  let state = evaluate(model, found);
  found.forEach(({ bands }, owner) => {
    for (const band of bands.filter(({ gainDb }) => Math.abs(gainDb) < 2)) {
      const fewer = evaluate(model, without(state.tuning, owner, band));
      if (fewer.cost < state.cost + worthOf(model)) state = fewer;
    }
  });
  state = withFewer(model, state, withoutTwins);
  state = withFewer(model, state, (bands) => bands.filter(({ gainDb }) => Math.abs(gainDb) >= SLIGHT_DB));
  const rounded = (owner: number, { frequencyHz, q, gainDb }: Band, share: number): Band => {
    const { limits } = model.freedoms[owner]!;
    const band: Band = {
      type: 'peak',
      frequencyHz: clamp(roundTo(frequencyHz, 1), ...limits.frequencyHz),
      q: clamp(roundTo(q, 2), ...limits.peakQ),
      gainDb: clamp(roundTo(gainDb > 0 ? share * gainDb : gainDb, 1), ...limits.gainDb),
    };
    return device ? onSteps(device, band) : band;
  };
  const { tuning } = refine(model, state.tuning, 3);
  const perMs = model.sampleRateHz / 1000;
  for (const shares = tuning.map(() => 1); ;) {
    const typed = tuning.map((feed, owner): Feed => {
      const { gainDb, delayMs } = model.freedoms[owner]!;
      const bands = feed.bands.map((band) => rounded(owner, band, shares[owner]!));
      return {
        ...feed,
        gainDb: clamp(roundTo(feed.gainDb, 1), ...gainDb),
        delayMs: clamp(Math.round(feed.delayMs * perMs) / perMs, ...delayMs),
        bands: bands.filter((band) => band.gainDb !== 0).sort((a, b) => a.frequencyHz - b.frequencyHz),
      };
    });
    const over = boostsOver(model, play(model, typed)).filter(({ db }) => db > CEILING_SLACK_DB);
    const owners = over.flatMap(({ owner }) => (owner < model.mains ? owner : [owner, tuning.length - 1]));
    const lowered = [...new Set(owners)].filter((owner) => shares[owner]! > 0);
    if (lowered.length === 0) return typed;
    for (const owner of lowered) shares[owner] = Math.max(0, shares[owner]! - 0.02);
  }
}

/** The model of some of the seats. An input that has none of them does not count. */
function atSeats(model: Model, counts: (seat: number) => boolean): Model {
  const inputs = model.inputs.map((input) => {
    const ears = input.ears.filter(({ seat }) => counts(seat));
    const total = sumOf(ears.map(({ weight }) => weight));
    return { ...input, ears: ears.map((ear) => ({ ...ear, weight: ear.weight / total })) };
  });
  return { ...model, inputs };
}

const FOLDS = 3;

/**
 * Places the bands afresh without some of the seats, and scores that design at those.
 * @param errorOf The mean square that the forecast is of, without a tuning for the loudspeakers as they were.
 */
export function forecastTuning(
  model: Model,
  tuning: Tuning,
  errorOf: (model: Model, tuning?: Tuning) => number,
): Forecast | undefined {
  const seats = [...new Set(model.inputs.flatMap(({ ears }) => ears.map(({ seat }) => seat)))];
  const count = Math.min(FOLDS, seats.length);
  if (count < 2) return undefined;
  const bare = tuning.map((feed) => ({ ...feed, bands: [] }));
  const folds = Array.from({ length: count }, (_, fold) => {
    const isLeftOut = (seat: number): boolean => seats.indexOf(seat) % count === fold;
    const [seen, unseen] = [atSeats(model, (seat) => !isLeftOut(seat)), atSeats(model, isLeftOut)];
    const found = filled(seen, bare, 4).tuning;
    return { before: errorOf(unseen), unseen: errorOf(unseen, found), seen: errorOf(seen, found) };
  }).filter(({ unseen, seen }) => Number.isFinite(unseen + seen));
  return folds.length > 0 ? forecastFrom(folds, seats.length, seats.length * (1 - 1 / count)) : undefined;
}
