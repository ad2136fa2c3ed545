// How much one loudspeaker helps one input, as colours along the frequencies of support and in words.
import { frequencyAxis } from '../../../src/analyze/graph.ts';
import type { SupportedInput } from '../../../src/design/support/report.ts';
import { scaleOf } from '../../../src/formats/graph/frame.ts';
import { clamp, maxOf } from '../../../src/numeric/statistics.ts';
import { formatDb, formatHz } from '../../../src/wording.ts';

/** From a share that is drawn as none, to as much as all that the input gives. */
export const SHARE_DB = [-24, 0] as const;

/** Beyond the range of support, to show that it ends. */
export const SHOWN_HZ = [20, 300] as const;

export const percentAt = scaleOf(frequencyAxis(SHOWN_HZ), 0, 100).pixel;

export const sharesOf = ({ helpers }: SupportedInput, way: string): readonly number[] =>
  helpers.find((one) => one.way === way)?.shareDb.map((db) => db ?? -Infinity) ?? [];

export function shadeOf(shareDb: number): string {
  const percent = 100 * clamp((shareDb - SHARE_DB[0]) / (SHARE_DB[1] - SHARE_DB[0]), 0, 1);
  return `color-mix(in srgb, var(--accent) ${percent.toFixed(0)}%, var(--raised))`;
}

export function stripOf(frequencyHz: readonly number[], sharesDb: readonly number[]): string {
  const stops = sharesDb.map((db, i) => `${shadeOf(db)} ${percentAt(frequencyHz[i]!).toFixed(1)}%`);
  return stops.length > 1 ? `linear-gradient(to right, ${stops.join()})` : 'var(--raised)';
}

export function helpInWords(
  frequencyHz: readonly number[],
  sharesDb: readonly number[],
  helper: string,
  helped: string,
): string {
  const mostDb = sharesDb.length > 0 ? maxOf(sharesDb) : -Infinity;
  if (mostDb < SHARE_DB[0]) return `${helper} does ${sharesDb.length > 0 ? 'little' : 'nothing'} for ${helped}.`;
  const at = formatHz(Math.round(frequencyHz[sharesDb.indexOf(mostDb)]!));
  return `${helper} helps ${helped} most at ${at}, with ${formatDb(mostDb)} against what is heard.`;
}
