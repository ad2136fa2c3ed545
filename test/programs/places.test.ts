import { writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { writeMeasurement } from '../../src/index.ts';
import { randomRoom } from '../library/subs/place-rooms.ts';
import { evenroom, scratchFolder } from '../support/program.ts';

const folder = scratchFolder();
afterAll(folder.remove);

test('files are sorted into places and seats by their names, whatever their order', async () => {
  const [a1, a2, b1, b2] = randomRoom(1, 2, 2).flatMap(({ seats }) =>
    seats.map((one) => {
      writeFileSync(folder.at(`${one.name}.txt`), writeMeasurement(one, 'rew'));
      return `${one.name}.txt`;
    }),
  );
  const run = (...words: string[]) => evenroom(['places', ...words], { cwd: folder.path });
  const [byName, listed, lacking] = await Promise.all([
    run(a1, b2, a2, b1),
    run('--place', `P1=${a1},${a2}`, '--place', `P2=${b1},${b2}`),
    run(a1, a2, b1),
  ]);
  expect(byName.stdout).toContain('For two subwoofers, P1 + P2 is the only choice. A second subwoofer');
  expect(byName.stdout).toBe(listed.stdout);
  expect(lacking).toMatchObject({ status: 1, stderr: expect.stringContaining('"P2" was measured at Position 1.') });
});
