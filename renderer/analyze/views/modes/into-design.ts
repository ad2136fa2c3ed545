import { eqSettingsSchema } from '../../../../src/design/options.ts';
import type { RingingBand } from '../../../../src/design/eq/ringing.ts';
import type { EditorBand, ProjectDesign } from '../../../../src/project/schema.ts';
import { current } from '../../../design/current.svelte.ts';
import { addDesign, editDesign, redesign, subjects } from '../../../design/editing.ts';
import { view } from '../../../state/view.svelte.ts';

/** A locked band within this share of a new one's frequency was for the same mode. */
const SAME_MODE = 0.02;

/** The design on screen, if it is for this loudspeaker. */
export function designFor(name: string): ProjectDesign | undefined {
  return current.design?.channels.some(({ loudspeaker }) => loudspeaker === name) ? current.design : undefined;
}

/** Locks the bands into the loudspeaker's design, which is started if need be, and designs the rest again. */
export function lockIntoDesign(name: string, bands: readonly RingingBand[]): void {
  const gesture = {};
  if (!designFor(name)) {
    const loudspeakers = subjects().find((names) => names.includes(name)) ?? [name];
    const channels = loudspeakers.map((loudspeaker) => ({ loudspeaker, bands: [] }));
    addDesign({ settings: eqSettingsSchema.parse({}), channels }, gesture);
  }
  const index = designFor(name)?.channels.findIndex(({ loudspeaker }) => loudspeaker === name);
  if (index === undefined) return;
  // The search replaces a band that is no longer locked. One of the user's own can then be had back.
  const released = (old: EditorBand): EditorBand =>
    old.locked &&
    old.type === 'peak' &&
    bands.some(({ frequencyHz }) => Math.abs(old.frequencyHz / frequencyHz - 1) <= SAME_MODE)
      ? { ...old, locked: false, byHand: old.reason === undefined }
      : old;
  const added = bands.map(({ type, frequencyHz, q, gainDb, reason }) => ({
    type,
    frequencyHz,
    q,
    gainDb,
    reason,
    locked: true,
  }));
  editDesign(
    ({ channels }) =>
      (channels[index]!.bands = [
        ...channels[index]!.bands.map(released).filter(({ locked, byHand }) => locked || byHand),
        ...added,
      ]),
    gesture,
  );
  redesign(gesture);
  current.channel = index;
  view.go('Design');
}
