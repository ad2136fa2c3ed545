import { EvenroomError, messageOf, type ErrorCode } from '../../src/errors.ts';
import { contactRegained, LostContact } from './api.ts';

export interface Notice {
  /** For those that code has to tell apart. A refusal has its error's. */
  readonly code?: ErrorCode | 'not-saved';
  /** The code of the reason that this one gives, which need not stand beside it as well. */
  readonly cause?: ErrorCode;
  readonly tone: 'done' | 'warning' | 'error';
  readonly text: string;
  readonly actions?: readonly { readonly label: string; run(): void }[];
}

const DONE_SHOWN_MS = 4000;

export function isRepeat(one: Notice | undefined, other: Notice | undefined): boolean {
  return one?.code === other?.code && one?.text === other?.text;
}

const explains = ({ cause }: Notice, { code }: Notice): boolean => cause !== undefined && cause === code;

class Notices {
  shown: readonly Notice[] = $state.raw([]);

  /** Good news goes away by itself. Anything else stays until it is dismissed. */
  show(notice: Notice): Notice {
    if (this.shown.some((other) => explains(other, notice))) return notice;
    this.shown = [...this.shown.filter((other) => !isRepeat(other, notice) && !explains(notice, other)), notice];
    if (notice.tone === 'done') setTimeout(() => this.dismiss(notice), DONE_SHOWN_MS);
    return notice;
  }

  dismiss(notice: Notice | undefined): void {
    this.shown = this.shown.filter((other) => other !== notice);
  }
}

export const notices = new Notices();

export function isCancellation(error: unknown): boolean {
  return error instanceof EvenroomError && error.code === 'cancelled';
}

export function showError(error: unknown): void {
  if (isCancellation(error)) return;
  const code = error instanceof EvenroomError ? error.code : 'internal';
  const notice = notices.show({ code, tone: 'error', text: messageOf(error) });
  if (error instanceof LostContact) void contactRegained().then(() => notices.dismiss(notice));
}

/** For event handlers: whatever goes wrong is shown, not lost in the console. */
export function attempt(work: () => unknown): void {
  (async () => work())().catch(showError);
}

/** For work that is safe to repeat: if the host is away, that is shown, and the work is done when it is back. */
export async function patiently<Result>(work: () => Promise<Result>): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof LostContact)) throw error;
      showError(error);
      await contactRegained();
    }
  }
}
