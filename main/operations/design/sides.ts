import { isHeadphone } from '../../../src/design/headphones.ts';
import { averageChannels } from '../../../src/design/average.ts';
import { areTwoLoudspeakers } from '../../../src/design/eq/stereo.ts';
import type { TargetSettings } from '../../../src/design/target.ts';
import { badOption } from '../../../src/errors.ts';
import { groupByName } from '../../../src/project/grouping.ts';
import { TARGETS } from '../../../src/project/names.ts';
import {
  loadSources,
  requireDistinct,
  requireSoundLevels,
  type Reading,
  type Sources,
  type WeightedMeasurement,
} from '../files/sources.ts';
import type { Workspace } from '../operation.ts';

interface Asked extends Reading {
  readonly files: Sources;
  readonly rightFiles?: Sources;
  readonly weights?: number[];
  /** Without them the fit is to one plain curve, also of a CTA-2034 set. */
  readonly guards?: boolean;
  readonly target?: TargetSettings;
  /** The one channel that the result is for. */
  readonly channel?: unknown;
}

interface Sides {
  /** The positions of one loudspeaker, or of left and right. */
  readonly sides: WeightedMeasurement[][];
  readonly weights?: number[];
  readonly notes: string[];
}

/** Positions are averaged, so a take through an EQ must not be among them. The app has sorted its own already. */
function requireOneState(sources: Sources, positions: readonly WeightedMeasurement[]): void {
  if (positions.length < 2 || !sources.every((source) => typeof source === 'string')) return;
  const names = positions.map(({ name }) => name);
  const aside = groupByName(names).findIndex(({ isAside, loudspeaker }) => isAside && loudspeaker !== TARGETS);
  if (aside < 0) return;
  throw badOption(
    `By its name, "${names[aside]}" was measured with an EQ and others without, so they are no positions of one loudspeaker. Leave it out, or rename it.`,
  );
}

/** Files that each hold a left and a right measurement give both sides. */
export async function loadSides(asked: Asked, workspace: Workspace): Promise<Sides> {
  const { files, rightFiles, weights } = asked;
  const takesPairs = !rightFiles && asked.channel === undefined;
  const reading = { ...asked, takesSpins: asked.guards };
  const first = await loadSources(files, { ...reading, takesPairs }, workspace);
  const second = rightFiles && (await loadSources(rightFiles, reading, workspace));
  const all = [...first, ...(second ?? [])];
  requireSoundLevels(all);
  requireDistinct(all);
  requireOneState(files, first);
  if (second) requireOneState(rightFiles, second);
  if (first.every(({ side }) => !side)) return { sides: second ? [first, second] : [first], weights, notes: [] };

  const [left, right] = (['left', 'right'] as const).map((one) => first.filter(({ side }) => side === one));
  if (left!.length !== files.length) {
    throw badOption(
      'Some of these files hold two channels and some one. Give files of one kind, or pick with --curve.',
    );
  }
  const averages = averageChannels([left!, right!], { smoothing: '1/6', sampleRateHz: 48_000 });
  const names = `"${left![0]!.name}" and "${right![0]!.name}"`;
  // How the cups sat on the rig makes more of the difference between them than the headphone does.
  if (averages.every((average) => isHeadphone(average, asked.target))) {
    const notes = [`${names} were averaged, for one EQ on both sides. --curve picks one of them.`];
    return { sides: [first], weights: weights?.flatMap((weight) => [weight, weight]), notes };
  }
  if (!areTwoLoudspeakers(averages[0]!, averages[1]!)) {
    throw badOption(
      `${names} are too unlike to be a left and a right loudspeaker. Pick one with --curve 1 or --curve 2.`,
    );
  }
  return {
    sides: [left!, right!],
    weights,
    notes: [`${names} were taken for left and right. --curve picks one of them.`],
  };
}
