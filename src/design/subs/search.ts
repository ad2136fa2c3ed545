// The cost has many valleys. Many cheap alignments are tried, the best get their bands, and the best of those have
// their parts removed and replaced. The work is counted in rounds and never in seconds, so the result is repeatable.
import { seededRandom, type Random } from '../../numeric/random.ts';
import { clamp } from '../../numeric/statistics.ts';
import { logGrid } from '../../signal/grid.ts';
import type { Range } from '../../signal/types.ts';
import { evaluate, gainCost, modelOf, zeros, type Evaluated, type Model, type Terms } from './cost.ts';
import { SHARED, untuned, type Plan, type Section, type Tuning } from './plan.ts';
import { qRange, refine, type Solver } from './refine.ts';
import { along, bend, sectionColumns, slopesFor, updateSlopes, type Column } from './slopes.ts';

export interface Search extends Solver {
  readonly random: Random;
  /** Bands of no gain, with the effect of their first dB. */
  readonly shapes: readonly (Omit<Column, 'owner'> & { readonly section: Section })[];
}

/** How many alignments are tried, how many go on to each stage, and the exchanges that each gets there. */
export interface Effort {
  readonly starts: number;
  readonly stages: readonly (readonly [count: number, rounds: number])[];
}

// prettier-ignore
const EFFORT = {
  quick:    { starts: 24,  stages: [[3, 0], [1, 15]] },
  normal:   { starts: 60,  stages: [[10, 0], [4, 8], [2, 15], [1, 45]] },
  thorough: { starts: 300, stages: [[40, 0], [20, 15], [8, 40], [3, 120], [1, 200]] },
} as const;

export function termsFor(maxLossDb: number): Terms {
  return { maxLossDb, flatness: 1, stiffness: 2 };
}

export function searchFor(plan: Plan, model: Model = modelOf(plan)): Search {
  const { length } = model.frequencyHz;
  const unused = zeros(length);
  const shapes = [...logGrid(plan.limits.frequencyHz, 12)].flatMap((frequencyHz) => {
    const band: Section = { type: 'peak', owner: SHARED, frequencyHz, q: 1, gainDb: 0 };
    return [...new Set([1, 2.5, 7].map((q) => clamp(q, ...qRange(plan.limits, band))))].map((q) => {
      const shape = { ...zeros(length), section: { ...band, q } };
      sectionColumns(model, shape.section, unused, unused, shape);
      return shape;
    });
  });
  return { model, slopes: slopesFor(model), random: seededRandom(1), shapes };
}

const between = (random: Random, [low, high]: Range): number => low * (high / low) ** random();
const pick = (random: Random, count: number): number => Math.floor(random() * count);

function countOwned({ sections }: Tuning, owner: number, type: Section['type']): number {
  return sections.filter((section) => section.owner === owner && section.type === type).length;
}

/** With the band that promises most where there is room for one. `chance` blurs the ranking. */
function withBand(search: Search, tuning: Tuning, terms: Terms, chance: number): Tuning | undefined {
  const { model, slopes, shapes, random } = search;
  const { limits, spec } = model.plan;
  const owners = [SHARED, ...tuning.feeds.keys()].filter(
    (owner) => countOwned(tuning, owner, 'peak') < (owner === SHARED ? limits.sharedBands : limits.bandsPerSub),
  );
  if (owners.length === 0) return undefined;
  // The other bands can make up for a change in level, so the limit on loss must not hold a new one back.
  const free = { ...terms, maxLossDb: Infinity };
  updateSlopes(model, slopes, evaluate(model, tuning, free), free);
  let best: { section: Section; promise: number } | undefined;
  for (const owner of owners) {
    for (const { re, im, section } of shapes) {
      const column = { re, im, owner };
      bend(slopes, column, owner);
      const level = along(slopes.means, column) / model.inside;
      const curvature =
        along(slopes.deviations, column) + slopes.levelCurvature * level ** 2 + gainCost(model.plan, section);
      const pull = along(slopes.pulls, column);
      const gainDb = clamp(-pull / curvature, Math.max(-6, limits.gainDb[0]), Math.min(3, limits.gainDb[1]));
      const band = { ...section, owner, gainDb };
      if (gainDb > 0 && band.q > qRange(limits, band)[1]) continue;
      const favour = gainDb <= 0 ? 1 : spec.maxBoostDb > 0 ? 0.6 : 0.3;
      const promise = -gainDb * (2 * pull + curvature * gainDb) * favour * (1 - chance * random()) ** 2;
      if (promise > (best?.promise ?? 0)) best = { section: band, promise };
    }
  }
  return best && { ...tuning, sections: [...tuning.sections, best.section] };
}

function filled(search: Search, start: Tuning, terms: Terms, chance: number): Tuning {
  const { limits } = search.model.plan;
  // With many subwoofers, refining after every band would cost more than all the rest.
  const batch = Math.ceil((limits.sharedBands + start.feeds.length * limits.bandsPerSub) / 8);
  for (let tuning = start, count = 1; ; count++) {
    const next = withBand(search, tuning, terms, chance);
    if (!next) return tuning;
    tuning = count % batch === 0 ? refine(search, next, terms, 2).tuning : next;
  }
}

function randomAllpass({ model, random }: Search, owner: number): Section {
  const { frequencyHz, allpassQ } = model.plan.limits;
  return { type: 'allpass', owner, frequencyHz: between(random, frequencyHz), q: between(random, allpassQ), gainDb: 0 };
}

function randomAlignment(search: Search): Tuning {
  const { model, random } = search;
  const { maxDelayMs, mayInvert, allpassPerSub } = model.plan.limits;
  const [reach, allpassShare] = [random(), random() + 0.3];
  const feeds = model.responses.map(() => ({
    gainDb: 0,
    delayMs: maxDelayMs * (0.5 + reach * (random() - 0.5)),
    inverted: mayInvert && random() < reach / 2 + 0.15,
  }));
  const owners = feeds.flatMap((_, owner) => Array<number>(allpassPerSub).fill(owner));
  return { feeds, sections: owners.filter(() => random() < allpassShare).map((owner) => randomAllpass(search, owner)) };
}

/** Replaces a subwoofer's all-pass, or flips it and moves it by half a period, and lets the delays settle. */
function realigned(search: Search, tuning: Tuning, terms: Terms): Tuning {
  const { random, model } = search;
  const { limits } = model.plan;
  const sub = pick(random, tuning.feeds.length);
  const own = tuning.sections.filter(({ owner, type }) => owner === sub && type === 'allpass');
  const isFull = own.length === limits.allpassPerSub;
  const dropped = isFull || random() < 0.5 ? own[pick(random, own.length)] : undefined;
  const kept = tuning.sections.filter((section) => section !== dropped);
  const trials = Array.from({ length: 24 }, (): Tuning => {
    const shiftMs = limits.maxDelayMs * (random() - 0.5) * random();
    const feeds = tuning.feeds.map((feed, k) => ({
      ...feed,
      delayMs: clamp(feed.delayMs + (k === sub ? shiftMs : 0), 0, limits.maxDelayMs),
      inverted: feed.inverted !== (k === sub && limits.mayInvert && random() < 0.3),
    }));
    return {
      feeds,
      sections: limits.allpassPerSub > 0 && random() < 0.9 ? [...kept, randomAllpass(search, sub)] : kept,
    };
  });
  return byCost(trials.map((trial) => evaluate(model, trial, { ...terms, flatness: 0.3 })))[0]!.tuning;
}

/** Without one to three bands: those nearest to one picked at random, or the weakest. */
function thinned({ random }: Search, tuning: Tuning): Tuning {
  const bands = tuning.sections.filter(({ type }) => type === 'peak');
  const centreHz = random() < 0.7 ? bands[pick(random, bands.length)]?.frequencyHz : undefined;
  const rank = ({ frequencyHz, gainDb }: Section): number =>
    centreHz ? Math.abs(Math.log(frequencyHz / centreHz)) + 0.3 * random() : Math.abs(gainDb) * random();
  const dropped = bands
    .map((band) => ({ band, rank: rank(band) }))
    .sort((a, b) => a.rank - b.rank)
    .slice(0, 1 + pick(random, 3));
  return { ...tuning, sections: tuning.sections.filter((section) => !dropped.some(({ band }) => band === section)) };
}

function byCost(states: readonly Evaluated[]): Evaluated[] {
  return states.toSorted((a, b) => a.cost - b.cost);
}

export function exchange(search: Search, start: Evaluated, terms: Terms, rounds: number, tick?: () => void): Evaluated {
  let best = start;
  for (let round = 0; round < rounds; round++) {
    const changed = thinned(search, search.random() < 0.2 ? realigned(search, best.tuning, terms) : best.tuning);
    const trial = refine(search, filled(search, changed, terms, 0.7), terms, 20, best.cost);
    if (trial.cost < best.cost) best = trial;
    tick?.();
  }
  return best;
}

export function searchTuning(search: Search, onProgress?: (fraction: number) => void, effort?: Effort): Tuning {
  const { plan } = search.model;
  const { starts, stages } = effort ?? EFFORT[plan.settings.effort];
  const terms = termsFor(plan.settings.maxLossDb);
  const total = stages.reduce((sum, [count, rounds]) => sum + count * (rounds || 3), 0);
  let done = 0;
  const tick = (rounds: number = 1): void => onProgress?.((done += rounds) / total);

  // Bands will flatten the mean later, and will need some of the output for that.
  const hasBands = plan.limits.sharedBands + plan.limits.bandsPerSub > 0;
  const aligning = hasBands ? { ...terms, flatness: 0.2, maxLossDb: terms.maxLossDb / 4, stiffness: 0.2 } : terms;
  const alignments = Array.from({ length: starts }, (_, k) => (k === 0 ? untuned(plan) : randomAlignment(search)));
  let field = byCost(alignments.map((tuning) => refine(search, tuning, aligning, 12))).filter(
    ({ cost }, k, all) => k === 0 || cost > 1.003 * all[k - 1]!.cost,
  );
  for (const [count, rounds] of stages) {
    field = byCost(
      field.slice(0, count).map((state) => {
        if (rounds > 0) return exchange(search, state, terms, rounds, tick);
        tick(3);
        return refine(search, filled(search, state.tuning, terms, 0), terms, 25);
      }),
    );
  }
  return field[0]!.tuning;
}
