import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { loudnessDb } from '../../src/analyze/loudness.ts';
import { readWav } from '../../src/formats/wav.ts';
import { evenroom, scratchFolder } from '../support/program.ts';
import { livingRoom } from './simulated-project.ts';

const folder = scratchFolder();
afterAll(folder.remove);
const run = (line: string) => evenroom(line.split(' '), { cwd: folder.path });

test("a design that routes is written for headphones, and a step's decay is told by its kind", async () => {
  writeFileSync(folder.at('room.evenroom'), livingRoom([1]));
  await run('design room.evenroom --steps subs,crossover --outputs 3,4,L,R -o new.evenroom');
  const [pair, decay, refused] = await Promise.all(
    [
      'audition new.evenroom --step subs -o with.wav --without without.wav',
      'predict-decay new.evenroom --step crossover --input R --json',
      'predict-decay new.evenroom --step 4',
    ].map(run),
  );
  expect(pair.stdout).toMatch(/listen on headphones/);
  const [a, b] = ['with.wav', 'without.wav'].map((name) => readWav({ name, bytes: readFileSync(folder.at(name)) }));
  expect(a.channels).toHaveLength(2);
  expect(loudnessDb(a.channels)).toBeCloseTo(loudnessDb(b.channels), 2);
  // The loudspeakers excite the room's first mode, at 33 Hz, and the two subwoofers cancel it.
  expect(decay.json.title).toMatch(/^The decay of Right/);
  const { before, after } = decay.json.figures;
  expect(after.bands[0].lateDb).toBeLessThan(before.bands[0].lateDb - 3);
  expect(refused.stderr).toMatch(/no step "4". Give 1 \(subs\) or 2 \(crossover\)/);
});
