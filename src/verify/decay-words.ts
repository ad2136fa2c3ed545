import { LATE_SECONDS } from '../analyze/bass-figures.ts';
import type { DecayFigures } from './decay.ts';

/** Noise this far below the late energy changes it by 1 dB. */
const LATE_MARGIN_DB = 6;
/** The early decay is read down to −11 dB, and the noise must lie 10 dB below that. */
const EARLY_NOISE_DB = -21;

/** Which of the measured figures noise has made too long, so that they are only bounds. */
export function hiddenByNoise({ measured, noiseDb }: DecayFigures): { isLate: boolean; isEarly: boolean } {
  return { isLate: measured.lateDb < noiseDb + LATE_MARGIN_DB, isEarly: noiseDb > EARLY_NOISE_DB };
}

export function decaySentence(decay: DecayFigures): string {
  const { before, predicted, measured, noiseDb } = decay;
  const { isLate, isEarly } = hiddenByNoise(decay);
  const [beforeMs, predictedMs, measuredMs] = [before, predicted, measured].map(({ earlyDecaySeconds }) =>
    Math.round(1000 * earlyDecaySeconds),
  );
  const [beforeDb, predictedDb, measuredDb] = [before, predicted, measured].map(({ lateDb }) => Math.round(-lateDb));
  const early = isEarly
    ? "Noise hides the bass's early decay time."
    : `The bass's early decay time measures ${measuredMs} ms (predicted ${predictedMs}, before ${beforeMs}).`;
  const late = `What arrives after ${1000 * LATE_SECONDS} ms is ${isLate ? 'at least ' : ''}${measuredDb} dB under the whole (predicted ${predictedDb}, before ${beforeDb}).`;
  const noise = `The noise lies ${Math.round(-noiseDb)} dB under the whole. A louder or longer sweep shows more.`;
  return [early, late, ...(isLate || isEarly ? [noise] : [])].join(' ');
}
