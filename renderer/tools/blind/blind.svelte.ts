import type { OptionsOf, ResultOf } from '../../../main/operations/index.ts';
import { messageOf } from '../../../src/errors.ts';
import { refuseIfTooLarge, stemOf } from '../../../src/formats/file.ts';
import { writeWav } from '../../../src/formats/wav.ts';
import { blindExample } from '../../../src/tools/nonlinear/lattice/example.ts';
import { api, call } from '../../state/api.ts';
import { saveFile } from '../../state/files.ts';
import { Job } from '../../state/job.svelte.ts';
import { isCancellation } from '../../state/notices.svelte.ts';
import { project } from '../../state/project.svelte.ts';

type Chosen = Pick<OptionsOf<'blind'>, 'power' | 'highestHz' | 'channel'>;

class Blind {
  readonly job = new Job();
  recording: File | undefined = $state.raw();
  channelCount = $state(1);
  chosen: Chosen = $state.raw({ power: 2, channel: 1 });
  result: ResultOf<'blind'> | undefined = $state.raw();
  refusal: string | undefined = $state();
  #runs = 0;

  useExample(): Promise<void> {
    return this.open(new File([writeWav([blindExample()], { simulated: true }) as BlobPart], 'Example.wav'));
  }

  async open(file: File): Promise<void> {
    refuseIfTooLarge(file.name, file.size);
    [this.recording, this.channelCount, this.result] = [file, 1, undefined];
    await this.fit({ channel: 1, highestHz: undefined });
  }

  async fit(change: Chosen = {}): Promise<void> {
    this.chosen = { ...this.chosen, ...change };
    if (!this.recording) return;
    const run = ++this.#runs;
    this.refusal = undefined;
    try {
      const result = await this.#call();
      if (run === this.#runs) [this.result, this.channelCount] = [result, result.channelCount];
    } catch (error) {
      if (run !== this.#runs) return;
      this.result = undefined;
      if (!isCancellation(error)) this.refusal = messageOf(error);
    }
  }

  async saveInput(): Promise<void> {
    const name = `${stemOf(this.recording!.name)}, inferred input.wav`;
    const { file } = await this.#call(name);
    saveFile(name, await api.download(project.id!, file!));
  }

  #call(file?: string): Promise<ResultOf<'blind'>> {
    const { recording, chosen } = this;
    return this.job.run('Fitting the model', async (signal, onProgress) => {
      // The project may have changed since the file was opened. It stores the same content only once.
      const projectId = project.id!;
      const stored = await api.upload(projectId, recording!.name, recording!);
      return call('blind', { ...chosen, recording: stored, file }, { projectId, signal, onProgress });
    });
  }
}

export const blind = new Blind();
