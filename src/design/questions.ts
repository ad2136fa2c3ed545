// What a measurement or a target leaves so much in doubt that no design is made until the user has answered.
import { badOption } from '../errors.ts';
import { mean } from '../numeric/statistics.ts';
import { within } from '../signal/grid.ts';
import type { Range } from '../signal/types.ts';
import { formatHz } from '../wording.ts';
import { isAtTheEar } from './headphones.ts';
import type { EqSettings } from './options.ts';
import type { DesignSpec } from './spec.ts';
import { MOST_TREBLE_RISE_DB, type SpatialAverage } from './average.ts';

export interface Question {
  /** What answers it. */
  readonly asksFor: 'target' | 'range' | 'setting';
  /** The cause. Only for a `setting` does it name the remedy too. */
  readonly text: string;
}

export const LOOKS_LIKE_HEADPHONE =
  "This looks like a headphone measured on an ear simulator. Its rise near 3 kHz belongs to the ear, and a loudspeaker's target would take it away.";

/** The brightest loudspeaker stays under this. */
const LOUDSPEAKER_RISE_DB = 10;

const REMEDIES: Readonly<Record<Question['asksFor'], string>> = {
  setting: '',
  target: 'Give the target that was made for the rig (--target FILE). If it is a loudspeaker, give --target room.',
  range:
    'If it is a tweeter, give the range in which it plays (--range). Otherwise check the file and its calibration, or measure again.',
};

/** @throws EvenroomError with the cause and the remedy, while a question is open. */
export function requireAnswer(question: Question | undefined): void {
  if (question) throw badOption(`${question.text} ${REMEDIES[question.asksFor]}`.trim());
}

export function questionAbout(average: SpatialAverage, { target, rangeHz, guards }: EqSettings): Question | undefined {
  const hasCurve = (target.points?.length ?? 0) > 0;
  if (isAtTheEar(average)) {
    if (target.shape || hasCurve) return undefined;
    return { asksFor: 'target', text: LOOKS_LIKE_HEADPHONE };
  }
  const riseDb = average.trebleRiseDb;
  // A target file may be an unusual headphone's.
  const isAbsurd = riseDb > (hasCurve || !guards ? MOST_TREBLE_RISE_DB : LOUDSPEAKER_RISE_DB);
  if (rangeHz || !isAbsurd) return undefined;
  return {
    asksFor: 'range',
    text: `The treble lies ${Math.round(riseDb)} dB above the midrange, and the bass does not fall away as a tweeter's does. Part of this curve may be noise.`,
  };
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
