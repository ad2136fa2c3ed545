// The files for a pipeline that does its own routing.
import { asGainMatrix } from '../../design/gain-matrix.ts';
import { badOption, EvenroomError, unsafe } from '../../errors.ts';
import type { Device } from '../../filters/device.ts';
import { encodeText } from '../../formats/text.ts';
import { writeWav } from '../../formats/wav.ts';
import { roundTo } from '../../numeric/statistics.ts';
import { excerpt } from '../../signal/window.ts';
import type { Block, Pipeline } from '../../system/pipeline.ts';
import { chainBlocks, chainOf, pipelinePreset } from '../../system/preset.ts';
import { latencyMs } from '../../system/response.ts';
import { tapsIn } from '../../system/taps.ts';
import { partForFile } from '../by-hand.ts';
import type { ExportedBands, ExportedFile, Part, Running } from '../exported-file.ts';
import { canRoute, DEVICES, formatOf, routedWriterOf } from '../profiles/index.ts';
import type { ExportOptions } from '../write/bands-file.ts';
import { zipped } from '../write/convolvers.ts';
import { blockFiles, blockInstructions } from './blocks.ts';
import { guardsDriver } from './drivers.ts';
import { withLackingAsTaps } from './folded.ts';
import { checkHeadroom, excessDb, heldBands, mapBlocks, timedAtRate, type HeldBands } from './held.ts';
import { loadNotices } from './load.ts';
import { checkFrontsInPlace, stagesOf, type Stage } from './stages.ts';
import { hasSupport, withoutIdleRoutes } from './support.ts';
import { systemPrefix, type MixLoss, type RoutedWriter } from './writers.ts';

/** FFmpeg mishandles a file of one tap. */
const LEAST_TAPS = 16;

function tapsBytes(bank: readonly Stage[], writer: RoutedWriter, { sampleRateHz, simulated }: Pipeline): Uint8Array {
  const length = Math.max(LEAST_TAPS, ...bank.map(({ chain }) => chain.taps!.length));
  const channels = bank.map(({ chain }) => ({ sampleRateHz, samples: excerpt(chain.taps!, 0, length) }));
  const wav = writeWav(channels, { simulated });
  return writer.tapsAreRaw ? wav.subarray(-4 * length) : wav;
}

function runningOf(designed: Pipeline, written: Pipeline, writer: RoutedWriter): Running {
  if (!writer.load) return {};
  const { sampleRateHz } = written;
  const designMs = roundTo(latencyMs(designed), 2);
  const bufferMs = roundTo((1000 * (writer.bufferSamples?.(sampleRateHz) ?? 0)) / sampleRateHz, 2);
  return { load: writer.load(written), latency: { designMs, bufferMs, totalMs: roundTo(designMs + bufferMs, 2) } };
}

function wholeFile(
  designed: Pipeline,
  device: Device,
  writer: RoutedWriter,
  sampleRateHz: number,
): [file: Part<ExportedBands>, wiring: string[]] {
  const isBeside = writer.taps === 'beside';
  // The device's limits, with a writer that takes any bands as they are.
  const format = formatOf({
    ...device,
    format: 'json',
    ...(writer.lacks && device.otherTypesAsTaps && { types: undefined, shelfQ: undefined }),
  });
  const held = new Map<readonly Block[], HeldBands>();
  const written = mapBlocks(designed, (blocks) => {
    const chain = timedAtRate(chainOf(blocks), designed.sampleRateHz, sampleRateHz);
    partForFile({ ...chain, sampleRateHz, preampDb: 0 }, device);
    const bands = heldBands(chain.filters, designed, format, sampleRateHz);
    // Once bands are merged they no longer tell what the mark was for, and a program only asks for the drivers.
    const protective = blocks.some((block) => (isBeside ? guardsDriver(block) : block.protective));
    const own = chainBlocks({ ...chain, filters: bands.stored.preset.filters }).map((block) =>
      protective && block.kind !== 'gain' ? { ...block, protective } : block,
    );
    held.set(own, { ...bands, notices: [...bands.notices, ...chain.notices] });
    return own;
  });
  const played = mapBlocks(written, (blocks) => chainBlocks({ ...chainOf(blocks), filters: held.get(blocks)!.played }));
  const isMasterCopy = device.format === 'json' && sampleRateHz === designed.sampleRateHz;
  const preampDb = isMasterCopy
    ? designed.preampDb
    : roundTo(designed.preampDb - excessDb({ ...played, sampleRateHz }), 6);
  const pipeline = isMasterCopy ? designed : { ...written, sampleRateHz, preampDb };

  const folded = isBeside
    ? mapBlocks(pipeline, (blocks) => withLackingAsTaps(blocks, writer, device, sampleRateHz))
    : pipeline;
  const fitted = writer.fitted?.(folded, pipeline, device) ?? folded;
  const stem = isBeside ? systemPrefix(fitted) : '';
  const tapsFileOf = ({ id }: Stage, rate: string = String(sampleRateHz)): string =>
    `${stem}-${id}-${rate}${writer.tapsAreRaw ? '.raw' : '.wav'}`;
  const file = writer.write(fitted, device, tapsFileOf, pipeline);
  const stages = isBeside ? stagesOf(fitted) : [];
  const banks = writer.banksOf?.(stages) ?? stages.filter(({ chain }) => chain.taps).map((stage) => [stage]);
  const beside = banks.map((bank) => [tapsFileOf(bank[0]!), tapsBytes(bank, writer, fitted)]);
  const running = runningOf(designed, fitted, writer);
  const { text, bytes } = typeof file === 'string' ? { text: file, bytes: encodeText(file) } : file;
  const { zippedAs = `evenroom${writer.extension}` } = writer;
  const isZip = beside.length > 0 || writer.zippedAs !== undefined;
  const extension = isZip ? '.zip' : writer.extension;
  const accuracies = [...held.values()].map(({ accuracy }) => accuracy);
  const part = {
    name: `${pipeline.name ?? 'System'}${extension}`,
    extension,
    text,
    bytes: isZip ? zipped({ [zippedAs]: bytes, ...Object.fromEntries(beside) }) : bytes,
    isText: typeof file === 'string' && !isZip,
    sampleRateHz,
    preampDb,
    accuracy: accuracies.reduce((worst, one) => (one.roundingErrorDb > worst.roundingErrorDb ? one : worst)),
    prediction: [],
    ...running,
    ...(writer.mixLosses && { mixLosses: writer.mixLosses(pipeline) }),
    byHand: [],
    notices: [
      ...[...held.values()].flatMap(({ notices }) => notices),
      ...(running.load ? loadNotices(running.load, device.label, sampleRateHz) : []),
    ],
  };
  return [part, writer.wiring?.(pipeline) ?? []];
}

const hasTaps = (pipeline: Pipeline): boolean => tapsIn(pipeline).length > 0;

/** Names the programs, which take any pipeline, and the hardware whose matrix can take this one. */
function remedyFor(pipeline: Pipeline, refusing: Device): string {
  const canTake = (device: Device): boolean => {
    if (!device.routing) return routedWriterOf(device)?.taps === 'beside';
    try {
      return device.format !== refusing.format && !hasTaps(pipeline) && !!asGainMatrix(pipeline, device, '');
    } catch (error) {
      if (error instanceof EvenroomError) return false;
      throw error;
    }
  };
  return `${hasSupport(pipeline) ? 'Design it without support, or choose' : 'Choose'} a device that can route it: ${DEVICES.filter(
    canTake,
  )
    .map(({ label }) => label)
    .join('; ')}.`;
}

/** What a device's export would lose beyond the preamp, to leave room for the stream's other channels. */
export function mixLossesOf(pipeline: Pipeline, device: Device): MixLoss[] {
  const { mixLosses } = routedWriterOf(device) ?? {};
  try {
    return mixLosses && !pipelinePreset(pipeline) ? mixLosses(pipeline) : [];
  } catch (error) {
    // Its outputs are not settled yet.
    if (error instanceof EvenroomError) return [];
    throw error;
  }
}

export function routedFiles(
  given: Pipeline,
  device: Device,
  options: ExportOptions,
): { parts: Part<ExportedFile>[]; instructions: readonly string[] } {
  const pipeline = device.format === 'json' ? given : withoutIdleRoutes(given);
  const { sampleRateHz = pipeline.sampleRateHz } = options;
  if (options.channel !== undefined)
    throw badOption(
      'This design does its own routing, so one channel would lack what the others give it. Leave the channel out.',
    );
  if (options.taps !== undefined)
    throw badOption('A whole system keeps the length of its filters. Leave the taps out.');
  // Another format's file may say what the device's own cannot, but the device must still be able to take it.
  if (options.device) routedFiles(pipeline, options.device, { sampleRateHz });
  const [writer, remedy] = [routedWriterOf(device), remedyFor(pipeline, device)];
  if (!canRoute(device))
    throw unsafe(`${device.label} cannot take this design, which sends inputs to other outputs. ${remedy}`);
  if (writer && !writer.taps && hasTaps(pipeline)) throw unsafe(`${device.label} takes no FIR filter. ${remedy}`);
  if (!writer || writer.taps === 'beside') checkFrontsInPlace(pipeline);
  if (!writer && tapsIn(pipeline.routes.filter(({ support }) => support)).length > 0)
    throw unsafe(`${device.label} has no FIR filter for each route, which these support filters need. ${remedy}`);
  const notices = checkHeadroom(pipeline);
  const routed = device.routing ? asGainMatrix(pipeline, device, remedy) : pipeline;
  const [whole, wiring = []] = writer ? wholeFile(routed, device, writer, sampleRateHz) : [];
  const parts = whole ? [whole] : blockFiles(routed, device, sampleRateHz, remedy);
  return {
    parts: parts.map((part) => ({ ...part, notices: [...notices, ...part.notices] })),
    instructions: writer
      ? [...(writer.instructions ?? device.instructions), ...wiring]
      : blockInstructions(routed, device),
  };
}
