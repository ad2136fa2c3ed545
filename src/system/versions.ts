// The sound with a design and without it, as impulse responses that keep in step: of its filters, or predicted at a seat.
import type { Version } from '../analyze/blind-test.ts';
import { badOption } from '../errors.ts';
import { positionOf, slotOf } from '../filters/channels.ts';
import { maxOf, peakIndex } from '../numeric/statistics.ts';
import { binFrequenciesHz, correlate, fft, inverseFft, lagAt, nextFastSize, powerOf } from '../signal/fft.ts';
import { atRate } from '../signal/resample.ts';
import type { Measurement } from '../signal/types.ts';
import { circularExcerpt, excerpt, faded } from '../signal/window.ts';
import { BASS, withoutSupport, type Pipeline } from './pipeline.ts';
import { predict, type PredictedSeat } from './predict.ts';
import { chainOf, pipelinePreset, presetPipeline } from './preset.ts';
import { chainsTo } from './response.ts';
import type { ListeningArea, SeatId, System } from './system.ts';
import { impulseThrough, pathOf } from './through.ts';

/** For each channel of a piece. No frequency is louder with the design than in the piece. */
export interface Versions extends Readonly<Record<Version, readonly Float64Array[]>> {
  readonly sampleRateHz: number;
  /** The sample at which the sound arrives, in both. */
  readonly arrival: number;
  /** The design's inputs that the piece does not reach. */
  readonly unheard: readonly string[];
}

export interface Playing {
  readonly sampleRateHz: number;
  /** Default: 2. */
  readonly channelCount?: number;
  /** What the design is compared with. Default: no processing. */
  readonly against?: Pipeline;
}

/** What is kept ahead of the arrival at least, and behind it. */
const LEAD_SECONDS = 0.05;
const TAIL_SECONDS = 2;
const FADE_SECONDS = 0.02;

/** The input for each channel of a piece. A design for one loudspeaker is heard on both sides. */
function inputsFor({ inputs }: Pipeline, channelCount: number): (number | undefined)[] {
  const bySlot = Array.from({ length: channelCount }, (_, slot) => {
    const input = inputs.findIndex(({ name }) => slotOf(name) === slot);
    return input < 0 ? undefined : input;
  });
  const reached = bySlot.filter((input) => input !== undefined);
  if (inputs.length === 1) return bySlot.map(() => 0);
  if (reached.length > 1) return bySlot;
  const isPair = inputs.length === 2 && !inputs.some(({ name }) => ['C', 'LFE'].includes(positionOf(name) ?? ''));
  return bySlot.map((_, k) => (isPair ? k % 2 : (reached[0] ?? 0)));
}

/** By how many samples the one set of responses comes later than the other. */
function lagOf(later: readonly Float64Array[], earlier: readonly Float64Array[]): number {
  const longest = (all: readonly Float64Array[]): number => Math.max(...all.map(({ length }) => length));
  const sum = new Float64Array(nextFastSize(longest(later) + longest(earlier)));
  later.forEach((one, k) => correlate(one, earlier[k]!, sum.length).forEach((value, n) => (sum[n]! += value ** 2)));
  return lagAt(peakIndex(sum), sum, longest(later));
}

interface Side extends Readonly<Record<Version, Float64Array>> {
  readonly arrivals: Readonly<Record<Version, number>>;
}

/** @param leastPeak Responses whose largest gain is below it keep their level. */
function versionsOf(pipeline: Pipeline, sides: readonly Side[], sampleRateHz: number, leastPeak: number): Versions {
  const samplesOf = (seconds: number): number => Math.round(seconds * sampleRateHz);
  // All that a filter puts ahead of the sound is kept, since hearing it is part of the point.
  const lags = sides.map(({ arrivals }) => Math.abs(arrivals.withEq - arrivals.withoutEq));
  const arrival = samplesOf(LEAD_SECONDS) + Math.max(...lags);
  const [length, fade] = [arrival + samplesOf(TAIL_SECONDS), samplesOf(FADE_SECONDS)];
  const cut = (version: Version): Float64Array[] =>
    sides.map((side) => faded(excerpt(side[version], side.arrivals[version] - arrival, length), fade, fade));
  const [withEq, withoutEq] = [cut('withEq'), cut('withoutEq')];
  const peaks = withEq.map((one) => Math.sqrt(maxOf(powerOf(fft(one, nextFastSize(length))))));
  const peak = Math.max(leastPeak, ...peaks) || 1;
  const scaled = (all: Float64Array[]): Float64Array[] => all.map((one) => one.map((value) => value / peak));
  const reached = inputsFor(pipeline, sides.length);
  const unheard = pipeline.inputs.filter((_, input) => !reached.includes(input)).map(({ name }) => name);
  return { sampleRateHz, arrival, withEq: scaled(withEq), withoutEq: scaled(withoutEq), unheard };
}

/** Whether each channel keeps to itself. Only then can the filters be played on the loudspeakers that they are for. */
export function runsStraight(pipeline: Pipeline): boolean {
  return pipeline.routes.every(({ to }) => to !== BASS) && pipelinePreset(pipeline) !== undefined;
}

function straightened(pipeline: Pipeline): Pipeline {
  if (runsStraight(pipeline)) return presetPipeline(pipelinePreset(pipeline)!);
  throw badOption(
    'This design does its own routing, so its outputs are no piece of music. Listen to it at a seat, from its project.',
  );
}

/** What the filters alone do, for the loudspeakers or headphones that they were designed for. */
export function filterVersions(given: Pipeline, { sampleRateHz, channelCount = 2, against }: Playing): Versions {
  const lead = Math.round(LEAD_SECONDS * sampleRateHz);
  const samples = excerpt(Float64Array.of(1), -lead, lead + TAIL_SECONDS * sampleRateHz);
  const click: Measurement = {
    name: 'Click',
    response: { kind: 'impulse', sampleRateHz, samples },
    simulated: false,
    warnings: [],
  };
  const responsesOf = (pipeline: Pipeline): Float64Array[] =>
    inputsFor(pipeline, channelCount).map((input) => {
      const preamp = chainOf([{ kind: 'gain', gainDb: pipeline.preampDb }]);
      const chains = input === undefined ? [preamp] : chainsTo(pipeline, [input], input);
      return impulseThrough([click], [pathOf(chains, pipeline.sampleRateHz)]).samples;
    });
  const pipeline = straightened(given);
  const withEq = responsesOf(pipeline);
  const clicks = withEq.map(() => samples);
  const withoutEq = against ? responsesOf(straightened(against)) : clicks;
  // One shift for all channels keeps the delays between them.
  const earlier = lead + (against ? lagOf(withoutEq, clicks) : 0);
  const arrivals = { withEq: earlier + lagOf(withEq, withoutEq), withoutEq: earlier };
  const sides = withEq.map((one, k) => ({ withEq: one, withoutEq: withoutEq[k]!, arrivals }));
  return versionsOf(pipeline, sides, sampleRateHz, 1);
}

function unprocessed(pipeline: Pipeline): Pipeline {
  const { inputs, outputs, routes } = withoutSupport(pipeline);
  const bare = <Row>(rows: readonly Row[]): Row[] => rows.map((row) => ({ ...row, blocks: [] }));
  return { ...pipeline, preampDb: 0, inputs: bare(inputs), bass: [], outputs: bare(outputs), routes: bare(routes) };
}

function impulseAt(seat: PredictedSeat, sampleRateHz: number): Float64Array {
  if (seat.tier === 'impulse') return atRate(seat.impulse(), sampleRateHz);
  const size = nextFastSize(2 * TAIL_SECONDS * sampleRateHz);
  const period = inverseFft(seat.complex(binFrequenciesHz(size, sampleRateHz)));
  return circularExcerpt(period, peakIndex(period) - size / 2, size);
}

/**
 * What the microphone would pick up of the left input and of the right one, each for its ear of a headphone.
 * @throws EvenroomError if the measurements have no phase.
 */
export function seatVersions(
  system: System,
  pipeline: Pipeline,
  { sampleRateHz, against, area, seat }: Omit<Playing, 'channelCount'> & { area?: ListeningArea; seat?: SeatId },
): Versions {
  const responsesOf = (through: Pipeline): Float64Array[] =>
    inputsFor(through, 2).map((input) =>
      impulseAt(seatOf(predict(system, through, area).seats(input!), through.inputs[input!]!.name, seat), sampleRateHz),
    );
  const [after, before] = [responsesOf(pipeline), responsesOf(against ?? unprocessed(pipeline))];
  // Left and right need not share a time base, so each arrives by itself, and the image stays in the middle.
  const sides = after.map((withEq, k): Side => {
    const [withoutEq, arrival] = [before[k]!, peakIndex(before[k]!)];
    return { withEq, withoutEq, arrivals: { withEq: arrival + lagOf([withEq], [withoutEq]), withoutEq: arrival } };
  });
  return versionsOf(pipeline, sides, sampleRateHz, 0);
}

/** Default: the main seat. */
export function seatOf(seats: readonly PredictedSeat[], input: string, wanted?: SeatId): PredictedSeat {
  const found = seats.find(({ seat }) => wanted === undefined || seat === wanted);
  if (found) return found;
  throw badOption(`The input ${input} was not measured at that seat. Choose another.`);
}
