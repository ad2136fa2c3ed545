// Why each setting is there. A subwoofer's own settings are judged by taking them away, one at a time.
import type { Band } from '../../filters/band.ts';
import { indexOfMax, mean } from '../../numeric/statistics.ts';
import { within } from '../../signal/grid.ts';
import { formatDb, formatHz } from '../../wording.ts';
import type { FilterTask } from '../eq/task.ts';
import { citeHeadroom } from '../headroom.ts';
import { correctionFor } from '../correction.ts';
import { averageLevels } from '../average.ts';
import { evaluate, type Model } from './cost.ts';
import { tunedLevelsDb, without } from './finish.ts';
import { SHARED, type Feed, type Plan, type Section, type Tuning } from './plan.ts';
import { termsFor } from './search.ts';

const NOTICEABLE_DB = 0.05;

function ifMissing(model: Model, tuning: Tuning, lacking: Tuning): string {
  const [now, then] = [tuning, lacking].map((one) => evaluate(model, one, termsFor(Infinity)));
  const effects = [
    [then!.spreadDb - now!.spreadDb, (by: string) => `the seats would differ by ${by} more`],
    [then!.meanErrorDb - now!.meanErrorDb, (by: string) => `the seats' mean would be ${by} further from the target`],
    [then!.lossDb - now!.lossDb, (by: string) => `${by} more output would be lost`],
  ] as const;
  const [db, words] = effects[indexOfMax(effects.map(([effectDb]) => effectDb))]!;
  return db < NOTICEABLE_DB ? `Without it ${words('less than 0.1 dB')}.` : `Without it ${words(formatDb(db))}.`;
}

/** One sentence for each of gain, delay and polarity, or null where it is left as it was. */
export type FeedReasons = Readonly<Record<'gain' | 'delay' | 'polarity', string | null>>;

export function feedReasons(model: Model, tuning: Tuning, sub: number): FeedReasons {
  const feed = tuning.feeds[sub]!;
  const but = (change: Partial<Feed>): string =>
    ifMissing(model, tuning, { ...tuning, feeds: tuning.feeds.with(sub, { ...feed, ...change }) });
  const isRoomForBoost = (): boolean => {
    const raised = { ...tuning, feeds: tuning.feeds.with(sub, { ...feed, gainDb: Math.min(0, feed.gainDb + 0.5) }) };
    return evaluate(model, raised, termsFor(Infinity)).excesses.some((one) => one.of === 'all' && one.sub === sub);
  };
  const gain = (): string =>
    isRoomForBoost()
      ? 'Leaves room for the bands that boost, so that nothing clips.'
      : `Balances it against the others. ${but({ gainDb: 0 })}`;
  return {
    gain: feed.gainDb === 0 ? null : gain(),
    delay:
      feed.delayMs === 0 ? null : `Sets where it adds to the others and where it cancels them. ${but({ delayMs: 0 })}`,
    polarity: feed.inverted ? `Turns its phase by 180°. ${but({ inverted: false })}` : null,
  };
}

export function ownReason(model: Model, tuning: Tuning, section: Section): string {
  const at = formatHz(section.frequencyHz);
  const does =
    section.type === 'allpass'
      ? `Turns its phase around ${at}`
      : `Leaves ${at} ${section.gainDb < 0 ? 'more' : 'less'} to the other${tuning.feeds.length > 2 ? 's' : ' subwoofer'}`;
  const limit = model.plan.headroom[section.owner];
  const cited = limit && section.gainDb > 0 && citeHeadroom(limit, section.frequencyHz);
  return `${does}${cited ? `; ${cited}` : ''}. ${ifMissing(model, tuning, without(tuning, section))}`;
}

/** The shared bands are an ordinary EQ of the aligned subwoofers. So they are explained as one. */
export function sharedTask(plan: Plan, tuning: Tuning, lossDb: number): FilterTask {
  const { frequencyHz, weights } = plan.average;
  const aligned = { ...tuning, sections: tuning.sections.filter(({ owner }) => owner !== SHARED) };
  const average = averageLevels(frequencyHz, tunedLevelsDb(plan, aligned), weights);
  const raiseDb = plan.plainDb - lossDb - mean(within(frequencyHz, plan.spec.targetDb, plan.spec.rangeHz));
  const spec = {
    ...plan.spec,
    target: { ...plan.spec.target, levelDb: plan.spec.target.levelDb + raiseDb },
    targetDb: plan.spec.targetDb.map((db) => db + raiseDb),
  };
  const settings = { ...plan.settings, target: spec.target };
  const headrooms = plan.headroom.flatMap((limit) => limit?.headrooms ?? []);
  const limit = headrooms.length > 0 ? { headrooms, makeUpDb: 0 } : undefined;
  const channel = { average, correction: correctionFor(average, spec, settings.guards, limit), gainDb: 0 };
  return {
    settings,
    spec,
    overall: average,
    channels: [channel],
    protection: plan.protection,
    isHeadphone: false,
    notices: [],
  };
}

export function sharedBands({ sections }: Tuning): Band[] {
  return sections.filter(({ owner }) => owner === SHARED).map((section) => ({ ...section, type: 'peak' }));
}
