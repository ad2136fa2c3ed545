// A FIR follows from its settings and measurements alone. So it is not kept in the project but asked for, and
// remembered under what was asked: undo then needs no new design, and a filter is never out of date.
import { SvelteMap } from 'svelte/reactivity';
import type { OptionsOf, ResultOf } from '../../../main/operations/index.ts';
import { messageOf } from '../../../src/errors.ts';
import type { FirPreset } from '../../../src/filters/fir.ts';
import type { ProjectDesign } from '../../../src/project/design.ts';
import { firRequest } from '../../../src/project/requests.ts';
import { isCancellation } from '../../state/notices.svelte.ts';
import { project } from '../../state/project.svelte.ts';
import { current } from '../current.svelte.ts';
import { designJob } from '../editing.ts';

export type FirResult = ResultOf<'fir'> & { readonly preset: FirPreset };

const MOST_REMEMBERED = 12;
/** Typing, dragging and undoing change the settings faster than a filter is designed. */
const SETTLE_MS = 350;

function requestFor(design: ProjectDesign | undefined): OptionsOf<'fir'> | undefined {
  if (design === current.design && current.question) return undefined;
  const request = design && firRequest(project.document, design);
  return request && { ...request, forDrawing: true };
}

class CurrentFir {
  /** A text is the reason why there is no filter. */
  readonly #known = new SvelteMap<string, FirResult | string>();
  #awaited: string | undefined;

  /** Equal for designs that sound the same. Undefined if the design on screen is no FIR, or waits for an answer. */
  readonly key: string | undefined = $derived.by(() => JSON.stringify(requestFor(current.design)));
  readonly result: FirResult | undefined = $derived.by(() => this.resultOf(current.design));
  readonly problem: string | undefined = $derived.by(() => {
    const known = this.#known.get(this.key ?? '');
    return typeof known === 'string' ? known : undefined;
  });

  resultOf(design: ProjectDesign | undefined): FirResult | undefined {
    const known = this.#known.get(JSON.stringify(requestFor(design)));
    return typeof known === 'object' ? known : undefined;
  }

  async design(): Promise<void> {
    const { key } = this;
    if (key === undefined || (key === this.#awaited && designJob.progress)) return;
    if (this.result) return designJob.stop();
    this.#awaited = key;
    this.#known.delete(key);
    try {
      const result = await designJob.call('Designing the filter', 'fir', requestFor(current.design)!);
      const { sampleRateHz, preampDb, latencyMs, simulated } = result;
      const channels = result.channels.map(({ name, filters }, k) => ({
        name,
        filters,
        taps: Float64Array.from(result.drawn![k]!.taps),
      }));
      this.#known.set(key, { ...result, preset: { sampleRateHz, preampDb, latencyMs, simulated, channels } });
      if (this.#known.size > MOST_REMEMBERED) this.#known.delete([...this.#known.keys()][0]!);
    } catch (error) {
      if (!isCancellation(error)) this.#known.set(key, messageOf(error));
    }
  }

  /** For a component that shows the filter: it is designed whenever it is missing. */
  keepDesigned(): void {
    $effect(() => {
      if (this.key === undefined || this.result || this.problem) return;
      const timer = setTimeout(() => void this.design(), SETTLE_MS);
      return () => clearTimeout(timer);
    });
  }
}

export const currentFir = new CurrentFir();
