import type { ResultOf } from '../../../main/operations/index.ts';
import { messageOf } from '../../../src/errors.ts';
import { refuseIfTooLarge } from '../../../src/formats/file.ts';
import { EXPORT_FORMATS } from '../../../src/formats/write/index.ts';
import { api } from '../../state/api.ts';
import { Job } from '../../state/job.svelte.ts';
import { isCancellation } from '../../state/notices.svelte.ts';
import { project } from '../../state/project.svelte.ts';
import { exportFormatIdSchema } from '../format-id.ts';
import { keepInProject } from '../kept.svelte.ts';

/** The preset that is open. It stays while the user looks at other steps. */
class Converter {
  readonly job = new Job();
  file: File | undefined = $state.raw();
  /** Zero leaves it to the file. */
  rateHz = $state(0);
  formatId = $state(EXPORT_FORMATS[0]!.id);
  preset: ResultOf<'preset'> | undefined = $state.raw();
  problem: string | undefined = $state();
  /** The problem is only that some lines cannot be read. */
  canSkip = $state(false);
  #skipUnread = false;

  async open(file: File): Promise<void> {
    refuseIfTooLarge(file.name, file.size);
    [this.file, this.rateHz, this.#skipUnread] = [file, 0, false];
    await this.read();
  }

  skip(): Promise<void> {
    this.#skipUnread = true;
    return this.read();
  }

  async read(): Promise<void> {
    const preset = await api.upload(project.id!, this.file!.name, this.file!);
    const attempt = (skipUnread: boolean): Promise<ResultOf<'preset'>> =>
      this.job.call('Reading', 'preset', { preset, presetRateHz: this.rateHz || undefined, skipUnread });
    try {
      [this.preset, this.problem] = [await attempt(this.#skipUnread), undefined];
    } catch (error) {
      if (isCancellation(error)) return;
      this.canSkip = await attempt(true).then(Boolean, () => false);
      [this.preset, this.problem] = [undefined, messageOf(error)];
    }
  }
}

export const converter = new Converter();
keepInProject('convert', converter, { formatId: exportFormatIdSchema });
