// Every place where a project refers to a loudspeaker or a seat.
import type { Place } from '../design/steps/schema.ts';
import type { Project, ProjectDesign, Removed } from './schema.ts';

type Entry = Removed['entry'];
type Change = (id: string) => string;

/** Where two keys become one, the value of the one that is `preferred` stays. */
function withKeys<Value>(byId: Record<string, Value>, change: Change, preferred: string[]): Record<string, Value> {
  const entries = Object.entries(byId).sort(([a], [b]) => +preferred.includes(a) - +preferred.includes(b));
  return Object.fromEntries(entries.map(([id, value]) => [change(id), value]));
}

function designWith(design: ProjectDesign, way: Change, seat: Change): ProjectDesign {
  const place = (at: Place): Place =>
    typeof at === 'string' ? at : 'inputOf' in at ? { inputOf: way(at.inputOf) } : { outputOf: way(at.outputOf) };
  const steps = design.steps.map(({ scope, channels, result, ...step }) => ({
    ...step,
    scope: scope.map(way),
    system: step.system && { ...step.system, fixed: step.system.fixed && withKeys(step.system.fixed, way, scope) },
    support: step.support && {
      ...step.support,
      speakers: step.support.speakers && withKeys(step.support.speakers, way, scope),
    },
    channels: channels && withKeys(channels, way, scope),
    result: result && {
      ...result,
      edits: result.edits.map((edit) => {
        if (edit.kind === 'route') return { ...edit, from: place(edit.from), to: place(edit.to) };
        if (edit.kind === 'support')
          return {
            ...edit,
            from: edit.from === 'lfe' ? edit.from : { inputOf: way(edit.from.inputOf) },
            to: way(edit.to),
          };
        return edit.kind === 'add' ? { ...edit, at: place(edit.at) } : edit;
      }),
    },
  }));
  const inScope = design.steps.flatMap(({ scope }) => scope);
  return {
    ...design,
    outputs: design.outputs && withKeys(design.outputs, way, inScope),
    area: { ...design.area, seats: design.area.seats.map((one) => ({ ...one, seat: seat(one.seat) })) },
    steps,
  };
}

/** An entry of any list, with each loudspeaker's and each seat's id changed. */
export function withIds<One extends Entry>(entry: One, way: Change, seat: Change = (id) => id): One {
  if ('steps' in entry) return designWith(entry, way, seat) as One;
  const seated = 'seatId' in entry && typeof entry.seatId === 'string' ? { seatId: seat(entry.seatId) } : {};
  if ('loudspeakerIds' in entry) return { ...entry, ...seated, loudspeakerIds: entry.loudspeakerIds.map(way) };
  return { ...entry, ...seated, loudspeakerId: way(entry.loudspeakerId) };
}

export function idsIn(entries: readonly Entry[]): Record<'loudspeakers' | 'seats', Set<string>> {
  const [loudspeakers, seats] = [new Set<string>(), new Set<string>()];
  const into = (ids: Set<string>) => (id: string) => (ids.add(id), id);
  for (const entry of entries) withIds(entry, into(loudspeakers), into(seats));
  return { loudspeakers, seats };
}

/** Those that anything refers to, the layout, past exports and the bin included. */
export function idsUsedIn(project: Project): ReturnType<typeof idsIn> {
  const { measurements, designs, verifications = [], headroom = [], exports = [], bin = [] } = project;
  const past = [...exports.map(({ design }) => design), ...bin.map(({ entry }) => entry)];
  const used = idsIn([...measurements, ...designs, ...verifications, ...headroom, ...past]);
  for (const { id, output } of project.loudspeakers) if (output) used.loudspeakers.add(id);
  for (const { id, parts = [] } of project.loudspeakers)
    if (used.loudspeakers.has(id)) for (const part of parts) used.loudspeakers.add(part);
  return used;
}

/** Those that something refers to and that the project does not have. */
export function lackingIn(project: Project): Record<'loudspeakers' | 'seats', string[]> {
  const used = idsUsedIn(project);
  for (const list of ['loudspeakers', 'seats'] as const) for (const { id } of project[list]) used[list].delete(id);
  return { loudspeakers: [...used.loudspeakers], seats: [...used.seats] };
}
