import { formatDb } from '../../wording.ts';
import { correctionFor, withinHeadroom } from '../correction.ts';
import type { Correction } from '../guards.ts';
import { isAtTheEar } from '../headphones.ts';
import { protectionFor, type Protection } from '../highpass.ts';
import type { EqSettings } from '../options.ts';
import {
  LOOKS_LIKE_HEADPHONE,
  questionAbout,
  questionAboutCurve,
  questionAboutLevel,
  type Question,
} from '../questions.ts';
import { noiseWarnings, resolveAim, type Aim } from '../spec.ts';
import type { Survey } from '../survey.ts';
import { balanceChannels } from './balance.ts';

export interface ChannelBrief {
  /** It includes `gainDb`. */
  readonly survey: Survey;
  readonly correction: Correction;
  /** Brings this channel down to the quietest. */
  readonly gainDb: number;
}

/** Everything that is settled before the first band is placed. Designing and explaining both start from it. */
export interface Brief {
  readonly settings: EqSettings;
  readonly aim: Aim;
  /** All channels averaged. The target's automatic parts are read from it. */
  readonly overall: Survey;
  readonly channels: readonly ChannelBrief[];
  readonly isHeadphone: boolean;
  /** Bands that exist can be shown while it is open, but none may be designed or exported. */
  readonly question?: Question;
  readonly protection: Protection;
  readonly warnings: readonly string[];
}

export function writeBrief(surveys: readonly Survey[], settings: EqSettings): Brief {
  const { matched, overall, gainsDb, warnings: unbalanced } = balanceChannels(surveys);
  const asked = resolveAim(overall, settings);
  const { aim, limits } = withinHeadroom(asked, matched, settings);
  const channels = matched.map((survey, k) => ({
    survey,
    correction: correctionFor(survey, aim, settings.guards, limits[k]),
    gainDb: gainsDb[k]!,
  }));
  const measured = limits.flatMap((limit) => limit ?? []);
  const protection = protectionFor(settings, measured);

  const question =
    [overall, ...matched].map((survey) => questionAbout(survey, settings)).find(Boolean) ??
    questionAboutCurve(aim) ??
    questionAboutLevel(overall, aim, settings);
  const isHeadphone = isAtTheEar(overall);
  const { shape, points = [], levelDb } = settings.target;
  const raisedDb = aim.target.levelDb - asked.target.levelDb;
  const warnings = [
    question?.text ?? (isHeadphone && shape !== 'smoothed' && points.length === 0 && LOOKS_LIKE_HEADPHONE),
    ...noiseWarnings(overall, aim, settings),
    raisedDb > 0 &&
      levelDb !== undefined &&
      `The target was raised by ${formatDb(raisedDb)}. Any lower, and turning the volume back up would pass the measured headroom.`,
    ...unbalanced,
  ].filter((warning) => warning !== false);
  return { settings, aim, overall, channels, protection, isHeadphone, question, warnings };
}
