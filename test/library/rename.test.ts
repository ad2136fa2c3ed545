import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { strFromU8, unzipSync } from 'fflate';
import { produce } from 'immer';
import { expect, test } from 'vitest';
import { packHistory, unpackHistory } from '../../renderer/state/history.ts';
import { binningDropped } from '../../src/project/bin.ts';
import { headroomFor } from '../../src/project/headroom.ts';
import { routesOf } from '../../src/project/outputs.ts';
import { renameLoudspeaker } from '../../src/project/rename.ts';
import { firRequest } from '../../src/project/requests.ts';
import { parseProject, type Project } from '../../src/project/schema.ts';

const archive = unzipSync(gunzipSync(readFileSync(new URL('../fixtures/every-kind.evenroom.gz', import.meta.url))));
const project = parseProject(JSON.parse(strFromU8(archive['project.json'])));
const names = [...new Set(project.measurements.map(({ loudspeaker }) => loudspeaker))].filter((n) => n !== 'Targets');
const crossover = ({ tools }: Project) => JSON.parse(tools!.crossover);

test.each(names)('a new name for %s strands nothing, and moves nothing to another output', (name) => {
  const renamed = parseProject(renameLoudspeaker(project, name, 'Oak "$&"'));
  expect(JSON.stringify(renamed).replaceAll('\\', '')).not.toContain(`"loudspeaker":"${name}"`);
  project.designs.forEach((design, k) => {
    const after = renamed.designs[k];
    const outputs = routesOf(project.measurements, design).map(({ output }) => output);
    expect(routesOf(renamed.measurements, after).map(({ output }) => output)).toEqual(outputs);
    expect(headroomFor(renamed, after)?.map((one) => one?.points)).toEqual(
      headroomFor(project, design)?.map((one) => one?.points),
    );
    expect(firRequest(renamed, after)?.files).toEqual(firRequest(project, design)?.files);
  });
});

test('crossover roles follow, whether they were chosen or guessed from the name', () => {
  const renamed = renameLoudspeaker(renameLoudspeaker(project, 'Sub2', 'Spare'), 'Left', 'Oak');
  expect(crossover(renamed).roles.subwoofer).toEqual({
    ...crossover(project).roles.subwoofer,
    Sub2: undefined,
    Spare: '',
    Oak: 'Main',
  });
  expect(crossover(renamed)).toMatchObject({ fixed: crossover(project).fixed, outputs: { Oak: 'L' } });
});

test('two opened files whose sides were mixed up change outputs with their names', () => {
  const measurements = project.measurements.map((one) => ({ ...one, capture: undefined }));
  const swapped = [
    ['Left', 'X'],
    ['Right', 'Left'],
    ['X', 'Right'],
  ].reduce<Project>((before, [from, to]) => renameLoudspeaker(before, from, to), { ...project, measurements });
  expect(routesOf(swapped.measurements, swapped.designs[0])).toEqual([
    { loudspeaker: 'Right', output: 'R' },
    { loudspeaker: 'Left', output: 'L' },
  ]);
});

test('the two sides of one design cannot get one name', () => {
  expect(() => renameLoudspeaker(project, 'Left', 'Right')).toThrow(/is for both "Left" and "Right"/);
});

test('the bin follows a new name, and its undoing', () => {
  const gone = { ...project.measurements.find(({ loudspeaker }) => loudspeaker === 'Left')!, id: 'gone' };
  const step = (before: Project, after: Project) => binningDropped(before, after, new Date(0));
  const start = step({ ...project, measurements: [...project.measurements, gone] }, project);
  const renamed = step(start, renameLoudspeaker(start, 'Left', 'Oak'));
  expect(renamed.bin!.at(-1)!.entry).toEqual({ ...gone, loudspeaker: 'Oak' });
  expect(step(renamed, start)).toEqual(start);
});

test('the history comes back from its patches, which are small and bounded', () => {
  const edits: ((draft: Project) => unknown)[] = [
    (draft) => draft.measurements.splice(1, 1),
    (draft) => Object.assign(draft, renameLoudspeaker(versions.at(-1)!, 'Left', 'Oak')),
    (draft) => (draft.roomSizeM = undefined),
    (draft) => draft.designs[0].channels[0].bands.reverse().pop(),
    (draft) => (draft.designs[0].channels[0].bands[0].gainDb = -1),
  ];
  const versions = [project];
  for (const edit of edits) versions.push(produce(versions.at(-1)!, (draft) => void edit(draft)));
  versions.forEach((version, k) => {
    const history = { past: versions.slice(0, k), future: versions.slice(k + 1).reverse() };
    const reread = parseProject(JSON.parse(JSON.stringify(version)));
    expect(unpackHistory(reread, packHistory(version, history, 1e6))).toEqual(history);
  });
  const text = packHistory(versions.at(-1)!, { past: versions.slice(0, -1), future: [] }, 150);
  expect(unpackHistory(versions.at(-1)!, text).past).toEqual([versions.at(-2)]);
  expect(unpackHistory(project, '[[[{"op":"remove","path":["a","b"]}]],[]]').past).toEqual([]);
});
