// From the takes and the pipeline so far to the spectra of the bass that support is designed on.
import { withoutNoise } from '../../analyze/noise.ts';
import type { Filter } from '../../filters/band.ts';
import { preampForPeakDb } from '../../filters/peak-gain.ts';
import { interpolate } from '../../numeric/interpolate.ts';
import { clamp, indexOfMax, maxOf, mean, sumOf } from '../../numeric/statistics.ts';
import { dbToGain, dbToPower, gainToDb, powerToDb } from '../../signal/decibels.ts';
import { fft, multiply, powerOf, type Spectrum } from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import { atLowerRate } from '../../signal/resample.ts';
import { windowMean } from '../../signal/smoothing.ts';
import type { ImpulseResponse, Measurement } from '../../signal/types.ts';
import { excerpt, faded } from '../../signal/window.ts';
import { held, type BassDelaysMs } from '../../system/open.ts';
import { BASS, withRoutes, type Pipeline } from '../../system/pipeline.ts';
import { chainOf } from '../../system/preset.ts';
import { chainResponse, chainsTo, latencyMs, outputPeaksDb, pathResponse } from '../../system/response.ts';
import { takesBySeat, timedParts } from '../../system/seats.ts';
import type { ListeningArea, System } from '../../system/system.ts';
import { zeroOf } from '../../system/through.ts';
import { arrivalOf } from '../../system/time-axis.ts';
import { LEVEL_HZ } from '../align/index.ts';
import { addProduct, scaleBins } from '../fir/gain-limited/bins.ts';
import type { EqSettings } from '../options.ts';
import { BINS_HZ, passedPower, RATE_HZ, silence, SIZE } from './grid.ts';
import type { SupportSettings } from './options.ts';
import type { Supporter } from './supporters.ts';

export interface SupportProblem {
  /** With impulse responses of every way that the pipeline drives. */
  readonly system: System;
  /** After `openOutputs`, and without a preamp. */
  readonly pipeline: Pipeline;
  readonly area?: ListeningArea;
  readonly supporters: readonly Supporter[];
  readonly settings: SupportSettings;
  readonly effort: EqSettings['effort'];
  /** What an input should give at the seats, as if the loudspeakers had no roll-off and LFE no low-pass. */
  readonly targetDb: (input: number, frequencyHz: Float64Array) => Float64Array;
}

export interface BassSeat {
  readonly weight: number;
  /** By supporter, through its protective blocks. */
  readonly responses: readonly Spectrum[];
  /** By input: what the steps before give. */
  readonly before: readonly Spectrum[];
  /** By input: what the outputs that do not support give, once they are held. */
  readonly rest: readonly Spectrum[];
  /** By input: when its own loudspeaker's direct sound arrives, once it is held. */
  readonly directSeconds: readonly number[];
}

export interface BassInput {
  /** By supporter: the held path to it, up to its protective blocks. */
  readonly paths: readonly Spectrum[];
  /** The magnitude to reach at the seats. */
  readonly aim: Float64Array;
  /** The share of the target that the roll-off and the input's own low-pass leave. */
  readonly passed: Float64Array;
  /** Whether it has a main loudspeaker, unlike LFE. */
  readonly isMain: boolean;
}

export interface BassSupporter extends Supporter {
  readonly output: number;
  readonly isOnBus: boolean;
  /** The gain of its protective blocks. */
  readonly protection: Float64Array;
}

/** All spectra are on `BINS_HZ`. Each seat has its own time zero, shortly before its first sound. */
export interface Bass {
  readonly seats: readonly BassSeat[];
  readonly inputs: readonly BassInput[];
  readonly supporters: readonly BassSupporter[];
  /** By which the routes that are there are held. */
  readonly delayMs: number;
  readonly bassDelaysMs?: BassDelaysMs;
  /** The most that all inputs together may make of an output. */
  readonly mostDrive: number;
}

/** The lead takes the ringing of the low-pass that lowers the rate. */
const CUT_SECONDS = { lead: 0.04, length: 1.1, fade: 0.2 };
/** The first 3 dB bring nearly all that level can buy. No more is spent by default where that much is lost already. */
const USUAL_LOSS_DB = { more: 3, inAll: 9 };
const LOWER_END = { belowHz: 120, least: 1e-6, octaves: 1 / 2 };
const LFE_BAND_HZ = logGrid([30, 80], 6);
const MIDRANGE_HZ = logGrid(LEVEL_HZ, 6);

function spectrumOf(take: Measurement, zeroSeconds: number): Spectrum {
  const { samples, sampleRateHz } = withoutNoise(take.response as ImpulseResponse).response;
  const start = (zeroSeconds + zeroOf(take)) * sampleRateHz;
  const cut = excerpt(samples, Math.round(start), Math.round(CUT_SECONDS.length * sampleRateHz));
  const low = faded(atLowerRate({ samples: cut, sampleRateHz }, RATE_HZ), 0, Math.round(CUT_SECONDS.fade * RATE_HZ));
  const rounding = {
    gainDb: gainToDb(sampleRateHz / RATE_HZ),
    delayMs: (1000 * (Math.round(start) - start)) / sampleRateHz,
  };
  return multiply(fft(low, SIZE), chainResponse(rounding, BINS_HZ, sampleRateHz));
}

/** The whole budget, since every millisecond of lead helps. Delays that served the subwoofers may be given up for it. */
function holdMs(pipeline: Pipeline, budgetMs: number): number {
  const spareMs = pipeline.routes
    .filter(({ from, to }) => from !== BASS && to !== BASS)
    .map(({ blocks }) => chainOf(blocks.filter(({ locked, protective }) => !locked && !protective)).delayMs);
  return Math.max(inWholeSamples(budgetMs - latencyMs(pipeline), pipeline), 0 - Math.min(...spareMs));
}

/** So that no device rounds the routes away from their support. */
const inWholeSamples = (ms: number, { sampleRateHz }: Pipeline): number =>
  (1000 * Math.floor((ms * sampleRateHz) / 1000 + 1e-6)) / sampleRateHz;

/**
 * The earlier steps time the subwoofers for the evenest sum, which may put them far ahead of the direct sound. Taps set
 * their phase anew, so the mains get the whole budget and no subwoofer is left to lead.
 * @param startsMs By output, when its sound reaches the seats.
 */
function retimed(
  pipeline: Pipeline,
  budgetMs: number,
  startsMs: readonly number[],
): Pick<Bass, 'delayMs' | 'bassDelaysMs'> {
  const mains = withRoutes(pipeline, ({ from }) => from !== BASS);
  const firstMs = (part: Pipeline): number =>
    Math.min(
      ...startsMs.flatMap((ms, output) =>
        chainsTo(part, [...part.inputs.keys()], output).map((chain) => ms + chain.delayMs + chain.latencyMs),
      ),
    );
  const [delayMs, directMs] = [holdMs(mains, budgetMs), firstMs(mains)];
  if (!Number.isFinite(directMs)) return { delayMs: holdMs(pipeline, budgetMs) };
  const delays = pipeline.outputs.flatMap(({ way }, output): [string, number][] => {
    const sub = withRoutes(pipeline, ({ from, to }) => to === BASS || (from === BASS && to === output));
    const leadMs = directMs - firstMs(sub);
    const wantedMs = Math.min(delayMs + Math.max(0, leadMs), budgetMs - latencyMs(sub));
    return Number.isFinite(leadMs) ? [[way!, inWholeSamples(wantedMs, pipeline)]] : [];
  });
  return { delayMs, bassDelaysMs: Object.fromEntries(delays) };
}

/** The output that an input drives hardest in the midrange, and that gain. */
function ownOutput(pipeline: Pipeline, input: number): { output: number; gainDb: number } {
  const gainsDb = pipeline.outputs.map((_, output) =>
    powerToDb(mean(powerOf(pathResponse(pipeline, input, output, MIDRANGE_HZ)))),
  );
  return { output: indexOfMax(gainsDb), gainDb: maxOf(gainsDb) };
}

function mostDriveOf(pipeline: Pipeline, mainGainsDb: readonly number[], maxLossDb?: number): number {
  const preampDb = preampForPeakDb(Math.max(...outputPeaksDb(pipeline)));
  const lostDb = -preampDb - (mainGainsDb.length > 0 ? Math.max(...mainGainsDb) : 0);
  const lossDb = maxLossDb ?? clamp(USUAL_LOSS_DB.inAll - lostDb, 0, USUAL_LOSS_DB.more);
  // The preamp is rounded to a tenth of a decibel, and the search may end 3 % over.
  return dbToGain(lossDb - preampDb - 0.35);
}

/** Of an input without a main loudspeaker: its low-pass, and the end of the subwoofers' range. */
function upperEnd(pipeline: Pipeline, input: number, supporters: readonly BassSupporter[]): Float64Array {
  const blocks = pipeline.routes.filter(({ from }) => from === input).flatMap((route) => route.blocks);
  const filters: Filter[] = chainOf(blocks).filters.filter(({ type }) => type.startsWith('lowpass'));
  const passed = powerOf(chainResponse({ filters }, BINS_HZ, pipeline.sampleRateHz));
  const topHz = Math.max(...supporters.map(({ rangeHz }) => rangeHz[1]));
  return filters.length > 0 ? passed : BINS_HZ.map((hz) => passedPower(hz, topHz, 4));
}

/**
 * The share of the target's power that is asked for. It ends as the input does that plays deepest: support is to
 * shorten the bass, and a deeper or a steeper end would ring for longer.
 */
function lowerEnd(seats: readonly BassSeat[], targets: readonly Float64Array[]): Float64Array {
  const ends = targets.map((target, input) => {
    const powers = seats.map(({ before }) => powerOf(before[input]!));
    const shares = target.map((gain, bin) => mean(powers.map((power) => power[bin]!)) / gain ** 2);
    let highest = 0;
    return BINS_HZ.map(
      (hz) => (highest = hz > LOWER_END.belowHz ? 1 : clamp(windowMean(BINS_HZ, shares, hz, 1 / 3), highest, 1)),
    );
  });
  const deepestDb = BINS_HZ.map((_, bin) => powerToDb(Math.max(LOWER_END.least, ...ends.map((end) => end[bin]!))));
  return BINS_HZ.map((hz) => dbToPower(windowMean(BINS_HZ, deepestDb, hz, LOWER_END.octaves)));
}

/** @param mayRetime The support can make up for subwoofers that are moved in time. */
export function bassOf(
  { system, pipeline, area, settings, targetDb, ...given }: SupportProblem,
  mayRetime: boolean = false,
): Bass {
  const { outputs, sampleRateHz } = pipeline;
  const ways = outputs.map(({ way }) => way!);
  const distinctWays = [...new Set(ways)];
  const { parts } = timedParts(system, distinctWays, area);
  const partsOf = (output: number): readonly Measurement[] => parts[distinctWays.indexOf(ways[output]!)]!;
  const sharers = ways.map((way) => ways.filter((other) => other === way).length);
  const protections = outputs.map(({ blocks }) => chainResponse(chainOf(blocks), BINS_HZ, sampleRateHz));
  // Left and right that were measured as one cannot be told apart, so neither can be given a signal of its own.
  const supporters = given.supporters.flatMap((one): BassSupporter[] => {
    const output = ways.indexOf(one.way);
    if (sharers[output] !== 1) return [];
    const protection = powerOf(protections[output]!).map(Math.sqrt);
    const isOnBus = pipeline.routes.some(({ from, to }) => from === BASS && to === output);
    return [{ ...one, output, isOnBus, protection }];
  });
  const starts = outputs.map((_, output) => partsOf(output).map((take) => arrivalOf(take).startSeconds - zeroOf(take)));
  const canRetime = pipeline.routes.every(
    ({ from, to }) => from !== BASS || supporters.some(({ output }) => output === to),
  );
  const { delayMs, bassDelaysMs } =
    mayRetime && canRetime
      ? retimed(
          pipeline,
          settings.latencyMs,
          starts.map((seconds) => 1000 * mean(seconds)),
        )
      : { delayMs: holdMs(pipeline, settings.latencyMs), bassDelaysMs: undefined };
  const pathsOf = (one: Pipeline): Spectrum[][] => {
    const bare = { ...one, outputs: outputs.map((output) => ({ ...output, blocks: [] })) };
    return one.inputs.map((_, input) => outputs.map((_, output) => pathResponse(bare, input, output, BINS_HZ)));
  };
  const [pathsBefore, paths] = [pathsOf(pipeline), pathsOf(held(pipeline, delayMs, bassDelaysMs))];

  const owns = pipeline.inputs.map((_, input) => ownOutput(pipeline, input));
  const isMain = owns.map(({ output }) =>
    system.speakers.some(({ role, ways: own }) => role !== 'subwoofer' && own.some(({ id }) => id === ways[output])),
  );
  const ownDelaysSeconds = owns.map(({ output }, input) => {
    const [chain] = chainsTo(pipeline, [input], output);
    return (chain!.delayMs + chain!.latencyMs + delayMs) / 1000;
  });
  const rows = takesBySeat(system, distinctWays, area);
  const seats = rows.map(({ weight }, seat): BassSeat => {
    const takes = outputs.map((_, output) => partsOf(output)[seat]!);
    const startsSeconds = starts.map((seconds) => seconds[seat]!);
    const zeroSeconds = Math.min(...startsSeconds) - CUT_SECONDS.lead;
    const responses = takes.map((take, output) =>
      scaleBins(
        multiply(spectrumOf(take, zeroSeconds), protections[output]!),
        BINS_HZ.map(() => 1 / sharers[output]!),
      ),
    );
    const through = (all: readonly Spectrum[], counts: (output: number) => boolean): Spectrum => {
      const sum = silence();
      all.forEach((path, output) => counts(output) && addProduct(sum, path, responses[output]!));
      return sum;
    };
    const arrivals = owns.map(({ output }, input) => startsSeconds[output]! - zeroSeconds + ownDelaysSeconds[input]!);
    const ofMains = arrivals.filter((_, input) => isMain[input]);
    return {
      weight: weight / sumOf(rows.map((row) => row.weight)),
      responses: supporters.map(({ output }) => responses[output]!),
      before: pathsBefore.map((all) => through(all, () => true)),
      rest: paths.map((all) => through(all, (output) => !supporters.some((one) => one.output === output))),
      directSeconds: arrivals.map((own, input) => (isMain[input] || ofMains.length === 0 ? own : mean(ofMains))),
    };
  });

  const targets = pipeline.inputs.map((_, input) => targetDb(input, BINS_HZ.with(0, BINS_HZ[1]!)).map(dbToGain));
  const lower = lowerEnd(seats, targets);
  const inputs = targets.map((target, input): BassInput => {
    const upper = isMain[input] ? undefined : upperEnd(pipeline, input, supporters);
    const passed = lower.map((share, bin) => Math.sqrt(share * (upper?.[bin] ?? 1)));
    // Its level is that of its band, which the low-pass must not take from.
    const droopDb = upper ? mean(LFE_BAND_HZ.map((hz) => powerToDb(interpolate(BINS_HZ, upper, hz)))) : 0;
    return {
      paths: supporters.map(({ output }) => paths[input]![output]!),
      aim: target.map((gain, bin) => dbToGain(-droopDb) * gain * passed[bin]!),
      passed,
      isMain: isMain[input]!,
    };
  });
  const mainGainsDb = owns.filter((_, input) => isMain[input]).map(({ gainDb }) => gainDb);
  return {
    seats,
    inputs,
    supporters,
    delayMs,
    bassDelaysMs,
    mostDrive: mostDriveOf(pipeline, mainGainsDb, settings.maxLossDb),
  };
}
