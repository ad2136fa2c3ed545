import { onMount } from 'svelte';
import { SvelteSet } from 'svelte/reactivity';
import type { OperationName, OptionsOf, ResultOf } from '../../main/operations/index.ts';
import type { Progress } from '../../main/operations/operation.ts';
import { EvenroomError, messageOf, type ErrorCode } from '../../src/errors.ts';
import { call } from '../state/api.ts';
import { curvesLoaded } from '../state/curves.svelte.ts';
import { patiently } from '../state/notices.svelte.ts';
import { project } from '../state/project.svelte.ts';

/** Changes that follow each other this closely, as under a held arrow key, cost one run. */
const SETTLE_MS = 120;

/** Those of the page on screen. Its layout shows their progress. */
export const answers = new SvelteSet<Pick<Answer<OperationName>, 'progress' | 'isStopped' | 'stop' | 'resume'>>();

/**
 * An operation's result for options that change. The host does the work, and the last result stays until the next has
 * come. Make it while a component starts.
 */
export class Answer<Name extends OperationName> {
  result: ResultOf<Name> | undefined = $state.raw();
  /** Why there is no result, in words for the user. */
  refusal: string | undefined = $state();
  refusalCode: ErrorCode | undefined = $state();
  progress: Progress | undefined = $state.raw();
  readonly isBusy = $derived(this.progress !== undefined);
  /** The user stopped it. It starts again when they say so, or when the options change. */
  isStopped = $state(false);
  #attempt = $state(0);
  #cancel: (() => void) | undefined;

  constructor(name: Name, optionsOf: () => OptionsOf<Name> | undefined) {
    // As text, equal options are the same value and start nothing.
    const request = $derived(JSON.stringify(optionsOf() ?? null));
    let waitMs = 0;
    onMount(() => {
      answers.add(this);
      return () => answers.delete(this);
    });
    $effect(() => {
      const options = JSON.parse(request) as OptionsOf<Name> | null;
      void this.#attempt;
      this.isStopped = false;
      if (options === null) return this.#settle(undefined, undefined);
      this.progress = { stage: 'Working it out', fraction: 0 };
      const controller = new AbortController();
      const { signal } = controller;
      const onProgress = (progress: Progress): void => void (this.progress = progress);
      const timer = setTimeout(async () => {
        await curvesLoaded();
        patiently(() => call(name, options, { projectId: project.id, signal, onProgress })).then(
          (result) => signal.aborted || this.#settle(result, undefined),
          (error: unknown) => signal.aborted || this.#settle(undefined, error),
        );
      }, waitMs);
      waitMs = SETTLE_MS;
      this.#cancel = () => {
        clearTimeout(timer);
        controller.abort();
      };
      return this.#cancel;
    });
  }

  /** The last result goes too, since it belongs to other options. */
  stop(): void {
    if (!this.isBusy) return;
    this.#cancel?.();
    this.#settle(undefined, undefined);
    this.isStopped = true;
  }

  resume(): void {
    this.#attempt++;
  }

  #settle(result: ResultOf<Name> | undefined, error: unknown): void {
    this.result = result;
    this.refusal = error === undefined ? undefined : messageOf(error);
    this.refusalCode = error instanceof EvenroomError ? error.code : undefined;
    this.progress = undefined;
  }
}
