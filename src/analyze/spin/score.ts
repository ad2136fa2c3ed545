// Olive's model of listeners' preference (AES convention paper 6190, 2004).
import { centred, mean } from '../../numeric/statistics.ts';
import { logGrid, readOff, spanOf } from '../../signal/grid.ts';
import type { Curve } from '../../signal/types.ts';
import { formatHz } from '../../wording.ts';
import { spinCurves, type Spin } from './curves.ts';

export interface PreferenceScore {
  /** Null where the curves end before the bass does. */
  readonly score: number | null;
  /** With an ideal subwoofer, which reaches 14.5 Hz. */
  readonly withSubwoofer: number;
  /** NBD: the mean distance from the mean of each half octave. */
  readonly onAxisDeviationDb: number;
  readonly inRoomDeviationDb: number;
  /** SM: how well a straight line fits the estimated in-room response, as r². */
  readonly inRoomSmoothness: number;
  /** LFX is its logarithm: where the sound power has fallen 6 dB below the listening window. */
  readonly extensionHz: number | null;
}

export const SCORE_IS_A_MODEL =
  "The score is Olive's model of how listeners rate loudspeakers, and no listening test. Its standard error is 0.8, and it knows nothing of distortion, loudness or your room.";
export const NO_SCORE = 'The preference score needs curves from 100 Hz to 16 kHz.';

export const SCORE_POINTS_PER_OCTAVE = 20;
/** The paper gives only 100 Hz to 12 kHz. These 14 half octaves are those of the published scores. */
const BANDS = { count: 14, firstCentreHz: 114, points: SCORE_POINTS_PER_OCTAVE / 2 };
/** The first of the ten points of the first half octave. */
export const SCORE_ANCHOR_HZ = BANDS.firstCentreHz * 2 ** (-4.5 / SCORE_POINTS_PER_OCTAVE);
const SUBWOOFER_HZ = 14.5;
/** Curves that begin here have all the bass that is heard. */
const LOWEST_HEARD_HZ = 25;

const levelsOver = (curve: Curve, lowHz: number, highHz: number): Float64Array =>
  readOff(curve, logGrid([lowHz, highHz], SCORE_POINTS_PER_OCTAVE));

function narrowBandDeviationDb(curve: Curve): number {
  const levelDb = levelsOver(curve, SCORE_ANCHOR_HZ, 16_000);
  const band = (k: number): Float64Array => levelDb.subarray(k * BANDS.points, (k + 1) * BANDS.points);
  return mean(Array.from({ length: BANDS.count }, (_, k) => mean(centred(band(k)).map(Math.abs))));
}

function smoothness(curve: Curve): number {
  const y = centred(levelsOver(curve, 100, 16_000));
  const x = centred(y.map((_, i) => i));
  const product = (a: Float64Array, b: Float64Array): number => mean(a.map((value, i) => value * b[i]!));
  // A level line is straight too, though it has no variance to explain.
  return product(y, y) < 1e-12 ? 1 : product(x, y) ** 2 / (product(x, x) * product(y, y));
}

/** From the bottom up, so that a dip in the upper bass is not taken for its end. */
function extensionOf(window: Curve, { frequencyHz, levelDb }: Curve): number | null {
  const limitDb = mean(levelsOver(window, 300, 10_000)) - 6;
  const first = levelDb.findIndex((db) => db > limitDb);
  if (first === 0) return frequencyHz[0]! <= LOWEST_HEARD_HZ ? frequencyHz[0]! : null;
  if (first < 0) return 300;
  const share = (limitDb - levelDb[first - 1]!) / (levelDb[first]! - levelDb[first - 1]!);
  return Math.min(300, frequencyHz[first - 1]! * (frequencyHz[first]! / frequencyHz[first - 1]!) ** share);
}

/** Null unless the curves reach from 100 Hz to 16 kHz. */
export function preferenceScore(spin: Spin): PreferenceScore | null {
  const { onAxis, listeningWindow, soundPower, inRoom } = spinCurves(spin);
  const [lowHz, highHz] = spanOf(onAxis);
  if (lowHz > 105 || highHz < 15_000) return null;
  const [onAxisDeviationDb, inRoomDeviationDb] = [narrowBandDeviationDb(onAxis), narrowBandDeviationDb(inRoom)];
  const [inRoomSmoothness, extensionHz] = [smoothness(inRoom), extensionOf(listeningWindow, soundPower)];
  const downTo = (hz: number): number =>
    12.69 - 2.49 * onAxisDeviationDb - 2.99 * inRoomDeviationDb - 4.31 * Math.log10(hz) + 2.32 * inRoomSmoothness;
  return {
    score: extensionHz === null ? null : downTo(extensionHz),
    withSubwoofer: downTo(Math.min(SUBWOOFER_HZ, extensionHz ?? Infinity)),
    onAxisDeviationDb,
    inRoomDeviationDb,
    inRoomSmoothness,
    extensionHz,
  };
}

const ROWS: readonly (readonly [string, (score: PreferenceScore) => string | undefined])[] = [
  ['Preference score', ({ score }) => score?.toFixed(1)],
  ['With an ideal subwoofer', ({ withSubwoofer }) => withSubwoofer.toFixed(1)],
  ['Narrow-band deviation on axis', ({ onAxisDeviationDb }) => `${onAxisDeviationDb.toFixed(2)} dB`],
  ['Narrow-band deviation in the room', ({ inRoomDeviationDb }) => `${inRoomDeviationDb.toFixed(2)} dB`],
  ['Smoothness in the room (r²)', ({ inRoomSmoothness }) => inRoomSmoothness.toFixed(2)],
  ['Bass extension (−6 dB)', ({ extensionHz }) => (extensionHz ? formatHz(Math.round(extensionHz)) : undefined)],
];

/** For a table: each figure's name, and its value in each of the scores. */
export function scoreRows(...scores: readonly PreferenceScore[]): string[][] {
  return ROWS.map(([label, valueOf]) => [label, ...scores.map((score) => valueOf(score) ?? 'unknown')]);
}
