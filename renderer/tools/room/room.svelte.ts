import * as z from 'zod';
import type { OptionsOf } from '../../../main/operations/index.ts';
import type { Point } from '../../../src/measure/modal.ts';
import { clamp, roundTo } from '../../../src/numeric/statistics.ts';
import { sourceOf } from '../../../src/project/requests.ts';
import { roomSizeOf } from '../../../src/project/simulated.ts';
import { judgedRangeHz, type Trial } from '../../../src/tools/room/map.ts';
import { modelFor, modelRangeHz } from '../../../src/tools/room/model.ts';
import {
  firstToMove,
  playingSources,
  pointOf,
  pointSchema,
  sizeProblem,
  type LengthUnit,
  type Movable,
  type RoomPlan,
} from '../../../src/tools/room/plan.ts';
import { overview } from '../../measure/overview.svelte.ts';
import { keepInProject } from '../../state/kept.svelte.ts';
import { newId, project } from '../../state/project.svelte.ts';
import { Following } from '../results.svelte.ts';
import { KINDS, thingsOf, type Kind, type Thing } from './things.ts';

type Places = Record<string, Point>;

/** Leaves half an octave in any room. */
export const LOWEST_TOP_HZ = 60;

class RoomPage {
  unit: LengthUnit = $state('m');
  added: { key: string; kind: Kind }[] = $state([]);
  places: Places = $state({});
  /** Where things stood for the measurements. The plan may go on from there without undoing the check. */
  measuredAt: Places = $state({});
  plays: Record<string, boolean> = $state({});
  topHz: number | undefined = $state();
  movedKey = $state('');
  /** The orders of the mode whose pressure the plan shows, or nothing for the evenness. */
  shownMode = $state('');
  /** Kept apart from `places`, so that a whole drag is one step to undo. */
  dragged: { key: string; position: Point } | undefined = $state.raw();
  readonly checking = new Following('room', 'Checking the model');

  readonly sizeM = $derived(roomSizeOf(project.document));
  readonly problem = $derived(this.sizeM && sizeProblem(this.sizeM));
  /** Empty without a size that can be modelled. */
  readonly things = $derived(
    this.sizeM && !this.problem ? thingsOf(project.document, overview.loudspeakers, this.added, this.sizeM) : [],
  );
  readonly sources = $derived(this.things.filter(({ kind }) => kind !== 'seat'));
  readonly seats = $derived(this.things.filter(({ kind }) => kind === 'seat'));
  readonly measured = $derived(
    this.things.filter(
      ({ key, takes = {} }) => Object.values(takes).some(Boolean) || this.sources.some((one) => one.takes?.[key]),
    ),
  );
  /** Those that are no longer where the check has them. */
  readonly displaced = $derived(
    this.measured.filter(
      (one) => this.measuredAt[one.key] && String(this.inside(this.measuredAt[one.key]!)) !== String(this.placeOf(one)),
    ),
  );

  readonly request: OptionsOf<'room'> | undefined = $derived.by(() => {
    const placed = this.measured.filter(({ key }) => this.measuredAt[key]);
    const of = (kind: Kind): [string, Point][] =>
      placed.filter((one) => one.kind === kind).map(({ key, name }) => [name, this.inside(this.measuredAt[key]!)]);
    const seats = placed.filter(({ kind }) => kind === 'seat');
    const measured = placed.flatMap(({ name, takes }): [string, ('-' | ReturnType<typeof sourceOf>)[]][] =>
      takes ? [[name, seats.map(({ key }) => (takes[key] ? sourceOf(takes[key]) : '-'))]] : [],
    );
    if (seats.length === 0 || measured.length === 0) return undefined;
    return { size: this.sizeM!, subs: of('subwoofer'), speakers: of('loudspeaker'), seats: of('seat'), measured };
  });
  /** An answer to earlier settings vouches for nothing. */
  readonly result = $derived(this.request && !this.checking.job.progress ? this.checking.result : undefined);
  readonly check = $derived(this.result?.check ?? undefined);

  /** As things were last put down. */
  readonly trial: Trial | undefined = $derived.by(() => {
    const { sizeM } = this;
    if (!sizeM || this.problem) return undefined;
    const placed = (thing: Thing): { name: string; position: Point } => ({
      name: thing.name,
      position: this.placeOf(thing),
    });
    const usual = this.sources.map((one) => ({ ...placed(one), isSubwoofer: one.kind === 'subwoofer' }));
    const chosen = usual.map((one, k) => ({ ...one, plays: this.plays[this.sources[k]!.key] }));
    const sources = playingSources({ sources: chosen }).length > 0 ? chosen : usual;
    const plan: RoomPlan = { sizeM, sources, seats: this.seats.map(placed) };
    const moved = (['sources', 'seats'] as const)
      .map((list): Movable => ({ list, index: this[list].findIndex(({ key }) => key === this.movedKey) }))
      .find(({ index }) => index >= 0);
    const rangeHz = judgedRangeHz(sizeM, this.topHz ? [0, this.topHz] : undefined);
    return { plan, model: modelFor(sizeM, this.check), moved: moved ?? firstToMove(plan), rangeHz };
  });
  readonly moved = $derived(this.trial && this[this.trial.moved.list][this.trial.moved.index]);
  readonly highestHz = $derived(this.sizeM ? modelRangeHz(this.sizeM)[1] : 0);

  inside(point: Point): Point {
    return pointOf((axis) => clamp(roundTo(point[axis], 3), 0, this.sizeM![axis]));
  }

  placeOf({ key, usualPlace }: Thing): Point {
    return this.inside(this.places[key] ?? usualPlace);
  }

  putDown(): void {
    if (this.dragged) this.places[this.dragged.key] = this.dragged.position;
    this.dragged = undefined;
  }

  add(kind: Kind): void {
    this.movedKey = newId();
    this.added.push({ key: this.movedKey, kind });
  }

  remove({ key }: Thing): void {
    const without = <Value>(all: Record<string, Value>): Record<string, Value> =>
      Object.fromEntries(Object.entries(all).filter(([other]) => other !== key));
    this.added = this.added.filter((one) => one.key !== key);
    [this.places, this.plays] = [without(this.places), without(this.plays)];
  }

  /** Takes the plan for how things stood when they were measured. */
  checkAsPlaced(): void {
    this.measuredAt = Object.fromEntries(this.measured.map((one) => [one.key, this.placeOf(one)]));
    this.putBack();
    if (this.checking.problem) void this.checking.retry();
  }

  putBack(): void {
    this.places = { ...this.places, ...$state.snapshot(this.measuredAt) };
  }
}

const placesSchema = z.record(z.string(), pointSchema);

export const room = keepInProject(
  'room',
  () => new RoomPage(),
  {
    unit: z.enum(['m', 'ft']),
    added: z.array(z.object({ key: z.string(), kind: z.enum(KINDS) })),
    places: placesSchema,
    measuredAt: placesSchema,
    plays: z.record(z.string(), z.boolean()),
    topHz: z.number().min(LOWEST_TOP_HZ).optional(),
  },
  { movedKey: z.string(), shownMode: z.string() },
);
