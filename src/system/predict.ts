// What each input gives at each seat: the takes of the ways, each through its path of the pipeline, added up.
import { EvenroomError } from '../errors.ts';
import { angleDeg } from '../numeric/complex.ts';
import { peakIndex } from '../numeric/statistics.ts';
import { gainToDb, powerToDb } from '../signal/decibels.ts';
import { binFrequenciesHz, fft, inverseFft, multiply, nextFastSize, powerOf, type Spectrum } from '../signal/fft.ts';
import { wrappedDeg } from '../signal/phase.ts';
import { coverageHz, toCurve, toLevelCurve } from '../signal/response.ts';
import type { Curve, ImpulseResponse, Measurement, Range } from '../signal/types.ts';
import { chainsBetween, type Pipeline } from './pipeline.ts';
import { chainOf, type Chain } from './preset.ts';
import { chainResponse, chainsResponse, chainsTo, mix, outputPeaksDb } from './response.ts';
import { takesBySeat, timedParts, type SeatTakes } from './seats.ts';
import { pressureAt, soundOf } from './sound.ts';
import type { ListeningArea, System, WayId } from './system.ts';
import { BASS_RATE_HZ } from './taps.ts';

/** What the takes allow. Each tier includes those before it. */
const TIERS = ['none', 'level', 'complex', 'impulse'] as const;
export type Tier = (typeof TIERS)[number];

/** Nothing is worked out until it is asked for. Asking for more than the tier gives is refused, as `cannot-predict`. */
export interface PredictedSeat extends SeatTakes<Measurement> {
  readonly tier: Tier;
  /** As if it had been measured through the pipeline, with all that the tier gives. */
  measurement(): Measurement;
  /** The same ways together, without any processing. */
  measured(): Measurement;
  level(): Curve;
  /** On the takes' time axis. */
  complex(frequencyHz: Float64Array): Spectrum;
  impulse(): ImpulseResponse;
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

/** All that lies between the inputs and one way. */
interface Path {
  readonly chains: readonly Chain[];
  at(frequencyHz: Float64Array): Spectrum;
  atBins(size: number, sampleRateHz: number): Spectrum;
}

function pathOf(chains: readonly Chain[], sampleRateHz: number): Path {
  const at = (frequencyHz: Float64Array): Spectrum => chainsResponse(chains, frequencyHz, sampleRateHz);
  // All seats mostly share one transform.
  let last: { key: string; spectrum: Spectrum } | undefined;
  function atBins(size: number, rateHz: number): Spectrum {
    const key = `${size} ${rateHz}`;
    if (last?.key !== key) last = { key, spectrum: at(binFrequenciesHz(size, rateHz)) };
    return last.spectrum;
  }
  return { chains, at, atBins };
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

/** Filters in the bass ring for about this long. */
const RINGING_SECONDS = 1;

const zeroOf = ({ timeBase }: Measurement): number => timeBase?.zeroSeconds ?? 0;

/** By the spectra, so that the pipeline need not run at the takes' rate. Time zero is the latest of the parts'. */
function impulseThrough(parts: readonly Measurement[], paths: readonly Path[], pipelineHz: number): ImpulseResponse {
  const impulses = parts.map(({ response }) => response as ImpulseResponse);
  const { sampleRateHz } = impulses[0]!;
  const chains = paths.flatMap((path) => path.chains);
  const shiftsMs = parts.map((part) => 1000 * (Math.max(...parts.map(zeroOf)) - zeroOf(part)));
  const lateMs = Math.max(...shiftsMs) + Math.max(...chains.map(({ delayMs, latencyMs }) => delayMs + latencyMs));
  const ends = impulses.map(({ samples }) =>
    Math.max(samples.length, peakIndex(samples) + RINGING_SECONDS * sampleRateHz),
  );
  const length = Math.ceil(Math.max(...ends) + (lateMs * sampleRateHz) / 1000);
  const tailSeconds = Math.max(
    RINGING_SECONDS,
    ...chains.map(({ taps, bassTaps }) => (taps?.length ?? 0) / pipelineHz + (bassTaps?.length ?? 0) / BASS_RATE_HZ),
  );
  const size = nextFastSize(length + tailSeconds * sampleRateHz);
  const spectra = impulses.map(({ samples }, k) => {
    const [spectrum, delayMs] = [fft(samples, size), shiftsMs[k]!];
    if (delayMs === 0) return spectrum;
    return multiply(spectrum, chainResponse({ delayMs }, binFrequenciesHz(size, sampleRateHz), sampleRateHz));
  });
  const responses = paths.map((path) => path.atBins(size, sampleRateHz));
  return { kind: 'impulse', sampleRateHz, samples: inverseFft(mix(spectra, responses)).slice(0, length) };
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

function measurementThrough(parts: readonly Measurement[], paths: readonly Path[], pipelineHz: number): Measurement {
  const [first, isImpulse] = [parts[0]!, tierOf(parts) === 'impulse'];
  if (parts.length === 1) {
    if (isWire(paths[0]!)) return first;
    return {
      ...first,
      response: isImpulse ? impulseThrough(parts, paths, pipelineHz) : curveThrough(first, paths[0]!),
    };
  }
  const sweptHz = parts.flatMap(({ sweptHz, response }) => sweptHz ?? coverageHz(response));
  return {
    ...first,
    name: parts.map(({ name }) => name).join(' + '),
    response: isImpulse ? impulseThrough(parts, paths, pipelineHz) : sumOfCurves(parts, paths),
    simulated: parts.some(({ simulated }) => simulated),
    timeBase: { reference: 'offset', ...first.timeBase, zeroSeconds: isImpulse ? Math.max(...parts.map(zeroOf)) : 0 },
    sweptHz: parts.some((part) => part.sweptHz) ? ([Math.min(...sweptHz), Math.max(...sweptHz)] as Range) : undefined,
  };
}

/** The inputs that reach any of these ways. */
export function inputsOf<Taps>(pipeline: Pipeline<Taps>, ways: readonly WayId[]): number[] {
  return [...pipeline.inputs.keys()].filter((input) =>
    pipeline.outputs.some(
      ({ way }, output) => ways.includes(way!) && chainsBetween(pipeline, input, output).length > 0,
    ),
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
    const wires = ways.map(() => pathOf([chainOf([])], sampleRateHz));
    let timed: readonly (readonly Measurement[])[] | undefined;

    return takesBySeat(system, ways, area).map((row, seat): PredictedSeat => {
      const raw = row.takes.map(({ measurement }) => measurement);
      const tier = tierOf(raw);
      function partsFor(wanted: Tier): readonly Measurement[] {
        if (TIERS.indexOf(tier) < TIERS.indexOf(wanted)) throw gapIn(raw, wanted);
        return raw.length === 1 ? raw : (timed ??= timedParts(system, ways, area).parts).map((part) => part[seat]!);
      }
      let known: Measurement | undefined;
      const measurement = (): Measurement => (known ??= measurementThrough(partsFor('level'), paths, sampleRateHz));
      return {
        ...row,
        tier,
        measurement,
        measured: () => measurementThrough(partsFor('level'), wires, sampleRateHz),
        level: () => toLevelCurve(measurement().response),
        complex: (frequencyHz) => pressureThrough(partsFor('complex'), paths, frequencyHz),
        impulse: () => impulseThrough(partsFor('impulse'), paths, sampleRateHz),
      };
    });
  }
  return { seats, outputPeaksDb: () => outputPeaksDb(pipeline) };
}
