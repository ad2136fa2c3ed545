// What support gives at the measured seats, predicted from the pipelines alone, whatever made their routes.
import { BASS_BANDS_HZ, bassFigures, type BassFigures, type RingFigures } from '../../analyze/bass-figures.ts';
import { indexOfMax, maxOf, mean, rms, roundTo, sumOf } from '../../numeric/statistics.ts';
import { dbToPower, powerToDb } from '../../signal/decibels.ts';
import { fft, nextFastSize, powerOf } from '../../signal/fft.ts';
import { logGrid, readOff, within } from '../../signal/grid.ts';
import { powerMeanDb, smoothedLevelDb } from '../../signal/response.ts';
import type { Range, Signal } from '../../signal/types.ts';
import type { Pipeline } from '../../system/pipeline.ts';
import { inputsOf, predict } from '../../system/predict.ts';
import { outputDriveDb, pathResponse } from '../../system/response.ts';
import { takesBySeat } from '../../system/seats.ts';
import type { ListeningArea, WayId } from '../../system/system.ts';
import { countOf, formatHz } from '../../wording.ts';
import { LEVEL_HZ } from '../align/index.ts';
import { meanLevelDb, type Speaker } from '../system/sources.ts';
import type { Hearing } from './heard.ts';
import { SUPPORT_HZ } from './options.ts';
import type { InputOutcome, MeasuredFigures, SupportDesign, SupportedInput, SupporterDesign } from './report.ts';
import type { Candidate } from './supporters.ts';

export interface Situation extends Pick<Hearing, 'system' | 'speakers'> {
  readonly area?: ListeningArea;
  /** Without support, and without a preamp. */
  readonly before: Pipeline;
  readonly candidates: readonly Candidate[];
  /** The target, with its midrange at 0 dB. */
  readonly targetAt: (frequencyHz: Float64Array) => Float64Array;
}

const FREQUENCY_HZ = logGrid([20, SUPPORT_HZ[1]], 24);
/** Where the level is judged. Higher up the low-pass of LFE would count as an error. */
const JUDGED_HZ = { main: [25, SUPPORT_HZ[1]], lfe: [25, 80] } as const;
/** Stands for silence, which JSON cannot carry. */
const FLOOR_DB = -100;
/** A loudspeaker that comes this near to its ceiling is held by it. */
const AT_CEILING_DB = 1;

const shownDb = (db: number): number => roundTo(Math.max(FLOOR_DB, db), 2) + 0;
const listed = (levelDb: Float64Array): number[] => Array.from(levelDb, shownDb);
const onlySupport = (pipeline: Pipeline): Pipeline => ({
  ...pipeline,
  routes: pipeline.routes.filter(({ support }) => support),
});
const outputOf = ({ outputs }: Pipeline, way: WayId): number => outputs.findIndex((output) => output.way === way);
const pathDb = (pipeline: Pipeline, input: number, way: WayId, frequencyHz: Float64Array): Float64Array =>
  powerOf(pathResponse(pipeline, input, outputOf(pipeline, way), frequencyHz)).map(powerToDb);

function meanRing(all: readonly RingFigures[]): RingFigures {
  return {
    lateDb: shownDb(powerToDb(mean(all.map(({ lateDb }) => dbToPower(lateDb))))),
    earlyDecaySeconds: roundTo(mean(all.map(({ earlyDecaySeconds }) => earlyDecaySeconds)), 3),
  };
}

function overInputs(all: readonly MeasuredFigures[]): MeasuredFigures {
  const [errorDb, spreadDb] = (['errorDb', 'spreadDb'] as const).map((key) => shownDb(rms(all.map((one) => one[key]))));
  return { ...meanRing(all), errorDb: errorDb!, spreadDb: spreadDb! };
}

/** What an input gives at one seat. */
interface AtSeat {
  readonly weight: number;
  readonly bass: Signal;
}

interface Heard extends AtSeat, BassFigures {
  readonly levelDb: Float64Array;
}

/** Only at the seats that all loudspeakers share, so that before and after are of the same ones. */
function heardOf({ system, area, before }: Situation, pipeline: Pipeline, input: number): AtSeat[] {
  const ways = before.outputs.map(({ way }) => way!);
  const shared = takesBySeat(system, ways, area);
  const seats = predict(system, pipeline, area).seats(input);
  return shared.map(({ weight, takes }) => ({
    weight,
    bass: seats.find((seat) => seat.takes.every((take) => takes.includes(take)))!.impulse(),
  }));
}

function analysed(situation: Situation, pipeline: Pipeline, input: number): Heard[] {
  return heardOf(situation, pipeline, input).map((seat) => ({
    ...seat,
    ...bassFigures(seat.bass),
    levelDb: smoothedLevelDb({ kind: 'impulse', ...seat.bass }, '1/12', FREQUENCY_HZ),
  }));
}

/** How an input's level is judged. */
interface Aim {
  readonly referenceDb: number;
  readonly targetDb: Float64Array;
  readonly judgedHz: Range;
}

function aimOf(
  { before, candidates, targetAt }: Situation,
  input: number,
  own: Speaker | undefined,
  seats: readonly Heard[],
): Aim {
  const targetDb = targetAt(FREQUENCY_HZ);
  const [lowHz, highHz] = JUDGED_HZ[own ? 'main' : 'lfe'];
  // What no loudspeaker plays is no error of the design.
  const playsFromHz = Math.min(...candidates.map(({ rangeHz }) => rangeHz.value[0]));
  const judgedHz: Range = [Math.min(Math.max(lowHz, playsFromHz), highHz / 2), highHz];
  if (!own) {
    const offsetsDb = seats.flatMap(({ levelDb }) => [
      ...within(
        FREQUENCY_HZ,
        levelDb.map((db, i) => db - targetDb[i]!),
        judgedHz,
      ),
    ]);
    return { referenceDb: mean(offsetsDb), targetDb, judgedHz };
  }
  // An active loudspeaker was heard through the pipeline already.
  const throughDb = own.visits[0]!.raw.length > 1 ? 0 : mean(pathDb(before, input, own.way, logGrid(LEVEL_HZ, 24)));
  const referenceDb = throughDb + mean(own.visits.map(({ response }) => meanLevelDb(response, LEVEL_HZ)));
  return { referenceDb, targetDb, judgedHz };
}

function inputOutcome(seats: readonly Heard[], { referenceDb, targetDb, judgedHz }: Aim): InputOutcome {
  const total = sumOf(seats.map(({ weight }) => weight));
  const seatsDb = seats.map(({ levelDb }) => levelDb.map((db) => db - referenceDb));
  const overSeats = (value: (db: number, i: number) => number): Float64Array =>
    FREQUENCY_HZ.map((_, i) => sumOf(seats.map(({ weight }, k) => weight * value(seatsDb[k]![i]!, i))) / total);
  const distanceDb = (fromDb: Float64Array): Float64Array =>
    overSeats((db, i) => (db - fromDb[i]!) ** 2).map(Math.sqrt);
  const judged = (values: Float64Array): number => shownDb(rms(within(FREQUENCY_HZ, values, judgedHz)));
  const levelDb = overSeats((db) => db);
  const spreadDb = distanceDb(levelDb);
  return {
    figures: { ...meanRing(seats), errorDb: judged(distanceDb(targetDb)), spreadDb: judged(spreadDb) },
    bands: BASS_BANDS_HZ.map((_, band) => meanRing(seats.map(({ bands }) => bands[band]!))),
    seatBands: seats.map(({ bands }) => bands.map((band) => meanRing([band]))),
    levelDb: listed(levelDb),
    seatsDb: seatsDb.map(listed),
    spreadDb: listed(spreadDb),
  };
}

function bassEnergy({ samples, sampleRateHz }: Signal): number {
  const size = nextFastSize(samples.length);
  return (2 * sumOf(powerOf(fft(samples, size)).subarray(0, (size * SUPPORT_HZ[1]) / sampleRateHz))) / size;
}

/** All that support plays before the input's own bass begins is early. */
function preEchoDb(support: readonly Signal[], was: readonly Heard[], is: readonly Heard[], delayMs: number): number {
  const earlyDb = support.map(({ samples, sampleRateHz }, k) => {
    const early = samples.subarray(0, Math.max(0, (was[k]!.onsetSeconds + delayMs / 1000) * sampleRateHz));
    return powerToDb(sumOf(early.map((value) => value * value)) / bassEnergy(is[k]!.bass));
  });
  return shownDb(Math.max(FLOOR_DB, ...earlyDb));
}

function supportedInput(situation: Situation, after: Pipeline, input: number, delayMs: number): SupportedInput {
  const { system, area, before, speakers } = situation;
  const own = speakers.find(({ way, role }) => role === 'main' && inputsOf(before, [way]).includes(input));
  const support = onlySupport(after);
  const helping = speakers.filter(({ way }) => inputsOf(support, [way]).includes(input));
  const was = analysed(situation, before, input);
  const is = helping.length > 0 ? analysed(situation, after, input) : was;
  const aim = aimOf(situation, input, own, was);
  const wholeDb = powerMeanDb(is.map(({ levelDb }) => levelDb));
  const helpers = helping.map(({ way, visits }) => {
    const aloneDb = powerMeanDb(
      visits.map(({ response, raw }) =>
        raw.length > 1 ? smoothedLevelDb(raw[0]!.response, '1/6', FREQUENCY_HZ) : readOff(response, FREQUENCY_HZ),
      ),
    );
    return {
      way,
      shareDb: listed(pathDb(support, input, way, FREQUENCY_HZ).map((db, i) => db + aloneDb[i]! - wholeDb[i]!)),
    };
  });
  const alone = helping.length > 0 ? heardOf(situation, support, input).map(({ bass }) => bass) : [];
  const seats = takesBySeat(
    system,
    before.outputs.map(({ way }) => way!),
    area,
  );
  return {
    way: own?.way ?? null,
    name: own?.name ?? 'LFE',
    input: before.inputs[input]!.name,
    seats: seats.map(({ seat }) => ({ seat, name: system.seats.find(({ id }) => id === seat)?.name ?? 'The seat' })),
    targetDb: listed(aim.targetDb),
    before: inputOutcome(was, aim),
    after: inputOutcome(is, aim),
    helpers,
    preEchoDb: preEchoDb(alone, was, is, delayMs),
  };
}

function supporterDesign({ gainDb, ceilingDb: ceilingAt, ...candidate }: Candidate, after: Pipeline): SupporterDesign {
  const { way, off } = candidate;
  // The ceiling holds ahead of the protective blocks.
  const support = { ...onlySupport(after), outputs: after.outputs.map((output) => ({ ...output, blocks: [] })) };
  const paths = inputsOf(support, [way]).length;
  const ceilingDb = FREQUENCY_HZ.map((hz) => ceilingAt(hz) - gainDb);
  const useDb =
    paths > 0
      ? outputDriveDb(support, outputOf(after, way), FREQUENCY_HZ).map((db) => db - gainDb)
      : FREQUENCY_HZ.map(() => FLOOR_DB);
  const at = (values: Float64Array): string => formatHz(Number(FREQUENCY_HZ[indexOfMax(values)]!.toPrecision(2)));
  const overDb = useDb.map((db, i) => db - ceilingDb[i]!);
  const held =
    maxOf(overDb) > -AT_CEILING_DB ? `Its limit holds it back at ${at(overDb)}.` : 'It stays below its limit.';
  const reason =
    paths > 0 ? `It helps ${countOf(paths, 'input')}, and works hardest at ${at(useDb)}. ${held}` : 'It is not used.';
  return {
    ...candidate,
    ceilingDb: listed(ceilingDb),
    useDb: listed(useDb),
    paths,
    reason: off.value ? off.reason : reason,
  };
}

export type Outcome = Pick<SupportDesign, 'frequencyHz' | 'bandsHz' | 'inputs' | 'speakers' | 'measured' | 'preEchoDb'>;

/** @param after As `before`, with its routes held back by `delayMs` and with the support routes. */
export function outcomeOf(situation: Situation, after: Pipeline, delayMs: number): Outcome {
  const inputs = situation.before.inputs.map((_, input) => supportedInput(situation, after, input, delayMs));
  const mains = inputs.filter(({ way }) => way !== null);
  const overall = (side: 'before' | 'after'): MeasuredFigures =>
    overInputs((mains.length > 0 ? mains : inputs).map((input) => input[side].figures));
  return {
    frequencyHz: Array.from(FREQUENCY_HZ, (hz) => roundTo(hz, 3)),
    bandsHz: BASS_BANDS_HZ,
    inputs,
    speakers: situation.candidates.map((candidate) => supporterDesign(candidate, after)),
    measured: { before: overall('before'), after: overall('after') },
    preEchoDb: Math.max(...inputs.map((input) => input.preEchoDb)),
  };
}
