import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { designCanceller } from '../../../src/tools/canceller/index.ts';
import { runLoop, startCanceller } from '../../../src/tools/canceller/loop.ts';
import { cancellerPath } from '../../../src/tools/canceller/path.ts';
import { EvenroomError } from '../../../src/errors.ts';
import { readCanceller, writeCanceller } from '../../../src/tools/canceller/files/index.ts';
import { encodeText } from '../../../src/formats/text.ts';
import { lacks, scratchFolder } from '../../support/program.ts';
import { amplitudeAt, designScanner, echoPath, SCANNER, sine } from './support.ts';

const folder = scratchFolder();
afterAll(folder.remove);
const read = (text: string) => readCanceller({ name: 'canceller.json', bytes: encodeText(text) });
const fixture = readFileSync(new URL('../../fixtures/canceller-format-1.json', import.meta.url), 'utf8');
const saved = read(fixture);

test('a file of format version 1 opens, cancels its tone, and is written back whole', () => {
  expect(amplitudeAt(runLoop(saved, SCANNER, sine(1716)).heard, 1716)).toBeLessThan(1e-6);
  expect(read(writeCanceller(saved))).toEqual(saved);
});

test('a newer file, another kind of file and a damaged one are refused', () => {
  const content = JSON.parse(fixture);
  expect(() => read(JSON.stringify({ ...content, version: 2 }))).toThrow(/newer Evenroom/);
  expect(() => read('null')).toThrow(/is no tone canceller/);
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(content)), fc.jsonValue({ maxDepth: 2 }), (key, value) => {
      try {
        expect(writeCanceller(read(JSON.stringify({ ...content, [key]: value })), 'c')).not.toMatch(
          /NaN|Infinity|undefined/,
        );
      } catch (error) {
        expect(error).toBeInstanceOf(EvenroomError);
      }
    }),
    { seed: 3, numRuns: 60 },
  );
});

test.each(['json', 'c'] as const)('nothing unstable, NaN or far too loud is written as %s', async (format) => {
  const refused = (change: object) => expect(() => writeCanceller({ ...saved, ...change }, format));
  refused({ taps: [NaN] }).toThrow(/not valid at "taps.0"/);
  refused({ notches: [[1, 0, 1, 0, 1.01]] }).toThrow(/stable section/);
  refused({ path: { numerator: [0, 1], denominator: [1, -1.1] } }).toThrow(/stable path/);
  refused({ pid: [0.01, 0, 0] }).toThrow(/not stable/);
  refused((await designScanner({ method: 'band-pass' })).canceller).toThrow(/dB louder/);
});

test.skipIf(lacks('cc', 'gcc'))(
  'the C header compiles cleanly and plays what the library plays, also at its limit',
  async () => {
    const room = cancellerPath(echoPath(), { sampleRateHz: 2000 });
    const plain = (await designCanceller(room, { tonesHz: [100], method: 'least-squares' })).canceller;
    const slow = (await designScanner({ tonesHz: [500, 1716], sensorDivider: 3, pid: [0.0001, 0, 0.001] })).canceller;
    const program = `#include <stdio.h>
    #include "canceller.h"
    static evenroom_canceller state;
    int main(void) {
      for (int n = 0; n < 300; n++) printf("%.17g\\n", evenroom_canceller_step(&state, (n * n % 17 - 8) / 8.0, 0.5, 0.02));
    }\n`;
    writeFileSync(folder.at('main.c'), program);
    for (const canceller of [saved, plain, slow]) {
      writeFileSync(folder.at('canceller.h'), writeCanceller(canceller, 'c'));
      const strict = '-std=c99 -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror'.split(' ');
      execFileSync('cc', [...strict, folder.at('main.c'), '-o', folder.at('play')]);
      const played = String(execFileSync(folder.at('play')))
        .trim()
        .split('\n')
        .map(Number);
      const step = startCanceller(canceller, 0.02);
      expect(played).toEqual(
        Array.from({ length: 300 }, (_, n) => expect.closeTo(step((((n * n) % 17) - 8) / 8, 0.5), 10)),
      );
    }
  },
);
