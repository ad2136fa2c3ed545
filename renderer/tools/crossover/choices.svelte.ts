import * as z from 'zod';
import type { OptionsOf } from '../../../main/operations/index.ts';
import { fixedSchema, type Fixed } from '../../../src/design/crossover/options.ts';
import { sampleRateSchema } from '../../../src/filters/preset.ts';
import { sourceOf } from '../../../src/project/requests.ts';
import { loudspeakersOf, type Loudspeaker } from '../../state/loudspeakers.ts';
import { project } from '../../state/project.svelte.ts';
import { exportFormatIdSchema } from '../format-id.ts';
import { keepInProject } from '../kept.svelte.ts';

const taskSchema = z.enum(['subwoofer', 'drivers', 'channels']);
export type Task = z.output<typeof taskSchema>;
/** What a loudspeaker is in a task. For channels it is the name of its output. */
type Role = string;
export const UNUSED: Role = '';

const DRIVERS = ['Woofer', 'Midrange', 'Tweeter'];
export const ROLES: Readonly<Record<Task, readonly Role[]>> = {
  subwoofer: ['Subwoofer', 'Main', 'All together'],
  drivers: [...DRIVERS, 'All together'],
  channels: ['L', 'R', 'C', 'RL', 'RR', 'SL', 'SR'],
};

const TOGETHER = [/\band\b|\+|both|sum|together/i, 'All together'] as const;
/** The first that fits a loudspeaker's name is its role, until the user says otherwise. */
const GUESSES: Readonly<Record<Task, readonly (readonly [RegExp, Role])[]>> = {
  subwoofer: [TOGETHER, [/sub|lfe/i, 'Subwoofer'], [/left|right|main/i, 'Main']],
  drivers: [TOGETHER, [/tweet/i, 'Tweeter'], [/^woof|[^b]woof/i, 'Woofer'], [/mid/i, 'Midrange']],
  channels: [
    [/^left$/i, 'L'],
    [/^right$/i, 'R'],
    [/^centre$/i, 'C'],
  ],
};

/** What the page is set to. */
class Choices {
  task: Task = $state('subwoofer');
  formatId = $state('json');
  /** By crossover, the lowest first. */
  fixed: Record<Task, Fixed[]> = $state({ subwoofer: [{}], drivers: [{}, {}], channels: [] });
  roles: Record<Task, Record<string, Role>> = $state({ subwoofer: {}, drivers: {}, channels: {} });
  sampleRateHz = $state(48_000);
  afterMs: number | undefined = $state();
  readonly loudspeakers = $derived(
    loudspeakersOf(project.document.measurements).filter(({ included }) => included.length > 0),
  );

  roleOf({ name }: Loudspeaker): Role {
    return this.roles[this.task][name] ?? GUESSES[this.task].find(([pattern]) => pattern.test(name))?.[1] ?? UNUSED;
  }

  #playing(roles: readonly Role[]): Loudspeaker[] {
    return roles.flatMap((role) => this.loudspeakers.filter((loudspeaker) => this.roleOf(loudspeaker) === role));
  }

  /** In the order of the preset's channels. */
  get parts(): Loudspeaker[] {
    return this.#playing(ROLES[this.task].filter((role) => role !== TOGETHER[1]));
  }

  get crossoverCount(): number {
    return { subwoofer: 1, drivers: this.parts.length > 2 ? 2 : 1, channels: 0 }[this.task];
  }

  crossoverOptions(sampleRateHz: number): OptionsOf<'crossover'> | undefined {
    const [subs, mains, drivers] = [['Subwoofer'], ['Main'], DRIVERS].map((roles) =>
      this.#playing(roles).map(({ included }) => included.map(sourceOf)),
    );
    if (drivers!.length < 2 && (subs!.length === 0 || mains!.length === 0)) return undefined;
    const each = <Key extends keyof Fixed>(key: Key): (NonNullable<Fixed[Key]> | null)[] =>
      this.fixed[this.task].slice(0, this.crossoverCount).map((fixed) => fixed[key] ?? null);
    const together = this.#playing([TOGETHER[1]])[0]?.included[0];
    // Left and Right keep their outputs whichever was measured first.
    const named = this.parts.map(({ name }) => GUESSES.channels.find(([pattern]) => pattern.test(name))?.[1]);
    const areMainsNamed = this.task === 'subwoofer' && named.slice(subs!.length).every(Boolean);
    return {
      measured: { subs, mains, drivers },
      together: together && sourceOf(together),
      outputs: areMainsNamed ? this.parts.map(({ name }, k) => (k === 0 ? 'LFE' : (named[k] ?? name))) : undefined,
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
    const { task, parts } = this;
    if (task !== 'channels' || parts.length < 2) return undefined;
    const files = parts.map(({ included }) => sourceOf(included[0]!));
    return { files, outputs: parts.map((part) => this.roleOf(part)), sampleRateHz, preview: true };
  }
}

export const choices = new Choices();
keepInProject('crossover', choices, {
  task: taskSchema,
  formatId: exportFormatIdSchema,
  fixed: z.object({
    subwoofer: z.array(fixedSchema).length(1),
    drivers: z.array(fixedSchema).length(2),
    channels: z.array(fixedSchema).length(0),
  }),
  roles: z.record(taskSchema, z.record(z.string(), z.enum([UNUSED, ...Object.values(ROLES).flat()]))),
  sampleRateHz: sampleRateSchema,
  afterMs: z.number().positive().optional(),
});
