// The built-in targets for headphones. docs/headphones.md credits each figure.
import type { Band } from '../filters/band.ts';
import { bandsLevelDb } from '../filters/biquad.ts';
import { interpolateLog } from '../numeric/interpolate.ts';
import { sumOf } from '../numeric/statistics.ts';
import { logGrid } from '../signal/grid.ts';

export const EAR_SHAPES = ['over-ear', 'in-ear', 'diffuse-field', 'diffuse-tilted', 'compensated'] as const;
export type EarShape = (typeof EAR_SHAPES)[number];

export const isEarShape = (shape?: string): shape is EarShape => EAR_SHAPES.some((one) => one === shape);

interface EarTarget {
  /** Whether it starts from the diffuse field's response at the eardrum, or from a horizontal line. */
  readonly hasEarGain: boolean;
  /** Over the whole band, unlike a target's tilt. */
  readonly slopeDbPerOctave: number;
  readonly bassDb: number;
  readonly trebleDb: number;
}

export const EAR_TARGETS: Readonly<Record<EarShape, EarTarget>> = {
  'over-ear': { hasEarGain: true, slopeDbPerOctave: 0, bassDb: 6.6, trebleDb: -3 },
  'in-ear': { hasEarGain: true, slopeDbPerOctave: 0, bassDb: 10.6, trebleDb: -1.4 },
  'diffuse-field': { hasEarGain: true, slopeDbPerOctave: 0, bassDb: 0, trebleDb: 0 },
  'diffuse-tilted': { hasEarGain: true, slopeDbPerOctave: -1, bassDb: 0, trebleDb: 0 },
  compensated: { hasEarGain: false, slopeDbPerOctave: 0, bassDb: 0, trebleDb: 0 },
};

/** The shelves that headphone graphs are customarily adjusted with. */
export const BASS_SHELF = { type: 'lowshelf', frequencyHz: 105, q: Math.SQRT1_2 } as const;
export const TREBLE_SHELF = { type: 'highshelf', frequencyHz: 2500, q: 0.42 } as const;

/** So high that a shelf has its analogue shape, whatever rate the EQ runs at. */
const SHELF_RATE_HZ = 384_000;

export const shelvesDb = (shelves: readonly Band[], frequencyHz: Float64Array): Float64Array =>
  bandsLevelDb(
    shelves.filter(({ gainDb }) => gainDb !== 0),
    frequencyHz,
    SHELF_RATE_HZ,
  );

/** From a diffuse field to the eardrum, as [Hz, dB] in thirds of an octave (ANSI S3.4-2007). */
// prettier-ignore
const DIFFUSE_FIELD: readonly (readonly [number, number])[] = [
  [100, 0], [125, 0.1], [160, 0.3], [200, 0.4], [250, 0.5], [315, 1], [400, 1.6], [500, 1.7], [630, 2.2], [800, 2.9],
  [1000, 3.8], [1250, 5.3], [1600, 7.2], [2000, 10.2], [2500, 14.9], [3150, 14.4], [4000, 12.7], [5000, 10.8],
  [6300, 8.7], [8000, 8.5], [10_000, 5], [12_500, 4], [16_000, 2],
];
/** The deviation of a Gaussian that joins the table's points, so that no band is spent on a corner between them. */
const ROUNDING_OCTAVES = 0.2;

const EARDRUM_HZ = logGrid([80, 20_000], 24);
const EARDRUM_DB = EARDRUM_HZ.map((hz) => {
  const weights = DIFFUSE_FIELD.map(([atHz]) => Math.exp(-0.5 * (Math.log2(hz / atHz) / ROUNDING_OCTAVES) ** 2));
  return sumOf(weights.map((weight, i) => weight * DIFFUSE_FIELD[i]![1])) / sumOf(weights);
});
const REFERENCE_HZ = 500;
const REFERENCE_DB = interpolateLog(EARDRUM_HZ, EARDRUM_DB, REFERENCE_HZ);

/** Without its shelves, and 0 dB at 500 Hz. */
export function earLevelDb(shape: EarShape, hz: number): number {
  const { hasEarGain, slopeDbPerOctave } = EAR_TARGETS[shape];
  const gainDb = hasEarGain ? interpolateLog(EARDRUM_HZ, EARDRUM_DB, hz) - REFERENCE_DB : 0;
  return gainDb + slopeDbPerOctave * Math.log2(hz / REFERENCE_HZ);
}
