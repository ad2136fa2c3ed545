// The same settings and measurements always give the same design, so it is asked for and not kept in the project.
import type { Draft } from 'immer';
import { SvelteMap } from 'svelte/reactivity';
import type { OptionsOf, ResultOf } from '../../../main/operations/index.ts';
import { EvenroomError } from '../../../src/errors.ts';
import { presetSchema, type Preset } from '../../../src/filters/preset.ts';
import { pairBySeat } from '../../../src/project/seats.ts';
import { subsRequest } from '../../../src/project/subs-request.ts';
import type { ProjectSubs } from '../../../src/project/subs.ts';
import { isCancellation } from '../../state/notices.svelte.ts';
import { project } from '../../state/project.svelte.ts';
import { current } from '../current.svelte.ts';
import { changeSettings, designJob } from '../editing.ts';

export type SubsResult = ResultOf<'subs'>;

const MOST_REMEMBERED = 20;

class CurrentSubs {
  /** By request: its result, or why it has none. */
  readonly #answers = new SvelteMap<string, SubsResult | Error>();
  #asked: string | undefined;

  readonly settings: ProjectSubs | undefined = $derived.by(() =>
    current.design?.kind === 'subs' ? current.design.subs : undefined,
  );
  readonly pairing = $derived.by(() =>
    pairBySeat(project.document.measurements, this.settings?.members.map(({ loudspeaker }) => loudspeaker) ?? []),
  );
  readonly measurements = $derived.by(() => this.pairing.measurements);
  readonly seatNames = $derived.by(() => this.pairing.seats);

  /** Undefined until there are two subwoofers. */
  readonly request: OptionsOf<'subs'> | undefined = $derived.by(
    () => current.design && subsRequest(project.document, current.design),
  );
  readonly #key = $derived.by(() => JSON.stringify(this.request ?? null));
  readonly #answer = $derived.by(() => this.#answers.get(this.#key));
  readonly result = $derived.by(() => (this.#answer instanceof Error ? undefined : this.#answer));
  readonly problem = $derived.by(() => (this.#answer instanceof Error ? this.#answer.message : this.pairing.doubt));
  readonly lacksTimeBase = $derived.by(
    () => this.#answer instanceof EvenroomError && this.#answer.code === 'no-time-base',
  );
  readonly preset: Preset | undefined = $derived.by(
    () =>
      this.result &&
      presetSchema.parse({ ...this.result, name: `${project.document.name}, ${current.design!.name}`.slice(0, 500) }),
  );

  async design(): Promise<void> {
    const [key, request] = [this.#key, this.request];
    if (key === this.#asked && designJob.progress) return;
    if (!request || this.result) return designJob.stop();
    this.#asked = key;
    const answer = await designJob
      .call('Reading the measurements', 'subs', request)
      .catch((error: Error) => (isCancellation(error) ? undefined : error));
    if (this.#asked === key) this.#asked = undefined;
    if (answer) this.#answers.set(key, answer);
    if (this.#answers.size > MOST_REMEMBERED) this.#answers.delete(this.#answers.keys().next().value!);
  }

  /** For a page that shows the design, which undo, a reload or a new measurement may leave missing. */
  keepDesigned(): void {
    $effect(() => {
      if (this.#key !== 'null' && !this.#answer) queueMicrotask(() => void this.design());
    });
  }
}

export const currentSubs = new CurrentSubs();

export function changeSubs(changes: Partial<Draft<ProjectSubs>>): void {
  changeSettings((_, design) => Object.assign(design.subs!, changes));
}
