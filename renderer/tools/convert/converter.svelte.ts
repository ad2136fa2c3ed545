import * as z from 'zod';
import { channelNameSchema, sampleRateSchema } from '../../../src/filters/preset.ts';
import { fileNameOf } from '../../../src/project/schema.ts';
import { convertedSchema } from '../../../src/project/tools.ts';
import { keepInProject } from '../../state/kept.svelte.ts';
import { isCancellation } from '../../state/notices.svelte.ts';
import { storeFile } from '../../state/project.svelte.ts';
import { exportFormatIdSchema } from '../format-id.ts';
import { Following } from '../results.svelte.ts';
import { needsRate } from './open-preset.ts';

class Converter {
  readonly reading = new Following('preset', 'Reading');
  /** Whether a file that was refused can be read in part. */
  readonly #rest = new Following('preset', 'Reading');
  opened: z.output<typeof convertedSchema> | undefined = $state();
  formatId = $state('apo');
  deviceRateHz: number | undefined = $state();
  /** Where the channels go whose names in the file do not tell. */
  outputs: Record<string, string> = $state({});

  readonly name = $derived(this.opened && fileNameOf(this.opened.preset));
  /** What was read before belongs to another file or another rate. */
  readonly #isRead = $derived(this.opened && !this.reading.job.progress && !this.#rest.job.progress);
  readonly preset = $derived(this.#isRead ? this.reading.result : undefined);
  readonly problem = $derived.by(() => {
    if (!this.#isRead) return undefined;
    return isCancellation(this.reading.error) ? `"${this.name}" was not read.` : this.reading.problem;
  });

  /** What the user can do about the problem. */
  get remedy(): 'give-rate' | 'take-rest' | 'read-again' | undefined {
    if (isCancellation(this.reading.error)) return 'read-again';
    return needsRate(this.reading.error) ? 'give-rate' : this.#rest.result && 'take-rest';
  }

  async open(file: File): Promise<void> {
    [this.opened, this.outputs] = [{ preset: await storeFile(file) }, {}];
  }

  /** For an effect. */
  read(): void {
    void this.reading.follow(this.opened);
    void this.#rest.follow(this.opened && this.reading.problem ? { ...this.opened, skipUnread: true } : undefined);
  }
}

export const converter = keepInProject('convert', () => new Converter(), {
  opened: convertedSchema.optional(),
  formatId: exportFormatIdSchema,
  deviceRateHz: sampleRateSchema.optional(),
  outputs: z.record(z.string(), channelNameSchema),
});
