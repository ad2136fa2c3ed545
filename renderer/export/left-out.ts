// The loudspeakers that the export on screen does nothing for, and the way to theirs.
import { eqSettingsSchema, settingsFor } from '../../src/design/options.ts';
import { isSubwoofer } from '../../src/project/names.ts';
import { leftOutOf, routesOf } from '../../src/project/outputs.ts';
import type { ProjectDesign } from '../../src/project/schema.ts';
import { current } from '../design/current.svelte.ts';
import { deviceOf } from '../design/devices.ts';
import { newDesign } from '../design/editing.ts';
import { STEREO_PAIR } from '../state/loudspeakers.ts';
import { project } from '../state/project.svelte.ts';
import { view } from '../state/view.svelte.ts';

/** Loudspeakers that one design serves. */
export interface Part {
  readonly loudspeakers: readonly string[];
  readonly label: string;
  readonly isSubs: boolean;
  readonly wasExported: boolean;
}

function serves(design: ProjectDesign, name: string): boolean {
  return routesOf(project.document.measurements, design).some(({ loudspeaker }) => loudspeaker === name);
}

/** The subwoofers come first. */
export function partsLeftOut(): Part[] {
  const { measurements, exports = [] } = project.document;
  const names = current.design ? leftOutOf(measurements, current.design) : [];
  const subs = names.filter(isSubwoofer);
  const pair: readonly string[] = STEREO_PAIR.every((name) => names.includes(name)) ? STEREO_PAIR : [];
  const others = names.filter((name) => !subs.includes(name) && !pair.includes(name));
  return [subs, pair, ...others.map((name) => [name])]
    .filter(({ length }) => length > 0)
    .map((loudspeakers) => ({
      loudspeakers,
      label: loudspeakers === subs && subs.length > 1 ? 'the subwoofers' : loudspeakers.join(' and '),
      isSubs: loudspeakers === subs,
      wasExported: loudspeakers.every((name) => exports.some(({ design }) => serves(design, name))),
    }));
}

/** Those that have never been exported. While there are any, they are the thing to do next. */
export function pendingSubs(): Part | undefined {
  return partsLeftOut().find(({ isSubs, wasExported }) => isSubs && !wasExported);
}

/** To their latest design, or to a new one for the same program. */
export function goOnTo({ loudspeakers }: Part): void {
  const known = project.document.designs.findLast((design) => loudspeakers.every((name) => serves(design, name)));
  if (known) project.edit((draft) => (draft.activeDesign = known.id));
  else {
    const device = deviceOf({ ...current.design!, kind: 'parametric' });
    newDesign(loudspeakers, { format: device.id, settings: settingsFor(device, eqSettingsSchema.parse({})) });
  }
  view.go('Design');
}
