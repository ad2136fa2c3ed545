// Whether measurements through a device are what a preset should have made of earlier ones, and if not, why.
import { badOption } from '../errors.ts';
import { firPresetSchema, isFir, type FirPreset } from '../filters/fir.ts';
import { areDistinct, presetSchema, type ChannelName, type Preset } from '../filters/preset.ts';
import { notice, type Notice } from '../notice.ts';
import type { MeasuredResponse, Measurement } from '../signal/types.ts';
import { validate } from '../validate.ts';
import { countOf, formatDb, formatHz } from '../wording.ts';
import { ADVICE, LOOKALIKES, TOO_MILD, type MismatchCause } from './advice.ts';
import { compareChannels, type ChannelFit, type Finding } from './between.ts';
import { takeOf } from './curves.ts';
import { loadingsOf, pathOf, pathsIn, type LoadingFault, type Path } from './faults.ts';
import { fitLevel, type LevelFigures } from './level.ts';
import { fitPhase } from './phase.ts';

export interface ChannelTakes {
  /** Default: the preset's channels in their order, if each has its takes. */
  readonly channel?: ChannelName;
  readonly before: Measurement;
  readonly after: Measurement;
}

export interface VerifyOptions {
  /** The channel that was measured, if the preset has several. */
  readonly channel?: ChannelName;
  /** The other loudspeaker from the same place, without the EQ. With it, swapped cables are recognised too. */
  readonly otherBefore?: MeasuredResponse;
}

interface Verdict {
  readonly matches: boolean;
  readonly cause: MismatchCause | null;
  /** False if the measurements could be what they are both with and without the preset. */
  readonly conclusive: boolean;
  readonly explanation: string;
  readonly remedy: string | null;
  /** Beside a match: each thing that the measurements could not show. */
  readonly unchecked: readonly Notice[];
}

export interface Verification extends Verdict, LevelFigures {
  readonly channel: ChannelName;
  /** Beside a match: the faults that would have measured much the same. */
  readonly notRuledOut: readonly LoadingFault[];
}

/** The verdict of the first channel that falls short. It is conclusive only if all that the preset sets was checked. */
export interface ChannelsVerification extends Verdict {
  readonly channels: readonly Verification[];
}

/** An EQ that runs with linear phase stays below this, and a missing all-pass filter goes beyond it. */
const MOST_REST_DEG = 90;
const ALONE = notice(
  'channel-alone',
  {},
  'Balance, polarity and delays were not checked: they show only between channels that match in level.',
);

function ownFinding({ cause, detail, phase, isRepeat }: ChannelFit): Finding | undefined {
  if (cause !== null) return { cause, detail };
  if (!phase || !isRepeat || phase.rest.deg <= MOST_REST_DEG) return undefined;
  return {
    cause: 'wrong-phase',
    detail: `Around ${formatHz(phase.rest.hz)} it is ${Math.round(phase.rest.deg)}° off.`,
  };
}

function bandsBeyond({ filters }: Path, { name, figures: { rangeHz } }: ChannelFit): Notice[] {
  const beyond = filters.filter(({ type, frequencyHz: hz }) => type === 'peak' && (hz < rangeHz[0] || hz > rangeHz[1]));
  if (beyond.length === 0) return [];
  const text = `Channel ${name} has ${countOf(beyond.length, 'band')} beyond the range in which both measurements have sound.`;
  return [notice('bands-beyond-range', { channel: name, count: beyond.length }, text)];
}

function verdictOf(
  fit: ChannelFit,
  finding: Finding | undefined,
  isProved: boolean,
  unchecked: Notice[],
): Verification {
  const { name: channel, figures } = fit;
  if (finding) {
    const { cause, detail, excessDb = 0 } = finding;
    const curves = { ...figures.curves, measuredDb: figures.curves.measuredDb.map((db) => db + excessDb) };
    const { remedy } = ADVICE[cause];
    const explanation = [ADVICE[cause].finding, detail].filter(Boolean).join(' ');
    const conclusive = cause !== 'moved-microphone';
    return {
      channel,
      matches: false,
      cause,
      conclusive,
      notRuledOut: [],
      explanation,
      remedy,
      unchecked: [],
      ...figures,
      curves,
    };
  }
  const notRuledOut = isProved ? [] : fit.rivals;
  const conclusive = !notRuledOut.includes('not-loaded');
  const doubts = notRuledOut.map((fault) => LOOKALIKES[fault]).join(' or ');
  const explanation =
    `It is within ${formatDb(Math.max(0.1, figures.deviationDb))} (rms) from ${figures.rangeHz.map(formatHz).join(' to ')}.` +
    (doubts && ` These measurements would not show ${doubts}.`);
  const wording = conclusive ? { explanation, remedy: null } : TOO_MILD;
  return { channel, matches: true, cause: null, conclusive, notRuledOut, ...wording, unchecked, ...figures };
}

/**
 * Each channel's level and phase against its prediction, and then the channels against each other.
 * @param otherBefores Further loudspeakers from the same place without the EQ, which a swapped cable could make play.
 */
export function verifyChannels(
  preset: Preset | FirPreset,
  takes: readonly ChannelTakes[],
  otherBefores: readonly Measurement[] = [],
): ChannelsVerification {
  const paths = pathsIn(
    isFir(preset) ? validate(firPresetSchema, preset, 'The FIR filter') : validate(presetSchema, preset, 'The preset'),
  );
  const own = takes.map(({ channel }, k) =>
    pathOf(paths, channel ?? (takes.length === paths.length ? paths[k]!.channel : undefined)),
  );
  const names = own.map(({ channel }, k) => ({ name: channel ?? takes[k]!.channel ?? String(k + 1) }));
  if (takes.length === 0 || !areDistinct(names))
    throw badOption('Give each channel one measurement before and one after, and no channel twice.');

  const befores = [...takes.map(({ before }) => before), ...otherBefores].map(takeOf);
  const fits = own.map((path, k): ChannelFit => {
    const [before, after] = [befores[k]!, takeOf(takes[k]!.after)];
    const level = fitLevel(loadingsOf(path, paths), before, after, befores.toSpliced(k, 1));
    return {
      ...level,
      ...names[k]!,
      before,
      after,
      phase: fitPhase(level.loading, before, after, level.figures.rangeHz),
    };
  });
  const matching = fits.filter((fit) => !ownFinding(fit));
  const between = matching.length > 1 ? compareChannels(matching) : undefined;
  // A channel that has only a crossover measures the same without that as without the preset. The others tell which.
  const isPartlyLoaded =
    fits.some(({ cause, rivals }) => cause !== 'not-loaded' && !rivals.includes('not-loaded')) ||
    (fits.length > 1 && compareChannels(fits).findings.size > 0);
  const isSeen = between?.showsPreset || matching.some(({ rivals }) => !rivals.includes('not-loaded'));

  const channels = fits.map((fit, k) => {
    const lacksCrossover = isPartlyLoaded && fit.cause === 'not-loaded' && fit.rivals.includes('missing-crossover');
    const finding: Finding | undefined = lacksCrossover
      ? { cause: 'missing-crossover' }
      : (ownFinding(fit) ?? between?.findings.get(fit));
    const isBare = own[k]!.filters.length === 0 && !own[k]!.taps;
    const amongChannels = between?.unchecked ?? (Math.max(paths.length, fits.length) > 1 ? [ALONE] : []);
    return verdictOf(fit, finding, isBare && isSeen, [...bandsBeyond(own[k]!, fit), ...amongChannels]);
  });
  const unmeasured = paths
    .filter((path) => !own.includes(path))
    .map(({ channel }) => notice('channel-unmeasured', { channel: channel! }, `Channel ${channel} was not measured.`));
  const short =
    channels.find(({ matches, conclusive }) => !matches && conclusive) ??
    channels.find(({ matches }) => !matches) ??
    channels.find(({ conclusive }) => !conclusive);
  return {
    matches: short?.matches ?? true,
    cause: short?.cause ?? null,
    conclusive: short?.conclusive ?? (unmeasured.length === 0 && !between?.hidesPreset),
    explanation: short ? `Channel ${short.channel}: ${short.explanation}` : 'Every channel that was measured matches.',
    remedy: short?.remedy ?? null,
    unchecked: [...new Set([...unmeasured, ...channels.flatMap(({ unchecked }) => unchecked)])],
    channels,
  };
}

/** One channel alone, whose volume, latency and polarity may therefore differ. */
export function verifyPreset(
  preset: Preset | FirPreset,
  before: MeasuredResponse,
  after: MeasuredResponse,
  { channel, otherBefore }: VerifyOptions = {},
): Verification {
  const named = (name: string, response: MeasuredResponse): Measurement => ({
    name,
    response,
    simulated: false,
    warnings: [],
  });
  const takes = [{ channel, before: named('before', before), after: named('after', after) }];
  return verifyChannels(preset, takes, otherBefore && [named('otherBefore', otherBefore)]).channels[0]!;
}
