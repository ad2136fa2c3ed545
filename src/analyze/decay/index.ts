// The room-acoustic figures of ISO 3382-1, annex A.
import { EvenroomError } from '../../errors.ts';
import { clamp, peakOf, sumOf } from '../../numeric/statistics.ts';
import { dbToGain, dbToPower, powerToDb } from '../../signal/decibels.ts';
import { fft, nextFastSize } from '../../signal/fft.ts';
import type { ImpulseResponse, Range } from '../../signal/types.ts';
import { bandEnergy, bandEnvelope, envelopeOf, frequencyBands, type BandWidth, type EnergyEnvelope } from './bands.ts';
import { decayCurve, fitDecay, noiseFloor, type DecayCurve } from './fit.ts';

export const DECAY_FIGURES = {
  edtSeconds: { label: 'EDT', unit: 's', decimals: 2 },
  t20Seconds: { label: 'T20', unit: 's', decimals: 2 },
  t30Seconds: { label: 'T30', unit: 's', decimals: 2 },
  c50Db: { label: 'C50', unit: 'dB', decimals: 1 },
  c80Db: { label: 'C80', unit: 'dB', decimals: 1 },
  d50Percent: { label: 'D50', unit: '%', decimals: 0 },
  centreTimeMs: { label: 'Centre time', unit: 'ms', decimals: 0 },
} as const;
export type DecayFigure = keyof typeof DECAY_FIGURES;
export const DECAY_FIGURE_IDS = Object.keys(DECAY_FIGURES) as DecayFigure[];

/** Why a figure is withheld. */
export const WITHHOLDING_REASONS = {
  noise: 'The decay sinks into the noise too early. Measure louder, with a longer sweep, or when it is quieter.',
  'too-short': 'The response ends before the sound has died away. Measure or export a longer one.',
  'no-signal': 'The loudspeaker plays next to nothing in this band. Measure one that does.',
  'too-fast':
    'The decay is too fast to resolve in this band. Use wider bands, or measure further from the loudspeaker.',
  'not-straight': 'The decay is too far from a straight line for one figure. Look at the decay curve or the waterfall.',
} as const;
export type WithholdingReason = keyof typeof WITHHOLDING_REASONS;

/** A figure is null where it is withheld. */
export interface BandFigures extends Readonly<Record<DecayFigure, number | null>> {
  /** The band's nominal centre, or null for the unfiltered response. */
  readonly frequencyHz: number | null;
  /** How far the decay can be followed. */
  readonly rangeDb: number;
  readonly withheld: Readonly<Partial<Record<DecayFigure, WithholdingReason>>>;
}

export interface BandDecay {
  readonly figures: BandFigures;
  /** From the sound's arrival. Undefined where nothing decays. */
  readonly curve?: DecayCurve;
}

/** One band of a response, from the sound's arrival on. */
interface BandSignal {
  readonly frequencyHz: number | null;
  readonly widthHz: number;
  readonly backward: EnergyEnvelope;
  readonly centred: EnergyEnvelope;
  /** What the centred filter spreads to before the arrival, the latest step first. */
  readonly before: Float64Array;
  /** Energy in the first 50 ms and 80 ms. */
  readonly early: readonly [number, number];
  /** Energy after those, with the noise. */
  readonly late: readonly [number, number];
}

const SPLIT_SECONDS = [0.05, 0.08] as const;
const SHORTEST_SECONDS = 0.1;
const LONGEST_SECONDS = 20;
/** Room for the narrowest filter to ring out in, so that it does not wrap around into the tail. */
const RINGING_SECONDS = 0.5;
/** The noise must lie this far below the end of a fit (ISO 3382-1, 5.3.3). */
const MARGIN_DB = 10;
/** The least product of bandwidth and decay time (ISO 3382-2, 7.3). A centre time is a 14th of a decay time. */
const LEAST_CYCLES = { backward: 4, centred: 16, centreTime: 4 / 14 };
const FIT_START_DB = -5;
const MOST_NONLINEARITY = 0.1;

type Outcome = number | WithholdingReason;

/** Where the response first comes within 20 dB of its peak (ISO 3382-1, A.3.4). */
function arrivalIndex(samples: Float64Array): number {
  const threshold = dbToGain(-20) * peakOf(samples);
  return samples.findIndex((value) => Math.abs(value) >= threshold);
}

function figuresOf(frequencyHz: number | null, rangeDb: number, outcomeOf: (id: DecayFigure) => Outcome): BandFigures {
  const outcomes = DECAY_FIGURE_IDS.map((id) => [id, outcomeOf(id)] as const);
  const values = Object.fromEntries(
    outcomes.map(([id, outcome]) => [id, typeof outcome === 'number' ? outcome : null]),
  );
  return {
    frequencyHz,
    ...(values as Record<DecayFigure, number | null>),
    rangeDb,
    withheld: Object.fromEntries(outcomes.filter(([, outcome]) => typeof outcome === 'string')),
  };
}

/**
 * The backward filter moves some energy to before the arrival. It counts towards the 0 dB of the curve, but only so
 * far that a fit starts after the arrival, where the filter leaves a decay as it is.
 */
function backwardCurve(envelope: EnergyEnvelope, centred: DecayCurve): DecayCurve {
  const floor = noiseFloor(envelope) ?? centred;
  const { total } = decayCurve(envelope, floor);
  return decayCurve(envelope, floor, clamp(centred.total - total, 0, (dbToPower(-FIT_START_DB) - 1) * total));
}

function bandDecay(signal: BandSignal): BandDecay {
  const { frequencyHz, widthHz, before } = signal;
  const floor = noiseFloor(signal.centred);
  if (!floor) return { figures: figuresOf(frequencyHz, 0, () => 'noise') };
  const { stepSeconds } = signal.centred;
  const centred = decayCurve(signal.centred, floor, sumOf(before));
  const curves = { centred, backward: backwardCurve(signal.backward, centred) };
  const { total, rangeDb, levelDb } = curves.centred;
  const allNoise = floor.noise * floor.length + sumOf(signal.centred.energy.subarray(floor.length)) - floor.remainder;
  const lack = floor.isCutShort ? 'too-short' : 'noise';

  function decaySeconds(filter: keyof typeof curves, levelsDb: Range): Outcome {
    if (!(curves[filter].rangeDb >= MARGIN_DB - levelsDb[0])) return lack;
    const fit = fitDecay(curves[filter], levelsDb);
    if (!fit || fit.seconds * widthHz < LEAST_CYCLES[filter]) return 'too-fast';
    // A strong direct sound bends the first 10 dB, and EDT is meant to show that.
    return filter === 'backward' && fit.nonlinearity > MOST_NONLINEARITY ? 'not-straight' : fit.seconds;
  }

  /** Early over late energy, without the noise. The late part must stand clear of the tail that is only guessed. */
  function clarity(split: 0 | 1, express: (ratio: number) => number): Outcome {
    const earlyNoise = (floor!.noise * SPLIT_SECONDS[split]) / stepSeconds;
    const late = signal.late[split] - (allNoise - earlyNoise);
    const isClear = late > dbToPower(MARGIN_DB) * floor!.remainder && signal.early[split] > earlyNoise;
    return isClear && rangeDb >= 2 * MARGIN_DB ? express((signal.early[split] - earlyNoise) / late) : lack;
  }

  /** The first moment of the energy is the area under the decay curve, less that before the arrival. */
  function centreTimeMs(): Outcome {
    if (!(rangeDb >= 2 * MARGIN_DB)) return lack;
    const after = levelDb.reduce((sum, db) => sum + dbToPower(db), -dbToPower(levelDb[0]!) / 2);
    const beyond = (floor!.remainder / total) * after;
    const moment = before.reduce((sum, energy, i) => sum + (i + 0.5) * energy, 0) / total;
    const seconds = stepSeconds * (after + beyond - moment);
    return seconds * widthHz < LEAST_CYCLES.centreTime ? 'too-fast' : 1000 * seconds;
  }

  const outcomes: Record<DecayFigure, Outcome> = {
    edtSeconds: decaySeconds('centred', [-10, 0]),
    t20Seconds: decaySeconds('backward', [FIT_START_DB - 20, FIT_START_DB]),
    t30Seconds: decaySeconds('backward', [FIT_START_DB - 30, FIT_START_DB]),
    c50Db: clarity(0, powerToDb),
    c80Db: clarity(1, powerToDb),
    d50Percent: clarity(0, (ratio) => (100 * ratio) / (1 + ratio)),
    centreTimeMs: centreTimeMs(),
  };
  return {
    figures: figuresOf(frequencyHz, curves.backward.rangeDb, (id) => outcomes[id]),
    curve: curves.backward,
  };
}

/** From the arrival to the last sample that is not padding. */
function soundingPart({ samples, sampleRateHz }: ImpulseResponse): Float64Array {
  const arrival = arrivalIndex(samples);
  const end = Math.min(samples.findLastIndex((value) => value !== 0) + 1, arrival + LONGEST_SECONDS * sampleRateHz);
  if (end - arrival >= SHORTEST_SECONDS * sampleRateHz) return samples.subarray(arrival, end);
  throw new EvenroomError(
    'bad-file',
    `The response lasts only ${Math.round((1000 * (end - arrival)) / sampleRateHz)} ms after the sound arrives, ` +
      'which shows no decay. Measure or export at least half a second of it, without a window.',
  );
}

/**
 * The decay of each band, and last that of the unfiltered response.
 * @throws EvenroomError if the response is too short for any figure.
 */
export function roomDecay(impulse: ImpulseResponse, width: BandWidth = 'octave'): BandDecay[] {
  const { sampleRateHz } = impulse;
  const sound = soundingPart(impulse);
  const size = nextFastSize(sound.length + RINGING_SECONDS * sampleRateHz);
  const spectrum = fft(sound, size);
  // Early and late sound are parted before they are filtered, so that no filter smears them (ISO 3382-1, A.3.4).
  const splits = SPLIT_SECONDS.map((seconds) => Math.round(seconds * sampleRateHz));
  const earlyParts = splits.map((split) => sound.subarray(0, split));
  const lateParts = splits.map((split) => sound.subarray(split));
  const [earlySpectra, lateSpectra] = [earlyParts, lateParts].map((parts) =>
    parts.map((part) => fft(part, Math.min(size, nextFastSize(part.length + RINGING_SECONDS * sampleRateHz)))),
  );
  const pair = <Part>(parts: Part[], energyOf: (part: Part) => number): [number, number] => [
    energyOf(parts[0]!),
    energyOf(parts[1]!),
  ];
  const sounding = ({ stepSeconds, energy }: EnergyEnvelope): EnergyEnvelope => ({
    stepSeconds,
    energy: energy.subarray(0, Math.floor(sound.length / sampleRateHz / stepSeconds)),
  });

  const bands = frequencyBands(width, sampleRateHz).map((band): BandDecay => {
    const { passed, inside } = bandEnergy(spectrum, sampleRateHz, band);
    if (!(inside > passed / 4)) return { figures: figuresOf(band.nominalHz, 0, () => 'no-signal') };
    const centred = bandEnvelope(spectrum, sampleRateHz, band, 'centred');
    return bandDecay({
      frequencyHz: band.nominalHz,
      widthHz: band.highHz - band.lowHz,
      backward: sounding(bandEnvelope(spectrum, sampleRateHz, band, 'backward')),
      centred: sounding(centred),
      before: centred.energy.slice(-Math.floor(RINGING_SECONDS / 2 / centred.stepSeconds)).reverse(),
      early: pair(earlySpectra!, (part) => bandEnergy(part, sampleRateHz, band).passed),
      late: pair(lateSpectra!, (part) => bandEnergy(part, sampleRateHz, band).passed),
    });
  });

  const envelope = envelopeOf(sound, sampleRateHz);
  const energyOf = (part: Float64Array): number => part.reduce((sum, value) => sum + value * value, 0);
  const unfiltered = bandDecay({
    frequencyHz: null,
    widthHz: sampleRateHz / 2,
    backward: envelope,
    centred: envelope,
    before: new Float64Array(),
    early: pair(earlyParts, energyOf),
    late: pair(lateParts, energyOf),
  });
  return [...bands, unfiltered];
}

/** The reasons that occur in a table of figures, each once. */
export function reasonsIn(rows: readonly BandFigures[]): WithholdingReason[] {
  return [...new Set(rows.flatMap(({ withheld }) => Object.values(withheld)))];
}
