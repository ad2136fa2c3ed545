import { EvenroomError, messageOf } from '../../src/errors.ts';
import { countOf } from '../../src/wording.ts';
import { LostContact } from './api.ts';
import type { Notice } from './notices.svelte.ts';

/** What can be done with changes that cannot be saved. */
export type WaysOut = Readonly<Record<'copy' | 'reload' | 'discard' | 'download', () => void>>;

const LABELS: Readonly<Record<keyof WaysOut, string>> = {
  copy: 'Keep as a copy',
  reload: 'Reload',
  discard: 'Discard the changes',
  download: 'Download the changes',
};

const KEPT = 'Your changes are kept in this window, and are saved as soon as they can be.';

/** Why a save failed and what happens next, with the ways out that work in that case. */
export function notSavedNotice(error: unknown, waysOut: WaysOut, newTakeCount: number): Notice {
  const notice = (ways: readonly (keyof WaysOut)[], ...more: string[]): Notice => ({
    code: 'not-saved',
    // Other codes also stand for refusals that have nothing to do with saving.
    cause: error instanceof LostContact ? error.code : undefined,
    tone: 'error',
    text: ['Not saved.', messageOf(error), ...more].join(' '),
    actions: ways.map((way) => ({ label: LABELS[way], run: waysOut[way] })),
  });
  if (error instanceof LostContact)
    return notice(['download'], KEPT, 'If Evenroom has a new address, download them and open that file there.');
  const code = error instanceof EvenroomError && error.code;
  if (code === 'conflict') return notice(['copy', 'reload']);
  const stake = newTakeCount > 0 ? [`Discarding the changes loses ${countOf(newTakeCount, 'new measurement')}.`] : [];
  return code === 'cannot-save'
    ? notice(['download', 'discard'], KEPT, ...stake)
    : notice(['copy', 'discard'], ...stake);
}
