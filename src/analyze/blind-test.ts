// A blind comparison of two versions. In each trial the listener says which of A and B is X, and which they prefer.
import { badOption } from '../errors.ts';
import type { Random } from '../numeric/random.ts';

export type Version = 'withEq' | 'withoutEq';
export type BlindTrial = Readonly<Record<'A' | 'B' | 'X', Version>>;

export interface BlindAnswer {
  readonly sameAsX: 'A' | 'B';
  readonly preferred: 'A' | 'B' | 'neither';
}

export interface BlindOutcome {
  readonly trials: number;
  readonly correct: number;
  /** That guessing gets at least as many right. */
  readonly guessProbability: number;
  readonly isToldApart: boolean;
  /** In how many trials each was preferred. */
  readonly votes: Readonly<Record<Version, number>>;
  /** That a coin splits the votes at least as unevenly, either way. */
  readonly splitProbability: number;
  /** Null where the split may be chance. */
  readonly preferred: Version | null;
  readonly words: Readonly<Record<'difference' | 'preference', { readonly verdict: string; readonly reason: string }>>;
}

/** Fixed beforehand: whoever may stop while ahead passes by luck far more often than the probability says. */
export const BLIND_TRIALS = 12;
const SIGNIFICANCE = 0.05;

/** Each trial is drawn by itself, so the earlier ones tell nothing of the next. */
export function drawBlindTrials(random: Random = Math.random): BlindTrial[] {
  const draw = (): Version => (random() < 0.5 ? 'withEq' : 'withoutEq');
  return Array.from({ length: BLIND_TRIALS }, () => {
    const A = draw();
    return { A, B: A === 'withEq' ? 'withoutEq' : 'withEq', X: draw() };
  });
}

/** The exact probability of at least so many heads. */
function atLeast(heads: number, tosses: number): number {
  let sum = 0;
  for (let k = tosses, term = 2 ** -tosses; k >= heads; term *= k / (tosses - k + 1), k--) sum += term;
  return sum;
}

function howOften(probability: number): string {
  if (probability > 0.995) return 'nearly every time';
  const odds = `about 1 time in ${Math.round(1 / probability).toLocaleString('en')}`;
  const often = probability < 0.1 ? odds : `about ${Math.round(100 * probability)} times in 100`;
  return `${often} (p = ${Number(probability.toPrecision(2))})`;
}

/** @throws EvenroomError unless every trial is answered. */
export function judgeBlindTest(trials: readonly BlindTrial[], answers: readonly BlindAnswer[]): BlindOutcome {
  if (answers.length !== trials.length)
    throw badOption(`There are ${answers.length} answers for ${trials.length} trials. Answer every trial once.`);
  const correct = trials.filter((trial, k) => trial[answers[k]!.sameAsX] === trial.X).length;
  const guessProbability = atLeast(correct, trials.length);
  const isToldApart = guessProbability < SIGNIFICANCE;

  const chosen = answers.flatMap(({ preferred }, k) => (preferred === 'neither' ? [] : trials[k]![preferred]));
  const withEq = chosen.filter((version) => version === 'withEq').length;
  const withoutEq = chosen.length - withEq;
  const splitProbability = Math.min(1, 2 * atLeast(Math.max(withEq, withoutEq), chosen.length));
  const preferred = splitProbability >= SIGNIFICANCE ? null : withEq > withoutEq ? 'withEq' : 'withoutEq';

  const score = `You matched X in ${correct} of ${trials.length} trials. Guessing does at least as well ${howOften(guessProbability)}.`;
  const split = `You chose the sound with the correction in ${withEq} of ${trials.length} trials, and without in ${withoutEq}.`;
  const words = {
    difference: isToldApart
      ? { verdict: 'You can tell them apart.', reason: score }
      : {
          verdict: 'This does not show that you can tell them apart.',
          reason: `${score} A small difference may still show on other music.`,
        },
    preference: {
      verdict: preferred
        ? `You prefer the sound ${preferred === 'withEq' ? 'with' : 'without'} the correction.`
        : 'You have no clear preference.',
      reason:
        chosen.length > 0
          ? `${split} A coin splits at least as unevenly ${howOften(splitProbability)}.`
          : 'You chose neither in every trial.',
    },
  };
  const votes = { withEq, withoutEq };
  return { trials: trials.length, correct, guessProbability, isToldApart, votes, splitProbability, preferred, words };
}
