import { existsSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { hostWithClient } from '../../support/host.ts';
import { scratchFolder } from '../../support/program.ts';
import { isRunning, standInCard } from '../../support/stand-in.ts';

const SWEEP = { seconds: 2, levelDbfs: -30, file: 'Left.wav' };

const aside = scratchFolder();
const card = standInCard(aside.at('card.json'));
const { home, client, close } = await hostWithClient({
  ...card.env,
  NODE_OPTIONS: `--require ${JSON.stringify(fileURLToPath(new URL('../../support/frail-worker.cjs', import.meta.url)))}`,
  CRASH_FILE: aside.at('crash'),
});
afterAll(() => close().then(aside.remove));

function crashWorker(way: string) {
  writeFileSync(aside.at('next'), way);
  renameSync(aside.at('next'), aside.at('crash'));
}

test('a thread loads its code in a way that a cancel can interrupt', async () => {
  const { id } = await client.newProject();
  const file = await client.upload(id, 'flat.txt', '20 0\n1000 0\n20000 0\n');
  expect(await client.outcome('info', { file }, id)).toHaveProperty('result');
});

test.each([
  ['a worker that exits', () => crashWorker('exit'), /calculation crashed.*project is not harmed/],
  ['a worker that throws', () => crashWorker('throw'), /calculation crashed.*project is not harmed/],
  ['a killed audio process', () => process.kill(card.started().pid!, 'SIGKILL'), /driver crashed/],
])('%s ends only its own job and its sound', async (_, crash, reason) => {
  const { id, project } = await client.newProject();
  card.plan(['endless']);
  const outcome = client.outcome('measure', SWEEP, id);
  await expect.poll(() => card.started().pid, { timeout: 60_000 }).toBeDefined();
  crash();
  expect((await outcome).error.message).toMatch(reason);
  await expect.poll(() => isRunning(card.started().pid!), { timeout: 60_000 }).toBe(false);

  const files = home.at(`projects/${id}/files`);
  expect(existsSync(files) ? readdirSync(files) : []).toEqual([]);
  expect((await client.send('PUT', `/api/projects/${id}`, { body: project })).status).toBe(200);
  expect(await client.outcome('measure', { ...SWEEP, input: 'simulated', seconds: 1 }, id)).toHaveProperty('result');
});
