// A measurement of all parts playing at once checks the prediction, and tells how far apart two parts are in time.
import { curveOf } from '../../analyze/needs.ts';
import { badOption } from '../../errors.ts';
import { indexOfMax, rms } from '../../numeric/statistics.ts';
import { multiply, type Spectrum } from '../../signal/fft.ts';
import { overlapOf, spanOf, within } from '../../signal/grid.ts';
import { smoothedLevelDb } from '../../signal/response.ts';
import type { TimeWindow } from '../../signal/time-window.ts';
import type { Measurement, Range } from '../../signal/types.ts';
import { formatDb, formatHz } from '../../wording.ts';
import { seatPressures } from '../subs/room.ts';
import { smoothedDb } from './sound.ts';

export interface Offset {
  /** How much later the lower part arrives than its file says, against the upper part. */
  readonly offsetMs: number;
  /** Its polarity in the sum is the opposite of that in its file. */
  readonly opposed: boolean;
}

export interface TogetherCheck extends Offset {
  readonly matches: boolean;
  /** The rms distance of the measured sum from the predicted one. */
  readonly errorDb: number;
  /** The same without the offset. */
  readonly errorAsGivenDb: number;
  readonly rangeHz: Range;
  readonly explanation: string;
}

const MATCH_DB = 1.5;
/** The other polarity has to fit worse by this factor. */
const CLEAR_RATIO = 1.2;
/** Only where the second loudest part is this near to the loudest does the sum say anything about their timing. */
const OVERLAP_DB = 12;

export function shifted(frequencyHz: Float64Array, part: Spectrum, { offsetMs, opposed }: Offset): Spectrum {
  const angles = frequencyHz.map((hz) => (opposed ? Math.PI : 0) - (2 * Math.PI * hz * offsetMs) / 1000);
  return multiply(part, { re: angles.map(Math.cos), im: angles.map(Math.sin) });
}

/** @param findsOffset Search for the first part's offset, where the files do not tell it. */
export function checkTogether(
  frequencyHz: Float64Array,
  parts: readonly Spectrum[],
  together: Measurement,
  { measuredHz, findsOffset, window }: { measuredHz: Range; findsOffset: boolean; window?: TimeWindow },
): TogetherCheck {
  const curve = curveOf(together, window);
  const partsDb = parts.map((part) => smoothedDb([part], 1 / 3));
  const overlapping = frequencyHz.filter((_, i) => {
    const [loudestDb, nextDb] = partsDb.map((levelDb) => levelDb[i]!).sort((a, b) => b - a);
    return nextDb! > loudestDb! - OVERLAP_DB;
  });
  const rangeHz = overlapOf([spanOf({ frequencyHz: overlapping }), measuredHz, spanOf(curve)]);
  if (!(rangeHz[1] > 1.4 * rangeHz[0] && curve.levelDb.every(Number.isFinite)))
    throw badOption(`"${together.name}" covers no band that two parts share. Measure all of them over the same range.`);

  const inRange = (values: Float64Array): Float64Array => within(frequencyHz, values, rangeHz);
  const atHz = inRange(frequencyHz);
  const [first, ...rest] = parts.map(({ re, im }) => ({ re: inRange(re), im: inRange(im) }));
  const measuredDb = smoothedLevelDb(curve, '1/6', atHz);
  const others = seatPressures({ frequencyHz: atHz, pressures: rest.map((part) => [part]), warnings: [] })[0]!;
  // The overall level counts too: without it, the opposite polarity half a cycle away can fit as well as the truth.
  const errorOf = (offset: Offset): number => {
    const { re, im } = shifted(atHz, first!, offset);
    const sum = { re: re.map((value, i) => value + others.re[i]!), im: im.map((value, i) => value + others.im[i]!) };
    return rms(smoothedDb([sum]).map((db, i) => db - measuredDb[i]!));
  };
  const bestOf = (offsets: Offset[]): Offset => offsets[indexOfMax(offsets.map((offset) => -errorOf(offset)))]!;
  const around = (centre: Offset, steps: number, stepMs: number): Offset[] =>
    Array.from({ length: 2 * steps + 1 }, (_, k) => ({ ...centre, offsetMs: centre.offsetMs + (k - steps) * stepMs }));

  const asGiven = { offsetMs: 0, opposed: false };
  let offset = asGiven;
  if (findsOffset) {
    const cycleMs = 1000 / Math.sqrt(rangeHz[0] * rangeHz[1]);
    const stepMs = cycleMs / 24;
    const steps = Math.ceil(Math.max(3, 4 * cycleMs) / stepMs);
    const [best, rival] = [false, true]
      .map((opposed) => bestOf(around(bestOf(around({ offsetMs: 0, opposed }, steps, stepMs)), 20, stepMs / 20)))
      .sort((a, b) => errorOf(a) - errorOf(b)) as [Offset, Offset];
    offset = best;
    if (errorOf(best) <= MATCH_DB && errorOf(rival) < CLEAR_RATIO * errorOf(best)) {
      throw badOption(
        `"${together.name}" fits both polarities about equally, so it does not tell the delay. Measure the parts with a timing reference.`,
      );
    }
  }
  const errorDb = errorOf(offset);
  const matches = errorDb <= MATCH_DB;
  const where = `${formatDb(errorDb)} rms from ${rangeHz.map(formatHz).join(' to ')}`;
  const found = findsOffset
    ? ` It shows that the lower part arrives ${Math.abs(offset.offsetMs).toFixed(3)} ms ${offset.offsetMs < 0 ? 'earlier' : 'later'} than its file says` +
      `${offset.opposed ? ', with the opposite polarity' : ''}, and the design allows for that.`
    : '';
  return {
    ...offset,
    matches,
    errorDb,
    errorAsGivenDb: errorOf(asGiven),
    rangeHz,
    explanation: matches
      ? `The measured sum follows the prediction within ${where}.${found}`
      : `The measured sum differs from the prediction by ${where}, so the delay cannot be trusted. ` +
        'Measure again without moving the microphone or any control, and with one timing reference.',
  };
}
