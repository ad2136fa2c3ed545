import fc from 'fast-check';
import { expect, test } from 'vitest';
import { eqSettingsSchema } from '../../src/design/options.ts';
import { binningDropped, putBack, withAdditions } from '../../src/project/bin.ts';
import { filesOf, newProject, parseProject, type Project } from '../../src/project/schema.ts';

const now = new Date(0);
const take = (id: string, fields = {}) => ({
  ...{ id, name: id, loudspeaker: 'Left', file: `${id.repeat(32)}/${id}.wav` },
  ...{ simulated: false, included: true, createdAt: '', ...fields },
});
const design = {
  id: 'd',
  name: 'Sofa',
  settings: eqSettingsSchema.parse({}),
  channels: [{ loudspeaker: 'Left', bands: [] }],
};
const projectOf = (fields: object) => parseProject({ ...newProject('Room', now), ...fields });
const edited = (project: Project, fields: object) => binningDropped(project, { ...project, ...fields }, now);
const without = (project: Project, id: string) =>
  edited(project, { measurements: project.measurements.filter((one) => one.id !== id) });
const restored = (project: Project, id?: string) =>
  edited(
    project,
    putBack(
      project,
      project.bin.find(({ entry }) => entry.id === id),
    ),
  );

test('measurements keep their files in the bin, and return to their places in whatever order', () => {
  const ids = [...'abcde'];
  const whole = projectOf({ measurements: ids.map((id) => take(id)) });
  const steps = fc.array(fc.constantFrom(...ids), { maxLength: 20 });
  const property = fc.property(steps, (toggled) => {
    let project = whole;
    for (const id of toggled) {
      project = parseProject((project.measurements.some((one) => one.id === id) ? without : restored)(project, id));
      const isListed = (one) => !project.bin?.some(({ entry }) => entry.id === one.id);
      expect(project.measurements).toEqual(whole.measurements.filter(isListed));
      expect(filesOf(project).sort()).toEqual(filesOf(whole));
    }
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ['a later take of its position', { name: 'a' }, false],
  ['another position', {}, true],
])('a measurement that is put back beside %s', (_, fields, included) => {
  const project = without(projectOf({ measurements: [take('a'), take('b', fields)] }), 'a');
  expect(restored(project, 'a').measurements.map((one) => one.included)).toEqual([included, true]);
});

test('a simulated measurement is not put back among real ones', () => {
  const project = without(projectOf({ measurements: [take('a', { simulated: true }), take('b')] }), 'a');
  expect(() => restored(project, 'a')).toThrow(/holds real measurements/);
});

test('a design comes back as the one that is shown, and a headroom changes places with its successor', () => {
  const headroomAt = (levelDbfs: number) => ({
    ...{ loudspeaker: 'Left', listeningDbfs: -20, distortionPercent: 10, compressionDb: 2 },
    points: [{ frequencyHz: 40, levelDbfs, ending: 'distortion' }],
  });
  const first = projectOf({ designs: [design], headroom: [headroomAt(-10)] });
  const back = restored(restored(edited(first, { designs: [], headroom: [headroomAt(-5)] }), 'd'));
  expect(back).toMatchObject({ designs: [design], activeDesign: 'd', headroom: [headroomAt(-10)] });
  expect(back.bin.map(({ entry }) => entry)).toEqual([headroomAt(-5)]);
});

test("another window's version gains what was added here, and not what it removed", () => {
  const base = projectOf({ measurements: [take('a'), take('b')] });
  const theirs = { ...without(base, 'a'), name: 'Theirs', bin: undefined };
  const ours = projectOf({ measurements: [take('a'), take('b', { weight: 3 }), take('c')], designs: [design] });
  const merged = withAdditions(theirs, ours, base, now);
  expect(merged).toMatchObject({ name: 'Theirs', measurements: [{ id: 'b', weight: 1 }, take('c')], designs: [] });
  expect(merged.bin).toMatchObject([{ list: 'designs', entry: design }]);
  expect(withAdditions(theirs, base, base, now)).toBe(theirs);
});
