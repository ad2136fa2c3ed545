import { SvelteMap } from 'svelte/reactivity';
import type { ResultOf } from '../../../../main/operations/index.ts';
import type { GraphMark } from '../../../../src/analyze/graph.ts';
import { messageOf } from '../../../../src/errors.ts';
import { sourceOf } from '../../../../src/project/requests.ts';
import type { ProjectMeasurement } from '../../../../src/project/schema.ts';
import { formatHz } from '../../../../src/wording.ts';
import { call } from '../../../state/api.ts';
import { curvesLoaded } from '../../../state/curves.svelte.ts';
import { perProject } from '../../../state/kept.svelte.ts';
import { project } from '../../../state/project.svelte.ts';
import { analysis } from '../../analysis.svelte.ts';

interface Outcome {
  readonly result?: ResultOf<'modes'>;
  readonly refusal?: string;
}

/** Only modes that make a peak are marked. All of them would hide the curve. */
const MARKED_PROMINENCE_DB = 3;

const found = perProject(() => ({ outcomes: new SvelteMap<string, Outcome>(), requested: new Set<string>() }));

/** A measurement's modes. It is empty at first, and whatever asked is run again once they have come. */
function modesOf(entry: ProjectMeasurement): Outcome {
  const { file, curve, calibration } = sourceOf(entry);
  const options = { file, curve, calibration };
  const key = JSON.stringify(options);
  const { outcomes, requested } = found;
  if (!requested.has(key)) {
    requested.add(key);
    const { id: projectId } = project;
    // The graph that it marks asks for its curves in the same turn.
    Promise.resolve()
      .then(curvesLoaded)
      .then(() => call('modes', options, { projectId }))
      .then(
        (result) => outcomes.set(key, { result }),
        (error: unknown) => outcomes.set(key, { refusal: messageOf(error) }),
      );
  }
  return outcomes.get(key) ?? {};
}

export function modeMarks(): GraphMark[] {
  const modes = analysis.marksModes && analysis.chosen ? modesOf(analysis.chosen).result?.modes : undefined;
  return (modes ?? [])
    .filter(({ prominenceDb }) => prominenceDb >= MARKED_PROMINENCE_DB)
    .map(({ frequencyHz }) => ({ axis: 'x', at: frequencyHz, label: formatHz(frequencyHz) }));
}
