import { isBand, type Band } from '../../filters/band.ts';
import { bandsLevelDb } from '../../filters/biquad.ts';
import {
  CHANNEL_NAMES,
  makePreset,
  toFilters,
  type Filter,
  type Preset,
  type PresetChannel,
} from '../../filters/preset.ts';
import { mean, rms } from '../../numeric/statistics.ts';
import { overlapOf, within } from '../../signal/grid.ts';
import { movingMean } from '../../signal/log-filters.ts';
import type { Range } from '../../signal/types.ts';
import { validate } from '../../validate.ts';
import { errorDb, measuresOf, residualDb, writeBrief, type Brief } from './brief.ts';
import { forecastUnmeasured, type Forecast } from './forecast.ts';
import { headroomOutcome, overdriveWarnings, type HeadroomOutcome } from '../headroom.ts';
import type { SuggestedHighpass } from '../highpass.ts';
import type { ErrorMeasures } from './measures.ts';
import { bandListSchema, eqSettingsSchema, type EqSettingsInput } from '../options.ts';
import { requireAnswer } from '../questions.ts';
import { bandReason, dipsLeft, type DipLeft } from './reasons.ts';
import { solveBands, type ChannelStart } from './solve.ts';
import { POINTS_PER_OCTAVE, surveyChannels, type Position } from '../survey.ts';
import type { Target } from '../target.ts';

export interface ExplainedFilter extends Filter {
  readonly type: Band['type'] | 'highpass';
  readonly reason: string;
  readonly locked?: true;
}

/** What the design does for one loudspeaker. */
export interface ChannelOutcome {
  /** Locked bands first, then the others by rising frequency, and last the protective high-pass. */
  readonly filters: readonly ExplainedFilter[];
  /** The rms distance of the positions' mean from the target inside the range, whatever the overall level. */
  readonly errorBeforeDb: number;
  readonly errorAfterDb: number;
  readonly dipsLeft: readonly DipLeft[];
  /** Only where it was given. */
  readonly headroom?: HeadroomOutcome;
  /** Null with a single position, from which nothing can be told about other seats. */
  readonly forecast: Forecast | null;
  /** Steps of the method's optimiser. */
  readonly iterations: number;
  /** Only where they were asked for. */
  readonly measures?: Readonly<Record<'before' | 'after', ErrorMeasures>>;
}

interface Common {
  /** The range and the target with every automatic choice made. */
  readonly rangeHz: Range;
  readonly target: Target;
  /** Where the headroom calls for one, and the design has none. */
  readonly suggestedHighpass?: SuggestedHighpass;
  readonly warnings: readonly string[];
}

export type EqDesign = Omit<Preset, 'filters' | 'channels'> & ChannelOutcome & Common;

export interface StereoEqDesign extends Preset, Common {
  readonly channels: readonly (Omit<PresetChannel, 'filters'> & ChannelOutcome)[];
  /** The means over both channels. */
  readonly errorBeforeDb: number;
  readonly errorAfterDb: number;
  /** The rms difference between left and right above 300 Hz, in thirds of an octave. */
  readonly mismatchBeforeDb: number;
  readonly mismatchAfterDb: number;
}

export interface ChannelInput extends ChannelStart {
  readonly positions: readonly Position[];
}

export interface EqOptions extends EqSettingsInput {
  /** Also work out the error measures of the literature. */
  readonly measures?: boolean;
}

export type OnProgress = (fraction: number) => void;

export function highpassFilters({
  protection: { filters },
  settings,
}: Pick<Brief, 'protection' | 'settings'>): ExplainedFilter[] {
  return toFilters(filters, settings.sampleRateHz).map((filter, i) => ({ ...filter, reason: filters[i]!.reason }));
}

const subjectOf = (channel: number, count: number): string =>
  count === 1 ? 'the loudspeaker' : `the ${channel === 0 ? 'left' : 'right'} loudspeaker`;

/** Less than this is lost in the rounding of the figures that are shown. */
const WORSE_DB = 0.1;

/** Where a channel ends further from the target than it began, unless bands that the user has locked may be the cause. */
export function worsened(
  outcomes: readonly Pick<ChannelOutcome, 'filters' | 'errorBeforeDb' | 'errorAfterDb'>[],
): string[] {
  return outcomes.flatMap(({ filters, errorBeforeDb, errorAfterDb }, k) =>
    errorAfterDb > errorBeforeDb + WORSE_DB && !filters.some(({ locked }) => locked)
      ? `This design takes ${subjectOf(k, outcomes.length)} further from the target than no EQ does. Keep the range to what it plays, or loosen the limits.`
      : [],
  );
}

/** `filterDb` is a channel's whole filter, without the preamp. */
export function overdriven(
  { channels }: Brief,
  filterDb: (channel: number, frequencyHz: Float64Array) => Float64Array,
): string[] {
  return channels.flatMap(({ correction }, k) =>
    overdriveWarnings(correction.held, (frequencyHz) => filterDb(k, frequencyHz), subjectOf(k, channels.length)),
  );
}

function designChannels(
  inputs: readonly ChannelInput[],
  options: EqOptions,
  onProgress?: OnProgress,
): [Brief, ChannelOutcome[]] {
  const settings = validate(eqSettingsSchema, options, 'An EQ setting');
  const starts = inputs.map(({ locked = [], start }) => ({
    locked: validate(bandListSchema, locked, 'A locked band'),
    start: start && validate(bandListSchema, start, 'A band to start from'),
  }));
  const positions = inputs.map((input) => input.positions);
  const brief = writeBrief(surveyChannels(positions, settings), settings);
  requireAnswer(brief.question);
  const solving = inputs.some(({ positions }) => positions.length > 1) ? 0.5 : 1;
  const fits = solveBands(brief, starts, (fraction) => onProgress?.(solving * fraction));
  const outcomes = brief.channels.map((channel, k): ChannelOutcome => {
    const { locked } = starts[k]!;
    const bands = [...locked, ...fits[k]!.bands];
    const forecasting: OnProgress = (fraction) =>
      onProgress?.(solving + ((1 - solving) * (k + fraction)) / inputs.length);
    return {
      filters: [
        ...toFilters(bands, settings.sampleRateHz).map((filter, i) => ({
          ...filter,
          ...(i < locked.length && { locked: true as const }),
          reason: bandReason(brief, channel, filter),
        })),
        ...highpassFilters(brief),
      ],
      errorBeforeDb: errorDb(brief, channel.survey.meanDb, []),
      errorAfterDb: errorDb(brief, channel.survey.meanDb, bands),
      dipsLeft: dipsLeft(brief, channel, bands),
      headroom: headroomOutcome(channel.survey, channel.correction, brief.aim),
      forecast: forecastUnmeasured(brief, channel, locked, forecasting) ?? null,
      iterations: fits[k]!.iterations,
      ...(options.measures && {
        measures: { before: measuresOf(brief, channel, []), after: measuresOf(brief, channel, bands) },
      }),
    };
  });
  return [brief, outcomes];
}

function common(brief: Brief, outcomes: readonly ChannelOutcome[]): Common {
  const { aim, settings, protection, warnings } = brief;
  const over = overdriven(brief, (k, frequencyHz) =>
    bandsLevelDb(outcomes[k]!.filters, frequencyHz, settings.sampleRateHz),
  );
  const isEmpty = outcomes.every(({ filters }) => filters.length === 0);
  const empty = 'No band would help: the response is on target, or what is left cannot be equalized within the limits.';
  return {
    rangeHz: aim.rangeHz,
    target: aim.target,
    suggestedHighpass: protection.suggested,
    warnings: [...warnings, ...over, ...worsened(outcomes), ...(isEmpty ? [empty] : [])],
  };
}

/** A parametric EQ for one loudspeaker, measured at one position or several. The same input gives the same bands. */
export function designEq(input: ChannelInput, options: EqOptions = {}, onProgress?: OnProgress): EqDesign {
  const [brief, outcomes] = designChannels([input], options, onProgress);
  const outcome = outcomes[0]!;
  const { sampleRateHz, preampDb } = makePreset(outcome.filters, brief.settings.sampleRateHz);
  return { sampleRateHz, preampDb, ...outcome, ...common(brief, outcomes) };
}

export function mismatchDb(brief: Brief, bands: readonly (readonly Band[])[], gainsDb: readonly number[]): number {
  const [left, right] = brief.channels.map(({ survey, gainDb }, k) =>
    residualDb(brief, survey.meanDb, bands[k]!).map((db) => db - gainDb + gainsDb[k]!),
  );
  const differenceDb = movingMean(
    left!.map((db, i) => db - right![i]!),
    POINTS_PER_OCTAVE / 6,
  );
  const { rangeHz } = brief.aim;
  return rms(
    within(brief.overall.frequencyHz, differenceDb, rangeHz[1] > 600 ? overlapOf([rangeHz, [300, Infinity]]) : rangeHz),
  );
}

/** Left and right with one target, one level and one preamp, and drawn towards each other where either misses it. */
export function designStereoEq(
  left: ChannelInput,
  right: ChannelInput,
  options: EqOptions = {},
  onProgress?: OnProgress,
): StereoEqDesign {
  const [brief, outcomes] = designChannels([left, right], options, onProgress);
  const channels = outcomes.map((outcome, k) => ({
    name: CHANNEL_NAMES[k]!,
    gainDb: brief.channels[k]!.gainDb,
    ...outcome,
  }));
  return {
    ...makePreset([], brief.settings.sampleRateHz, channels),
    channels,
    errorBeforeDb: mean(channels.map(({ errorBeforeDb }) => errorBeforeDb)),
    errorAfterDb: mean(channels.map(({ errorAfterDb }) => errorAfterDb)),
    mismatchBeforeDb: mismatchDb(brief, [[], []], [0, 0]),
    mismatchAfterDb: mismatchDb(
      brief,
      channels.map(({ filters }) => filters.filter(isBand)),
      channels.map(({ gainDb }) => gainDb),
    ),
    ...common(brief, outcomes),
  };
}
