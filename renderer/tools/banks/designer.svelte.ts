import * as z from 'zod';
import type { OptionsOf } from '../../../main/operations/index.ts';
import { keepInProject } from '../../state/kept.svelte.ts';
import { Designed } from '../results.svelte.ts';

type BankName = 'wavelet-bank' | 'cosine-bank';

/** A bank's settings and its last design. */
class Designer<Name extends BankName, Options extends OptionsOf<Name>> extends Designed<Name> {
  options: Options;

  constructor(name: Name, options: Options) {
    super(name);
    this.options = $state(options);
  }

  get request(): Options {
    return this.options;
  }
}

export function keptDesigner<Name extends BankName, Options extends OptionsOf<Name>>(
  name: Name,
  schema: z.ZodType<Options>,
  first: Partial<Options> = {},
): Designer<Name, Options> {
  return keepInProject(name, () => new Designer(name, schema.parse(first)), {
    options: schema,
    isDesigned: z.boolean(),
  });
}
