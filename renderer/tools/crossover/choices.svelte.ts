import * as z from 'zod';
import type { OptionsOf } from '../../../main/operations/index.ts';
import { fixedSchema, type Fixed } from '../../../src/design/crossover/options.ts';
import { isSum } from '../../../src/filters/name-parts.ts';
import { channelNameSchema, sampleRateSchema } from '../../../src/filters/preset.ts';
import {
  DRIVERS,
  guessedRole,
  ROLES,
  taskSchema,
  TOGETHER,
  UNUSED,
  type Role,
  type Task,
} from '../../../src/project/crossover.ts';
import { channelOfLoudspeaker } from '../../../src/project/outputs.ts';
import { sourceOf } from '../../../src/project/requests.ts';
import { mainSeatOf, pairBySeat, type Pairing } from '../../../src/project/seats.ts';
import { loudspeakersOf, type Loudspeaker } from '../../state/loudspeakers.ts';
import { project } from '../../state/project.svelte.ts';
import { exportFormatIdSchema } from '../format-id.ts';
import { keepInProject } from '../../state/kept.svelte.ts';

const namesOf = (loudspeakers: readonly Loudspeaker[]): string[] => loudspeakers.map(({ name }) => name);

/** What the page is set to. */
class Choices {
  task: Task = $state('subwoofer');
  formatId = $state('json');
  /** By crossover, the lowest first. */
  fixed: Record<Task, Fixed[]> = $state({ subwoofer: [{}], drivers: [{}, {}], channels: [] });
  roles: Record<Task, Record<string, Role>> = $state({ subwoofer: {}, drivers: {}, channels: {} });
  /** By loudspeaker, where the user has chosen one. */
  outputs: Record<string, string> = $state({});
  sampleRateHz = $state(48_000);
  afterMs: number | undefined = $state();
  readonly loudspeakers = $derived(
    loudspeakersOf(project.document.measurements).filter(({ included }) => included.length > 0),
  );

  roleOf({ name }: Loudspeaker): Role {
    return this.roles[this.task][name] ?? guessedRole(this.task, name) ?? UNUSED;
  }

  #playing(roles: readonly Role[]): Loudspeaker[] {
    return roles.flatMap((role) => this.loudspeakers.filter((loudspeaker) => this.roleOf(loudspeaker) === role));
  }

  /** In the order of the preset's channels. */
  get parts(): Loudspeaker[] {
    return this.#playing(ROLES[this.task].filter((role) => role !== TOGETHER));
  }

  /** Undefined where neither the user, nor the name, nor the output that it was measured through tells. */
  outputOf(part: Loudspeaker): string | undefined {
    const k = this.parts.indexOf(part);
    const usual = this.task === 'drivers' ? String(k + 1) : k === 0 ? 'LFE' : undefined;
    return this.outputs[part.name] ?? channelOfLoudspeaker(project.document.measurements, part.name) ?? usual;
  }

  /** Left and right that were measured as one, which get the same on two outputs. */
  isPair(part: Loudspeaker): boolean {
    return isSum(part.name) && this.roleOf(part) === 'Main' && this.#playing(['Main']).length === 1;
  }

  /** Those seats first that have a measurement of all together. Channels are aligned at the main seat alone. */
  readonly pairing: Pairing & { sums: Pairing['measurements'][number] } = $derived.by(() => {
    const all = project.document.measurements;
    const { measurements, seats, doubt } = pairBySeat(all, namesOf(this.parts));
    const sum = this.#playing([TOGETHER]).slice(0, 1);
    const summed = sum.length > 0 ? pairBySeat(all, namesOf([...this.parts, ...sum])) : undefined;
    const first = summed?.measurements[0]!.map((one) => measurements[0]?.indexOf(one) ?? -1) ?? [];
    const order = this.task === 'channels' ? [mainSeatOf(seats)] : [...first, ...seats.keys()];
    const inOrder = <Item>(items: readonly Item[]): Item[] =>
      order.filter((k, at) => k in items && order.indexOf(k) === at).map((k) => items[k]!);
    return {
      measurements: measurements.map(inOrder),
      seats: inOrder(seats),
      sums: summed?.measurements.at(-1) ?? [],
      doubt: doubt ?? summed?.doubt,
    };
  });

  get hasEnoughParts(): boolean {
    const has = (role: Role): boolean => this.#playing([role]).length > 0;
    return this.task === 'subwoofer' ? has('Subwoofer') && has('Main') : this.parts.length > 1;
  }

  get crossoverCount(): number {
    return { subwoofer: 1, drivers: this.parts.length > 2 ? 2 : 1, channels: 0 }[this.task];
  }

  crossoverOptions(sampleRateHz: number): OptionsOf<'crossover'> | undefined {
    const { parts, pairing } = this;
    if (this.task === 'channels' || !this.hasEnoughParts || pairing.doubt) return undefined;
    const [subs, mains, drivers] = [['Subwoofer'], ['Main'], DRIVERS].map((roles) =>
      this.#playing(roles).map((part) => pairing.measurements[parts.indexOf(part)]!.map(sourceOf)),
    );
    const each = <Key extends keyof Fixed>(key: Key): (NonNullable<Fixed[Key]> | null)[] =>
      this.fixed[this.task].slice(0, this.crossoverCount).map((fixed) => fixed[key] ?? null);
    return {
      measured: { subs, mains, drivers },
      together: pairing.sums.length > 0 ? pairing.sums.map(sourceOf) : undefined,
      outputs: parts.flatMap((part) => (this.isPair(part) ? ['L', 'R'] : (this.outputOf(part) ?? part.name))),
      frequencyHz: each('frequencyHz'),
      slope: each('slope'),
      delayMs: each('delayMs'),
      inverted: each('inverted'),
      gainDb: each('gainDb'),
      window: this.task === 'drivers' ? { afterMs: this.afterMs } : undefined,
      sampleRateHz,
      preview: true,
    };
  }

  alignOptions(sampleRateHz: number): OptionsOf<'align'> | undefined {
    const { task, parts, pairing } = this;
    if (task !== 'channels' || !this.hasEnoughParts || pairing.doubt) return undefined;
    const files = pairing.measurements.flat().map(sourceOf);
    return { files, outputs: parts.map((part) => this.roleOf(part)), sampleRateHz, preview: true };
  }
}

export const choices = keepInProject('crossover', () => new Choices(), {
  task: taskSchema,
  formatId: exportFormatIdSchema,
  fixed: z.object({
    subwoofer: z.array(fixedSchema).length(1),
    drivers: z.array(fixedSchema).length(2),
    channels: z.array(fixedSchema).length(0),
  }),
  roles: z.record(taskSchema, z.record(z.string(), z.enum([UNUSED, ...Object.values(ROLES).flat()]))),
  outputs: z.record(z.string(), channelNameSchema),
  sampleRateHz: sampleRateSchema,
  afterMs: z.number().positive().optional(),
});
