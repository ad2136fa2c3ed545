import { badOption, EvenroomError } from '../../errors.ts';
import { peakOf } from '../../numeric/statistics.ts';
import type { Measurement } from '../../signal/types.ts';
import { badFile, extensionOf, stemOf, type NamedFile } from '../file.ts';
import { decodeSamples, SAMPLE_BYTES } from '../samples.ts';
import { asImpulse, unwrapped } from './impulse.ts';

export const PCM_ENCODINGS = ['float32', 'float64', 'int16', 'int24', 'int32'] as const;
export type PcmEncoding = (typeof PCM_ENCODINGS)[number];
export const PCM_EXTENSIONS: readonly string[] = ['.pcm', '.raw', '.f32', '.f64', '.dbl'];

/** What a file without a header cannot say. It has one channel, and is little-endian. */
export interface PcmOptions {
  readonly pcmRateHz?: number;
  /** Default: `float64` for .f64 and .dbl, otherwise `float32`. */
  readonly pcmEncoding?: PcmEncoding;
}

/** Integers or doubles that are read as floats come out far larger than this. */
const LARGEST_SAMPLE = 1e10;

export function usualPcmEncoding(name: string): PcmEncoding {
  return ['.f64', '.dbl'].includes(extensionOf(name)) ? 'float64' : 'float32';
}

export function readPcm(file: NamedFile, options: PcmOptions): Measurement[] {
  const { pcmRateHz, pcmEncoding = usualPcmEncoding(file.name) } = options;
  if (pcmRateHz === undefined) {
    throw badOption(`"${file.name}" is raw PCM, which does not say its sample rate. Give the rate with --pcm-rate.`);
  }
  const misfit = (cause: string): EvenroomError =>
    badFile(file, `${cause} when read as ${pcmEncoding} samples. Choose the encoding that it was saved in.`);
  if (file.bytes.length % SAMPLE_BYTES[pcmEncoding] !== 0) throw misfit('ends in the middle of a sample');
  const [samples] = decodeSamples(file, file.bytes, pcmEncoding);
  if (!samples!.every(Number.isFinite) || peakOf(samples!) > LARGEST_SAMPLE) throw misfit('holds impossible values');
  const response = asImpulse(file, { sampleRateHz: pcmRateHz, samples: samples! }, () =>
    misfit('is noise or a recording, not an impulse response,'),
  );
  return [{ name: stemOf(file.name), ...unwrapped(response), simulated: false }];
}
