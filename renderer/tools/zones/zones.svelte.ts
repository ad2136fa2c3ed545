import * as z from 'zod';
import type { OptionsOf } from '../../../main/operations/index.ts';
import {
  layoutSchema,
  lineOf,
  MOST_LOUDSPEAKERS,
  placeSchema,
  zoneOptionsSchema,
  type Layout,
  type Place,
} from '../../../src/tools/zones/options.ts';
import { sourceOf } from '../../../src/project/requests.ts';
import { loudspeakersOf } from '../../state/loudspeakers.ts';
import { project } from '../../state/project.svelte.ts';
import { keepInProject } from '../../state/kept.svelte.ts';
import { Designed } from '../results.svelte.ts';

const zoneSchema = z.enum(['bright', 'quiet', 'unused']);
export type Zone = z.output<typeof zoneSchema>;

/** The page's settings and its last design. */
class Zones extends Designed<'zones'> {
  from: 'layout' | 'measurements' = $state('layout');
  line = $state({ count: 8, spacingMetres: 0.1, radiusMetres: 0.2, sampleRateHz: 48_000 });
  centres: Record<'bright' | 'quiet', Place> = $state({ bright: [-0.7, 2], quiet: [0.7, 2] });
  settings = $state(zoneOptionsSchema.parse({}));
  /** By position, where the user has said so. */
  chosen: Record<number, Zone> = $state({});
  mapHz = $state(1000);

  readonly loudspeakers = $derived(
    loudspeakersOf(project.document.measurements).filter(({ included }) => included.length > 0),
  );
  /** Each loudspeaker's first ticked measurement is position 1, and so on. */
  readonly positions: Zone[] = $derived.by(() => {
    const length = Math.max(0, ...this.loudspeakers.map(({ included }) => included.length));
    return Array.from({ length }, (_, k) => this.chosen[k] ?? (k < length / 2 ? 'bright' : 'quiet'));
  });

  get layout(): Layout | undefined {
    const { count, spacingMetres, ...rest } = this.line;
    if (this.from !== 'layout') return undefined;
    return { ...rest, ...$state.snapshot(this.centres), loudspeakers: lineOf(count, spacingMetres) };
  }

  get request(): OptionsOf<'zones'> {
    const measured = (zone: Zone): OptionsOf<'zones'>['bright'] =>
      this.positions.flatMap((its, k) =>
        its === zone ? [this.loudspeakers.flatMap(({ included }) => included.slice(k, k + 1).map(sourceOf))] : [],
      );
    const { layout } = this;
    const source = layout ? { layout } : { bright: measured('bright'), quiet: measured('quiet') };
    return { ...this.settings, ...source, preview: true };
  }
}

export const zones = keepInProject(
  'zones',
  () => new Zones('zones'),
  {
    from: z.enum(['layout', 'measurements']),
    line: layoutSchema.pick({ radiusMetres: true, sampleRateHz: true }).extend({
      count: z.int().min(2).max(MOST_LOUDSPEAKERS),
      spacingMetres: z.number().min(0.02).max(2),
    }),
    centres: z.object({ bright: placeSchema, quiet: placeSchema }),
    settings: zoneOptionsSchema,
    chosen: z.record(z.string(), zoneSchema),
    isDesigned: z.boolean(),
  },
  { mapHz: z.number() },
);
