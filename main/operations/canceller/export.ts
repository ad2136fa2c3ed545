import * as z from 'zod';
import { readCanceller } from '../../../src/tools/canceller/files/index.ts';
import { defineOperation } from '../operation.ts';
import { saveCanceller } from './files.ts';

export default defineOperation({
  examples: ['evenroom export-canceller canceller.json -o canceller.h'],
  options: z.object({ canceller: z.string(), file: z.string() }),
  flags: [
    { usage: '<CANCELLER>', key: 'canceller', help: 'a .json file that "evenroom canceller" saved' },
    { usage: '-o, --out <FILE>', key: 'file', required: true, help: 'where to save it, as .h or .json' },
  ],
  async run(options, { workspace }) {
    const canceller = readCanceller(await workspace.read(options.canceller));
    await workspace.checkWritable(options.file);
    return { file: await saveCanceller(canceller, options.file, workspace), simulated: canceller.simulated };
  },
  describe: ({ file }) => `Saved ${file}.`,
});
