// What a measurement leaves so much in doubt that no design is made until the user has answered.
import { badOption } from '../errors.ts';
import { isAtTheEar } from './headphones.ts';
import type { EqSettings } from './options.ts';
import { MOST_TREBLE_RISE_DB, type Survey } from './survey.ts';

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

export function questionAbout(survey: Survey, { target, rangeHz, guards }: EqSettings): Question | undefined {
  const hasCurve = (target.points?.length ?? 0) > 0;
  if (isAtTheEar(survey)) {
    if (target.shape || hasCurve) return undefined;
    return { asksFor: 'target', text: LOOKS_LIKE_HEADPHONE };
  }
  const riseDb = survey.trebleRiseDb;
  // A target file may be an unusual headphone's.
  const isAbsurd = riseDb > (hasCurve || !guards ? MOST_TREBLE_RISE_DB : LOUDSPEAKER_RISE_DB);
  if (rangeHz || !isAbsurd) return undefined;
  return {
    asksFor: 'range',
    text: `The treble lies ${Math.round(riseDb)} dB above the midrange, and the bass does not fall away as a tweeter's does. Part of this curve may be noise.`,
  };
}
