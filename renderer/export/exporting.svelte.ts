// The export of the design on screen. Taps take long to fit for other rates, so the host writes those files.
import { untrack } from 'svelte';
import type { ResultOf } from '../../main/operations/index.ts';
import { exportDesign, zipOfFiles, type Export, type ExportedFile } from '../../src/devices/export.ts';
import { writePipeline } from '../../src/devices/pipeline-file.ts';
import { firFormatOf, formatOf, isReceiver } from '../../src/devices/profiles/index.ts';
import { messageOf } from '../../src/errors.ts';
import { adyFileOf } from '../../src/project/system.ts';
import type { Pipeline } from '../../src/system/pipeline.ts';
import { pipelinePreset } from '../../src/system/preset.ts';
import { tapsIn } from '../../src/system/taps.ts';
import { current } from '../design/current.svelte.ts';
import { api } from '../state/api.ts';
import { saveFile } from '../state/files.ts';
import { Job } from '../state/job.svelte.ts';
import { isCancellation } from '../state/notices.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { asksForRate, type ShownFile } from './outcome.ts';

/** The host's operations take a design as a file. Files are named by their content, so equal designs share a name. */
export function storePipeline(pipeline: Pipeline): Promise<string> {
  return api.upload(project.id!, 'system.json', new Blob([writePipeline(pipeline)]));
}

/** It lasts as long as the component that makes it. */
export class Exporting {
  readonly job = new Job();
  readonly isRouted = $derived(current.pipeline !== undefined && !pipelinePreset(current.pipeline));
  readonly isForReceiver = $derived(isReceiver(current.device));
  /** The project's own file, which the host holds. */
  readonly #into = $derived(
    current.device.format === 'ady' && current.design ? adyFileOf(project.document, current.design) : undefined,
  );
  /** Support filters count too, which `current.hasTaps` leaves out. */
  readonly hasTaps = $derived(
    current.hasTaps || (current.pipeline !== undefined && tapsIn(current.pipeline).length > 0),
  );
  readonly #needsHost = $derived(this.hasTaps || this.#into !== undefined);
  readonly asksForRate = $derived(
    !this.isForReceiver &&
      asksForRate(current.device, this.isRouted ? {} : (current.hasTaps ? firFormatOf : formatOf)(current.device)),
  );
  readonly #sampleRateHz = $derived(this.asksForRate ? current.design?.exportRateHz : undefined);
  #fromHost: Export<ShownFile> | string | undefined = $state.raw();

  /** The export, or why it is refused. Undefined while there is nothing to export. */
  readonly outcome: Export<ShownFile> | string | undefined = $derived.by(() => {
    if (this.#needsHost) return this.#fromHost;
    try {
      return current.pipeline && exportDesign(current.pipeline, current.device, { sampleRateHz: this.#sampleRateHz });
    } catch (error) {
      return messageOf(error);
    }
  });

  constructor() {
    $effect(() => {
      let isWanted = true;
      this.#fromHost = undefined;
      if (!this.#needsHost || !current.pipeline) return;
      void [current.device, this.#sampleRateHz, this.#into];
      untrack(() => this.#askHost())
        .then(({ files, text, ...rest }) => ({ ...rest, files: files.length > 1 ? files : [{ ...files[0]!, text }] }))
        .catch((error: unknown) => (isCancellation(error) ? undefined : messageOf(error)))
        .then((found) => isWanted && (this.#fromHost = found));
      return () => ((isWanted = false), this.job.stop());
    });
  }

  async #askHost(file?: string): Promise<ResultOf<'export'>> {
    const { device, pipeline } = current;
    const options = { device, format: device.format, sampleRateHz: this.#sampleRateHz, file, isPreview: true };
    const stage = `Writing the ${this.isForReceiver ? 'settings' : 'filter'}`;
    const preset = await this.job.run(stage, () => storePipeline(pipeline!));
    return this.job.call(stage, 'export', { ...options, preset, into: this.#into });
  }

  /** Several go into one zip file. */
  async save(files: readonly ShownFile[]): Promise<void> {
    const name = files.length > 1 ? `${current.pipeline!.name}.zip` : files[0]!.name;
    if (this.#needsHost) return saveFile(name, await api.download(project.id!, (await this.#askHost(name)).file!));
    const own = files as readonly ExportedFile[];
    saveFile(name, (own.length > 1 ? zipOfFiles(own) : own[0]!.bytes).slice());
  }
}
