import { extentOf, frequencyAxis, linearAxis, type Graph } from '../../analyze/graph.ts';
import { powerToDb } from '../../signal/decibels.ts';
import { smoothedLevelDb } from '../../signal/response.ts';
import type { Range } from '../../signal/types.ts';
import { zoneLevels } from '../../design/fir/gain-limited/zones.ts';
import type { Scene } from './scene.ts';

export interface Contrast {
  readonly frequencyHz: readonly number[];
  /** Mean power in the bright zone over mean power in the quiet zone. */
  readonly contrastDb: readonly number[];
  /** The same for the reference loudspeaker alone. */
  readonly contrastBeforeDb: readonly number[];
  /** The bright zone's level against the reference loudspeaker alone, before the preamp. */
  readonly brightDb: readonly number[];
}

export function contrastOf(scene: Scene, filters: readonly Float64Array[], frequencyHz: Float64Array): Contrast {
  const { judged, sampleRateHz, reference } = scene;
  const levelsOf = (taps: readonly Float64Array[]): [bright: Float64Array, quiet: Float64Array] => {
    const levels = zoneLevels([...taps], judged.bright, judged.quiet, sampleRateHz);
    const meanOf = (levelDb: Float64Array, points: number): Float64Array =>
      smoothedLevelDb({ kind: 'curve', frequencyHz: levels.frequencyHz, levelDb }, '1/6', frequencyHz).map(
        (db) => db - powerToDb(points),
      );
    return [meanOf(levels.brightDb, judged.bright.length), meanOf(levels.darkDb, judged.quiet.length)];
  };
  const after = levelsOf(filters);
  const before = levelsOf(filters.map((taps, k) => taps.map((_, n) => (k === reference && n === 0 ? 1 : 0))));
  const less = (a: Float64Array, b: Float64Array): number[] => Array.from(a, (db, i) => db - b[i]!);
  return {
    frequencyHz: [...frequencyHz],
    contrastDb: less(...after),
    contrastBeforeDb: less(...before),
    brightDb: less(after[0], before[0]),
  };
}

export function contrastGraph(contrast: Contrast, simulated: boolean): Graph {
  const { frequencyHz: x, contrastDb, contrastBeforeDb, brightDb } = contrast;
  const [lowDb, highDb] = extentOf([contrastDb, contrastBeforeDb, brightDb]);
  const rangeDb: Range = [5 * Math.floor(lowDb / 5 - 0.2), 5 * Math.ceil(highDb / 5 + 0.2)];
  return {
    title: 'Contrast between the zones',
    simulated,
    note: '1/6 octave',
    x: frequencyAxis([x[0]!, x.at(-1)!]),
    y: linearAxis('Contrast', 'dB', rangeDb),
    traces: [
      { label: 'Contrast', x, y: contrastDb, colour: 'accent', style: 'predicted' },
      { label: 'Contrast of one loudspeaker', x, y: contrastBeforeDb, colour: 'muted', style: 'predicted' },
      { label: 'Change in the bright zone', x, y: brightDb, colour: 'trace-1', style: 'predicted' },
    ],
  };
}
