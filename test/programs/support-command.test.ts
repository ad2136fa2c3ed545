import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { readPipeline } from '../../src/index.ts';
import { latencyMs } from '../../src/system/response.ts';
import { evenroom, scratchFolder } from '../support/program.ts';
import { livingRoom } from './simulated-project.ts';

const folder = scratchFolder();
afterAll(folder.remove);
const run = (line: string) => evenroom(line.split(' '), { cwd: folder.path });

test('a project gets support by flags, keeps their settings, and loses it again', async () => {
  writeFileSync(folder.at('room.evenroom'), livingRoom([1, 2, 3]));
  const flags = '--support on --latency-ms 15 --support-off Sub2 --support-range L,right=50:150';
  const { stdout } = await run(`design room.evenroom --steps align --outputs L,R,3,4 ${flags} -o on.evenroom`);
  expect(stdout).toMatch(/^Right +50 Hz to 150 Hz /m);
  expect(stdout).toMatch(/^Sub2 +You left it out/m);

  const { steps, support } = JSON.parse((await run('design on.evenroom --pre-echo -30 --json -o on.json')).stdout);
  const pipeline = readPipeline({ name: 'on.json', bytes: readFileSync(folder.at('on.json')) });
  const helpers = pipeline.routes.flatMap((route) => (route.support ? pipeline.outputs[route.to].name : []));
  expect(steps).toEqual([]);
  expect([...new Set(helpers)].sort()).toEqual(['3', 'L', 'R']);
  expect(helpers).toHaveLength(support.paths);
  expect(latencyMs(pipeline)).toBeCloseTo(support.latencyMs, 6);
  expect(support.latencyMs).toBeLessThanOrEqual(15);
  expect(support.measured.after.lateDb).toBeLessThan(support.measured.before.lateDb - 3);

  const { design } = JSON.parse((await run('design on.evenroom --support off --json')).stdout);
  expect(design.steps.map(({ kind }) => kind)).toEqual(['align']);
  expect((await run('design room.evenroom --steps align --latency-ms 5')).stderr).toMatch(/Add --support on/);
});
