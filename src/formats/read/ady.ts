import * as z from 'zod';
import type { Measurement } from '../../signal/types.ts';
import { oneLine } from '../../wording.ts';
import { badFile, extensionOf, type NamedFile } from '../file.ts';
import { encodeText, parseJson, startOfText } from '../text.ts';
import { checkedImpulse, refuseTooManyCurves } from './impulse.ts';

/** Receivers measure at this rate and length. The file states neither. */
const SAMPLE_RATE_HZ = 48_000;
const FULL_LENGTH = 16_384;

// The samples are checked as they are converted: a schema would list a complaint for each of millions.
const positionsSchema = z.record(z.string(), z.custom<unknown[]>(Array.isArray));
const channelSchema = z.object({ commandId: z.string(), responseData: positionsSchema.nullish() });
const adySchema = z.object({
  /** The receiver's own latency, in samples. */
  systemDelay: z.coerce.number().min(0).max(FULL_LENGTH).catch(0),
  detectedChannels: z
    .custom<unknown[]>((value) => Array.isArray(value) && value.length < 256)
    .pipe(channelSchema.array()),
});

export function isAdy(file: NamedFile): boolean {
  const start = startOfText(file);
  return (
    /^\s*\{/.test(start) && (extensionOf(file.name) === '.ady' || /"(?:detectedChannels|enMultEQType)"/.test(start))
  );
}

const jsonOf = (file: NamedFile): unknown => parseJson(file, 'an .ady file as the MultEQ Editor app saves it');

/** Some files hold numbers, and some hold them as text. */
function sampleOf(value: unknown): number {
  if (typeof value === 'string' && value.trim() !== '') return Number(value.replace(',', '.'));
  return typeof value === 'number' ? value : NaN;
}

/** An Audyssey MultEQ Editor file: an impulse response for each channel and position, all timed by the receiver. */
export function readAdy(file: NamedFile): Measurement[] {
  const ady = adySchema.safeParse(jsonOf(file));
  if (!ady.success) throw badFile(file, 'has no list of measured channels. Save it again in the MultEQ Editor app.');
  const { detectedChannels, systemDelay } = ady.data;
  const positions = detectedChannels.flatMap(({ commandId, responseData }) =>
    Object.values(responseData ?? {}).map((values, i) => ({
      name: `${oneLine(commandId.slice(0, 100))} position ${i + 1}`,
      values,
    })),
  );
  refuseTooManyCurves(file, positions.length);
  const measurements = positions.flatMap(({ name, values }): Measurement[] => {
    const samples = Float64Array.from(values, sampleOf);
    if (samples.every((value) => value === 0)) return [];
    const milliseconds = Math.round((1000 * samples.length) / SAMPLE_RATE_HZ);
    return [
      {
        name,
        response: checkedImpulse(file, { sampleRateHz: SAMPLE_RATE_HZ, samples }),
        simulated: false,
        timeBase: {
          reference: 'loopback',
          source: `Audyssey, ${file.name.slice(0, 300)}`,
          zeroSeconds: systemDelay / SAMPLE_RATE_HZ,
        },
        warnings:
          samples.length < FULL_LENGTH ? [`It was cut to ${milliseconds} ms, too short to trust in the bass.`] : [],
      },
    ];
  });
  if (measurements.length > 0) return measurements;
  throw badFile(file, 'holds settings but no measurements. Open the file that was saved after measuring.');
}

/** The receiver's model and settings. */
const TECHNICAL_FIELD =
  /^(?:commandId|targetModelName|upgradeInfo|ampAssignInfo|customSpeakerType|customCrossover|subwoofer(?:Mode|Layout))$/;

/** The title is emptied, with any other text that is neither a number nor a setting. */
export function adyWithoutNotes(file: NamedFile): Uint8Array {
  const isKept = (key: string, text: string): boolean =>
    TECHNICAL_FIELD.test(key) || (/^[-+\d.,e{}\s]*$/i.test(text) && !/title|name|serial|address/i.test(key));
  return encodeText(
    JSON.stringify(jsonOf(file), (key, value: unknown) =>
      typeof value !== 'string' || isKept(key, value) ? value : '',
    ),
  );
}
