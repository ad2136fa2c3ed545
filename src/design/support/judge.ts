// What a design gives at a seat, against what the steps before gave there.
import { bassFigures, type BassBandFigures, type BassFigures } from '../../analyze/bass-figures.ts';
import { mean, rms, roundTo, sumOf } from '../../numeric/statistics.ts';
import { dbToPower, powerToDb } from '../../signal/decibels.ts';
import { inverseFft, multiply, powerOf, type Spectrum } from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import { windowMean } from '../../signal/smoothing.ts';
import { addProduct, copyOf } from '../fir/gain-limited/bins.ts';
import { AHEAD_FROM, BINS_HZ, causal, passedPower, RATE_HZ, silence } from './grid.ts';
import { SUPPORT_HZ } from './options.ts';
import type { Bass, BassSeat } from './problem.ts';
import type { SeatFigures } from './report.ts';

/** By input and then by supporter, on `BINS_HZ`. */
export type SupportPaths = readonly (readonly Spectrum[])[];

export interface Heard extends BassFigures {
  /** From the target, in twelfths of an octave. */
  readonly errorsDb: Float64Array;
  /** The energy that leads the direct sound, and its share of the whole. */
  readonly earlyDb: number;
  readonly preEchoDb: number;
  readonly bass: Spectrum;
}

/** One input at one seat. */
export interface Comparison {
  readonly input: number;
  readonly seat: BassSeat;
  readonly before: Heard;
  readonly after: Heard;
  /** The energy ahead of the direct sound without support or subwoofers. It is the takes' own, such as their noise. */
  readonly floorDb: number;
}

const JUDGED_HZ = logGrid([25, SUPPORT_HZ[1]], 24);
/** Where the roll-off or a low-pass leaves less of the target than this, nothing is asked of the level. */
const LEAST_PASSED = 0.5;
/** Sound that leads the direct sound by less is masked by it. */
const MASKED_SECONDS = 0.005;
/** By bin, the power that is heard as bass. */
export const BASS_SHARES = BINS_HZ.map((hz) => passedPower(hz, 1.1 * SUPPORT_HZ[1], 12));
export const BASS_FILTER = causal(BASS_SHARES.map(Math.sqrt));
const FILTER_SECONDS = -Math.atan2(BASS_FILTER.im[1]!, BASS_FILTER.re[1]!) / (2 * Math.PI * BINS_HZ[1]!);

/** Behind that filter, up to when the bass counts as pre-echo. */
export const earlyEndSeconds = (directSeconds: number): number => directSeconds - MASKED_SECONDS + FILTER_SECONDS;

/** The bass alone, and how much of it leads the direct sound. */
function leadOf(
  pressure: Spectrum,
  directSeconds: number,
): Pick<Heard, 'bass' | 'earlyDb' | 'preEchoDb'> & { samples: Float64Array } {
  const bass = multiply(pressure, BASS_FILTER);
  const samples = inverseFft(bass).subarray(0, AHEAD_FROM);
  const energies = samples.map((value) => value * value);
  const early = sumOf(energies.subarray(0, Math.ceil(earlyEndSeconds(directSeconds) * RATE_HZ)));
  return { bass, samples, earlyDb: powerToDb(early), preEchoDb: powerToDb(early / sumOf(energies)) };
}

function heardOf(pressure: Spectrum, { aim, passed }: Bass['inputs'][number], directSeconds: number): Heard {
  const [power, aimed] = [powerOf(pressure), aim.map((gain) => gain * gain)];
  const at = (values: Float64Array, hz: number): number => windowMean(BINS_HZ, values, hz, 1 / 12);
  const errorsDb = JUDGED_HZ.filter((hz) => at(passed, hz) > LEAST_PASSED).map((hz) =>
    powerToDb(at(power, hz) / at(aimed, hz)),
  );
  const { samples, ...lead } = leadOf(pressure, directSeconds);
  return { ...bassFigures({ samples, sampleRateHz: RATE_HZ }), ...lead, errorsDb };
}

const heardBefore = new WeakMap<BassSeat, Pick<Comparison, 'before' | 'floorDb'>[]>();

function pressureAt({ rest, responses }: BassSeat, input: number, ...all: (readonly Spectrum[])[]): Spectrum {
  const pressure = copyOf(rest[input]!);
  for (const paths of all) paths.forEach((path, k) => addProduct(pressure, path, responses[k]!));
  return pressure;
}

function heardWithout({ inputs, supporters, delayMs }: Bass, seat: BassSeat): Pick<Comparison, 'before' | 'floorDb'>[] {
  return inputs.map((one, input) => {
    const directSeconds = seat.directSeconds[input]!;
    // The pre-echo that support inherits is that of the routes as they are held.
    const { earlyDb, preEchoDb } = leadOf(pressureAt(seat, input, one.paths), directSeconds);
    const ofMains = one.paths.map((path, k) => (supporters[k]!.isOnBus ? silence() : path));
    return {
      before: { ...heardOf(seat.before[input]!, one, directSeconds - delayMs / 1000), earlyDb, preEchoDb },
      floorDb: leadOf(pressureAt(seat, input, ofMains), directSeconds).earlyDb,
    };
  });
}

export function compare(bass: Bass, support: SupportPaths, seats: readonly BassSeat[] = bass.seats): Comparison[] {
  return seats.flatMap((seat) => {
    if (!heardBefore.has(seat)) heardBefore.set(seat, heardWithout(bass, seat));
    return bass.inputs.map((one, input) => ({
      input,
      seat,
      ...heardBefore.get(seat)![input]!,
      after: heardOf(pressureAt(seat, input, one.paths, support[input]!), one, seat.directSeconds[input]!),
    }));
  });
}

export function figuresOver(heard: readonly Heard[]): SeatFigures {
  return {
    errorDb: roundTo(rms(heard.map(({ errorsDb }) => rms(errorsDb) || 0)), 2),
    lateDb: roundTo(powerToDb(mean(heard.map(({ lateDb }) => dbToPower(lateDb)))), 2),
    earlyDecaySeconds: roundTo(mean(heard.map(({ earlyDecaySeconds }) => earlyDecaySeconds)), 3),
  };
}

/** A decay must change by 5 % to be heard. The backward integral falls in steps of half a cycle, which blurs it further. */
const SAME = { share: 0.05, cycles: 0.5 };
/** Where bandwidth times decay time is less, it is mostly the band's filter that is seen to ring. */
const LEAST_BANDWIDTH_TIME = 8;
/** A band that lies this far below the input's loudest is not heard to ring. */
const UNHEARD_DB = 20;

/** The most that a band may take to fall by 10 and by 20 dB. */
export function allowedSeconds({ frequencyHz, earlyDecaySeconds, ringSeconds }: BassBandFigures): [number, number] {
  const shortestSeconds = LEAST_BANDWIDTH_TIME / (frequencyHz / Math.SQRT2);
  const allowed = (seconds: number, leastSeconds: number): number =>
    Math.max((1 + SAME.share) * seconds, seconds + SAME.cycles / frequencyHz, leastSeconds);
  return [allowed(earlyDecaySeconds / 6, shortestSeconds / 6), allowed(ringSeconds, shortestSeconds / 3)];
}

/** The bands, by their index, that take more than this share of the time that they may. */
export function longerBands({ before, after }: Comparison, share: number = 1): number[] {
  const loudestDb = Math.max(...after.bands.map(({ levelDb }) => levelDb));
  return after.bands.flatMap(({ levelDb, ringSeconds, earlyDecaySeconds }, band) => {
    const [to10, to20] = allowedSeconds(before.bands[band]!);
    const rings = earlyDecaySeconds / 6 > share * to10 || ringSeconds > share * to20;
    return rings && levelDb > loudestDb - UNHEARD_DB ? band : [];
  });
}

/**
 * What leads without any support, as noise in a take may, need only grow no larger. That goes by its energy as well
 * as by its share, since the whole falls when the ringing goes.
 */
export const preEchoOverDb = ({ before, after }: Comparison, budgetDb: number): number =>
  Math.min(after.preEchoDb - Math.max(budgetDb, before.preEchoDb), after.earlyDb - before.earlyDb);

/** The same without excuse for a subwoofer that led before, since taps can take that back. */
export const leadOverDb = ({ after, floorDb }: Comparison, budgetDb: number): number =>
  Math.min(after.preEchoDb - budgetDb, after.earlyDb - floorDb);

/** One dB of level error counts as much as this many dB of late sound. */
const LATE_DB_PER_ERROR_DB = 5;

/** Above 0 support is the better, in dB of late sound. */
export function advantageDb(comparisons: readonly Comparison[]): number {
  const [before, after] = (['before', 'after'] as const).map((side) =>
    figuresOver(comparisons.map((one) => one[side])),
  );
  return before!.lateDb - after!.lateDb + LATE_DB_PER_ERROR_DB * (before!.errorDb - after!.errorDb);
}
