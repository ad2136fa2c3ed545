import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { writeWav } from '../../src/formats/wav.ts';
import { mirroredRoom } from '../support/box-rooms.ts';
import { evenroom, scratchFolder } from '../support/program.ts';

const scratch = scratchFolder();
afterAll(scratch.remove);
const run = (line: string) => evenroom(line.split(' '), { cwd: scratch.path });
const ROOM = 'room --size 16.4x12.5x8.2 --feet --sub SW=1.3,1.6,0.8 --seat Door=14,10,4 --seat Sofa=10.5,4.9,3.6';

test('a room in feet is unchecked without measurements, and advised with them', async () => {
  const { stdout } = await run(`${ROOM} --graph map.svg`);
  expect(stdout).toMatch(/34\.3 .* length \(1-0-0\).*Unchecked model.*No place is advised/s);
  expect(readFileSync(scratch.at('map.svg'), 'utf8')).toContain('Unchecked model');

  const response = mirroredRoom([5, 3.8, 2.5], [0.92, 0.9, 0.9], [0.4, 0.5, 0.25], [3.2, 1.5, 1.1], 22, 8000);
  writeFileSync(scratch.at('sofa.wav'), writeWav([response]));
  const { json } = await run(`${ROOM} --measured SW=-,sofa.wav --move Sofa --json`);
  expect(json.check).toMatchObject({ verdict: 'agrees', takes: [{ source: 0, seat: 1 }] });
  expect(json.model.sizeM[0]).toBeCloseTo(5, 1);
  expect(json.advice[0].unevennessDb).toBeLessThan(json.unevennessDb);
  expect((await run(`${ROOM} --measured L=sofa.wav`)).stderr).toContain('There is no loudspeaker "L"');
});
