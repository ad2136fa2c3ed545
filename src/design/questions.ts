// What a measurement or a target leaves so much in doubt that no design is made until the user has answered.
import { badOption } from '../errors.ts';
import { notice, type Notice } from '../notice.ts';
import { mean } from '../numeric/statistics.ts';
import { within } from '../signal/grid.ts';
import type { Range } from '../signal/types.ts';
import { formatHz } from '../wording.ts';
import {
  hasEarGain,
  isAtTheEar,
  isForHeadphones,
  isHeadphone,
  isImported,
  lacksEarGain,
  seemsCompensated,
  suitsCurve,
} from './headphones.ts';
import type { EqSettings } from './options.ts';
import type { DesignSpec } from './spec.ts';
import type { TargetSettings } from './target.ts';
import { MOST_TREBLE_RISE_DB, type SpatialAverage } from './average.ts';

export interface Question {
  /** What answers it. */
  readonly asksFor: 'target' | 'compensation' | 'headphone' | 'range' | 'setting';
  /** The cause. Only for a `setting` does it name the remedy too. */
  readonly text: string;
}

export const LOOKS_LIKE_HEADPHONE =
  'This looks like a headphone measured on an ear simulator. Its rise near 3 kHz belongs to the ear, and a target without that rise would take it away.';

const DOUBTS = {
  compensation:
    "This curve seems to be compensated already: it lacks the ear's rise near 3 kHz. This target has that rise, and would add it a second time.",
  headphone: "This target is for headphones, but the curve looks like a loudspeaker's.",
};

/** The brightest loudspeaker stays under this. */
const LOUDSPEAKER_RISE_DB = 10;

const REMEDIES: Readonly<Record<Question['asksFor'], string>> = {
  setting: '',
  target:
    'Give --target over-ear or --target in-ear, or the target that was made for the rig (--target FILE). If it is a loudspeaker, give --target room.',
  compensation:
    'Give --target compensated. If the curve is raw and the headphone is that dull, add --confirm-target. If it is a loudspeaker, give --target room.',
  headphone: 'Give --target room, or a target made for loudspeakers. If it is a headphone, add --confirm-target.',
  range:
    'If it is a tweeter, give the range in which it plays (--range). Otherwise check the file and its calibration, or measure again.',
};

/** @throws EvenroomError with the cause and the remedy, while a question is open. */
export function requireAnswer(question: Question | undefined): void {
  if (question) throw badOption(`${question.text} ${REMEDIES[question.asksFor]}`.trim());
}

/** Where a target for headphones does not suit the curve. */
function doubtAbout(average: SpatialAverage, target: TargetSettings): keyof typeof DOUBTS | undefined {
  if (!isForHeadphones(target) || suitsCurve(target, average)) return undefined;
  return lacksEarGain(average) ? 'compensation' : 'headphone';
}

/** @throws EvenroomError for a headphone's target, in a design that only loudspeakers can have. */
export function requireLoudspeakerTarget(target: TargetSettings): void {
  if (isForHeadphones(target))
    throw badOption('This target is for headphones. Choose one for loudspeakers, such as room or flat.');
}

/** What is still to be said of the curve and its target once no question is open. */
export function noticeAboutEar(average: SpatialAverage, target: TargetSettings): Notice | false {
  const doubt = doubtAbout(average, target);
  if (doubt) return notice('target-confirmed', { doubt }, `${DOUBTS[doubt]} It is used because it was confirmed.`);
  if (hasEarGain(target) || target.shape === 'smoothed') return false;
  const isDrawn = (target.points?.length ?? 0) > 0 && !isImported(target);
  if (isAtTheEar(average)) return !isDrawn && notice('looks-like-headphone', {}, LOOKS_LIKE_HEADPHONE);
  if (target.shape || target.points?.length || !seemsCompensated(average)) return false;
  return notice(
    'seems-compensated',
    {},
    "This seems to be a headphone's curve that is compensated already: it lacks the ear's rise near 3 kHz. None is added. If so, choose the target for a compensated curve, which keeps no room's bass rise or slope.",
  );
}

export function questionAbout(average: SpatialAverage, { target, rangeHz, guards }: EqSettings): Question | undefined {
  const hasCurve = (target.points?.length ?? 0) > 0;
  const isAsHeadphone = isHeadphone(average, target);
  const riseDb = average.trebleRiseDb;
  // A headphone's treble rises by nature, and a target file may be an unusual one's.
  const mayRise = isAsHeadphone || hasCurve || !guards;
  if (!rangeHz && riseDb > (mayRise ? MOST_TREBLE_RISE_DB : LOUDSPEAKER_RISE_DB)) {
    return {
      asksFor: 'range',
      text: `The treble lies ${Math.round(riseDb)} dB above the midrange, and the bass does not fall away as a tweeter's does. Part of this curve may be noise.`,
    };
  }
  const doubt = target.confirmed ? undefined : doubtAbout(average, target);
  if (doubt) return { asksFor: doubt, text: DOUBTS[doubt] };
  return isAsHeadphone && !target.shape && !hasCurve ? { asksFor: 'target', text: LOOKS_LIKE_HEADPHONE } : undefined;
}

/** For a target whose curve shapes nothing. */
export function questionAboutCurve({ rangeHz, target: { points = [] } }: DesignSpec): Question | undefined {
  if (points.length < 2) return undefined;
  const givenHz: Range = [points[0]![0], points.at(-1)![0]];
  if (givenHz[1] > rangeHz[0] && givenHz[0] < rangeHz[1]) return undefined;
  const [given, corrected] = [givenHz, rangeHz].map((ends) => ends.map(formatHz).join(' to '));
  return {
    asksFor: 'setting',
    text: `The target's curve (${given}) lies outside the range (${corrected}), so it shapes nothing. Give one that covers the range.`,
  };
}

/** A level that keeps the target this far to one side of the response was meant for another scale. */
const FAR_OFF_DB = 10;

export function questionAboutLevel(
  { frequencyHz, meanDb }: SpatialAverage,
  spec: DesignSpec,
  { target }: EqSettings,
): Question | undefined {
  if (target.levelDb === undefined) return undefined;
  const everywhereDb = spec.targetDb.map((db, i) => db - meanDb[i]!);
  const aboveDb = within(frequencyHz, everywhereDb, spec.rangeHz);
  if (!aboveDb.every((db) => db > FAR_OFF_DB) && !aboveDb.every((db) => db < -FAR_OFF_DB)) return undefined;
  const offDb = Math.round(mean(aboveDb));
  return {
    asksFor: 'setting',
    text:
      `The target lies ${Math.abs(offDb)} dB ${offDb > 0 ? 'above' : 'below'} the measurement, so the filter is spent on changing the volume. ` +
      `Leave its level automatic, or set it near ${Math.round(target.levelDb - offDb)} dB.`,
  };
}
