import { produce } from 'immer';
import * as z from 'zod';
import type { OptionsOf } from '../../../main/operations/index.ts';
import { placesSettingsSchema } from '../../../src/design/places/options.ts';
import {
  adoptPlaces,
  addCandidate,
  isSeveralPlaces,
  placeNamed,
  placesByName,
  type Candidates,
} from '../../../src/project/places.ts';
import type { NewMeasurement } from '../../../src/project/listing.ts';
import { sourceOf } from '../../../src/project/requests.ts';
import { projectSchema, type ProjectMeasurement } from '../../../src/project/schema.ts';
import { includedOf, pairBySeat } from '../../../src/project/seats.ts';
import { mixingProblem } from '../../../src/project/simulated.ts';
import { badOption } from '../../../src/errors.ts';
import { listOf } from '../../../src/wording.ts';
import { newStep } from '../../../src/workflow/new-design.ts';
import { newDesign } from '../../design/steps.ts';
import { subsOf } from '../../design/subs/settings.ts';
import { keepInProject } from '../../state/kept.svelte.ts';
import { notices } from '../../state/notices.svelte.ts';
import { opening } from '../../state/opening.svelte.ts';
import { project } from '../../state/project.svelte.ts';
import { view } from '../../state/view.svelte.ts';
import { Designed } from '../results.svelte.ts';

const settingsSchema = placesSettingsSchema.pick({ mostSubs: true, maxLossDb: true, outputWorth: true, rangeHz: true });

/** The candidate places with their measurements, and their last ranking. */
class Places extends Designed<'places'> {
  candidates: Candidates = $state.raw({ loudspeakers: [], seats: [], measurements: [] });
  /** The ids of places that are left out of the ranking. */
  skipped: string[] = $state([]);
  settings = $state(settingsSchema.parse({}));
  /** The subwoofer's output and the number of seats, where the user has said. */
  channel: number | undefined = $state();
  seatCount: number | undefined = $state();
  showsRanking = $state(false);

  /** Those that are ticked and measured. */
  readonly ranked = $derived(
    this.candidates.loudspeakers.filter(
      ({ id }) => !this.skipped.includes(id) && includedOf(this.candidates.measurements, id).length > 0,
    ),
  );
  readonly pairing = $derived(
    pairBySeat(
      this.candidates,
      this.ranked.map(({ id }) => id),
    ),
  );
  /** Says so where a place lacks seats that others have. */
  readonly gaps = $derived.by(() => {
    const counts = this.ranked.map(({ id }) => includedOf(this.candidates.measurements, id).length);
    if (this.pairing.doubt || counts.every((count) => count === this.pairing.seats.length)) return undefined;
    return `Only the seats that every ticked place has count: ${listOf(this.pairing.seats)}. Measure the rest, or untick the places that lack them.`;
  });

  get request(): OptionsOf<'places'> | undefined {
    if (this.ranked.length < 2 || this.pairing.doubt) return undefined;
    const places = this.ranked.map(({ name }, k) => ({ name, seats: this.pairing.measurements[k]!.map(sourceOf) }));
    return { ...this.settings, places };
  }

  edit(change: (draft: Candidates) => unknown): void {
    this.candidates = produce(this.candidates, (draft) => void change(draft));
  }

  /** Why these can stand beside neither the project's measurements nor those of the places. */
  mixingOf(entries: readonly Pick<ProjectMeasurement, 'simulated'>[]): string | undefined {
    const measurements = [...project.document.measurements, ...this.candidates.measurements];
    return mixingProblem({ ...project.document, measurements }, entries);
  }

  /** Their names tell their seats, and their places unless one is given. */
  open(files: readonly File[], place?: string): Promise<void> {
    return opening.open(files, (entries: readonly NewMeasurement[]) => {
      const problem = this.mixingOf(entries);
      if (problem) throw badOption(problem);
      const told = placesByName(
        entries.map(({ name }) => name),
        place,
      );
      this.edit((draft) => entries.forEach(({ loudspeaker, ...take }, k) => addCandidate(draft, take, told[k]!)));
      const sums = this.candidates.loudspeakers.filter(
        ({ name }) => place === undefined && isSeveralPlaces(name) && told.some((one) => one.place === name),
      );
      this.skipped.push(...sums.map(({ id }) => id));
      this.showsRanking = false;
    });
  }

  addPlaces(names: readonly string[]): void {
    this.edit((draft) => names.map((name) => placeNamed(draft, name)));
  }

  /** @param indices Of a set in the current ranking. */
  adopt(indices: readonly number[]): void {
    const ids = indices.map((k) => this.ranked[k]!.id);
    const hadSubwoofers = project.document.loudspeakers.some(
      ({ id, role }) => role === 'subwoofer' && includedOf(project.document.measurements, id).length > 0,
    );
    let [scope, wiring]: [string[], string[]] = [[], []];
    project.edit((draft) => {
      const subwoofers = adoptPlaces(draft, this.candidates, ids);
      scope = subwoofers.map(({ id }) => id);
      wiring = subwoofers.flatMap(({ name, output }) => (output ? `"${name}" is on output ${output}.` : []));
    });
    const { maxLossDb, rangeHz } = $state.snapshot(this.settings);
    const settings = { ...newStep('eq', scope).settings, rangeHz };
    newDesign(scope, ids.length > 1 ? { subs: { ...subsOf({}), maxLossDb, rangeHz } } : { settings });
    view.go('Design');
    const earlier = hadSubwoofers ? ['The earlier subwoofers are unticked, and their designs are unchanged.'] : [];
    const where = listOf(indices.map((k) => this.ranked[k]!.name));
    notices.show({
      tone: 'done',
      text: [`This design is for a subwoofer at ${where}.`, ...wiring, ...earlier].join(' '),
    });
  }
}

export const places = keepInProject(
  'places',
  () => new Places('places'),
  {
    candidates: projectSchema.pick({ loudspeakers: true, seats: true, measurements: true }),
    skipped: z.array(z.string()),
    settings: settingsSchema,
    channel: z.int().min(1).optional(),
    seatCount: z.int().min(1).optional(),
    isDesigned: z.boolean(),
  },
  { showsRanking: z.boolean() },
);
