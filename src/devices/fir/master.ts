// Evenroom's own file for a FIR preset, from which every other can be made.
import { firPresetSchema, type FirPreset } from '../../filters/fir.ts';
import { CHANNEL_NAMES } from '../../filters/preset.ts';
import { peakIndex } from '../../numeric/statistics.ts';
import { validate } from '../../validate.ts';
import { badFile, stemOf, tagAt, type NamedFile } from '../../formats/file.ts';
import { parseOwnJson } from '../../formats/text.ts';
import { isWav, readWav } from '../../formats/wav.ts';

const FORMAT = 'evenroom-fir';
const VERSION = 1;
/** A filter that peaks sooner than this has no latency to speak of. */
const LEAST_LATENCY = 8;

export function writeFirJson({ channels, ...preset }: FirPreset): string {
  const plain = channels.map(({ taps, ...channel }) => ({
    ...channel,
    taps: Array.from(taps, (tap) => Number(tap.toPrecision(9))),
  }));
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...preset, channels: plain })}\n`;
}

export function isFirFile(file: NamedFile): boolean {
  return isWav(file.bytes) || tagAt(file.bytes, 0, 200).includes(`"${FORMAT}"`);
}

/** A WAV file tells neither its preamp nor its latency, so the latency is taken to be the time of its earliest peak. */
function fromWav(file: NamedFile): unknown {
  const { channels, origin, truncated } = readWav(file);
  if (truncated) throw badFile(file, 'is cut short. Copy or export it again.');
  const { sampleRateHz } = channels[0]!;
  const peak = Math.min(...channels.map(({ samples }) => peakIndex(samples)));
  return {
    sampleRateHz,
    preampDb: 0,
    latencyMs: peak < LEAST_LATENCY ? 0 : (1000 * peak) / sampleRateHz,
    channels: channels.map(({ samples }, k) => ({
      // Past the front pair, the order tells no position.
      name: channels.length === 1 ? undefined : k < 2 ? CHANNEL_NAMES[k] : String(k + 1),
      filters: [],
      taps: samples,
    })),
    name: stemOf(file.name),
    simulated: origin.simulated,
  };
}

/** Reads that file, or any program's taps from a WAV file. */
export function readFir(file: NamedFile): FirPreset {
  const content = isWav(file.bytes)
    ? fromWav(file)
    : parseOwnJson(file, 'a FIR filter as a WAV file, or as Evenroom saved it in JSON', VERSION);
  return validate(firPresetSchema, content, `The FIR filter "${file.name}"`, 'bad-file');
}
