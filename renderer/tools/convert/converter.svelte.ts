import type { ResultOf } from '../../../main/operations/index.ts';
import { messageOf } from '../../../src/errors.ts';
import { refuseIfTooLarge } from '../../../src/formats/file.ts';
import { EXPORT_FORMATS } from '../../../src/devices/write/index.ts';
import { api, call } from '../../state/api.ts';
import { Job } from '../../state/job.svelte.ts';
import { isCancellation } from '../../state/notices.svelte.ts';
import { project } from '../../state/project.svelte.ts';
import { exportFormatIdSchema } from '../format-id.ts';
import { keepInProject } from '../kept.svelte.ts';
import { needsRate } from './open-preset.ts';

/** The preset that is open. It stays while the user looks at other steps. */
class Converter {
  readonly job = new Job();
  file: File | undefined = $state.raw();
  /** Zero leaves it to the file. */
  rateHz = $state(0);
  formatId = $state(EXPORT_FORMATS[0]!.id);
  preset: ResultOf<'preset'> | undefined = $state.raw();
  problem: string | undefined = $state();
  /** What the user can do about the problem. */
  remedy: 'give-rate' | 'take-rest' | 'read-again' | undefined = $state();
  /** Where the channels go whose names in the file do not tell. */
  outputs: Record<string, string> = $state({});
  #skipUnread = false;
  #reads = 0;

  async open(file: File): Promise<void> {
    refuseIfTooLarge(file.name, file.size);
    [this.file, this.rateHz, this.outputs, this.#skipUnread] = [file, 0, {}, false];
    await this.read();
  }

  takeRest(): Promise<void> {
    this.#skipUnread = true;
    return this.read();
  }

  async read(): Promise<void> {
    const [file, thisRead] = [this.file!, ++this.#reads];
    // What was read before belongs to another file or another rate.
    this.preset = this.problem = this.remedy = undefined;
    const attempt = (skipUnread: boolean): Promise<ResultOf<'preset'>> =>
      this.job.run('Reading', async (signal) => {
        const [projectId, presetRateHz] = [project.id!, this.rateHz || undefined];
        const preset = await api.upload(projectId, file.name, file);
        return call('preset', { preset, presetRateHz, skipUnread }, { projectId, signal });
      });
    const isLatest = (): boolean => thisRead === this.#reads;
    try {
      const preset = await attempt(this.#skipUnread);
      if (isLatest()) this.preset = preset;
    } catch (error) {
      if (!isLatest()) return;
      const isStopped = isCancellation(error);
      const hasRest = !isStopped && !needsRate(error) && (await attempt(true).then(Boolean, () => false));
      if (!isLatest()) return;
      this.problem = isStopped ? `"${file.name}" was not read.` : messageOf(error);
      this.remedy = isStopped ? 'read-again' : needsRate(error) ? 'give-rate' : hasRest ? 'take-rest' : undefined;
    }
  }

  readAt(rateHz: number): Promise<void> {
    this.rateHz = rateHz;
    return this.read();
  }
}

export const converter = new Converter();
keepInProject('convert', converter, { formatId: exportFormatIdSchema });
