import type * as z from 'zod';
import type { OptionsOf, ResultOf } from '../../../main/operations/index.ts';
import { Job } from '../../state/job.svelte.ts';
import { keepInProject } from '../kept.svelte.ts';

/** A bank's settings and its last design. */
export class Designer<Name extends 'wavelet-bank' | 'cosine-bank', Options extends OptionsOf<Name>> {
  readonly job = new Job();
  options: Options;
  bank: ResultOf<Name> | undefined = $state.raw();
  #designedFor = $state('');
  readonly #name: Name;

  constructor(name: Name, schema: z.ZodType<Options>, first: Partial<Options> = {}) {
    this.#name = name;
    this.options = $state(schema.parse(first));
    keepInProject<{ options: Options }>(name, this, { options: schema });
  }

  /** The bank was made with the settings as they are now. */
  get isCurrent(): boolean {
    return this.#designedFor === JSON.stringify(this.options);
  }

  async design(): Promise<void> {
    const asked = JSON.stringify(this.options);
    this.bank = await this.job.call('Designing', this.#name, this.options);
    this.#designedFor = asked;
  }
}
