import { mkdirSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { curveText } from '../support/curves.ts';
import { evenroom, scratchFolder } from '../support/program.ts';
import { flawed, inRoom, orbitTables } from '../support/spins.ts';

const folder = scratchFolder();
afterAll(folder.remove);
mkdirSync(folder.at('Box'));
for (const [name, text] of Object.entries(orbitTables(flawed))) writeFileSync(folder.at(`Box/${name}`), text);
writeFileSync(folder.at('seat.txt'), curveText(inRoom(flawed)));

const run = async (...args: string[]) => JSON.parse((await evenroom([...args, '--json'], { cwd: folder.path })).stdout);

test('a folder is one loudspeaker, for its score, its own EQ and that of a room', async () => {
  const [shown, own, room] = await Promise.all([
    run('spin', 'Box'),
    run('eq', 'Box', '--effort', 'quick'),
    run('eq', 'seat.txt', '--spin', 'Box', '--transition', '350', '--effort', 'quick'),
  ]);
  expect(shown.name).toBe('Box');
  for (const { anechoic } of [own, room]) {
    expect(anechoic.scores[0].before).toEqual(shown.preference);
    expect(anechoic.scores[0].after.score).toBeGreaterThan(shown.preference.score + 0.3);
  }
  expect([own.anechoic.transitionHz, room.anechoic.transitionHz]).toEqual([undefined, 350]);
});

test('a set is no position, and one orbit is no set', async () => {
  const [mixed, half] = await Promise.all([run('eq', 'seat.txt', 'Box'), run('spin', 'Box/SPL Horizontal.txt')]);
  expect(mixed.error.message).toMatch(/no position in a room.*--spin/);
  expect(half.error.message).toMatch(/only the horizontal orbit/);
});
