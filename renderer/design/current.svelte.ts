import * as z from 'zod';
import { prepareTask, type FilterTask } from '../../src/design/eq/task.ts';
import { overdriven } from '../../src/design/eq/outcome.ts';
import type { EqSettings } from '../../src/design/options.ts';
import { questionAbout, type Question } from '../../src/design/questions.ts';
import { averageChannels, type SpatialAverage } from '../../src/design/average.ts';
import { messageOf } from '../../src/errors.ts';
import { bandsLevelDb } from '../../src/filters/biquad.ts';
import { CHANNEL_NAMES, makePreset, type Preset } from '../../src/filters/preset.ts';
import { settingsOf } from '../../src/project/headroom.ts';
import type { EditorBand, ProjectDesign, ProjectMeasurement } from '../../src/project/schema.ts';
import { curveOf } from '../state/curves.svelte.ts';
import { keepInProject } from '../state/kept.svelte.ts';
import { loudspeakersOf } from '../state/loudspeakers.ts';
import { project } from '../state/project.svelte.ts';

export function activeBands(bands: readonly EditorBand[]): EditorBand[] {
  return bands.filter(({ bypassed }) => !bypassed);
}

function orProblem<Value>(work: () => Value): Value | string {
  try {
    return work();
  } catch (error) {
    return messageOf(error);
  }
}

/** The design on screen, and all that follows from it. Each step is worked out again only when its own inputs change. */
class CurrentDesign {
  #channel = $state(0);
  selectedBand: number | undefined = $state();
  /** Another design to draw beside this one. */
  comparedId: string | undefined = $state();
  /** Clicks on the graph add points to the target. */
  isDrawing = $state(false);

  readonly #measurements = $derived(project.document.measurements);
  readonly loudspeakers = $derived(loudspeakersOf(this.#measurements).filter(({ included }) => included.length > 0));
  readonly design: ProjectDesign | undefined = $derived(
    project.document.designs.find(({ id }) => id === project.document.activeDesign),
  );
  readonly compared: ProjectDesign | undefined = $derived(
    project.document.designs.find(({ id }) => id === this.comparedId && id !== this.design?.id),
  );

  readonly isParametric = $derived((this.design?.kind ?? 'parametric') === 'parametric');

  readonly #isSubs = $derived(this.design?.kind === 'subs');
  readonly #names = $derived(JSON.stringify(this.design?.channels.map(({ loudspeaker }) => loudspeaker) ?? []));
  readonly #smoothing = $derived(this.design?.settings.smoothing ?? 'variable');
  readonly #sampleRateHz = $derived(this.design?.settings.sampleRateHz ?? 48_000);
  readonly #ownSettings = $derived(this.design?.settings);
  /** As text, so that an edit elsewhere in the project does not count as a change. */
  readonly #headroom = $derived(
    JSON.stringify(this.design && settingsOf(project.document, this.design).headroom) ?? '',
  );
  /** With the project's headroom. */
  readonly settings: EqSettings | undefined = $derived(
    this.#ownSettings && this.#headroom
      ? { ...this.#ownSettings, headroom: JSON.parse(this.#headroom) as EqSettings['headroom'] }
      : this.#ownSettings,
  );

  /** For each channel, the measurements that count. */
  readonly positions: readonly (readonly ProjectMeasurement[])[] = $derived(
    (JSON.parse(this.#names) as string[]).map(
      (name) => this.loudspeakers.find((loudspeaker) => loudspeaker.name === name)?.included ?? [],
    ),
  );
  readonly basis = $derived(
    this.positions
      .flat()
      .map(({ id, weight, calibration }) => `${id} ${weight} ${calibration?.slice(0, 8) ?? ''}`)
      .join() + this.#headroom,
  );
  readonly simulated = $derived(this.positions.flat().some(({ simulated }) => simulated));

  readonly #averages: SpatialAverage[] | string | undefined = $derived.by(() => {
    const channels = this.positions.map((entries) =>
      entries.map((entry) => {
        const response = curveOf(entry, { smoothing: this.#smoothing, withoutNoise: true })!;
        return { response, noise: response?.noise, sweptHz: response?.sweptHz, weight: entry.weight };
      }),
    );
    if (channels.flat().some(({ response }) => !response)) return undefined;
    // The host has smoothed the curves already.
    return orProblem(() => averageChannels(channels, { smoothing: 'none', sampleRateHz: this.#sampleRateHz }));
  });
  readonly #task: FilterTask | string | undefined = $derived.by(() => {
    // Subwoofers have a headroom each, which does not go with these channels.
    const [averages, settings] = [this.#averages, this.#isSubs ? this.#ownSettings : this.settings];
    return typeof averages === 'object' ? settings && orProblem(() => prepareTask(averages, settings)) : averages;
  });
  readonly task = $derived(typeof this.#task === 'object' ? this.#task : undefined);

  /** While it is open the bands are shown, but nothing is designed or exported. */
  readonly question: Question | undefined = $derived.by(() => {
    const { task, design } = this;
    if (!task || this.#isSubs) return undefined;
    const { target } = task.settings;
    // A stored design may name the room target although nobody chose it.
    if (task.question || target.shape !== 'room' || design!.targetChosenAt) return task.question;
    return questionAbout(task.overall, { ...task.settings, target: { ...target, shape: undefined } });
  });

  readonly #preset: Preset | string | undefined = $derived.by(() => {
    const { design, task, simulated } = this;
    if (!design || !task || !this.isParametric) return undefined;
    if (this.question) return `${this.question.text} Settle this in the Design step.`;
    const channels = design.channels.map(({ bands }, k) => ({
      name: CHANNEL_NAMES[k]!,
      gainDb: task.channels[k]!.gainDb,
      filters: [...activeBands(bands), ...task.protection.filters],
    }));
    const name = `${project.document.name}, ${design.name}`.slice(0, 500);
    const { sampleRateHz } = design.settings;
    return orProblem(() => ({
      ...(channels.length > 1
        ? makePreset([], sampleRateHz, channels)
        : makePreset(channels[0]!.filters, sampleRateHz)),
      name,
      simulated,
    }));
  });
  readonly preset = $derived(typeof this.#preset === 'object' ? this.#preset : undefined);

  /** Why there is no task or no preset, if it is not merely that curves are still loading. */
  readonly problem = $derived([this.#task, this.#preset].find((value) => typeof value === 'string'));

  /** Why the bands are not what a search would find now. The other kinds are designed anew for every change. */
  readonly outdated: string | undefined = $derived.by(() => {
    const { design } = this;
    if (!design || !this.preset) return undefined;
    if (design.basis === undefined) {
      return design.channels.some(({ bands }) => bands.length > 0) ? undefined : 'No bands have been designed yet.';
    }
    if (design.basis !== this.basis) return 'The measurements have changed since these bands were designed.';
    return design.awaitsSearch ? 'The target or the limits have changed since these bands were designed.' : undefined;
  });

  /** Where the bands, as they are now, ask more of a loudspeaker than its headroom allows. */
  readonly overdrives: readonly string[] = $derived.by(() => {
    const { design, task } = this;
    if (!design || !task || !this.preset) return [];
    return overdriven(task, (k, frequencyHz) => {
      const bands = [...activeBands(design.channels[k]!.bands), ...task.protection.filters];
      return bandsLevelDb(bands, frequencyHz, design.settings.sampleRateHz);
    });
  });

  /** The channel being edited. */
  get channel(): number {
    return Math.min(this.#channel, (this.design?.channels.length ?? 1) - 1);
  }

  set channel(index: number) {
    this.#channel = index;
    this.selectedBand = undefined;
  }

  get bands(): readonly EditorBand[] {
    return (this.isParametric && this.design?.channels[this.channel]?.bands) || [];
  }
}

export const current = keepInProject('design', () => new CurrentDesign(), {}, { comparedId: z.string().optional() });
