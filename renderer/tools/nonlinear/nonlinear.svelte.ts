import * as z from 'zod';
import type { ResultOf } from '../../../main/operations/index.ts';
import { messageOf } from '../../../src/errors.ts';
import { refuseIfTooLarge } from '../../../src/formats/file.ts';
import { writeWav } from '../../../src/formats/wav.ts';
import { recordPair } from '../../../src/tools/nonlinear/record.ts';
import { nonlinearStimulusSchema } from '../../../src/tools/nonlinear/stimulus.ts';
import { validate } from '../../../src/validate.ts';
import { setup } from '../../measure/setup.svelte.ts';
import { devices, inBrowser } from '../../measure/sound.ts';
import { api, call } from '../../state/api.ts';
import { saveFile } from '../../state/files.ts';
import { Job } from '../../state/job.svelte.ts';
import { isCancellation } from '../../state/notices.svelte.ts';
import { project } from '../../state/project.svelte.ts';
import { keepInProject } from '../kept.svelte.ts';

const PAIR_NAME = 'Stimulus and response.wav';
/** Nothing is played aloud there, and its woofers need this much to distort. */
const SIMULATED_LEVEL_DBFS = -6;
const USUAL_LEVEL_DBFS = nonlinearStimulusSchema.parse({}).levelDbfs;

/** Without the level: a project may be opened where other loudspeakers are connected. */
const settingsSchema = nonlinearStimulusSchema
  .omit({ levelDbfs: true, sampleRateHz: true })
  .extend({ channel: z.int().min(1).default(1) });

export type Outcome = ResultOf<'nonlinear'>;
export type Role = 'stimulus' | 'response';

/** The page's settings and its last comparison. */
class Nonlinear {
  readonly job = new Job();
  from: 'sound' | 'files' = $state('sound');
  settings = $state(settingsSchema.parse({}));
  /** By the devices' names, so that a loud level never passes to another output. */
  readonly #levels: Record<string, number> = $state({});
  readonly files: Partial<Record<Role, File>> = $state({});
  readonly channels: Partial<Record<Role, number>> = $state({});
  outcome: (Outcome & { projectId: string; subject: string }) | undefined = $state.raw();
  problem: string | undefined = $state();
  /** The model whose figures and graphs are shown, or none for the errors of all. */
  shown: string | undefined = $state();

  readonly #route = $derived(JSON.stringify([setup.input?.name, setup.output?.name, this.channel]));

  get channel(): number {
    return Math.min(this.settings.channel, setup.channelNames.length);
  }

  get levelDbfs(): number {
    return this.#levels[this.#route] ?? (setup.isSimulated ? SIMULATED_LEVEL_DBFS : USUAL_LEVEL_DBFS);
  }

  set levelDbfs(levelDbfs: number) {
    this.#levels[this.#route] = levelDbfs;
  }

  get isReady(): boolean {
    if (this.from === 'files') return Boolean(this.files.stimulus ?? this.files.response);
    return Boolean(setup.input && setup.output) && !setup.isListening;
  }

  async run(): Promise<void> {
    const projectId = project.id!;
    const files = [this.files.stimulus, this.files.response].filter((file) => file !== undefined);
    const subject = this.from === 'files' ? files.at(-1)!.name : setup.channelNames[this.channel - 1]!;
    this.problem = undefined;
    try {
      const outcome = await (this.from === 'files' ? this.#open(files, projectId) : this.#play(projectId));
      [this.outcome, this.shown] = [{ ...outcome, projectId, subject }, undefined];
    } catch (error) {
      if (!isCancellation(error)) this.problem = messageOf(error);
    }
  }

  async savePair(): Promise<void> {
    const { projectId, captureFile } = this.outcome!;
    saveFile(PAIR_NAME, await api.download(projectId, captureFile!));
  }

  #open(chosen: readonly File[], projectId: string): Promise<Outcome> {
    const { stimulus: stimulusChannel, response: responseChannel } = this.channels;
    return this.job.run('Opening', async (signal, onProgress) => {
      for (const { name, size } of chosen) refuseIfTooLarge(name, size);
      const files = await Promise.all(chosen.map((file) => api.upload(projectId, file.name, file)));
      return call('nonlinear', { files, stimulusChannel, responseChannel }, { projectId, signal, onProgress });
    });
  }

  #play(projectId: string): Promise<Outcome> {
    const asked = { ...this.settings, levelDbfs: this.levelDbfs, sampleRateHz: setup.sweep.sampleRateHz };
    const settings = { ...validate(nonlinearStimulusSchema, asked, 'The stimulus'), channel: this.channel };
    if (setup.input?.browserId === undefined) {
      return this.job.call('Starting', 'nonlinear', { ...devices(), ...settings, play: true, captureFile: PAIR_NAME });
    }
    return inBrowser(this.job, devices(), async (recorder, onProgress, signal) => {
      const { stimulus, response } = await recordPair(recorder, settings, onProgress);
      const wav = writeWav([stimulus, response], { simulated: false }) as Uint8Array<ArrayBuffer>;
      const captureFile = await api.upload(projectId, PAIR_NAME, new Blob([wav]));
      return { ...(await call('nonlinear', { files: [captureFile] }, { projectId, signal, onProgress })), captureFile };
    });
  }
}

export const nonlinear = new Nonlinear();
keepInProject('nonlinear', nonlinear, { from: z.enum(['sound', 'files']), settings: settingsSchema });
