import { anechoicOutcome } from '../anechoic.ts';
import { badOption, EvenroomError } from '../../errors.ts';
import { isBand } from '../../filters/band.ts';
import { firLevelDb, firPeakDb, type FirChannel, type FirPreset } from '../../filters/fir.ts';
import { preampForPeakDb } from '../../filters/peak-gain.ts';
import { CHANNEL_NAMES } from '../../filters/preset.ts';
import { notice, type Notice } from '../../notice.ts';
import { mean, peakOf } from '../../numeric/statistics.ts';
import { dbToGain } from '../../signal/decibels.ts';
import { toLevelCurve } from '../../signal/response.ts';
import type { ImpulseResponse, Range } from '../../signal/types.ts';
import { validate } from '../../validate.ts';
import { formatDb, formatHz } from '../../wording.ts';
import { prepareTask, type FilterTask } from '../eq/task.ts';
import { sharedOutcome, type OnProgress, type SharedOutcome } from '../eq/index.ts';
import {
  explainBands,
  heldBack,
  highpassFilters,
  overdrivesOf,
  worsened,
  type ExplainedFilter,
} from '../eq/outcome.ts';
import { errorDb, mismatchDb } from '../eq/residual.ts';
import type { HeadroomOutcome } from '../headroom.ts';
import { highpassDb } from '../highpass.ts';
import { jointMethod } from '../eq/parametric/joint.ts';
import { requireAnswer } from '../questions.ts';
import type { DipLeft } from '../eq/reasons.ts';
import { dipTraceOf } from '../dip-trace.ts';
import { denoised, averageChannels, type Position } from '../average.ts';
import { taskLostDb } from '../level-lost.ts';
import { windowNotices, withTrebleWindow } from '../window.ts';
import { windowCyclesOf } from '../window-default.ts';
import { designFilters, type FilterSet, type FirPlan } from './channel.ts';
import { excessPhases, phaseGrid, reversedSeats } from './excess-phase.ts';
import { stereoGoals } from './level.ts';
import {
  DEFAULT_LATENCY_MS,
  DEFAULT_PRE_RINGING_DB,
  defaultTaps,
  firSettingsSchema,
  type FirOptions,
  type FirPhase,
  type FirSettings,
} from './options.ts';
import {
  changesOf,
  corrected,
  filterLevel,
  firDipsLeft,
  turnedPhaseDeg,
  type FilterLevel,
  type FirChange,
} from './outcome.ts';
import { scoreLeftOut, sharedBy, type LeftOut, type Seats } from './seats.ts';
import { arrivalOf, NO_TURN } from './timing.ts';

/** One loudspeaker's filter, and what it does. */
export interface FirOutcome extends FirChannel {
  readonly filters: readonly ExplainedFilter[];
  /** Brings this channel down to the other. The taps include it. */
  readonly gainDb: number;
  /** The rms distance of the positions' mean from the target inside the range, whatever the overall level. */
  readonly errorBeforeDb: number;
  readonly errorAfterDb: number;
  /** The rms over the range and the seats, in the first cycles of the sound. Null unless the phase is mixed. */
  readonly excessPhaseBeforeDeg: number | null;
  readonly excessPhaseAfterDeg: number | null;
  /** The energy that the filter puts 5 ms or more ahead of the sound, at the worst seat. −120 is none. */
  readonly preRingingDb: number;
  /** What the filter adds to the smoothed mean of the positions, without preamp and gain. */
  readonly effect: FilterLevel;
  readonly changes: readonly FirChange[];
  readonly dipsLeft: readonly DipLeft[];
  /** Only where it was given. */
  readonly headroom?: HeadroomOutcome;
  /** Null with a single position. */
  readonly leftOut: LeftOut | null;
}

export interface FirDesign extends FirPreset, SharedOutcome {
  readonly channels: readonly FirOutcome[];
  readonly phase: FirPhase;
  /** How much quieter it plays, with its preamp. */
  readonly levelLostDb: number;
  /** The window that the treble's detail was taken from. Null if it is off, or a measurement is only a curve. */
  readonly windowCycles: number | null;
  readonly latencyBudgetMs: number;
  /** Null where there is none. */
  readonly preRingingBudgetDb: number | null;
  /** The worst of the channels. */
  readonly preRingingDb: number;
  /** The means over the channels. */
  readonly errorBeforeDb: number;
  readonly errorAfterDb: number;
  /** For two channels: the rms difference between them above 300 Hz, in thirds of an octave. */
  readonly mismatchBeforeDb?: number;
  readonly mismatchAfterDb?: number;
}

type Channels = readonly (readonly Position[])[];

function impulsesOf(channels: Channels): ImpulseResponse[][] | undefined {
  const impulses = channels.map((positions) =>
    positions.flatMap(({ response }) => (response.kind === 'impulse' ? [response] : [])),
  );
  return impulses.flat().length === channels.flat().length ? impulses : undefined;
}

function planFor(settings: FirSettings, rangeHz: Range, hasImpulses: boolean): FirPlan {
  const { sampleRateHz, bands, taps = defaultTaps(sampleRateHz), phase = hasImpulses ? 'mixed' : 'minimum' } = settings;
  if (phase === 'mixed' && !hasImpulses) {
    throw badOption(
      'Mixed phase needs impulse responses, and a measurement here is only a curve. Export it as a WAV file, or choose minimum or linear phase.',
    );
  }
  const { latencyBudgetMs = phase === 'mixed' ? DEFAULT_LATENCY_MS : Infinity } = settings;
  // Mixed phase needs most of its taps after time zero, for the level.
  const room = { minimum: 0, linear: (taps - 1) >> 1, mixed: Math.floor(taps / 3) }[phase];
  const mostLatency = Math.min(room, Math.floor((latencyBudgetMs * sampleRateHz) / 1000 + 1e-6));
  if (phase === 'linear' && mostLatency < 8) {
    throw badOption(
      `A linear-phase filter can do nothing within a latency of ${latencyBudgetMs} ms. Allow more, or choose minimum phase.`,
    );
  }
  const mostPreRingingDb = settings.preRingingBudgetDb ?? (phase === 'mixed' ? DEFAULT_PRE_RINGING_DB : Infinity);
  return { taps, sampleRateHz, rangeHz, phase, bands, mostLatency, mostPreRingingDb };
}

function seatsOf(channels: Channels, asCurves: Channels, task: FilterTask, { phase, sampleRateHz }: FirPlan): Seats[] {
  const impulses = impulsesOf(channels);
  const frequencyHz = phaseGrid(Math.min(sampleRateHz, ...(impulses?.flat() ?? []).map((one) => one.sampleRateHz)));
  const phasors = phase === 'mixed' ? excessPhases(impulses!, frequencyHz, task.overall.passbandHz) : undefined;
  return asCurves.map((positions, k) => ({
    curves: positions.map(({ response }) => toLevelCurve(response)),
    arrivals: positions.map((_, seat) =>
      arrivalOf(phase === 'minimum' ? undefined : impulses?.[k]![seat], sampleRateHz),
    ),
    excess: phasors && { frequencyHz, phasors: phasors[k]! },
  }));
}

function planNotices(plan: FirPlan, { channels, latency, isHeldBack }: FilterSet, latencyMs: number): Notice[] {
  const { phase, taps, bands, sampleRateHz, rangeHz } = plan;
  const earlyDb = Math.max(...channels.map(({ preRingingDb }) => preRingingDb));
  const resolvedHz = (2 * sampleRateHz) / (phase === 'linear' ? Math.max(1, latency) : taps - latency);
  return [
    isHeldBack &&
      latency > 0 &&
      notice(
        'pre-ringing-limits-latency',
        { latencyMs },
        `To keep within the pre-ringing budget, the filter reaches less far ahead than the latency budget allows. Its latency is ${Number(latencyMs.toFixed(1))} ms.`,
      ),
    phase === 'mixed' &&
      latency === 0 &&
      notice(
        'no-timing-corrected',
        {},
        'No timing could be corrected that the measurements agree on and the budgets allow, so the filter has minimum phase.',
      ),
    plan.mostPreRingingDb === Infinity &&
      earlyDb > DEFAULT_PRE_RINGING_DB &&
      notice(
        'pre-ringing',
        { preRingingDb: earlyDb },
        `Linear phase rings ahead of the sound, here at ${formatDb(earlyDb)}, which may be heard. Set a pre-ringing budget, or choose mixed phase.`,
      ),
    bands === 0 &&
      resolvedHz > 2 * rangeHz[0] &&
      notice(
        'too-few-taps',
        { resolvedHz },
        `This filter is too short to correct much below ${formatHz(resolvedHz)}. Give it more taps${phase === 'linear' ? ' and latency' : ''}, or parametric bands for the bass.`,
      ),
  ].filter((one) => one !== false);
}

function polarityNotices({ overall }: FilterTask, seats: readonly Seats[]): Notice[] {
  return seats.flatMap(({ excess }, k) => {
    const side = seats.length > 1 ? ` of channel ${CHANNEL_NAMES[k]}` : '';
    return (excess ? reversedSeats(excess.phasors, excess.frequencyHz, overall.passbandHz) : []).map((seat) =>
      notice(
        'opposite-polarities',
        { channel: k, position: seat },
        `Positions 1 and ${seat + 1}${side} seem to have opposite polarities, so little timing can be corrected. Measure again the one that is reversed, or leave it out.`,
      ),
    );
  });
}

function requireHighpass({ protection, settings }: FilterTask, { channels }: FilterSet): void {
  const belowHz = Float64Array.from(protection.filters, ({ frequencyHz }) => frequencyHz / 2);
  const wantedDb = highpassDb(protection, belowHz, settings.sampleRateHz);
  const isMissed = channels.some((filter) =>
    firLevelDb(filter, belowHz, settings.sampleRateHz).some((db, i) => db > wantedDb[i]! + 4),
  );
  if (isMissed) {
    throw badOption(
      'This filter is too short to follow the high-pass. Give it more taps, or parametric bands for the bass.',
    );
  }
}

/**
 * A FIR filter for one loudspeaker, or for left and right together, each measured at one position or several.
 * It has the targets and guards of `designEq`. The same input gives the same taps.
 */
export function designFir(measured: Channels, options: FirOptions = {}, onProgress?: OnProgress): FirDesign {
  const settings = validate(firSettingsSchema, options, 'A FIR setting');
  const { sampleRateHz } = settings;
  const channels = measured.map((positions) => positions.map(denoised));
  if (channels.length > 2) throw badOption('Give one loudspeaker, or left and right.');
  if (channels.flat().some(({ response }) => response.kind === 'impulse' && peakOf(response.samples) === 0)) {
    throw new EvenroomError('silence', 'A measurement is silent. Measure or export it again.');
  }
  const cycles = windowCyclesOf({ kind: 'fir', settings });
  const asCurves = channels.map((positions) =>
    positions.map((one) => ({
      ...one,
      trace: one.trace ?? dipTraceOf(one.response),
      response: toLevelCurve(withTrebleWindow(one.response, cycles)),
    })),
  );
  const eqSettings = { ...settings, bands: Math.max(1, settings.bands), method: jointMethod.id };
  const task = prepareTask(averageChannels(asCurves, settings), eqSettings);
  requireAnswer(task.question);
  const { spec } = task;
  const hasImpulses = impulsesOf(channels) !== undefined;
  const plan = planFor(settings, spec.rangeHz, hasImpulses);
  const seats = seatsOf(channels, asCurves, task, plan);
  const curves = seats.map((own) => own.curves);
  const sides = stereoGoals(task, curves).map((goal, k) => ({
    channel: task.channels[k]!,
    goal,
    arrivals: seats[k]!.arrivals,
  }));
  onProgress?.(0.1);
  const set = designFilters(task, sides, sharedBy(task, seats), plan);
  requireHighpass(task, set);
  const filters = set.channels;

  // Narrow bands can rise a little between the points at which the taps were told of them.
  const peaksDb = filters.map((filter) => firPeakDb(filter, sampleRateHz));
  const overDb = Math.max(0, Math.max(...peaksDb) - spec.maxBoostDb);
  const preampDb = preampForPeakDb(Math.max(...peaksDb.map((db, k) => db - overDb + task.channels[k]!.gainDb)));
  const levels = filters.map((filter, k) => filterLevel(task, sides[k]!.goal, filter));
  const after = task.channels.map((channel, k) => corrected(task, channel, seats[k]!.curves, levels[k]!));
  const protectedDb = highpassDb(task.protection, task.overall.frequencyHz, sampleRateHz);
  const outcomes = task.channels.map((channel, k): FirOutcome => {
    const [filter, { excess }] = [filters[k]!, seats[k]!];
    const gain = dbToGain(preampDb + channel.gainDb - overDb);
    const [excessPhaseBeforeDeg, excessPhaseAfterDeg] = [NO_TURN, set.turn].map((turn) =>
      excess ? turnedPhaseDeg(excess.phasors, { ...excess, rangeHz: spec.rangeHz }, turn, sampleRateHz) : null,
    ) as [number | null, number | null];
    const scoring: OnProgress = (fraction) => onProgress?.(0.3 + (0.7 * (k + fraction)) / sides.length);
    return {
      ...(sides.length > 1 && { name: CHANNEL_NAMES[k]! }),
      filters: [
        ...explainBands(task, channel, filter.filters.filter(isBand)),
        ...(plan.bands > 0 ? highpassFilters(task) : []),
      ],
      taps: filter.taps.map((value) => gain * value),
      gainDb: channel.gainDb,
      errorBeforeDb: errorDb(task, channel.average.meanDb, []),
      errorAfterDb: errorDb(task, after[k]!.average.meanDb, []),
      excessPhaseBeforeDeg,
      excessPhaseAfterDeg,
      preRingingDb: filter.preRingingDb,
      effect: {
        frequencyHz: channel.average.frequencyHz,
        levelDb: after[k]!.average.meanDb.map((db, i) => db - channel.average.meanDb[i]! + protectedDb[i]!),
      },
      changes: changesOf(task, channel, levels[k]!),
      dipsLeft: firDipsLeft(task, after[k]!),
      headroom: heldBack(task, channel),
      leftOut: scoreLeftOut(task, seats, k, plan, scoring),
    };
  });

  const toMs = (samples: number): number => (1000 * samples) / sampleRateHz;
  const latencyMs = toMs(set.latency);
  const gainsDb = outcomes.map(({ gainDb }) => gainDb);
  return {
    sampleRateHz,
    preampDb,
    levelLostDb: taskLostDb(
      task,
      outcomes.map(({ effect }) => effect.levelDb),
      preampDb - overDb,
    ),
    windowCycles: hasImpulses && cycles !== 'off' ? cycles : null,
    latencyMs,
    channels: outcomes,
    ...anechoicOutcome(task.anechoic, (k, frequencyHz) => firLevelDb(filters[k]!, frequencyHz, sampleRateHz)),
    phase: plan.phase,
    latencyBudgetMs: settings.latencyBudgetMs ?? toMs(plan.mostLatency),
    preRingingBudgetDb: plan.mostPreRingingDb < Infinity ? plan.mostPreRingingDb : null,
    preRingingDb: Math.max(...outcomes.map(({ preRingingDb }) => preRingingDb)),
    errorBeforeDb: mean(outcomes.map(({ errorBeforeDb }) => errorBeforeDb)),
    errorAfterDb: mean(outcomes.map(({ errorAfterDb }) => errorAfterDb)),
    ...(outcomes.length === 2 && {
      mismatchBeforeDb: mismatchDb(task, [[], []], [0, 0]),
      mismatchAfterDb: mismatchDb({ ...task, channels: after }, [[], []], gainsDb),
    }),
    ...sharedOutcome(task, [
      ...planNotices(plan, set, latencyMs),
      ...polarityNotices(task, seats),
      ...windowNotices(settings.windowCycles, channels.flat()),
      ...worsened(outcomes),
      ...overdrivesOf(task, (k, frequencyHz) => firLevelDb(filters[k]!, frequencyHz, sampleRateHz)),
    ]),
  };
}
