// Which loudspeakers of the project are the subwoofers.
import { castDraft, type Draft } from 'immer';
import { MOST_SUBS } from '../../../src/design/subs/options.ts';
import { isSubwoofer } from '../../../src/project/names.ts';
import type { ProjectDesign } from '../../../src/project/schema.ts';
import { includedOf } from '../../../src/project/seats.ts';
import { projectSubsSchema, type ProjectSubs } from '../../../src/project/subs.ts';
import { project } from '../../state/project.svelte.ts';
import { current } from '../current.svelte.ts';

type Member = ProjectSubs['members'][number];

/** On the output that it was measured through. Otherwise a free one holds its place, and the export asks. */
export function withMember(members: readonly Member[], loudspeaker: string): Member[] {
  const free = Array.from({ length: MOST_SUBS }, (_, k) => k + 1).filter((number) =>
    members.every(({ output }) => output !== number),
  );
  const measured = includedOf(project.document.measurements, loudspeaker)[0]?.capture?.channel;
  if (measured !== undefined && free.includes(measured)) return [...members, { loudspeaker, output: measured }];
  return free[0] === undefined ? [...members] : [...members, { loudspeaker, output: free[0], isAssumed: true }];
}

export function becomeSubs(design: Draft<ProjectDesign>): void {
  const names = current.loudspeakers.map(({ name }) => name).filter(isSubwoofer);
  design.subs ??= castDraft(projectSubsSchema.parse({ members: names.reduce<Member[]>(withMember, []) }));
}
