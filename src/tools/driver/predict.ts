import { bandsLevelDb } from '../../filters/biquad.ts';
import { pathsOf, type Preset } from '../../filters/preset.ts';
import { clamp } from '../../numeric/statistics.ts';
import { dbToGain, gainToDb } from '../../signal/decibels.ts';
import { logGrid, readOff, spanOf } from '../../signal/grid.ts';
import type { Curve } from '../../signal/types.ts';
import { validate } from '../../validate.ts';
import { cleanCeiling, SERIES_ORDER, seriesReach, type Ceiling, type Limits, type Trial } from './ceiling.ts';
import { completeCurves, CURVE_IDS, type CurveId } from './curves.ts';
import {
  freeField,
  harmonicShare,
  lineShare,
  modulationShare,
  sharesAgree,
  SIDEBANDS,
  type Weight,
} from './distortion.ts';
import type { Loudspeaker } from './equations.ts';
import { integratedMotion, seriesOf, type Motion } from './motion.ts';
import { predictionOptionsSchema, type DriverPredictionOptions } from './options.ts';
import { AIR_KG_PER_M3 } from './parameters.ts';
import { completeDriver } from './sheet.ts';
import type { Tone } from './volterra/spectra.ts';

/** What lies before and after the loudspeaker. */
export interface Chain {
  /** Its preamp is left out, as the volume control makes up for it. Of several channels, the highest gain counts. */
  readonly eq?: Preset;
  /** This loudspeaker's response at the seat, without EQ. It weights each line of distortion as the room does. */
  readonly room?: Curve;
}

/** Figures come from integration. Distortion is null where the motion leaves the curves or does not repeat. */
interface Outcome {
  readonly excursionMm: number;
  /** By the series alone, or null where it is not valid or integration does not confirm it. */
  readonly seriesPercent: number | null;
  /** The setting of the voltage up to which the series is valid. */
  readonly seriesVoltsRms: number;
  /** The highest setting of the voltage that stays within the limits. */
  readonly cleanVoltsRms: number;
  readonly limitedBy: Ceiling['limitedBy'];
}

export interface TonePrediction extends Outcome {
  readonly frequencyHz: number;
  /** At 1 m in half space. */
  readonly splDb: number;
  readonly thdPercent: number | null;
  readonly secondPercent: number | null;
  readonly thirdPercent: number | null;
  /** How much more boost stays clean. */
  readonly headroomDb: number;
}

export interface PairPrediction extends Outcome {
  readonly imdPercent: number | null;
  /** Relative to the upper tone. */
  readonly sidebands: readonly { readonly frequencyHz: number; readonly levelDb: number }[];
}

export interface Behaviour {
  readonly tones: readonly TonePrediction[];
  readonly twoTones: PairPrediction;
}

export interface DriverPrediction extends Loudspeaker {
  /** The curves that were not given. With any, the results are estimates. */
  readonly assumed: readonly CurveId[];
  readonly isEstimate: boolean;
  readonly voltsRms: number;
  readonly tonesHz: readonly [number, number];
  readonly limits: Limits;
  readonly withoutEq: Behaviour;
  readonly withEq: Behaviour | null;
  readonly warnings: readonly string[];
}

const POINTS_PER_OCTAVE = 12;
/** Lower than this, a line is the integration's rounding. */
const QUIETEST_LINE_DB = -120;
const REFERENCE_PA = 20e-6;
/** An EQ's notch counts as no deeper, so that no voltage is zero or endless. */
const LEAST_GAIN_DB = -60;

function eqGain(eq: Preset, hz: number): number {
  const levelsDb = pathsOf(eq).map(
    ({ filters, sampleRateHz }) => bandsLevelDb(filters, Float64Array.of(hz), sampleRateHz)[0]!,
  );
  return dbToGain(Math.max(LEAST_GAIN_DB, ...levelsDb));
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** The measured sound over the small-signal motion. Beyond the measurement the room keeps its last gain. */
function roomWeight(room: Curve, linear: ReturnType<typeof seriesOf>): Weight {
  const known = new Map<number, number>();
  return (hz) => {
    if (!known.has(hz)) {
      const at = clamp(hz, ...spanOf(room));
      const own = freeField(at) * linear([{ frequencyHz: at, amplitude: 1 }])(1).radiatedMm(at);
      known.set(hz, (freeField(hz) * dbToGain(readOff(room, Float64Array.of(at))[0]!)) / own);
    }
    return known.get(hz)!;
  };
}

/** Excursion, distortion and the highest clean voltage of a driver in its box, for steady tones. */
export function predictDriver(
  given: DriverPredictionOptions,
  { eq, room }: Chain = {},
  onProgress?: (fraction: number) => void,
): DriverPrediction {
  const options = validate(predictionOptionsSchema, given, 'An option of the prediction');
  const { box, voltsRms, tonesHz, xmaxMm } = options;
  const { driver, warnings } = completeDriver(options.driver);
  const curves = completeCurves(options.curves, xmaxMm);
  const loudspeaker = { driver, curves, box };
  const { rangeMm } = curves;
  const excursionMm = Math.min(xmaxMm ?? rangeMm, rangeMm);
  const limits = {
    distortion: options.maxDistortionPercent / 100,
    excursionMm,
    rangeMm,
    voltsRms: options.maxVoltsRms,
  };
  const weight = room ? roomWeight(room, seriesOf(loudspeaker, 1)) : freeField;
  const series = seriesOf(loudspeaker, SERIES_ORDER);

  const trialOf = (shares: readonly Tone[], baseHz: number, distortionOf: Trial['distortionOf']): Trial => {
    const at = (volts: number): Tone[] =>
      shares.map((tone) => ({ ...tone, amplitude: Math.SQRT2 * volts * tone.amplitude }));
    return {
      series: series(at(1)),
      integrate: (volts) => integratedMotion(loudspeaker, at(volts), baseHz),
      distortionOf,
    };
  };
  const play = (
    trial: Trial,
    ceiling: Ceiling,
    validVolts: number,
    gain: number,
  ): [Outcome, Motion, (share: number) => number | null] => {
    const motion = trial.integrate(voltsRms * gain);
    const percent = (share: number): number | null =>
      motion.isSteady && motion.peakMm <= rangeMm ? 100 * share : null;
    const bySeries = trial.distortionOf(trial.series(voltsRms * gain));
    const isValid = voltsRms * gain <= validVolts && sharesAgree(bySeries, trial.distortionOf(motion));
    const outcome = {
      excursionMm: motion.peakMm,
      seriesPercent: isValid ? percent(bySeries) : null,
      seriesVoltsRms: validVolts / gain,
      cleanVoltsRms: ceiling.voltsRms / gain,
      limitedBy: ceiling.limitedBy,
    };
    return [outcome, motion, percent];
  };

  const gains = [(): number => 1, ...(eq ? [(hz: number): number => eqGain(eq, hz)] : [])];
  const tones = [...logGrid(options.rangeHz, POINTS_PER_OCTAVE)].map((hz, i, { length }) => {
    onProgress?.((0.8 * i) / length);
    const trial = trialOf([{ frequencyHz: hz, amplitude: 1 }], hz, (motion) => harmonicShare(motion, weight, hz));
    const ceiling = cleanCeiling(trial, limits);
    const validVolts = seriesReach(trial, limits);
    return gains.map((gainAt): TonePrediction => {
      const [outcome, motion, percent] = play(trial, ceiling, validVolts, gainAt(hz));
      const accelerationM3 = (2 * Math.PI * hz) ** 2 * motion.radiatedMm(hz) * driver.sdCm2 * 1e-7;
      return {
        frequencyHz: hz,
        ...outcome,
        splDb: gainToDb((AIR_KG_PER_M3 * accelerationM3) / (2 * Math.PI * Math.SQRT2 * REFERENCE_PA)),
        thdPercent: percent(trial.distortionOf(motion)),
        secondPercent: percent(lineShare(motion, weight, 2 * hz, hz)),
        thirdPercent: percent(lineShare(motion, weight, 3 * hz, hz)),
        headroomDb: gainToDb(outcome.cleanVoltsRms / voltsRms),
      };
    });
  });

  const [lowHz, highHz] = tonesHz;
  const [withoutEq, withEq = null] = gains.map((gainAt, k): Behaviour => {
    onProgress?.(0.8 + (0.2 * k) / gains.length);
    const upper = (options.upperToneShare * gainAt(highHz)) / gainAt(lowHz);
    const shares = [
      { frequencyHz: lowHz, amplitude: 1 },
      { frequencyHz: highHz, amplitude: upper },
    ];
    const trial = trialOf(shares, commonDivisor(lowHz, highHz), (motion) =>
      modulationShare(motion, weight, lowHz, highHz),
    );
    // The lower tone's own harmonics count too, and the amplifier has to carry the peaks of both.
    const worst = (motion: Motion): number =>
      Math.max(trial.distortionOf(motion), harmonicShare(motion, weight, lowHz, highHz));
    const ceiling = cleanCeiling(
      { ...trial, distortionOf: worst },
      { ...limits, voltsRms: limits.voltsRms / (1 + upper) },
    );
    const [outcome, motion, percent] = play(trial, ceiling, seriesReach(trial, limits), gainAt(lowHz));
    const imdPercent = percent(trial.distortionOf(motion));
    const sidebands = (imdPercent === null ? [] : SIDEBANDS.map((n) => highHz + n * lowHz)).map((frequencyHz) => ({
      frequencyHz,
      levelDb: Math.max(QUIETEST_LINE_DB, gainToDb(lineShare(motion, weight, frequencyHz, highHz))),
    }));
    return { tones: tones.map((both) => both[k]!), twoTones: { ...outcome, imdPercent, sidebands } };
  });

  const assumed = CURVE_IDS.filter((id) => !options.curves[id]);
  const isEstimate = assumed.length > 0;
  return { ...loudspeaker, assumed, isEstimate, voltsRms, tonesHz, limits, withoutEq: withoutEq!, withEq, warnings };
}
