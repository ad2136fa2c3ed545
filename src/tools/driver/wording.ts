// What a fit and a prediction mean, in sentences.
import { runsOf } from '../../signal/log-filters.ts';
import { formatDb, formatHz, listOf } from '../../wording.ts';
import { CURVE_NAMES } from './curves.ts';
import type { Box } from './parameters.ts';
import type { Behaviour, DriverPrediction, TonePrediction } from './predict.ts';
import type { ThieleSmallFit } from './thiele-small.ts';

export function threeDigits(value: number): string {
  return String(Number(value.toPrecision(3)));
}

export function voltsInWords(volts: number): string {
  return `${threeDigits(volts)} V`;
}

export function boxInWords(box: Box | undefined): string {
  if (!box) return 'no box';
  return `${threeDigits(box.litres)} l ${box.tuningHz ? `vented at ${formatHz(box.tuningHz)}` : 'sealed'}`;
}

export function fitInWords({ fits, mounting }: Pick<ThieleSmallFit, 'fits' | 'mounting'>): string {
  const { miss, rangeHz, circuit } = fits[0]!;
  const place = circuit.vent
    ? `in a vented box, tuned to ${formatHz(circuit.vent.tuningHz)} with a QL of ${circuit.vent.ql.toPrecision(2)}`
    : mounting === 'sealed'
      ? 'in a sealed box, whose air is taken out of the parameters'
      : 'in free air';
  return `Fitted as a driver ${place}. The model is within ${(100 * miss).toFixed(1)} % RMS of the impedance from ${rangeHz.map(formatHz).join(' to ')}.`;
}

function where(tones: readonly TonePrediction[], holds: (tone: TonePrediction) => boolean): string {
  const runs = runsOf(tones.length, (i) => holds(tones[i]!)).map(([first, last]) => {
    const [low, high] = [first, last].map((i) => formatHz(tones[i]!.frequencyHz));
    return first === last ? `at ${low}` : `from ${low} to ${high}`;
  });
  return listOf(runs);
}

function verdictOn({ tones }: Behaviour, { voltsRms, limits }: DriverPrediction): string {
  const weakest = tones.reduce((least, tone) => (tone.headroomDb < least.headroomDb ? tone : least));
  const cause = {
    distortion: `distortion reaches ${threeDigits(100 * limits.distortion)} %`,
    excursion: `the cone moves ${threeDigits(limits.excursionMm)} mm`,
    amplifier: 'the amplifier is at its limit',
  }[weakest.limitedBy];
  const limit = `at ${formatHz(weakest.frequencyHz)} ${cause} at ${voltsInWords(weakest.cleanVoltsRms)}`;
  return weakest.headroomDb >= 0
    ? `${voltsInWords(voltsRms)} is clean throughout, with at least ${formatDb(weakest.headroomDb)} to spare: ${limit}.`
    : `${voltsInWords(voltsRms)} is too much ${where(tones, ({ headroomDb }) => headroomDb < 0)}, by up to ${formatDb(-weakest.headroomDb)}: ${limit}.`;
}

function pairInWords({ twoTones: { imdPercent, cleanVoltsRms } }: Behaviour): string {
  const distortion =
    imdPercent === null
      ? 'beyond the model'
      : `${imdPercent < 0.01 ? 'under 0.01' : imdPercent.toFixed(imdPercent < 1 ? 2 : 1)} % intermodulation`;
  return `${distortion}, and clean up to ${voltsInWords(cleanVoltsRms)}`;
}

/** Nothing where there are none worth naming. */
export function sidebandsInWords({ twoTones }: Behaviour): string[] {
  const lines = twoTones.sidebands
    .filter(({ levelDb }) => levelDb > -100)
    .map(({ frequencyHz, levelDb }) => `${formatDb(levelDb)} at ${frequencyHz} Hz`);
  return lines.length > 0 ? [`Sidebands, against the upper tone: ${listOf(lines)}.`] : [];
}

export function findingsOf(prediction: DriverPrediction): string[] {
  const { withoutEq, withEq, tonesHz } = prediction;
  return [
    `Without EQ, ${verdictOn(withoutEq, prediction)}`,
    ...(withEq ? [`With EQ, ${verdictOn(withEq, prediction)}`] : []),
    `${tonesHz.map(formatHz).join(' and ')} together: ${pairInWords(withoutEq)}.${withEq ? ` With EQ: ${pairInWords(withEq)}.` : ''}`,
  ];
}

/** How far to trust it. */
export function caveatsOf({ assumed, withoutEq, withEq, curves }: DriverPrediction): string[] {
  const { tones } = withEq ?? withoutEq;
  const beyond = where(tones, ({ thdPercent }) => thdPercent === null);
  const unsummed = where(tones, ({ thdPercent, seriesPercent }) => thdPercent !== null && seriesPercent === null);
  const lead = withEq ? 'With EQ, the' : 'The';
  return [
    assumed.length > 0 &&
      `These are estimates: ${listOf(assumed.map((id) => CURVE_NAMES[id]))} ${assumed.length > 1 ? 'are' : 'is'} assumed, not measured.`,
    beyond &&
      `${lead} cone leaves the ±${threeDigits(curves.rangeMm)} mm that the curves cover, or does not settle, ${beyond}. No distortion is given there, and the excursion is rough.`,
    unsummed && `${lead} Volterra series is not valid ${unsummed}. The figures there rest on integration alone.`,
  ].filter((caveat): caveat is string => Boolean(caveat));
}
