import * as z from 'zod';
import { plainGraph } from '../../../src/analyze/graph.ts';
import { badOption } from '../../../src/errors.ts';
import { readWav, writeWav } from '../../../src/formats/wav.ts';
import { analyseBlind, blindSettingsSchema } from '../../../src/identify/nonlinear/lattice/alone.ts';
import { countOf, formatHz, oneLine } from '../../../src/wording.ts';
import { saveGraph, savedGraphLines } from '../graph-file.ts';
import { numberFlag } from '../flags.ts';
import { defineOperation } from '../operation.ts';
import { textTable } from '../table.ts';

const CUT_SHORT = 'The file ends before its header says it does. What it holds was used.';

export default defineOperation({
  examples: ['evenroom blind recording.wav', 'evenroom blind recording.wav --power 3 --highest 200 -o input.wav'],
  options: blindSettingsSchema.extend({
    recording: z.string(),
    channel: z.number().int().min(1).default(1),
    file: z.string().optional(),
    graphFile: z.string().optional(),
  }),
  flags: [
    { usage: '<RECORDING.wav>', key: 'recording', help: 'steady noise, as it came out of the system' },
    numberFlag('--power <N>', 'power', 'the highest power of each of the two delays, from 1 to 4'),
    numberFlag('--highest <HZ>', 'highestHz', 'the highest frequency to model (default: where the power ends)'),
    numberFlag('--channel <N>', 'channel', "which of the recording's channels"),
    { usage: '-o, --out <INPUT.wav>', key: 'file', help: 'save the input that the model infers' },
    { usage: '--graph <FILE>', key: 'graphFile', help: 'save both spectra, as .png, .svg or .csv' },
  ],
  async run(options, { workspace, report }) {
    const { file, graphFile } = options;
    for (const name of [file, graphFile]) if (name !== undefined) await workspace.checkWritable(name);
    const recorded = await workspace.read(options.recording);
    const { channels, origin, truncated } = readWav(recorded);
    const recording = channels[options.channel - 1];
    if (!recording) throw badOption(`The recording has ${countOf(channels.length, 'channel')}. Choose one of those.`);
    const { input, highestHz, predictors, productsHelp, verdict, terms, warnings, ...rest } = analyseBlind(
      recording,
      options,
      (fraction) => report({ stage: 'Fitting the model', fraction }),
    );
    const simulated = origin.simulated ?? false;
    const graph = plainGraph({ ...rest.graph, simulated });
    // A WAV file holds only whole rates.
    const wav = (): Uint8Array => writeWav([{ ...input, sampleRateHz: Math.round(input.sampleRateHz) }], { simulated });
    return {
      name: recorded.name,
      simulated,
      channelCount: channels.length,
      sampleRateHz: input.sampleRateHz,
      highestHz,
      productsHelp,
      verdict,
      predictors,
      terms,
      graph,
      graphFile: await saveGraph(graph, graphFile, workspace),
      file: file === undefined ? null : await workspace.write(file, wav()),
      warnings: [...(truncated ? [CUT_SHORT] : []), ...warnings],
    };
  },
  describe: ({ name, simulated, sampleRateHz, verdict, predictors, terms, file, graphFile }) =>
    [
      `${oneLine(name)}${simulated ? ' (simulated)' : ''}, at a rate of ${formatHz(sampleRateHz)}`,
      verdict,
      '',
      textTable(
        ['Predictor', 'Held-out error (dB)'],
        predictors.map(({ label, errorDb }) => [label, errorDb.toFixed(2)]),
      ),
      '',
      'y(k) = input − Σ weight × term',
      textTable(
        ['Term', 'Weight', 'Error cut (%)'],
        terms.map(({ name, weight, share }) => [name, weight.toPrecision(4), (100 * share).toFixed(2)]),
      ),
      ...(file === null ? [] : [`Saved the inferred input in ${file}.`]),
      ...savedGraphLines(graphFile),
    ].join('\n'),
});
