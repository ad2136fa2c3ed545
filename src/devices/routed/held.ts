// A pipeline's chains as a device will hold them, by the same limits, rounding and refitting as a preset's.
import { firAtRate } from '../../design/fir/rates.ts';
import { unsafe } from '../../errors.ts';
import { rawFilter, type Filter } from '../../filters/band.ts';
import { CLIPPING_TOLERANCE_DB, preampForPeakDb } from '../../filters/peak-gain.ts';
import { makePreset } from '../../filters/preset.ts';
import { notice, type Notice } from '../../notice.ts';
import { roundTo } from '../../numeric/statistics.ts';
import type { Block, Pipeline } from '../../system/pipeline.ts';
import type { Chain } from '../../system/preset.ts';
import { outputPeaksDb } from '../../system/response.ts';
import { formatDb } from '../../wording.ts';
import { levelErrorDb, levelNotices } from '../fir/taps-file.ts';
import { bandsFile } from '../write/bands-file.ts';
import { delaySamples, type ExportFormat } from '../write/format.ts';

export function mapBlocks(pipeline: Pipeline, change: (blocks: readonly Block[]) => readonly Block[]): Pipeline {
  const changed = <Item extends { readonly blocks: readonly Block[] }>(items: readonly Item[]): Item[] =>
    items.map((item) => ({ ...item, blocks: change(item.blocks) }));
  const { inputs, bass, outputs, routes } = pipeline;
  return {
    ...pipeline,
    inputs: changed(inputs),
    bass: change(bass),
    outputs: changed(outputs),
    routes: changed(routes),
  };
}

export type HeldBands = ReturnType<typeof bandsFile> & {
  /** The coefficients that the device stores. Where its file is coefficients, they include the file's preamp. */
  readonly played: Filter[];
};

/** The file of these bands alone, with a preamp of its own. */
export function heldBands(
  filters: readonly Filter[],
  of: Pipeline,
  format: ExportFormat,
  sampleRateHz: number,
): HeldBands {
  const preset = { ...makePreset(filters, of.sampleRateHz), name: of.name, simulated: of.simulated };
  const file = bandsFile(preset, format, { sampleRateHz });
  return { ...file, played: file.stored.outputs[0]!.filters.map(({ biquad }) => rawFilter(biquad!, sampleRateHz)) };
}

/** Its taps at another rate, and its delay in whole samples of that. */
export function timedAtRate(
  chain: Chain,
  fromHz: number,
  sampleRateHz: number,
  mostTaps?: number,
): Chain & { notices: Notice[] } {
  const delayMs = (1000 * delaySamples({ ...chain, sampleRateHz })) / sampleRateHz;
  if (!chain.taps) return { ...chain, delayMs, notices: [] };
  const fir = {
    sampleRateHz: fromHz,
    preampDb: 0,
    latencyMs: chain.latencyMs,
    channels: [{ filters: [], taps: chain.taps }],
  };
  const carried = firAtRate(fir, sampleRateHz, mostTaps);
  const notices = levelNotices(levelErrorDb(fir, carried));
  return { ...chain, delayMs, latencyMs: carried.latencyMs, taps: carried.channels[0]!.taps, notices };
}

/** How much lower the preamp must be, so that no output clips even with all its inputs at full scale and in phase, or by more than the design allows. */
export function excessDb(pipeline: Pipeline): number {
  const peakDb = Math.max(...outputPeaksDb(pipeline)) - (pipeline.allowedClippingDb ?? 0);
  if (Number.isNaN(peakDb)) throw unsafe('This system has a filter that cannot be computed. Design it again.');
  return peakDb > CLIPPING_TOLERANCE_DB ? -preampForPeakDb(peakDb) : 0;
}

/**
 * Gives a notice of the clipping that the design allows.
 * @throws EvenroomError for any more.
 */
export function checkHeadroom(pipeline: Pipeline): Notice[] {
  const overDb = excessDb(pipeline);
  if (overDb === 0 && !pipeline.allowedClippingDb) return [];
  const peaksDb = outputPeaksDb(pipeline);
  const peakDb = Math.max(...peaksDb);
  const { name } = pipeline.outputs[peaksDb.indexOf(peakDb)]!;
  if (overDb > 0)
    throw unsafe(
      `Output ${name} would clip by ${peakDb.toFixed(2)} dB. Set the preamp to ${roundTo(pipeline.preampDb - overDb, 2)} dB or lower.`,
    );
  const text = `Output ${name} can clip by ${formatDb(peakDb)} when all inputs play at full scale at once, as the design allows.`;
  return peakDb > CLIPPING_TOLERANCE_DB ? [notice('clipping-allowed', { output: name, peakDb }, text)] : [];
}
