// What each input gives at each seat: the takes of the ways, each through its path of the pipeline, added up.
import { EvenroomError } from '../errors.ts';
import { angleDeg } from '../numeric/complex.ts';
import { gainToDb, powerToDb } from '../signal/decibels.ts';
import { powerOf, type Spectrum } from '../signal/fft.ts';
import { wrappedDeg } from '../signal/phase.ts';
import { coverageHz, toCurve, toLevelCurve } from '../signal/response.ts';
import type { Curve, ImpulseResponse, Measurement, Range } from '../signal/types.ts';
import { chainsBetween, withoutSupport, type Pipeline } from './pipeline.ts';
import { chainOf, type Chain } from './preset.ts';
import { chainsTo, mix, outputPeaksDb } from './response.ts';
import { takesBySeat, timedParts, type SeatTakes } from './seats.ts';
import { pressureAt, soundOf } from './sound.ts';
import type { ListeningArea, System, WayId } from './system.ts';
import { bassThrough, impulseThrough, pathOf, zeroOf, type Path } from './through.ts';

/** What the takes allow. Each tier includes those before it. */
const TIERS = ['none', 'level', 'complex', 'impulse'] as const;
export type Tier = (typeof TIERS)[number];

/** Nothing is worked out until it is asked for. Asking for more than the tier gives is refused, as `cannot-predict`. */
export interface PredictedSeat extends SeatTakes<Measurement> {
  readonly tier: Tier;
  /** As if it had been measured through the pipeline, with all that the tier gives. */
  measurement(): Measurement;
  /** The ways that play the input together, without any processing or support. */
  measured(): Measurement;
  level(): Curve;
  /** On the takes' time axis. */
  complex(frequencyHz: Float64Array): Spectrum;
  impulse(): ImpulseResponse;
  /** The same up to 800 Hz, at `BASS_RATE_HZ` and on the same time axis. It takes a small part of the time. */
  bass(): ImpulseResponse;
}

export interface Prediction {
  /**
   * The seats at which every way that the inputs reach was measured, the main seat first.
   * @param inputs Several play the same signal.
   * @param ways Only these are heard. Default: all.
   */
  seats(inputs: number | readonly number[], ways?: readonly WayId[]): PredictedSeat[];
  /** By output. Above 0 dB it can clip. */
  outputPeaksDb(): number[];
}

function isWire({ chains: [chain, another] }: Path): boolean {
  const { gainDb, inverted, delayMs, filters, taps, bassTaps } = chain!;
  return !(another || gainDb || inverted || delayMs || filters.length || taps || bassTaps);
}

/** Some programs fill the column with zeros when they have no phase. */
const lacksPhase = ({ response }: Measurement): boolean =>
  response.kind === 'curve' && !response.phaseDeg?.some(Boolean);

function tierOf(parts: readonly Measurement[]): Tier {
  if (parts.some(lacksPhase)) return parts.length > 1 ? 'none' : 'level';
  const ratesHz = new Set(parts.map(({ response }) => response.kind === 'impulse' && response.sampleRateHz));
  return ratesHz.size === 1 && !ratesHz.has(false) ? 'impulse' : 'complex';
}

function gapIn(parts: readonly Measurement[], wanted: Tier): EvenroomError {
  const flat = parts.find(lacksPhase);
  const curve = parts.find(({ response }) => response.kind === 'curve');
  const what = wanted === 'impulse' ? 'a decay' : parts.length > 1 ? 'a sum' : 'the phase';
  const [cause, remedy] = flat
    ? [`"${flat.name}" has levels but no phase`, 'Export it again with its phase, or as an impulse response.']
    : curve
      ? [`"${curve.name}" is a frequency response`, 'Export it as an impulse response.']
      : ['The measurements differ in their sample rate', 'Measure them at one rate.'];
  return new EvenroomError('cannot-predict', `${cause}, so ${what} cannot be predicted. ${remedy}`);
}

function pressureThrough(parts: readonly Measurement[], paths: readonly Path[], frequencyHz: Float64Array): Spectrum {
  return mix(
    parts.map((part) => pressureAt(soundOf(part), frequencyHz)),
    paths.map((path) => path.at(frequencyHz)),
  );
}

function curveThrough(part: Measurement, path: Path): Curve {
  const { frequencyHz, levelDb, phaseDeg } = toCurve(part.response);
  const { re, im } = path.at(frequencyHz);
  return {
    kind: 'curve',
    frequencyHz,
    levelDb: levelDb.map((db, i) => db + gainToDb(Math.hypot(re[i]!, im[i]!))),
    ...(!lacksPhase(part) && { phaseDeg: phaseDeg!.map((deg, i) => wrappedDeg(deg + angleDeg(re[i]!, im[i]!))) }),
  };
}

/** At the points of all parts, with its phase counted from time zero. */
function sumOfCurves(parts: readonly Measurement[], paths: readonly Path[]): Curve {
  const frequencyHz = Float64Array.from(
    new Set(parts.flatMap(({ response }) => [...toLevelCurve(response).frequencyHz])),
  ).sort();
  const sum = pressureThrough(parts, paths, frequencyHz);
  const phaseDeg = sum.re.map((re, i) => angleDeg(re, sum.im[i]!));
  return { kind: 'curve', frequencyHz, levelDb: powerOf(sum).map(powerToDb), phaseDeg };
}

/** `own` are the parts that it is named after, and that tell its range. */
function measurementThrough(
  parts: readonly Measurement[],
  paths: readonly Path[],
  own: readonly Measurement[] = parts,
): Measurement {
  const [first, isImpulse] = [own[0]!, tierOf(parts) === 'impulse'];
  if (parts.length === 1) {
    if (isWire(paths[0]!)) return first;
    return {
      ...first,
      response: isImpulse ? impulseThrough(parts, paths) : curveThrough(first, paths[0]!),
    };
  }
  const sweptHz = own.flatMap(({ sweptHz, response }) => sweptHz ?? coverageHz(response));
  return {
    ...first,
    name: own.map(({ name }) => name).join(' + '),
    response: isImpulse ? impulseThrough(parts, paths) : sumOfCurves(parts, paths),
    simulated: parts.some(({ simulated }) => simulated),
    timeBase: { reference: 'offset', ...first.timeBase, zeroSeconds: isImpulse ? Math.max(...parts.map(zeroOf)) : 0 },
    sweptHz: own.some((part) => part.sweptHz) ? ([Math.min(...sweptHz), Math.max(...sweptHz)] as Range) : undefined,
  };
}

/** The inputs that any of these ways plays, and does not merely support. */
export function inputsOf<Taps>(pipeline: Pipeline<Taps>, ways: readonly WayId[]): number[] {
  const own = withoutSupport(pipeline);
  return [...pipeline.inputs.keys()].filter((input) =>
    pipeline.outputs.some(({ way }, output) => ways.includes(way!) && chainsBetween(own, input, output).length > 0),
  );
}

/** Outputs that share a way, as left and right do that were measured as one, each make an equal part of its sound. */
function chainsToWay(pipeline: Pipeline, inputs: readonly number[], way: WayId): Chain[] {
  const outputs = [...pipeline.outputs.keys()].filter((output) => pipeline.outputs[output]!.way === way);
  return outputs
    .flatMap((output) => chainsTo(pipeline, inputs, output))
    .map((chain) => ({ ...chain, gainDb: chain.gainDb - gainToDb(outputs.length) }));
}

/**
 * The prediction, with the pipeline's preamp. Only takes that were made without processing are used.
 * @param area Default: every take, all alike.
 */
export function predict(system: System, pipeline: Pipeline, area?: ListeningArea): Prediction {
  const { sampleRateHz } = pipeline;
  function seats(given: number | readonly number[], only?: readonly WayId[]): PredictedSeat[] {
    const inputs = [given].flat();
    const loose = pipeline.outputs.find(({ way }, output) => !way && chainsTo(pipeline, inputs, output).length > 0);
    if (loose && !only)
      throw new EvenroomError('cannot-predict', `Nothing tells what the output ${loose.name} drives. Give it its way.`);
    const all = new Set(only ?? pipeline.outputs.flatMap(({ way }) => way ?? []));
    const ways = [...all].filter((way) => chainsToWay(pipeline, inputs, way).length > 0);
    const paths = ways.map((way) => pathOf(chainsToWay(pipeline, inputs, way), sampleRateHz));
    const playing = ways.map((way) => chainsToWay(withoutSupport(pipeline), inputs, way).length > 0);
    const ownOf = <Part>(parts: readonly Part[]): Part[] =>
      parts.filter((_, k) => playing[k] || !playing.includes(true));
    const wires = ownOf(ways).map(() => pathOf([chainOf([])], sampleRateHz));
    let timed: readonly (readonly Measurement[])[] | undefined;

    return takesBySeat(system, ways, area).map((row, seat): PredictedSeat => {
      const raw = row.takes.map(({ measurement }) => measurement);
      const tier = tierOf(raw);
      function partsFor(wanted: Tier): readonly Measurement[] {
        if (TIERS.indexOf(tier) < TIERS.indexOf(wanted)) throw gapIn(raw, wanted);
        return raw.length === 1 ? raw : (timed ??= timedParts(system, ways, area).parts).map((part) => part[seat]!);
      }
      let known: Measurement | undefined;
      const measurement = (): Measurement =>
        (known ??= measurementThrough(partsFor('level'), paths, ownOf(partsFor('level'))));
      return {
        ...row,
        tier,
        measurement,
        measured: () => measurementThrough(ownOf(partsFor('level')), wires),
        level: () => toLevelCurve(measurement().response),
        complex: (frequencyHz) => pressureThrough(partsFor('complex'), paths, frequencyHz),
        impulse: () => impulseThrough(partsFor('impulse'), paths),
        bass: () => bassThrough(partsFor('impulse'), paths),
      };
    });
  }
  return { seats, outputPeaksDb: () => outputPeaksDb(pipeline) };
}
