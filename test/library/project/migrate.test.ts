import { produce } from 'immer';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { basisOf } from '../../../src/design/steps/basis.ts';
import { presetAtRate } from '../../../src/filters/preset.ts';
import { loudspeakerOf, seatOf } from '../../../src/project/loudspeakers.ts';
import { routesOf } from '../../../src/project/outputs.ts';
import { anyProjectSchema, parseProject } from '../../../src/project/parse.ts';
import { filesOf, type Project } from '../../../src/project/schema.ts';
import { designOf, deviceOf, measurementsFor, systemOf } from '../../../src/project/system.ts';
import { pipelinePreset } from '../../../src/system/preset.ts';
import { documentFixture, idOf } from '../../support/projects.ts';

const everyKind = documentFixture('every-kind.evenroom.gz');
const migrated = (change: (draft) => unknown) => parseProject(produce(everyKind, (draft) => void change(draft)));
const namesOf = (project: Project, ids: string[]) => ids.map((id) => loudspeakerOf(project, id).name);
const outputsOf = (project: Project, k: number) => routesOf(project, project.designs[k]).map(({ output }) => output);
const soundOf = (preset) => preset && presetAtRate(preset, preset.sampleRateHz);

describe.each(['every-kind.evenroom.gz', 'project-format-1.evenroom'])('%s', (name) => {
  const old = documentFixture(name);
  const project = parseProject(old);

  function expectDesign(design, { id, name, kind, settings, channels, fir, subs, format, ...rest }) {
    const [{ device, sampleRateHz, ...limits }, { format: firFormat, ...shape }] = [settings, fir ?? {}];
    const { members, together, verified: _, ...ofSubs } = subs ?? {};
    const isFir = kind?.includes('fir');
    expect(design).toMatchObject({
      id,
      name,
      sampleRateHz,
      steps: [{ kind: isFir ? 'fir' : kind === 'subs' ? kind : 'eq' }],
    });
    expect(deviceOf(project, design).id).toBe(isFir ? firFormat : format);
    const [step] = design.steps;
    expect(namesOf(project, step.scope)).toEqual((members ?? channels).map(({ loudspeaker }) => loudspeaker));
    const window = step.kind === 'fir' ? { windowCycles: 'off' } : {};
    expect(step.settings).toEqual({
      ...limits,
      ...window,
      target: { ...limits.target, shape: step.settings.target.shape },
    });
    expect(step.settings.target.shape ?? 'room').toBe(limits.target.shape);
    expect(step.channels).toEqual(
      Object.fromEntries(channels.map(({ loudspeaker, ...own }) => [idOf(project, loudspeaker), own])),
    );
    expect({ ...step.fir }).toEqual({ ...shape, ...(kind === 'bands-and-fir' && { withBands: true }) });
    expect([{ ...step.subs }, step.together]).toEqual([ofSubs, together?.measurement]);
    expect([step.targetName, step.targetChosenAt, step.result]).toEqual([
      rest.targetName,
      rest.targetChosenAt,
      undefined,
    ]);
    if (!isFir) expect(designOf(project, design).device).toMatchObject({ id: device.id });
  }

  test('keeps its own fields, its files, and every measurement and headroom', () => {
    const { version: _v, designs: _d, exports: _e, verifications: _c, measurements, headroom, tools, ...rest } = old;
    const named = ({ loudspeakerId, seatId: _, ...own }) => ({
      ...own,
      loudspeaker: loudspeakerOf(project, loudspeakerId).name,
    });
    expect(project).toMatchObject({ ...rest, version: 2 });
    expect([project.measurements.map(named), project.headroom?.map(named)]).toEqual([measurements, headroom]);
    expect({ ...project.tools }).toEqual({ ...tools, crossover: undefined });
    const refs = [...measurements, ...old.verifications].flatMap(({ file, capture }) => [file, capture?.file ?? file]);
    expect(filesOf(project)).toEqual(expect.arrayContaining(refs));
  });

  test('keeps every design, export and verification', () => {
    old.designs.forEach((design, k) => expectDesign(project.designs[k], design));
    old.exports.forEach(({ design, preset, ...rest }, k) => {
      const own = project.exports[k];
      expect(own).toMatchObject(rest);
      expectDesign(own.design, design);
      expect(soundOf(own.pipeline && pipelinePreset(own.pipeline))).toEqual(soundOf(preset));
    });
    old.verifications.forEach(({ loudspeaker, preset, firKey: _, ...rest }, k) => {
      const own = project.verifications[k];
      expect(own).toMatchObject({ ...rest, runId: rest.id, loudspeakerIds: [idOf(project, loudspeaker)] });
      expect(soundOf(own.through && pipelinePreset(own.through))).toEqual(soundOf(preset));
    });
  });

  test('is the same whenever it is read, and once it has been saved', () => {
    const text = JSON.stringify(project);
    expect(JSON.stringify(parseProject(old))).toBe(text);
    expect(JSON.stringify(parseProject(JSON.parse(text)))).toBe(text);
    expect(z.object({ document: anyProjectSchema }).parse({ document: old }).document).toEqual(project);
  });
});

const project = parseProject(everyKind);

test('names become roles, positions and seats, and a measured sum gets the seat that was given for it', () => {
  expect(project.loudspeakers.map(({ name, role, position = '' }) => `${name} ${role} ${position}`.trim())).toEqual([
    ...['Left main L', 'Right main R', 'Sub1 subwoofer', 'Sub2 subwoofer'],
    ...['Both sum', 'Targets targets', 'Centre main C'],
  ]);
  const [main, first, second] = ['Main seat', 'Position 1', 'Position 2'];
  expect(project.measurements.map(({ seatId }) => seatOf(project, seatId)?.name)).toEqual([
    ...[main, main, first, second, first, second],
    ...[first, undefined, first, second],
  ]);
  expect(project.designs.map((_, k) => outputsOf(project, k).join())).toEqual(['L,R', 'L,R', 'L', 'C', '3,4', ',L,R']);
});

test('each design counts what was ticked, with its weight, and subwoofers by the weights of the first', () => {
  const own = migrated(({ measurements }) => {
    measurements[3].weight = 2;
    measurements[8].included = false;
  });
  const weightsFor = (k: number) =>
    measurementsFor(own, own.designs[k]).map(({ included, weight }) => (included ? weight : 0));
  expect([weightsFor(3), weightsFor(4)]).toEqual([
    [1, 1, 1, 2, 1, 0.5, 1, 0, 0, 1],
    [1, 1, 1, 2, 1, 2, 1, 0, 0, 1],
  ]);
  expect(seatOf(own, own.designs[3].area.seats[0].seat).name).toBe('Position 2');
});

test.each([
  ['nothing', () => {}, []],
  ['a weight', (old) => (old.measurements[0].weight = 2), ['takes']],
  ['a headroom', (old) => (old.headroom[0].listeningDbfs = -10), ['takes']],
  ['the settings', (old) => (old.designs[0].awaitsSearch = true), ['settings']],
  ['the device', (old) => (old.designs[0].format = 'minidsp-2x4hd'), ['settings']],
  ['a measurement of another loudspeaker', (old) => (old.measurements[8].included = false), []],
])('bands are as out of date as they were, where %s had changed', (_, change, parts) => {
  const own = migrated(change);
  const design = designOf(own, own.designs[0]);
  const now = basisOf(systemOf(own), design, design.steps[0]);
  expect(Object.keys(now).filter((key) => now[key] !== design.steps[0].basis[key])).toEqual(parts);
});

test("the subwoofers' verdict joins the others, with the filters that it was of", () => {
  const { sound, seat, explanation, curves } = everyKind.designs[4].subs.verified;
  const verdict = project.verifications.at(-1);
  expect(verdict).toMatchObject({
    designId: project.designs[4].id,
    position: seat,
    cause: 'unknown',
    explanation,
    curves,
  });
  expect(namesOf(project, verdict.loudspeakerIds)).toEqual(['Sub1', 'Sub2']);
  expect(pipelinePreset(verdict.through).channels).toMatchObject(JSON.parse(sound));
});

test('what was added to format 1 after its release is kept: outputs, seats, bands set aside, and the bin', () => {
  const band = { type: 'peak', frequencyHz: 50, q: 2, gainDb: -3, byHand: true };
  const removal = { removedAt: 'then', place: 0 };
  const own = migrated((old) => {
    const { designs, measurements } = old;
    Object.assign(designs[0].channels[0], { output: '5', replaced: [band] });
    Object.assign(designs[0], {
      exportRateHz: 96_000,
      setAside: [{ loudspeaker: 'Gone', bands: [band], output: '7' }],
    });
    designs[4].subs.members[1].isAssumed = true;
    Object.assign(measurements[0], { seat: 'Sofa' });
    Object.assign(measurements[8], { seat: '', offsetMs: 2 });
    old.bin = [
      {
        list: 'measurements',
        entry: { ...measurements[2], id: 'x', name: 'Old pos7', loudspeaker: 'Old' },
        ...removal,
      },
      { list: 'designs', entry: { ...designs[3], id: 'y' }, ...removal },
      { list: 'verifications', entry: { ...old.verifications[0], id: 'z', runId: 'run' }, ...removal },
      { list: 'headroom', entry: old.headroom[0], ...removal },
    ];
  });
  const [left, gone] = [idOf(own, 'Left'), idOf(own, 'Gone')];
  expect(own.designs[0]).toMatchObject({
    exportRateHz: 96_000,
    outputs: { [left]: '5', [gone]: '7' },
    steps: [{ channels: { [left]: { replaced: [band] }, [gone]: { bands: [band] } } }],
  });
  expect(outputsOf(own, 4)).toEqual(['3', undefined]);
  expect([0, 1, 8].map((k) => seatOf(own, own.measurements[k].seatId)?.name)).toEqual(['Sofa', 'Sofa', undefined]);
  expect([own.seats[0].position, own.measurements[8].offsetMs]).toEqual([1, 2]);
  expect(own.bin).toMatchObject([
    { ...removal, entry: { loudspeakerId: idOf(own, 'Old'), seatId: own.seats.at(-1).id } },
    { entry: { id: 'y', steps: [{ scope: [idOf(own, 'Centre')], basis: own.designs[3].steps[0].basis }] } },
    { entry: { runId: 'run', loudspeakerIds: [left] } },
    { entry: own.headroom[0] },
  ]);
});

describe('the crossover tool', () => {
  const withTool = (settings: object) =>
    migrated(({ tools }) => (tools.crossover = JSON.stringify({ formatId: 'json', ...settings })));

  test('becomes a design with its parts, its device and what was fixed', () => {
    const design = project.designs.at(-1);
    expect(design).toMatchObject({ deviceId: 'camilladsp', sampleRateHz: 96_000, steps: [{ kind: 'crossover' }] });
    expect(namesOf(project, design.steps[0].scope)).toEqual(['Sub1', 'Left', 'Right']);
    expect(design.steps[0].crossover.fixed).toEqual([{ frequencyHz: 85, delayMs: 3.5, inverted: true }]);
  });

  test('makes drivers of those that it crossed, and no other design changes its outputs', () => {
    const roles = { drivers: { Right: 'Woofer', Left: 'Tweeter' } };
    const own = withTool({ task: 'drivers', roles, outputs: { Left: '6' }, afterMs: 4 });
    const [step] = own.designs.at(-1).steps;
    expect(step).toMatchObject({ crossover: { window: { afterMs: 4 } }, together: own.measurements[6].id });
    expect(systemOf(own).speakers[0]).toMatchObject({ role: 'active', ways: [{ name: 'Right' }, { name: 'Left' }] });
    expect([outputsOf(own, 5), outputsOf(own, 0)]).toEqual([
      ['2', '6'],
      ['L', 'R'],
    ]);
  });

  test('becomes an alignment on the outputs that were chosen', () => {
    const own = withTool({ task: 'channels', roles: { channels: { Centre: 'SL' } } });
    expect([own.designs[5].steps[0].kind, outputsOf(own, 5), outputsOf(own, 3)]).toEqual([
      'align',
      ['L', 'R', 'SL'],
      ['C'],
    ]);
  });

  test.each(['{"task":"drivers"}', '{"fixed":7}', '{'])('gives no design for %s', (text) => {
    expect(migrated(({ tools }) => (tools.crossover = text)).designs).toHaveLength(5);
  });
});
