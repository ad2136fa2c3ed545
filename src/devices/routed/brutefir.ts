// A whole system for BruteFIR. Each stage with taps is one of its filters, and the gains of the others go into the mixing.
import { unsafe } from '../../errors.ts';
import { textOf } from '../../formats/text.ts';
import { sumOf } from '../../numeric/statistics.ts';
import type { Pipeline } from '../../system/pipeline.ts';
import { signedGain } from '../../system/preset.ts';
import { inputSlots, outputSlots } from '../../system/slots.ts';
import { bruteFirPorts, bruteFirSettings } from '../write/convolvers.ts';
import { commentLines } from '../write/format.ts';
import { joinedPairs, withPathsAsTaps } from './paths.ts';
import { blockSamples, DESKTOP_OPERATIONS, loadOf, productOperations, transformOperations } from './load.ts';
import { heardStages, onlyInputsInWords, stagesOf, wiringInWords, type Stage } from './stages.ts';
import { hasSupport } from './support.ts';
import type { RoutedWriter } from './writers.ts';

/** It has no limit on coefficient sets. */
const MOST_FILTERS = 256;

/** Gains by name. */
type Terms = Map<string, number>;

interface Mix {
  readonly inputs: Terms;
  readonly filters: Terms;
}

interface BruteFilter extends Mix {
  readonly stage: Stage;
  readonly outputs: Terms;
}

/** What a stage's taps get, from the inputs and from earlier taps. */
function mixInto(stage: Stage, gain: number = 1, mix: Mix = { inputs: new Map(), filters: new Map() }): Mix {
  const own = gain * signedGain(stage.chain);
  const add = (terms: Terms, id: string, by: number): unknown => terms.set(id, (terms.get(id) ?? 0) + own * by);
  if (stage.layer === 'inputs') add(mix.inputs, stage.id, 1);
  for (const [from, by] of stage.sources)
    if (from.chain.taps) add(mix.filters, from.id, by);
    else mixInto(from, own * by, mix);
  return mix;
}

function filtersOf(pipeline: Pipeline): BruteFilter[] {
  const filters = new Map<string, BruteFilter>();
  for (const stage of heardStages(stagesOf(pipeline))) {
    const isOutput = stage.layer === 'outputs';
    if (!stage.chain.taps && !isOutput) continue;
    const mix = mixInto(stage);
    if (!stage.chain.taps) {
      for (const [id, gain] of mix.filters) filters.get(id)!.outputs.set(stage.id, gain);
      if (mix.inputs.size === 0 && mix.filters.size > 0) continue;
      mix.filters.clear();
    }
    // A filter must have a source, even if it is silent.
    if (mix.inputs.size + mix.filters.size === 0) mix.inputs.set('in1', 0);
    filters.set(stage.id, { ...mix, stage, outputs: new Map(isOutput ? [[stage.id, 1]] : []) });
  }
  return [...filters.values()];
}

const portsOf = (pipeline: Pipeline): [inputs: number, outputs: number] => [
  Math.max(...inputSlots(pipeline)) + 1,
  Math.max(...outputSlots(pipeline)) + 1,
];

export const bruteFirSystem: RoutedWriter = {
  extension: '.zip',
  zippedAs: 'brutefir.conf',
  taps: 'beside',
  tapsAreRaw: true,
  lacks: () => true,
  lacksDelay: true,
  instructions: [
    'Unpack the zip file, and put your own devices into the input and output blocks of brutefir.conf. Keep the rate and the numbers of channels.',
    'Run "brutefir brutefir.conf" in that folder.',
    'Start at a low volume, and hear that each output drives the right loudspeaker.',
  ],
  wiring: (pipeline) => [wiringInWords(pipeline), onlyInputsInWords(pipeline)],
  fitted(folded, pipeline, { label }) {
    const count = filtersOf(folded).length;
    if (count <= MOST_FILTERS) return folded;
    const pairs = joinedPairs(pipeline);
    const least = pairs.length + portsOf(pipeline)[1] - new Set(pairs.map(([, output]) => output)).size;
    if (least <= MOST_FILTERS) return withPathsAsTaps(pipeline);
    const fewer = hasSupport(pipeline) ? 'supporting loudspeakers' : 'filtered routes';
    throw unsafe(
      `${label} runs ${MOST_FILTERS} filters at most, and this design needs ${Math.min(count, least)}. Design it with fewer ${fewer}, or choose CamillaDSP.`,
    );
  },
  bufferSamples: (sampleRateHz) => 2 * blockSamples(sampleRateHz),
  load(pipeline) {
    const partition = blockSamples(pipeline.sampleRateHz);
    // It stays in the frequency domain from its inputs to its outputs, except between two filters.
    const transforms = transformOperations(partition);
    const ofFilters = filtersOf(pipeline).map(
      ({ stage, inputs, filters, outputs }) =>
        productOperations(stage.chain.taps?.length ?? 1, partition) +
        4 * (inputs.size + filters.size + outputs.size) +
        (filters.size > 0 ? transforms : 0),
    );
    const operations = sumOf(ofFilters) + (sumOf(portsOf(pipeline)) * transforms) / 2;
    return loadOf(operations, pipeline.sampleRateHz, DESKTOP_OPERATIONS.double);
  },
  write(pipeline, _, tapsFileOf) {
    const [all, partition] = [filtersOf(pipeline), blockSamples(pipeline.sampleRateHz)];
    const scaled = (terms: Terms): string[] => [...terms].map(([id, gain]) => `"${id}"//${gain.toFixed(12)}`);
    const linesOf = ({ stage: { id, label, chain }, inputs, filters, outputs }: BruteFilter): string[] => {
      const fields = Object.entries({
        from_inputs: scaled(inputs),
        from_filters: scaled(filters),
        to_outputs: scaled(outputs),
        to_filters: all.filter((other) => other.filters.has(id)).map((other) => `"${other.stage.id}"`),
        coeff: [chain.taps ? `"${id}"` : '-1'],
      }).flatMap(([key, values]) => (values.length > 0 ? `${key}: ${values.join(', ')};` : []));
      return [`# ${label}`, `filter "${id}" { ${fields.join(' ')} };`];
    };
    const filtered = all.map(({ stage }) => stage).filter(({ chain }) => chain.taps);
    const lengths = filtered.map(({ chain }) => chain.taps!.length);
    return textOf([
      ...commentLines(pipeline),
      `# ${wiringInWords(pipeline)}`,
      ...bruteFirSettings(pipeline.sampleRateHz, Math.max(1, ...lengths), partition),
      '',
      ...filtered.map(
        (stage, k) =>
          `coeff "${stage.id}" { filename: "${tapsFileOf(stage)}"; format: "FLOAT_LE"; blocks: ${Math.ceil(lengths[k]! / partition)}; };`,
      ),
      '',
      ...bruteFirPorts(...portsOf(pipeline)),
      '',
      ...all.flatMap(linesOf),
    ]);
  },
};
