// Whether measurements through a device are what a pipeline should have made of earlier ones, and if not, why.
import { badOption } from '../errors.ts';
import { firPresetSchema, isFir, type FirPreset } from '../filters/fir.ts';
import { presetSchema, type ChannelName, type Preset } from '../filters/preset.ts';
import { notice, type Notice } from '../notice.ts';
import { indexOfMax, sumOf } from '../numeric/statistics.ts';
import { spanOf } from '../signal/grid.ts';
import type { MeasuredResponse, Measurement } from '../signal/types.ts';
import { EVERY_CHANNEL, type Pipeline } from '../system/pipeline.ts';
import { presetPipeline } from '../system/preset.ts';
import { wayName, type SeatId, type System } from '../system/system.ts';
import { validate } from '../validate.ts';
import { countOf, formatDb, formatHz, listOf } from '../wording.ts';
import { ADVICE, LOOKALIKES, TOO_MILD, TOO_NOISY, type MismatchCause } from './advice.ts';
import { compareChannels, type ChannelFit, type Finding } from './between.ts';
import { takeOf } from './curves.ts';
import { compareDecay, ringsLonger, type Decay } from './decay.ts';
import { loadingsOf, outputsOf, swapsOf, type DeviceFault, type Loading, type Naming } from './faults.ts';
import { fitLevel, type LevelFigures, type QEvidence } from './level.ts';
import { fitPhase } from './phase.ts';
import { predictorFor, type Predictor } from './predictor.ts';
import { plainSystem, roomsOf, type Room } from './room.ts';
import { slipsOf } from './slips.ts';
import { inPresentAir, judgeSupport } from './support.ts';
import {
  hasSeveralWays,
  hasSupport,
  ownParts,
  waysOf,
  inputSubjects,
  outputSubjects,
  partsOf,
  subjectNamed,
  wayOf,
  type Subject,
} from './subjects.ts';
import { waveformOf } from './waveform.ts';

/** A measurement through the device. */
export interface PipelineTake {
  /** The input that was swept. Default: the inputs in their order, if each has its take. */
  readonly input?: ChannelName;
  /** In place of an input: the one output that sounded. */
  readonly output?: ChannelName;
  /** Where the microphone stood. Default: where it did for the system's first take of what played. */
  readonly seat?: SeatId;
  readonly measurement: Measurement;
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
  /** False if the measurements could be what they are without the preset too, with another reading of Q, or if noise hides a filter or a way. */
  readonly conclusive: boolean;
  /** The outputs at fault. Empty if none is, or if it is the whole device. */
  readonly outputs: readonly ChannelName[];
  readonly explanation: string;
  readonly remedy: string | null;
  /** Beside a match: each thing that the measurements could not show. */
  readonly unchecked: readonly Notice[];
}

export interface Verification extends Verdict, LevelFigures {
  /** The input or the output that was measured. */
  readonly channel: ChannelName;
  /** Beside a match: the faults that would have measured much the same. */
  readonly notRuledOut: readonly DeviceFault[];
  /** Beside a match: the outputs whose high-pass was seen at work. */
  readonly highPassed: readonly ChannelName[];
  /** How long the bass rings. It takes impulse responses that have bass and a tail. */
  readonly decay?: Decay;
}

/** The verdict of the first channel that falls short. It is conclusive only if all that the design sets was checked. */
export interface PipelineVerification extends Verdict {
  /** The largest of the channels' rms distances from their predictions. */
  readonly deviationDb: number;
  /** One for each take. */
  readonly channels: readonly Verification[];
}

/** An EQ that runs with linear phase stays below this, and a missing all-pass filter goes beyond it. */
const MOST_REST_DEG = 90;
const ALONE = notice(
  'channel-alone',
  {},
  'Balance, polarity and delays between channels were not checked: that takes two that match in level.',
);

/** One take cannot tell an inverted subwoofer from an inverted loudspeaker. The other takes that share a way can. */
function faultOf(fit: ChannelFit, fits: readonly ChannelFit[]): Finding {
  const supportFor = ({ outputs = [] }: Loading): number =>
    sumOf(
      fits
        .filter((other) => other !== fit && other.sounding.some((output) => outputs.includes(output)))
        .map(({ cause }) => (cause === fit.cause ? 1 : -1)),
    );
  const suspect = fit.suspects[indexOfMax(fit.suspects.map(supportFor))]!;
  const { detail, outputs, slip } = suspect;
  const isOpen =
    slip &&
    fit.suspects.some(
      (other) => String(other.outputs) !== String(outputs) && supportFor(other) === supportFor(suspect),
    );
  const doubt = isOpen ? ' It may as well be the rest that is wrong.' : '';
  return { cause: fit.cause!, detail: detail && detail + doubt, outputs, isOfPart: slip !== undefined };
}

function ownFinding(fit: ChannelFit, fits: readonly ChannelFit[]): Finding | undefined {
  const { cause, detail, phase, isRepeat } = fit;
  if (fit.ringsLonger && (cause === null || cause === 'unknown')) return { cause: 'long-decay' };
  if (cause !== null) return fit.suspects.length > 0 ? faultOf(fit, fits) : { cause, detail };
  if (!phase || !isRepeat || phase.rest.deg <= MOST_REST_DEG) return undefined;
  return {
    cause: 'wrong-phase',
    detail: `Around ${formatHz(phase.rest.hz)} it is ${Math.round(phase.rest.deg)}° off.`,
  };
}

function bandsBeyond({ name, lead: { filters }, figures: { rangeHz } }: ChannelFit): Notice[] {
  const beyond = filters.filter(({ type, frequencyHz: hz }) => type === 'peak' && (hz < rangeHz[0] || hz > rangeHz[1]));
  if (beyond.length === 0) return [];
  const text = `Channel ${name} has ${countOf(beyond.length, 'band')} beyond the range in which both measurements have sound.`;
  return [notice('bands-beyond-range', { channel: name, count: beyond.length }, text)];
}

function inNoise({ name, drownedHz }: ChannelFit): Notice[] {
  return drownedHz.map(([fromHz, toHz]) => {
    const text = `Channel ${name} was not checked from ${formatHz(fromHz)} to ${formatHz(toHz)}, where it is too close to the noise. Measure louder, or with a longer sweep.`;
    return notice('in-noise', { channel: name, fromHz, toHz }, text);
  });
}

function supportUnseen({ name, hidesSupport }: ChannelFit): Notice[] {
  if (!hidesSupport) return [];
  const text = `The support of channel ${name} was checked by its level alone. Its timing takes a measurement of the bass with phase, best an impulse response.`;
  return [notice('support-unchecked', { channel: name }, text)];
}

function verdictOf(
  fit: ChannelFit,
  finding: Finding | undefined,
  isProved: boolean,
  unchecked: Notice[],
): Verification {
  const { name: channel, decay } = fit;
  const figures = { ...fit.figures, ...(decay && { decay }) };
  if (finding) {
    const { cause, detail, outputs = [], isOfPart, excessDb = 0 } = finding;
    const curves = { ...figures.curves, measuredDb: figures.curves.measuredDb.map((db) => db + excessDb) };
    const { remedy } = ADVICE[cause];
    const explanation = [!isOfPart && ADVICE[cause].finding, detail].filter(Boolean).join(' ');
    const conclusive = cause !== 'moved-microphone';
    return {
      channel,
      matches: false,
      cause,
      conclusive,
      outputs,
      notRuledOut: [],
      highPassed: [],
      explanation,
      remedy,
      unchecked: [],
      ...figures,
      curves,
    };
  }
  const notRuledOut = isProved ? [] : fit.rivals;
  const isMild = notRuledOut.includes('not-loaded');
  const doubts = notRuledOut.map((fault) => LOOKALIKES[fault]).join(' or ');
  const explanation =
    `It is within ${formatDb(Math.max(0.1, figures.deviationDb))} (rms) from ${figures.rangeHz.map(formatHz).join(' to ')}.` +
    (doubts && ` These measurements would not show ${doubts}.`);
  const isTooNoisy = fit.drownedHz.some(
    ([fromHz, toHz]) =>
      notRuledOut.includes('silent-output') || fit.lead.filters.some(({ frequencyHz: hz }) => hz > fromHz && hz < toHz),
  );
  const remedy = isTooNoisy ? TOO_NOISY : fit.hidesQ ? ADVICE['moved-microphone'].remedy : null;
  const wording = isMild ? TOO_MILD : { explanation, remedy };
  return {
    channel,
    matches: true,
    cause: null,
    conclusive: !isMild && !fit.hidesQ && !isTooNoisy && !fit.hidesSupport,
    outputs: [],
    notRuledOut,
    highPassed: isMild ? [] : fit.highPassed,
    ...wording,
    unchecked,
    ...figures,
  };
}

export function subjectsOf(pipeline: Pipeline, takes: readonly PipelineTake[]): Subject[] {
  const [inputs, outputs] = [inputSubjects(pipeline), outputSubjects(pipeline)];
  const subjects = takes.map(({ input, output }, k) =>
    output === undefined
      ? subjectNamed(inputs, input ?? (takes.length === inputs.length ? inputs[k]!.name : undefined))
      : subjectNamed(outputs, output),
  );
  const named = subjects.map((subject, k) =>
    subject.name === EVERY_CHANNEL
      ? { ...subject, name: takes[k]!.output ?? takes[k]!.input ?? String(k + 1) }
      : subject,
  );
  if (named.length > 0 && new Set(named.map(({ kind, name }) => `${kind} ${name}`)).size === named.length) return named;
  throw badOption('Give each channel one measurement through the device, and no channel twice.');
}

function fitOf(
  pipeline: Pipeline,
  subject: Subject,
  room: Room,
  measurement: Measurement,
  naming: Naming,
  lent: readonly QEvidence[],
): ChannelFit {
  const [parts, after] = [partsOf(pipeline, subject), takeOf(measurement)];
  const asMeasured = predictorFor(room, parts, after);
  const rangeHz = spanOf({ frequencyHz: asMeasured.gridHz });
  const isSupported = ownParts(parts).length < parts.length;
  const waveform = isSupported ? waveformOf(after, rangeHz) : undefined;
  const predictor = waveform ? inPresentAir(parts, asMeasured, waveform) : asMeasured;
  const peers = (subject.kind === 'input' ? inputSubjects : outputSubjects)(pipeline)
    .filter(({ outputs }) => String(outputs) !== String(subject.outputs))
    .map((peer) => ({ name: peer.name, parts: partsOf(pipeline, peer) }));
  const ways = new Map(room.ways.map((way) => [way, pipeline.outputs.find((output) => wayOf(output) === way)?.name]));
  const loadings = [
    ...loadingsOf(parts, pipeline.inputs[subject.inputs[0]!]!.name, naming),
    ...swapsOf(parts, peers, ways, naming).filter((swap) => !hasSeveralWays(swap.parts) || room.canAdd(swap.parts)),
    ...slipsOf(parts, predictor, after, naming),
  ];
  const byLevel = fitLevel(
    loadings,
    predictor,
    after,
    Math.min(pipeline.preampDb, predictor.leadOf(parts).gainDb),
    lent,
  );
  const level = waveform
    ? judgeSupport({ pipeline, subject, room, predictor, after, waveform, naming }, loadings, byLevel)
    : byLevel;
  const decayBy = (one: Predictor): Decay | undefined => compareDecay(loadings[1]!.parts, parts, one, after, rangeHz);
  const judged = waveform && decayBy(predictor);
  const lead = predictor.leadOf(level.loading.parts);
  return {
    ...level,
    name: subject.name,
    outputs: outputsOf(ownParts(parts)),
    sounding: outputsOf(parts),
    lead,
    before: room.takeOf(lead.way),
    after,
    phase: fitPhase(level.loading.parts, asMeasured, after, rangeHz),
    decay: decayBy(asMeasured),
    ringsLonger: !!judged && ringsLonger(judged),
    hidesSupport: isSupported && !waveform,
  };
}

/**
 * Each take's level and phase against its prediction, and then the takes against each other.
 * @param system Its takes without processing are what the prediction starts from.
 */
export function verifyPipeline(
  system: System,
  pipeline: Pipeline,
  takes: readonly PipelineTake[],
): PipelineVerification {
  const subjects = subjectsOf(pipeline, takes);
  const labelOf = (name: ChannelName): string => {
    const way = pipeline.outputs.find((output) => output.name === name)!.way;
    return way === undefined || wayName(system, way) === way ? name : `${name} (${wayName(system, way)})`;
  };
  const naming: Naming = (names) => `output${names.length > 1 ? 's' : ''} ${listOf(names.map(labelOf))}`;
  const roomFor = roomsOf(system);
  const fitAt = (k: number, lent: readonly QEvidence[]): ChannelFit => {
    const ways = waysOf(pipeline, subjects[k]!);
    return fitOf(pipeline, subjects[k]!, roomFor(ways, takes[k]!.seat), takes[k]!.measurement, naming, lent);
  };
  // A device reads Q in one way, so a channel that cannot tell by itself asks the others.
  const fits = subjects
    .map((_, k) => fitAt(k, []))
    .map((fit, k, all) => {
      const isOpen = all.length > 1 && fit.hidesQ && fit.cause !== 'q-convention' && fit.qEvidence.size > 0;
      return isOpen
        ? fitAt(
            k,
            all.filter((other) => other !== fit).map(({ qEvidence }) => qEvidence),
          )
        : fit;
    });
  const matching = fits.filter((fit) => !ownFinding(fit, fits));
  const between = matching.length > 1 ? compareChannels(matching) : undefined;
  // A channel that has only a crossover measures the same without that as without the preset. The others tell which.
  const isPartlyLoaded =
    fits.some(({ cause, rivals }) => cause !== 'not-loaded' && !rivals.includes('not-loaded')) ||
    (fits.length > 1 && compareChannels(fits).findings.size > 0);
  const isSeen = between?.showsPreset || matching.some(({ rivals }) => !rivals.includes('not-loaded'));
  // An input's own blocks and routes show only in its own take, and an output's in any.
  const isOfOutputs = subjects.every(({ kind }) => kind === 'output');
  const isHeard = ({ inputs, outputs }: Subject): boolean =>
    subjects.some((one) => one.inputs[0] === inputs[0]) &&
    outputs.every((k) => subjects.some((one) => one.outputs.includes(k)));
  const unheard = (isOfOutputs && pipeline.isRoutedElsewhere ? outputSubjects : inputSubjects)(pipeline).filter(
    (one) => !isHeard(one),
  );

  const isElsewhere = fits.filter(({ cause }) => cause === 'moved-microphone').length > fits.length / 2;

  const channels = fits.map((fit) => {
    const lacksCrossover = isPartlyLoaded && fit.cause === 'not-loaded' && fit.rivals.includes('missing-crossover');
    // Bass has too little ripple to show a move by itself.
    const isChance = isElsewhere && fit.cause !== null && fit.strayDb > fit.figures.deviationDb / 2;
    const finding: Finding | undefined = isChance
      ? { cause: 'moved-microphone' }
      : lacksCrossover
        ? { cause: 'missing-crossover', outputs: fit.outputs }
        : (ownFinding(fit, fits) ?? between?.findings.get(fit));
    const isBare = fit.sounding.length === 1 && fit.lead.filters.length === 0 && !fit.lead.taps;
    const amongChannels = between?.unchecked ?? (unheard.length > 0 || fits.length > 1 ? [ALONE] : []);
    return verdictOf(fit, finding, isBare && isSeen, [
      ...inNoise(fit),
      ...bandsBeyond(fit),
      ...supportUnseen(fit),
      ...amongChannels,
    ]);
  });
  const unmeasured = unheard.map(({ name }) =>
    notice('channel-unmeasured', { channel: name }, `Channel ${name} was not measured.`),
  );
  // With support one output's fault shows in every input, and most clearly in its own.
  const clearnessOf = ({ cause, outputs, deviationDb }: Verification, k: number): number =>
    cause === 'unknown' || cause === 'long-decay'
      ? 0
      : deviationDb * (outputs.some((one) => fits[k]!.outputs.includes(one)) ? 2 : 1);
  const clearness = new Map(channels.map((one, k) => [one, clearnessOf(one, k)]));
  const ranked = hasSupport(pipeline) ? channels.toSorted((a, b) => clearness.get(b)! - clearness.get(a)!) : channels;
  const short =
    ranked.find(({ matches, conclusive }) => !matches && conclusive) ??
    channels.find(({ matches }) => !matches) ??
    channels.find(({ conclusive }) => !conclusive);
  return {
    matches: short?.matches ?? true,
    cause: short?.cause ?? null,
    conclusive: short?.conclusive ?? (unmeasured.length === 0 && !between?.hidesPreset),
    outputs: [...new Set(channels.flatMap(({ cause, outputs }) => (cause === short?.cause ? outputs : [])))],
    deviationDb: Math.max(...channels.map(({ deviationDb }) => deviationDb)),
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
  const pipeline = presetPipeline(
    isFir(preset) ? validate(firPresetSchema, preset, 'The FIR filter') : validate(presetSchema, preset, 'The preset'),
  );
  const { name } = subjectNamed(inputSubjects(pipeline), channel);
  const befores = new Map([[name, named('before', before)]]);
  if (otherBefore) befores.set('', named('otherBefore', otherBefore));
  const take = { input: channel, measurement: named('after', after) };
  return verifyPipeline(plainSystem(befores), pipeline, [take]).channels[0]!;
}
