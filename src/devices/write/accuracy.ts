// How faithfully a device will play what it stores.
import { notice, type Notice } from '../../notice.ts';
import { datapathFor, noiseDbfs, overflowMarginsDb } from '../rounding/direct-form.ts';
import { heardDifferenceDb } from '../rounding/rounding.ts';
import { formatDb, formatHz } from '../../wording.ts';
import { listed, type ExportFormat, type Stored } from './format.ts';
import { beyondDevice } from './limits.ts';
import { biquadsOf } from './store.ts';

/** Each figure is that of the worst channel. The last three are null unless the device works in fixed point. */
export interface Accuracy {
  /** The largest difference from the exact filters that the device's steps, coefficients or taps cause. */
  readonly roundingErrorDb: number;
  readonly roundingErrorAtHz: number;
  /** What the arithmetic adds to a signal, against a full-scale sine. */
  readonly noiseDbfs: number | null;
  /** How far a full-scale sine stays from overflow in the fullest section. */
  readonly overflowMarginDb: number | null;
  /** The same for the worst of all full-scale signals. */
  readonly worstCaseMarginDb: number | null;
}

/** A difference from the design that is worth a warning, and one at which it is no longer the design. */
export const AUDIBLE_DB = 0.5;
export const RUINOUS_DB = 6;
const AUDIBLE_NOISE_DBFS = -80;

export interface Difference {
  readonly db: number;
  readonly atHz: number;
}

/** Between two sets of levels, each with one array for every output. */
export function largestDifference(
  wantedDb: readonly Float64Array[],
  gotDb: readonly Float64Array[],
  frequencyHz: Float64Array,
): Difference {
  let largest = { db: 0, atHz: frequencyHz[0]! };
  wantedDb.forEach((levelDb, k) => {
    const topDb = Math.max(...levelDb);
    levelDb.forEach((wanted, i) => {
      const db = heardDifferenceDb(wanted, gotDb[k]![i]!, topDb);
      if (db > largest.db) largest = { db, atHz: frequencyHz[i]! };
    });
  });
  return largest;
}

export function describeDifference({ db, atHz }: Difference): string {
  return `differs from the design by ${formatDb(db)} at ${formatHz(atHz)}`;
}

function causeOfRounding({ takes, graphic, coefficients = 'float64' }: ExportFormat, { outputs }: Stored): string {
  if (takes === 'taps') return `${outputs[0]!.values!.length} taps are too few for so narrow a band`;
  if (graphic || takes === 'curve') return 'the fixed frequencies of a graphic EQ cannot follow it';
  return coefficients === 'float64' ? "the device's controls move in steps" : 'the device rounds its coefficients';
}

/** @throws EvenroomError if so little of the design is left that the export would mislead. */
export function assess(stored: Stored, format: ExportFormat, rounding: Difference): [Accuracy, Notice[]] {
  const notices: Notice[] = [];
  const finding = `The file ${describeDifference(rounding)}, because ${causeOfRounding(format, stored)}.`;
  if (rounding.db > RUINOUS_DB) throw beyondDevice(finding);
  if (rounding.db > AUDIBLE_DB)
    notices.push(notice('rounding', { ...rounding }, `${finding} A wider band there suffers less.`));
  const accuracy = { roundingErrorDb: rounding.db, roundingErrorAtHz: rounding.atHz };

  const fixed = listed(stored.outputs).flatMap((output) => {
    if (!output.word) return [];
    const [biquads, path] = [biquadsOf(output), datapathFor(format.coefficients!, output.word)];
    return [{ noise: noiseDbfs(biquads, output.word, path), ...overflowMarginsDb(biquads, path, output.sampleRateHz) }];
  });
  if (fixed.length === 0) {
    return [{ ...accuracy, noiseDbfs: null, overflowMarginDb: null, worstCaseMarginDb: null }, notices];
  }
  const noise = Math.max(...fixed.map((figures) => figures.noise));
  const overflowMarginDb = Math.min(...fixed.map(({ sineDb }) => sineDb));
  const worstCaseMarginDb = Math.min(...fixed.map(({ worstCaseDb }) => worstCaseDb));
  if (noise > AUDIBLE_NOISE_DBFS) {
    notices.push(
      notice(
        'noise',
        { noiseDbfs: noise },
        `The arithmetic adds noise at ${noise.toFixed(0)} dBFS, most of it in the lowest band. Use double-precision filters if the device has them.`,
      ),
    );
  }
  if (overflowMarginDb < -0.05) {
    notices.push(
      notice(
        'overflow',
        { overflowMarginDb },
        `A loud signal can overflow, and then clips. Keep the input below ${Math.floor(overflowMarginDb)} dBFS.`,
      ),
    );
  }
  return [{ ...accuracy, noiseDbfs: noise, overflowMarginDb, worstCaseMarginDb }, notices];
}
