// What this page and the one for array filters share.
import type { OptionsOf, ResultOf } from '../../../main/operations/index.ts';
import { messageOf } from '../../../src/errors.ts';
import { roundTo } from '../../../src/numeric/statistics.ts';
import type { Optimiser } from '../../../src/tools/fixed-point/structures/options.ts';
import { Job } from '../../state/job.svelte.ts';

/** One form at one word length, as the table shows it. */
export interface Entry<Form extends string> {
  readonly form: Form;
  readonly wordBits: number;
  /** Null if the form cannot run at this word length. */
  readonly figures: readonly { readonly text: string; readonly isPoor?: boolean }[] | null;
  readonly problem: string;
}

/** The user's choices and their result. They outlive the page, so that a visit to another step loses nothing. */
export class Comparison<Name extends 'realize' | 'realize-array', Form extends string> {
  readonly job = new Job();
  form: Form;
  wordBits: number;
  optimiser: Optimiser = $state('lagrange');
  /** It stays on screen while the next one is worked out. */
  result: ResultOf<Name> | undefined = $state.raw();
  problem: string | undefined = $state();
  readonly #operation: Name;
  #latest: OptionsOf<Name> | undefined;

  constructor(operation: Name, form: Form, wordBits: number) {
    this.#operation = operation;
    this.form = $state(form);
    this.wordBits = $state(wordBits);
  }

  get choices(): { form: Form; wordBits: number; optimiser: Optimiser; withGraphs: true } {
    return { form: this.form, wordBits: this.wordBits, optimiser: this.optimiser, withGraphs: true };
  }

  async update(options: OptionsOf<Name> | undefined): Promise<void> {
    this.#latest = options;
    let [result, problem]: [ResultOf<Name>?, string?] = [];
    try {
      if (options) result = await this.job.call('Optimising', this.#operation, options);
    } catch (error) {
      problem = messageOf(error);
    }
    if (this.#latest === options) [this.result, this.problem] = [result, problem];
  }

  retry(): Promise<void> {
    return this.update(this.#latest && { ...this.#latest });
  }
}

export function signed(value: number, decimals: number = 0): string {
  return roundTo(value, decimals).toFixed(decimals).replace('-', '−');
}
