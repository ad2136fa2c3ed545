import { resultOrRefusal } from '../analyze/requirements.ts';
import { isAtTheEar, seemsCompensated } from '../design/headphones.ts';
import { eqSettingsSchema } from '../design/options.ts';
import { questionAbout } from '../design/questions.ts';
import { averageChannels } from '../design/average.ts';
import { EvenroomError } from '../errors.ts';
import { formatHz } from '../wording.ts';
import { bassPeaks, cancellations, ringingModes } from './bass.ts';
import { playsMidrange, type Finding, type FindingKind, type PlacedMeasurement, type Subject } from './finding.ts';
import { earlyReflection, longDecay } from './room.ts';
import { arrivalMismatch, levelMismatch } from './stereo.ts';

export interface Findings {
  /** The worst first. */
  readonly findings: Finding[];
  /** What the data did not allow to be examined, and what would. */
  readonly notChecked: string[];
}

/** The list is meant to be read, so it keeps only the worst of each kind. */
const MOST_OF_KIND: Readonly<Record<FindingKind, number>> = {
  mode: 3,
  peak: 2,
  cancellation: 2,
  reflection: 2,
  mismatch: 3,
  polarity: 1,
  decay: 1,
};
/** Two loudspeakers find the same mode, and two widths of window the same dip. */
const SAME_FREQUENCY_SHARE = 0.06;

function subjectOf(name: string, measurements: readonly PlacedMeasurement[]): Subject {
  const indices = [...measurements.keys()].filter((i) => measurements[i]!.loudspeaker === name);
  const positions = indices.map((i) => measurements[i]!);
  const main = positions[0]!;
  const [average] = averageChannels([positions], { smoothing: '1/24', sampleRateHz: 48_000 });
  return {
    name,
    indices,
    main,
    impulse: main.response.kind === 'impulse' ? main.response : undefined,
    average: average!,
  };
}

/** Undefined for a loudspeaker in a room. */
function whyNoRoom({ main, average }: Subject): string | undefined {
  if (main.spin)
    return 'This is a CTA-2034 set, which has no room to examine. Its curves and its score are under CTA-2034 in Analyze, and in "evenroom spin".';
  if (isAtTheEar(average))
    return 'This looks like a headphone, which has no room to examine. Design its EQ with a target for headphones.';
  if (!seemsCompensated(average)) return undefined;
  return "This looks like a headphone's compensated curve, which has no room to examine. Design its EQ with the target for a compensated curve.";
}

function shortlist(found: readonly Finding[]): Finding[] {
  const kept: Finding[] = [];
  for (const finding of found.toSorted((a, b) => b.severity - a.severity)) {
    const peers = kept.filter(({ kind }) => kind === finding.kind);
    // A peak whose mode was found adds nothing to it.
    const rivals = finding.kind === 'peak' ? [...peers, ...found.filter(({ kind }) => kind === 'mode')] : peers;
    const isRepeat = rivals.some(
      ({ frequencyHz = NaN }) => Math.abs(frequencyHz / finding.frequencyHz! - 1) < SAME_FREQUENCY_SHARE,
    );
    if (!isRepeat && peers.length < MOST_OF_KIND[finding.kind]) kept.push(finding);
  }
  return kept;
}

/** What is wrong with a system, in plain words. Loudspeakers named Left and Right are also compared with each other. */
export function findProblems(
  measurements: readonly PlacedMeasurement[],
  onProgress?: (fraction: number) => void,
): Findings {
  const notChecked: string[] = [];
  /** What one check refuses does not stop the others. */
  function tried<Item>(name: string, check: () => Item[]): Item[] {
    const outcome = resultOrRefusal(check);
    if (!(outcome instanceof EvenroomError)) return outcome;
    notChecked.push(`${name}: ${outcome.message}`);
    return [];
  }

  const names = [...new Set(measurements.map(({ loudspeaker }) => loudspeaker))];
  const subjects = names.flatMap((name) => tried(name, () => [subjectOf(name, measurements)]));
  const inRooms = subjects.filter((subject) => {
    const { name, average } = subject;
    if (whyNoRoom(subject)) return false;
    const question = questionAbout(average, eqSettingsSchema.parse({}));
    if (question?.asksFor === 'range') notChecked.push(`${name}: ${question.text} Check the file, or measure again.`);
    return !question;
  });
  const found = inRooms.flatMap((subject, k) => {
    onProgress?.(k / inRooms.length);
    return [ringingModes, bassPeaks, cancellations, earlyReflection, longDecay].flatMap((check) =>
      tried(subject.name, () => check(subject)),
    );
  });
  const [left, right] = ['Left', 'Right'].map((side) =>
    inRooms.filter(playsMidrange).find(({ name }) => name === side),
  );
  if (left && right) found.push(...levelMismatch(left, right), ...arrivalMismatch(left, right));

  for (const why of new Set(subjects.map(whyNoRoom))) {
    const alike = subjects.filter((subject) => whyNoRoom(subject) === why);
    if (why) notChecked.push(`${alike.map(({ name }) => name).join(', ')}: ${why}`);
  }
  for (const { name, average } of inRooms) {
    const [lowHz] = average.signalHz;
    if (average.highpassHz || lowHz < 30 || average.passbandHz[0] > 1.12 * lowHz) continue;
    notChecked.push(
      `${name}: The measurement has no clear signal below ${formatHz(Math.round(lowHz))}. If the loudspeaker plays there, measure again with a louder, longer or wider sweep.`,
    );
  }
  const curvesOnly = inRooms.filter(({ impulse }) => !impulse).map(({ name }) => name);
  if (curvesOnly.length > 0) {
    notChecked.push(
      `${curvesOnly.join(', ')}: Modes, reflections, decay and polarity need an impulse response. Measure with Evenroom, or open one from a WAV or .mdat file.`,
    );
  }
  return { findings: shortlist(found), notChecked };
}
