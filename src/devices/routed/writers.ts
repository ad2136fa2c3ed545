// Files that hold a pipeline's routing.
import { Document } from 'yaml';
import { unsafe } from '../../errors.ts';
import type { Filter } from '../../filters/band.ts';
import type { Device } from '../../filters/device.ts';
import { writeWav } from '../../formats/wav.ts';
import { rms, roundTo } from '../../numeric/statistics.ts';
import { gainToDb } from '../../signal/decibels.ts';
import type { Pipeline } from '../../system/pipeline.ts';
import { pathImpulse } from '../../system/response.ts';
import { inputSlots } from '../../system/slots.ts';
import { mapTaps } from '../../system/taps.ts';
import { listOf } from '../../wording.ts';
import { writePipeline } from '../pipeline-file.ts';
import { inDeviceTerms } from '../write/bands-file.ts';
import { camillaFilters, namePrefix, type FilterSteps } from '../write/camilladsp.ts';
import { commentLines, type Binary } from '../write/format.ts';
import { table } from '../write/table.ts';
import { pathSamples } from './paths.ts';
import { blockSamples, DESKTOP_OPERATIONS, loadOf, stageOperations, type Load } from './load.ts';
import { inLayer, LAYERS, onlyInputsInWords, stagesOf, wiringInWords, type Stage } from './stages.ts';

export interface MixLoss {
  /** Of the device. */
  readonly channels: number;
  readonly lossDb: number;
}

/** How a device takes a pipeline that routes. Its instructions are the device's, unless it has its own. */
export interface RoutedWriter extends Partial<Pick<Device, 'instructions'>> {
  readonly extension: string;
  /** Beside it they are WAV files, all in one zip file. Default: it takes none. */
  readonly taps?: 'beside' | 'inside';
  /** It is always a zip file, in which its text has this name. */
  readonly zippedAs?: string;
  /** Its taps beside it are bare 32-bit floats. */
  readonly tapsAreRaw?: boolean;
  /** The stages whose taps are the channels of one file, which is named after the first. Default: each has its own. */
  banksOf?(stages: readonly Stage[]): Stage[][];
  /** Whether the program lacks a filter, which then becomes part of its stage's taps. */
  lacks?(filter: Filter, device: Device): boolean;
  /** Its delays become part of the taps too. */
  readonly lacksDelay?: boolean;
  /** The same sound within the program's own limits. `folded` is the pipeline with what it lacks as taps. */
  fitted?(folded: Pipeline, pipeline: Pipeline, device: Device): Pipeline;
  /** Only a program has these two. */
  load?(pipeline: Pipeline): Load;
  bufferSamples?(sampleRateHz: number): number;
  /** What room for the stream's other channels costs, on each device where it costs anything. */
  mixLosses?(pipeline: Pipeline): MixLoss[];
  /** The last of the instructions: which channel is which, and what becomes of any others. */
  wiring?(pipeline: Pipeline): string[];
  /**
   * The pipeline is within the device's limits, and cannot clip. `tapsFileOf` names a stage's file of taps. `unfolded`
   * sounds the same, and its peaks are quicker to find.
   */
  write(
    pipeline: Pipeline,
    device: Device,
    tapsFileOf: (stage: Stage, rate?: string) => string,
    unfolded: Pipeline,
  ): string | Binary;
}

/** Two systems in one folder must not share a name. Two sums stand for each filter's taps, which may be millions in all. */
export function systemPrefix(pipeline: Pipeline): string {
  const moments = (taps: Float64Array): number[] => [rms(taps), taps.reduce((sum, tap, n) => sum + n * tap, 0)];
  return namePrefix('system', mapTaps(pipeline, moments));
}

export const UNPACK = 'With taps it is a zip file: unpack it, and keep its WAV files beside the text.';

function camillaDspLoad(pipeline: Pipeline): Load {
  const { sampleRateHz } = pipeline;
  const operations = stageOperations(stagesOf(pipeline), blockSamples(sampleRateHz));
  return loadOf(operations, sampleRateHz, DESKTOP_OPERATIONS.double);
}

/** A mixer ahead of each layer makes its channels, and carries along those that a later layer still needs. */
export function camillaDspSystem(steps: FilterSteps, format: string, hasThreads: boolean): RoutedWriter {
  return {
    extension: '.yml',
    taps: 'beside',
    instructions: [
      `This is a whole configuration. ${UNPACK}`,
      'Put your own capture and playback devices and their sample formats under "devices". Keep the rate and the numbers of channels.',
      'Check it with "camilladsp -c", then load it. Start at a low volume, and hear that each output drives the right loudspeaker.',
    ],
    wiring: (pipeline) => [wiringInWords(pipeline), onlyInputsInWords(pipeline)],
    load: camillaDspLoad,
    // One chunk is captured, and by default another waits to be played.
    bufferSamples: (sampleRateHz) => 2 * blockSamples(sampleRateHz),
    write(pipeline, _, tapsFileOf) {
      const stages = stagesOf(pipeline);
      const stem = systemPrefix(pipeline);
      const [filters, mixers, list]: [Record<string, object>, Record<string, object>, object[]] = [{}, {}, []];
      const width = Math.max(...inputSlots(pipeline)) + 1;
      let channels = Array.from({ length: width }, (_, slot) =>
        stages.find((one) => one.slot === slot && one.layer === 'inputs'),
      );
      for (const layer of LAYERS) {
        const own = inLayer(stages, layer);
        if (own.length > 0 && layer !== 'inputs') {
          const later = stages.slice(stages.indexOf(own.at(-1)!) + 1);
          const carried = channels.filter((one) => later.some(({ sources }) => sources.has(one!))) as Stage[];
          const mapping = [...own.map(({ sources }) => [...sources]), ...carried.map((one) => [[one, 1] as const])]
            .map((sources, dest) => ({
              dest,
              sources: sources.map(([from, gain]) => ({
                channel: channels.indexOf(from),
                gain: roundTo(gainToDb(Math.abs(gain)), 6),
                inverted: gain < 0,
              })),
            }))
            .filter(({ sources }) => sources.length > 0);
          mixers[`${stem}_${layer}`] = { channels: { in: channels.length, out: own.length + carried.length }, mapping };
          list.push({ type: 'Mixer', name: `${stem}_${layer}` });
          channels = [...own, ...carried];
        }
        for (const stage of own) {
          const chain = camillaFilters(stage.chain, `${stem}_${stage.id}`);
          // It ignores the rate inside a file, so the rate is part of the name.
          const parameters = { type: 'Wav', filename: tapsFileOf(stage, '$samplerate$'), channel: 0 };
          if (stage.chain.taps) chain[`${stem}_${stage.id}_taps`] = { type: 'Conv', parameters };
          Object.assign(filters, chain);
          list.push(...steps([channels.indexOf(stage)], Object.keys(chain)));
        }
      }
      const devices = {
        samplerate: pipeline.sampleRateHz,
        chunksize: blockSamples(pipeline.sampleRateHz),
        // Its manual advises threads only where one core may not do.
        ...(hasThreads && camillaDspLoad(pipeline).raspberryPi4Share > 1 && { multithreaded: true }),
        capture: { type: 'Stdin', channels: width, format },
        playback: { type: 'Stdout', channels: channels.length, format },
      };
      const document = new Document({ devices, filters, mixers, pipeline: list }, { aliasDuplicateObjects: false });
      return [...commentLines(pipeline), `# ${wiringInWords(pipeline)}`, document.toString()].join('\n');
    },
  };
}

export const tableSystem: RoutedWriter = {
  extension: '.txt',
  write(pipeline, device) {
    const { sampleRateHz } = pipeline;
    const outputs = stagesOf(pipeline).map(({ label, layer, sources, chain }) => {
      const terms = [...sources].map(
        ([from, gain]) => `${from.label} at ${roundTo(gainToDb(Math.abs(gain)), 2)} dB${gain < 0 ? ', inverted' : ''}`,
      );
      const channel =
        layer === 'inputs' ? label : `${label}: ${terms.length > 0 ? `fed by ${listOf(terms)}` : 'muted'}`;
      return { ...chain, sampleRateHz, preampDb: chain.gainDb, channel };
    });
    return table.write(inDeviceTerms({ preset: { ...pipeline, filters: [] }, outputs }, device), device, []);
  },
};

export const jsonSystem: RoutedWriter = { extension: '.json', taps: 'inside', write: writePipeline };

const MOST_MATRIX_SAMPLES = 2 ** 27;

export const matrixWav: RoutedWriter = {
  extension: '.wav',
  taps: 'inside',
  write(pipeline) {
    const { sampleRateHz, inputs, outputs, simulated } = pipeline;
    const paths = outputs.flatMap((_, output) => inputs.map((_, input) => [input, output] as const));
    const length = Math.max(1, ...paths.map((path) => pathSamples(pipeline, ...path)));
    if (length * paths.length > MOST_MATRIX_SAMPLES)
      throw unsafe(`${paths.length} paths of ${length} taps are too much for one file. Choose another format.`);
    const channels = paths.map((path) => ({ sampleRateHz, samples: pathImpulse(pipeline, ...path, length) }));
    const text = `A WAV file with ${paths.length} paths of ${length} taps at ${sampleRateHz} Hz, in 32-bit float.\n`;
    return { text, bytes: writeWav(channels, { simulated }) };
  },
};
