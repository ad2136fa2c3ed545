// What support can be designed on: the inputs whose loudspeakers were all heard, as impulse responses on one time axis.
import { EvenroomError } from '../../errors.ts';
import { notice, type Notice } from '../../notice.ts';
import { maxOf, peakIndex } from '../../numeric/statistics.ts';
import { logGrid } from '../../signal/grid.ts';
import type { ImpulseResponse } from '../../signal/types.ts';
import { BASS, type Pipeline, type Route } from '../../system/pipeline.ts';
import { inputsOf, predict } from '../../system/predict.ts';
import { outputDriveDb } from '../../system/response.ts';
import { takesBySeat, timedParts } from '../../system/seats.ts';
import { wayName, weightIn, type ListeningArea, type System, type WayId } from '../../system/system.ts';
import { countOf, listOf } from '../../wording.ts';
import { screenSources, type Source, type Speaker } from '../system/sources.ts';
import { MUTED_DB } from './options.ts';
import { isFree } from './supporters.ts';

export interface Hearing {
  /** Without the takes that are silent or of the wrong loudspeaker. */
  readonly system: System;
  /** Without the outputs that cannot be predicted, and the inputs that sound through them. */
  readonly pipeline: Pipeline;
  /** Those of that pipeline, each by its lowest way. */
  readonly speakers: readonly Speaker[];
  readonly notices: readonly Notice[];
}

const waysOf = ({ outputs }: Pipeline): WayId[] => outputs.flatMap(({ way }) => way ?? []);

/** Twice the time after which bass counts as late. A shorter response would show a room that hardly rings. */
const LEAST_DECAY_MS = 200;

/** From the peak to where the file or its gate ends. Silence is screened out later, and passes here. */
function decayMsIn({ samples, sampleRateHz }: ImpulseResponse): number {
  const last = samples.findLastIndex((value) => value !== 0);
  return last < 0 ? Infinity : (1000 * (last - peakIndex(samples))) / sampleRateHz;
}

/** @throws EvenroomError if a take is only a curve or is cut short, and so tells no decay. */
export function requireImpulses({ takes }: System, ways: readonly WayId[], area?: ListeningArea): void {
  for (const take of takes) {
    if (take.ways.length !== 1 || !ways.includes(take.ways[0]!) || !(weightIn(area, take) > 0)) continue;
    const { response } = take.measurement;
    if (response.kind === 'curve') {
      throw new EvenroomError(
        'cannot-predict',
        `"${take.name}" is a frequency response, which does not tell how the room rings. Export the measurements as impulse responses with one timing reference, or leave support off.`,
      );
    }
    const decayMs = decayMsIn(response);
    if (decayMs < LEAST_DECAY_MS) {
      throw new EvenroomError(
        'cannot-predict',
        `"${take.name}" ends ${Math.floor(decayMs)} ms after its peak, which is too soon to tell how the room rings. Export the impulse responses whole and without a window, with ${LEAST_DECAY_MS} ms at least and best a second, or leave support off.`,
      );
    }
  }
}

/** A passive loudspeaker as it was measured, and an active one through its crossover. */
function sourcesOf(system: System, pipeline: Pipeline, area?: ListeningArea): Source[] {
  return system.speakers.flatMap(({ name, role, ways: own }): Source[] => {
    const ways = own.map(({ id }) => id);
    if (!waysOf(pipeline).includes(ways[0]!)) return [];
    const joined = ways.length > 1 && predict(system, pipeline, area).seats(inputsOf(pipeline, ways), ways);
    const visits = takesBySeat(system, ways, area).map(({ seat, weight, takes }, k) => {
      const raw = takes.map((take) => take.measurement);
      return { seat, weight, raw, isAtMainSeat: k === 0, heard: joined ? joined[k]!.measurement() : raw[0]! };
    });
    return [{ way: ways[0]!, name, role: role === 'subwoofer' ? role : 'main', visits, fixed: {} }];
  });
}

function withOnly(pipeline: Pipeline, inputs: readonly number[], outputs: readonly number[]): Pipeline {
  const among = (kept: readonly number[], end: Route['from']): Route['from'] =>
    end === BASS ? end : kept.indexOf(end);
  return {
    ...pipeline,
    inputs: inputs.map((input) => pipeline.inputs[input]!),
    outputs: outputs.map((output) => pipeline.outputs[output]!),
    routes: pipeline.routes
      .map((route) => ({ ...route, from: among(inputs, route.from), to: among(outputs, route.to) }))
      .filter(({ from, to }) => from !== -1 && to !== -1),
  };
}

function seatNotices(system: System, ways: readonly WayId[], area?: ListeningArea): Notice[] {
  const shared = takesBySeat(system, ways, area).length;
  if (shared === 0) {
    throw new EvenroomError(
      'cannot-predict',
      `${listOf(ways.map((way) => wayName(system, way)))} were not all measured at one seat, as far as is known. Set the seat of each measurement, or measure them at the same seats.`,
    );
  }
  const counts = ways.map((way) => new Set(takesBySeat(system, [way], area).map(({ seat }) => seat)).size);
  const short = ways.filter((_, k) => counts[k]! < Math.max(...counts));
  if (shared >= Math.max(...counts)) return [];
  const speakers = listOf((short.length > 0 ? short : ways).map((way) => wayName(system, way)));
  const text = `Support is designed on the ${countOf(shared, 'seat')} at which every loudspeaker was heard. Measure ${speakers} at the others too.`;
  return [notice('support-missing-seat', { speakers, seats: shared }, text)];
}

/** @throws EvenroomError if no input is left, or the takes cannot be added up. */
export function hearingOf(given: System, whole: Pipeline, area?: ListeningArea): Hearing {
  requireImpulses(given, waysOf(whole), area);
  const options = { smoothing: '1/6', sampleRateHz: whole.sampleRateHz, ignoresDips: true } as const;
  const screened = screenSources(given.seats, sourcesOf(given, whole, area), options, () => {}).speakers;
  const usable = new Set(screened.flatMap(({ visits }) => visits.flatMap(({ raw }) => raw)));
  const system = {
    ...given,
    takes: given.takes.filter((take) => take.ways.length > 1 || usable.has(take.measurement)),
  };

  const gridHz = logGrid([20, 20_000], 1);
  const sounding = waysOf(whole).filter(
    (_, output) => isFree(whole, output) || maxOf(outputDriveDb(whole, output, gridHz)) > MUTED_DB,
  );
  const speakerOf = (way: WayId): Speaker | undefined => {
    const [lowest] = given.speakers.find(({ ways }) => ways.some(({ id }) => id === way))!.ways;
    return screened.find((one) => one.way === lowest!.id);
  };
  // Without any time base, the sums that give one are tried, and the refusal names the cause.
  const isNoneTimed = !screened.some(({ isTimed }) => isTimed);
  const live = sounding.filter((way) => speakerOf(way) && (isNoneTimed || speakerOf(way)!.isTimed));
  const lost = sounding.filter((way) => !live.includes(way));
  const inputs = inputsOf(whole, live).filter((input) => !inputsOf(whole, lost).includes(input));
  const speakers = listOf(lost.map((way) => wayName(system, way)));
  const isUntimed = lost.some(speakerOf);
  const cause = `${speakers} ${lost.length > 1 ? 'have' : 'has'} no measurement ${isUntimed ? "on the others' timing reference" : 'with the right sound in it'}`;
  const remedy = `Measure ${lost.length > 1 ? 'them' : 'it'} again`;
  if (inputs.length === 0) {
    const code = isUntimed ? 'no-time-base' : 'cannot-predict';
    throw new EvenroomError(code, `${cause}, so no input can be predicted. ${remedy}, or leave support off.`);
  }

  const outputOf = (way: WayId): number => waysOf(whole).indexOf(way);
  const reached = live.filter(
    (way) => isFree(whole, outputOf(way)) || inputsOf(whole, [way]).some((input) => inputs.includes(input)),
  );
  const left = listOf(inputsOf(whole, lost).map((input) => whole.inputs[input]!.name));
  const text = `${cause}, so support does without ${lost.length > 1 ? 'them' : 'it'}${left && `, and leaves what comes in on ${left} as it is`}. ${remedy}.`;
  const notices = [
    ...(lost.length > 0 ? [notice('support-unheard', { speakers }, text)] : []),
    ...seatNotices(system, reached, area),
  ];
  timedParts(system, reached, area);
  return {
    system,
    pipeline: withOnly(whole, inputs, reached.map(outputOf)),
    speakers: screened.filter(({ way }) => reached.includes(way)),
    notices,
  };
}
