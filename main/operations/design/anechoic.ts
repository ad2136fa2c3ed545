// The loudspeaker's CTA-2034 set, for "eq" and "fir".
import * as z from 'zod';
import { NO_SCORE, SCORE_IS_A_MODEL, scoreRows } from '../../../src/analyze/spin/score.ts';
import { anechoicInWords, type AnechoicOutcome } from '../../../src/design/anechoic.ts';
import type { EqSettings } from '../../../src/design/options.ts';
import { badOption } from '../../../src/errors.ts';
import { CHANNEL_NAMES } from '../../../src/filters/preset.ts';
import type { WeightedMeasurement } from '../files/sources.ts';
import { loadSpin } from '../files/spin-source.ts';
import { flag } from '../flags.ts';
import type { Flag, Workspace } from '../operation.ts';
import { textTable } from '../table.ts';

export const spinShape = { spinFiles: z.array(z.string()).min(1).max(1000).optional() };

export const SPIN_FLAGS: readonly Flag[] = [
  flag(
    '--spin <FILE...>',
    'spinFiles',
    "the loudspeaker's CTA-2034 set, to correct it above the transition and the room below",
  ),
  flag('--transition <HZ>', 'transitionHz', 'where the one hands over to the other (default: estimated)'),
];

type Asked = Pick<EqSettings, 'anechoic' | 'transitionHz'> & { readonly spinFiles?: string[] };

/** The set that was named for a room's measurements, or the sets that are all that was given. */
export async function loadAnechoic(
  { spinFiles, transitionHz, anechoic }: Asked,
  sides: readonly (readonly WeightedMeasurement[])[],
  workspace: Workspace,
): Promise<Pick<EqSettings, 'anechoic'> & { readonly warnings: string[] }> {
  const spins = sides.flat().flatMap(({ spin }) => spin ?? []);
  if (spins.length > 0 && (spinFiles || sides.some((side) => side.length > 1 || !side[0]!.spin))) {
    const { name } = sides.flat().find(({ spin }) => spin)!;
    throw badOption(
      `"${name}" is of a CTA-2034 set, and no position in a room. Give it alone, or with --spin after the room's measurements.`,
    );
  }
  if (spinFiles) {
    const { spin, warnings } = await loadSpin(spinFiles, workspace);
    return { anechoic: { spins: [spin] }, warnings };
  }
  if (transitionHz !== undefined && !anechoic)
    throw badOption(
      "A transition lies between a room's measurements and a CTA-2034 set. Give the set with --spin, or leave --transition out.",
    );
  return { anechoic: spins.length > 0 ? { spins, isAlone: true } : anechoic, warnings: [] };
}

export function describeAnechoic({ anechoic }: { readonly anechoic?: AnechoicOutcome }): string[] {
  if (!anechoic) return [];
  const { scores, transitionHz } = anechoic;
  const [first] = scores;
  if (!first) return [`${anechoicInWords(transitionHz)} ${NO_SCORE}`];
  const headings = scores.flatMap((_, k) =>
    ['Before', 'After'].map((when) => (scores.length > 1 ? `${when}, ${CHANNEL_NAMES[k]}` : when)),
  );
  const columns = scores.flatMap((change) => (change ? [change.before, change.after] : []));
  return [
    anechoicInWords(transitionHz),
    textTable(['The loudspeaker', ...headings], scoreRows(...columns)),
    SCORE_IS_A_MODEL,
  ];
}
