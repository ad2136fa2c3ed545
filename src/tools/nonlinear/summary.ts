// A comparison in the words that the terminal and the page share.
import { formatDb, formatHz } from '../../wording.ts';
import type { JudgedModel, NonlinearComparison } from './compare.ts';
import { EXPLAINED_SHARE, percentOfLevel } from './verdict.ts';

const CLEAR_LEAD_DB = 6;

export interface ErrorRow {
  /** Set in a model's row. */
  readonly id?: string;
  readonly label: string;
  readonly errorDb: string;
  /** As a share of the response's RMS level. */
  readonly error: string;
  readonly explained: string;
}

/** The linear model, each of the others, and the noise that none can get below. */
export function errorRows({ linearErrorDb, models, noiseDb }: NonlinearComparison): ErrorRow[] {
  const row = (label: string, levelDb: number | null, otherwise: string = ''): ErrorRow => ({
    label,
    errorDb: levelDb?.toFixed(1) ?? '',
    error: levelDb === null ? otherwise : percentOfLevel(levelDb),
    explained: '',
  });
  return [
    row('Linear', linearErrorDb),
    ...models.map((model) => {
      const { id, label, failure } = model;
      if (failure !== null) return { ...row(label, null, 'failed'), id };
      const share = model.explainedShare;
      return { ...row(label, model.errorDb), id, explained: share === null ? '' : `${Math.floor(100 * share)} %` };
    }),
    row('Noise floor', noiseDb, 'not known'),
  ];
}

/** Every model gives figures, whether it fits or not. */
export function caveatOn(model: JudgedModel, { verdict, models }: NonlinearComparison): string | undefined {
  const { explainedShare, errorDb } = model;
  if (explainedShare === null) return 'There is next to no distortion to explain, so these figures mean little.';
  const winner = verdict.kind === 'explained' ? models.find(({ id }) => id === verdict.model) : undefined;
  if (winner?.id === model.id) return undefined;
  if (explainedShare < EXPLAINED_SHARE) {
    return `This model explains ${Math.floor(100 * explainedShare)} % of the distortion, so do not rely on its figures.`;
  }
  return winner?.failure === null && errorDb - winner.errorDb > CLEAR_LEAD_DB
    ? `“${winner.label}” does ${formatDb(errorDb - winner.errorDb)} better, so these figures describe the sound and not its cause.`
    : undefined;
}

export function conditionsOf(comparison: NonlinearComparison): string {
  const { bandHz, peakDbfs, trainingSeconds, heldOutSeconds, sampleRateHz, delayMs, driftPpm } = comparison;
  const seconds = (value: number): string => `${Number(value.toPrecision(2))} s`;
  return (
    `Holds from ${bandHz.map(formatHz).join(' to ')}, for peaks up to ${Math.round(peakDbfs)} dBFS. ` +
    `Fitted to ${seconds(trainingSeconds)} and tested on ${seconds(heldOutSeconds)}, at a rate of ${formatHz(sampleRateHz)}, ` +
    `with ${delayMs.toFixed(1)} ms of delay${driftPpm === 0 ? '' : ` and ${driftPpm.toFixed(1)} ppm of clock drift`} taken out.`
  );
}
