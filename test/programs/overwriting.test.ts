import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { checkExtension } from '../../main/operations/extensions.ts';
import { evenroom, scratchFolder } from '../support/program.ts';

const CURVE = Array.from({ length: 100 }, (_, i) => `${10 * 1.08 ** i} ${80 + 3 * Math.sin(i)}`).join('\n');

function folderWith(files: Record<string, string>) {
  const [folder, cache] = [scratchFolder(), scratchFolder()];
  onTestFinished(() => [folder, cache].forEach(({ remove }) => remove()));
  for (const [name, text] of Object.entries(files)) writeFileSync(folder.at(name), text);
  return {
    at: folder.at,
    run: (line: string) => evenroom(line.split(' '), { cwd: folder.path, env: { XDG_CACHE_HOME: cache.path } }),
    text: (name: string) => readFileSync(folder.at(name), 'utf8'),
    kept: () => readdirSync(folder.path).filter((name) => name.endsWith('.bak')),
  };
}

test('a name may have no extension, a harmless one, or one of its own format', () => {
  for (const [name, extension] of [
    ['room', '.json'],
    ['room.v2', '.json'],
    ['ROOM.YAML', '.yml'],
    ['room.txt', '.frd'],
    ['/dev/stdout', '.wav'],
  ])
    expect(() => checkExtension(name, extension)).not.toThrow();
  for (const name of ['pos1.wav', 'pos1.frd', 'pos1.txt', 'room.mdat', 'config.yml'])
    expect(() => checkExtension(name, '.json')).toThrow(/ends in \.json/);
});

test('a forgotten output name costs no measurement', async () => {
  const { run, text, kept } = folderWith({ 'pos1.txt': CURVE, 'pos2.txt': `${CURVE}\n` });
  expect(await run('eq -o pos1.txt pos2.txt')).toMatchObject({ status: 1, stderr: expect.stringContaining('.json') });
  expect([text('pos1.txt'), kept()]).toEqual([CURVE, []]);
  const { stderr } = await run('eq --effort quick --bands 1 --format apo -o pos1.txt pos2.txt');
  expect(stderr).toContain('The earlier "pos1.txt" is kept as "pos1.txt.1.bak".');
  expect(text('pos1.txt.1.bak')).toBe(CURVE);
});

test("an export replaces Evenroom's own in silence, also without a mark, but keeps one that was edited", async () => {
  const { at, run, text, kept } = folderWith({ 'a.txt': 'Preamp: -1 dB', 'b.txt': 'Preamp: -2 dB' });
  await run('export a.txt --format sox -o out.txt');
  expect((await run('export b.txt --format sox -o out.txt')).stderr).toBe('');
  expect(kept()).toEqual([]);
  appendFileSync(at('out.txt'), 'highpass 80');
  await run('export a.txt --format sox -o out.txt');
  expect(text('out.txt.1.bak')).toMatch(/-2[^]*highpass 80$/);
});

test("every earlier measurement is kept, although it is Evenroom's own", async () => {
  const { run, text, kept } = folderWith({ 'a.txt': CURVE, 'b.txt': CURVE.replaceAll(' 8', ' 9'), 'out.frd': 'first' });
  await run('convert a.txt -o out.frd');
  const second = text('out.frd');
  await run('convert b.txt -o out.frd');
  expect(kept().sort().map(text)).toEqual(['first', second]);
});
