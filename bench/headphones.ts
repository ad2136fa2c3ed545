// How far the built-in headphone targets lie from others, and what each curve is taken for. See docs/headphones.md.
//   npx tsx bench/headphones.ts [--target FILE]... [FILE...]
import { parseArgs } from 'node:util';
import { textTable } from '../main/operations/table.ts';
import { averageChannels, averageLevels, type SpatialAverage } from '../src/design/average.ts';
import { EAR_SHAPES, type EarShape } from '../src/design/ear-targets.ts';
import { isAtTheEar, lacksEarGain, seemsCompensated, suitsCurve } from '../src/design/headphones.ts';
import { eqSettingsSchema } from '../src/design/options.ts';
import { resolveShape, targetLevelDb } from '../src/design/target.ts';
import { interpolateLog } from '../src/numeric/interpolate.ts';
import { maxOf, mean, rms } from '../src/numeric/statistics.ts';
import { within } from '../src/signal/grid.ts';
import { responsesOf } from './shared.ts';

const { values, positionals } = parseArgs({
  options: { target: { type: 'string', multiple: true, default: [] } },
  allowPositionals: true,
});
const averagesOf = (files: string[]): [string, SpatialAverage][] =>
  responsesOf(files).map(([name, response]) => [
    name.split('/').slice(-2).join('/'),
    averageChannels([[{ response }]], eqSettingsSchema.parse({}))[0]!,
  ]);
const targets = values.target.length > 0 ? averagesOf(values.target) : [];

/** The rms and the largest difference up to 10 kHz, whatever the level. */
function distance(shape: EarShape, other: SpatialAverage): string {
  const everywhereDb = targetLevelDb(resolveShape({ shape }, other), other).map((db, i) => db - other.meanDb[i]!);
  const inRangeDb = within(other.frequencyHz, everywhereDb, [20, 10_000]);
  const offDb = inRangeDb.map((db) => Math.abs(db - mean(inRangeDb)));
  return `${rms(offDb).toFixed(1)} (${maxOf(offDb).toFixed(1)})`;
}

function takenFor(average: SpatialAverage): string {
  if (isAtTheEar(average)) return 'raw';
  if (suitsCurve({ shape: 'over-ear' }, average)) return 'raw, if asked';
  if (seemsCompensated(average)) return 'compensated';
  return lacksEarGain(average) ? 'compensated, if asked' : 'loudspeaker';
}

function less({ frequencyHz, meanDb }: SpatialAverage, target: SpatialAverage): SpatialAverage {
  const levelDb = meanDb.map((db, i) => db - interpolateLog(target.frequencyHz, target.meanDb, frequencyHz[i]!));
  return averageLevels(frequencyHz, [levelDb], [1]);
}

const distances = targets.map(([name, other]) => [name, ...EAR_SHAPES.map((shape) => distance(shape, other))]);
console.log(textTable(['dB rms (largest)', ...EAR_SHAPES], distances), '\n');
const kinds = averagesOf(positionals).map(([name, average]) => [
  name,
  ...[average, ...targets.map(([, target]) => less(average, target))].map(takenFor),
]);
console.log(textTable(['Curve', 'As it is', ...targets.map(([name]) => `Less ${name}`)], kinds));
