import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { curveText } from '../support/curves.ts';
import { evenroom, scratchFolder } from '../support/program.ts';
import { standInCard } from '../support/stand-in.ts';

const scratch = scratchFolder();
afterAll(scratch.remove);
const card = standInCard(scratch.at('card.json'));
const run = (line: string) => evenroom(line.split(' '), { cwd: scratch.path, env: card.env });
writeFileSync(
  scratch.at('dip.txt'),
  curveText((hz) => 80 - 5 * Math.exp(-(Math.log2(hz / 60) ** 2))),
);
copyFileSync(new URL('../fixtures/headroom-format-1.json', import.meta.url), scratch.at('woofer.json'));

test('a sound card without a limit is claimed only as far as it was played', async () => {
  card.plan([]);
  const { stdout } = await run('headroom --range 100:100 --listening-level -24 --max-level -24 -o card.headroom.json');
  expect(stdout).toMatch(/100\.0 +at least 0 dB +the highest level allowed/);
  expect(JSON.parse(readFileSync(scratch.at('card.headroom.json'), 'utf8'))).toMatchObject({
    format: 'evenroom-headroom',
    version: 1,
    points: [{ levelDbfs: -24, ending: 'highest-level' }],
  });
});

test('a design takes the file at any listening level, and adds the high-pass that it calls for', async () => {
  const eq = 'eq dip.txt --target flat --effort quick --headroom woofer.json --highpass auto';
  expect((await run(eq)).stdout).toMatch(/High-pass +3\d\.0 [^]* holds back/);
  expect((await run(`${eq} --listening-level -30`)).stdout).not.toMatch(/High-pass|holds back/);
  expect((await run('fir dip.txt --headroom dip.txt')).stderr).toMatch(
    /line 1.*give the file that "evenroom headroom" saved/,
  );
});
