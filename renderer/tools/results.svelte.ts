// A tool's results are not stored. They follow from what it was given, in one of these two ways.
import { untrack } from 'svelte';
import type { OperationName, OptionsOf, ResultOf } from '../../main/operations/index.ts';
import { messageOf } from '../../src/errors.ts';
import { Job } from '../state/job.svelte.ts';
import { attempt } from '../state/notices.svelte.ts';

/** A calculation that follows its options. Its last result stays on screen while the next is worked out. */
export class Following<Name extends OperationName> {
  readonly job = new Job();
  result: ResultOf<Name> | undefined = $state.raw();
  error: unknown = $state.raw();
  readonly problem = $derived(this.error === undefined ? undefined : messageOf(this.error));
  readonly #call: (options: OptionsOf<Name>) => Promise<ResultOf<Name>>;
  #asked = 'null';
  #latest: Promise<void> = Promise.resolve();

  constructor(name: Name, stage: string) {
    this.#call = (options) => this.job.call(stage, name, options);
  }

  /** For an effect. The same options again start nothing. */
  follow(options: OptionsOf<Name> | undefined): Promise<void> {
    const asked = JSON.stringify(options ?? null);
    if (asked === this.#asked) return this.#latest;
    this.#asked = asked;
    return untrack(() => this.retry());
  }

  retry(): Promise<void> {
    const options = JSON.parse(this.#asked) as OptionsOf<Name> | null;
    const settle = (result?: ResultOf<Name>, error?: unknown): void => {
      if (this.#latest === latest) [this.result, this.error] = [result, error];
    };
    this.job.stop();
    const work = options === null ? Promise.resolve(undefined) : this.#call(options);
    const latest = work.then(settle, (error: unknown) => settle(undefined, error));
    return (this.#latest = latest);
  }
}

/** A design that starts at a button. Keep `isDesigned` in the project, and call `resume` in an effect of the page. */
export abstract class Designed<Name extends OperationName> {
  readonly job = new Job();
  isDesigned = $state(false);
  #last: { readonly design: ResultOf<Name>; readonly asked: string } | undefined = $state.raw();
  readonly #name: Name;

  constructor(name: Name) {
    this.#name = name;
  }

  /** Undefined while something is missing. */
  abstract get request(): OptionsOf<Name> | undefined;

  get design(): ResultOf<Name> | undefined {
    return this.isDesigned ? this.#last?.design : undefined;
  }

  /** What the design was made with. */
  get asked(): OptionsOf<Name> | undefined {
    return this.#last && (JSON.parse(this.#last.asked) as OptionsOf<Name>);
  }

  get isCurrent(): boolean {
    return this.design !== undefined && this.#last!.asked === JSON.stringify(this.request);
  }

  async run(): Promise<void> {
    const { request } = this;
    if (!request) return;
    const asked = JSON.stringify(request);
    this.#last = { design: await this.job.call('Designing', this.#name, request), asked };
    this.isDesigned = true;
  }

  resume(): void {
    if (this.isDesigned) untrack(() => this.#last ?? this.job.progress ?? attempt(() => this.run()));
  }
}
