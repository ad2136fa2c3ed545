import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { projectWorkspace } from '../../../main/store/files.ts';
import { projectStore } from '../../../main/store/projects.ts';
import { scratchFolder } from '../../support/program.ts';

const home = scratchFolder();
afterAll(home.remove);
const store = projectStore(home.path);

// As one file it starts several times faster.
beforeAll(async () => {
  const ssr = fileURLToPath(new URL('../../support/saver.ts', import.meta.url));
  const rolldownOptions = { output: { entryFileNames: 'saver.mjs' } };
  const settings = { ssr, outDir: home.at('built'), minify: true, rolldownOptions };
  await build({ configFile: false, logLevel: 'error', ssr: { noExternal: true }, build: settings });
});

function startSaver(id: string, count: number) {
  const args = [home.at('built/saver.mjs'), home.path, id, String(count)];
  // Settings such as NODE_EXTRA_CA_CERTS can double the time that Node takes to start.
  const child = spawn(process.execPath, args, { env: {}, stdio: ['ignore', 'pipe', 'inherit'] });
  let output = '';
  child.stdout.on('data', (text) => (output += text));
  const ended = once(child, 'close').then(([status, signal]) => ({
    end: signal ?? status,
    savedIds: output.match(/^\S+/gm) ?? [],
  }));
  return { child, ended, isSaving: Promise.race([once(child.stdout, 'data'), ended]) };
}

const idsIn = async (id: string) => (await store.read(id)).measurements.map((measurement) => measurement.id);

test('a project survives 100 kills while two processes save it, with every save that was confirmed', async () => {
  let killsBesideADraft = 0;
  // A new project for every 20 kills keeps the document, and so the test, small.
  for (let round = 0; round < 5; round++) {
    const { id } = await store.create('Living room');
    const folder = store.folderOf(id);
    const killTenTimes = async () => {
      for (let delayMs = 0; delayMs < 10; delayMs++) {
        const { child, ended, isSaving } = startSaver(id, Infinity);
        await isSaving;
        await pause(delayMs);
        child.kill('SIGKILL');
        const { end, savedIds } = await ended;
        if (readdirSync(folder).length > 3) killsBesideADraft++;
        expect(end).toBe('SIGKILL');
        expect(await idsIn(id)).toEqual(expect.arrayContaining(savedIds));
      }
    };
    await Promise.all([killTenTimes(), killTenTimes()]);

    const project = await store.save(id, await store.read(id));
    expect(readdirSync(folder).sort()).toEqual(['files', 'project.json', 'revisions']);
    for (const { id: key, file } of project.measurements)
      expect(String((await projectWorkspace(folder).read(file)).bytes)).toBe(key.repeat(1000));
  }
  expect(killsBesideADraft).toBeGreaterThan(0);
}, 600_000);

test('three processes that save one project as fast as they can lose no update', async () => {
  const { id } = await store.create('Living room');
  const savers = await Promise.all([1, 2, 3].map(() => startSaver(id, 30).ended));
  expect(savers.map(({ end }) => end)).toEqual([0, 0, 0]);
  expect((await idsIn(id)).sort()).toEqual(savers.flatMap(({ savedIds }) => savedIds).sort());
  expect((await store.read(id)).revision).toBe(91);
});
