import { expect, test } from 'vitest';
import { loadSystem, systemSchema } from '../../main/operations/report/system.ts';
import { named } from '../library/read/reading.ts';
import { ady, mdat, rewImpulseData, ring, wav } from '../library/read/writers.ts';

async function examined(content, options = {}) {
  const workspace = { read: async (name) => named(name, content) };
  const { measurements } = await loadSystem(systemSchema.parse({ files: ['room'], ...options }), workspace);
  return measurements.map(({ name, loudspeaker }) => `${loudspeaker}: ${name}`);
}

test('all positions of an Audyssey file are examined, unless one is picked', async () => {
  const file = ady({ FL: [ring(), ring()], FR: [ring()] });
  expect(await examined(file)).toEqual(['Left: FL position 1', 'Left: FL position 2', 'Right: FR position 1']);
  expect(await examined(file, { curve: 3 })).toEqual(['Right: FR position 1']);
});

test('each measurement of a REW file is examined once, and a target not at all', async () => {
  const file = mdat({ irData: rewImpulseData(ring()) }, { shortDesc: 'Right' }, { shortDesc: 'House curve' });
  expect(await examined(file)).toEqual(['Left: Left (impulse)', 'Right: Right']);
});

test("a WAV file's second channel, which may be a loopback, is not taken for a loudspeaker", async () => {
  expect(await examined(wav(ring(512), { channels: 2 }))).toHaveLength(1);
});
