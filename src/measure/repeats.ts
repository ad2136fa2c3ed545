import { badOption, EvenroomError } from '../errors.ts';
import { mean } from '../numeric/statistics.ts';
import { dbToPower, powerToDb } from '../signal/decibels.ts';
import { binFrequenciesHz, fft, nextPowerOfTwo } from '../signal/fft.ts';
import { delayed } from '../signal/resample.ts';
import { isWorthRepeating } from './faults.ts';
import { lagBetween } from './markers.ts';
import { isInRange, MOST_SNR_DB, octavePowers, type NoiseBand } from './noise-bands.ts';
import { mixDown } from './playback.ts';
import { warningsAbout } from './quality.ts';
import type { Take } from './take.ts';

/** Higher up, moving air alone makes two sweeps differ. */
const HIGHEST_COMPARED_HZ = 4000;
/** A difference this far down moves the level by 0.9 dB at most. */
const LEAST_AGREEMENT_DB = 20;

function comparedBands({ bands }: Take): NoiseBand[] {
  const inRange = bands.filter((band) => isInRange(band, bands));
  const bestSnrDb = Math.max(...inRange.map(({ snrDb }) => snrDb));
  const clear = inRange.filter(({ snrDb }) => snrDb >= Math.min(15, bestSnrDb - 3));
  return clear.filter(({ frequencyHz }, i) => i === 0 || frequencyHz <= HIGHEST_COMPARED_HZ);
}

interface Comparison {
  /** The other take's response, moved onto the first's. */
  readonly samples: Float64Array;
  readonly zeroSeconds: number;
  readonly repeatabilityDb: number;
  /** They differ by no more than their noise explains, or by too little to matter. */
  readonly agrees: boolean;
}

/** Each take is cut at its own peak, so they are aligned by their phase before they are compared. */
function compare(first: Take, other: Take): Comparison {
  const { samples: own, sampleRateHz } = first.impulse;
  const size = nextPowerOfTwo(own.length);
  const bands = comparedBands(first);
  const trust = binFrequenciesHz(size, sampleRateHz).map((hz) =>
    bands.some(({ frequencyHz }) => Math.abs(Math.log2(hz / frequencyHz)) <= 0.5) ? 1 : 0,
  );
  const lag = lagBetween(fft(other.impulse.samples, size), fft(own, size), trust).samples;
  const samples = delayed(other.impulse.samples, -lag, own.length);
  const differences = octavePowers({ sampleRateHz, samples: samples.map((value, n) => value - own[n]!) }, bands);
  const total = mean(bands.map(({ levelDb }) => dbToPower(levelDb)));
  return {
    samples,
    zeroSeconds: other.zeroSeconds - lag / sampleRateHz,
    repeatabilityDb: Math.min(MOST_SNR_DB, powerToDb(total) - powerToDb(mean(differences))),
    agrees: bands.every(
      ({ levelDb, snrDb }, i) => levelDb - powerToDb(differences[i]!) > Math.min(LEAST_AGREEMENT_DB, snrDb - 13),
    ),
  };
}

function unrepeatableError(): EvenroomError {
  return new EvenroomError(
    'disturbed',
    'The repeated sweeps do not agree: the microphone, a person or the volume moved. Keep still and measure again.',
  );
}

/**
 * The mean of repeated sweeps, which has 3 dB less noise for each doubling of their number.
 * @throws EvenroomError if they are not takes of the same thing.
 */
export function averageTakes([first, ...others]: readonly Take[]): Take {
  if (!first) throw badOption('There is nothing to average. Give at least one take.');
  if (others.length === 0) return first;
  const compared = others.map((other) => compare(first, other));
  if (!compared.every(({ agrees }) => agrees)) throw unrepeatableError();
  const takes = [first, ...others];
  const meanOf = (figure: (take: Take) => number): number => mean(takes.map(figure));
  const snrOfMean = (snrDb: (take: Take) => number): number =>
    Math.min(MOST_SNR_DB, -powerToDb(meanOf((take) => dbToPower(-snrDb(take))) / takes.length));
  const average = {
    ...first,
    impulse: { ...first.impulse, samples: mixDown([first.impulse, ...compared]).map((sum) => sum / takes.length) },
    zeroSeconds: mean([first, ...compared].map(({ zeroSeconds }) => zeroSeconds)),
    snrDb: snrOfMean(({ snrDb }) => snrDb),
    bands: first.bands.map((band, i) => ({ ...band, snrDb: snrOfMean(({ bands }) => bands[i]!.snrDb) })),
    peakDbfs: Math.max(...takes.map(({ peakDbfs }) => peakDbfs)),
    repeatabilityDb: Math.min(...compared.map(({ repeatabilityDb }) => repeatabilityDb)),
    driftPpm: meanOf(({ driftPpm }) => driftPpm),
  };
  return { ...average, warnings: warningsAbout(average) };
}

/**
 * Asks for takes until `wanted` of them agree, at most `tries` times. A spoiled or odd one costs only itself.
 * @throws EvenroomError with the latest reason, as soon as the tries that are left cannot be enough.
 */
export async function collectTakes<Entry extends { readonly take: Take }>(
  next: (keptCount: number) => Promise<Entry>,
  wanted: number,
  tries: number,
): Promise<Entry[]> {
  // The first take may be the odd one, so every take may start a group of its own.
  const groups: Entry[][] = [];
  let largest: Entry[] = [];
  for (let left = tries - 1; largest.length < wanted; left--) {
    let reason = unrepeatableError();
    try {
      const entry = await next(largest.length);
      let group = groups.find(([first]) => compare(first!.take, entry.take).agrees);
      if (!group) groups.push((group = []));
      group.push(entry);
      if (group.length > largest.length) largest = group;
    } catch (error) {
      if (!isWorthRepeating(error)) throw error;
      reason = error;
    }
    if (largest.length + left < wanted) throw reason;
  }
  return largest;
}
