// A measurement's file without what only tells of its owner: paths, notes, devices and serial numbers.
import { EvenroomError } from '../../errors.ts';
import { concatenate, viewOf, type NamedFile } from '../file.ts';
import { adyWithoutNotes } from '../read/ady.ts';
import { formatOf, readMeasurement } from '../read/index.ts';
import { mdatWithoutNotes } from '../read/mdat.ts';
import { spinTable } from '../read/spin-table.ts';
import { wavWithoutNotes } from '../wav.ts';
import { textWithoutNotes, type Renaming } from './text.ts';

export type { Renaming };

const PIR_HEADER_BYTES = 80;

/** ARTA's note follows the samples, and the header's third field gives its length. */
function pirWithoutNote(file: NamedFile): Uint8Array {
  const { response } = readMeasurement(file);
  const noteStart = PIR_HEADER_BYTES + (response.kind === 'impulse' ? 4 * response.samples.length : 0);
  const bytes = concatenate([file.bytes.subarray(0, noteStart)]);
  viewOf(bytes).setInt32(8, 0, true);
  return bytes;
}

/** It reads as the same curves, in the same order and on the same time bases. Undefined if it cannot be read. */
export function impersonal(file: NamedFile, renaming: Renaming): Uint8Array | undefined {
  try {
    switch (formatOf(file).id) {
      case 'wav':
        return wavWithoutNotes(file, renaming.origin);
      case 'mdat':
        return mdatWithoutNotes(file, renaming.name);
      case 'ady':
        return adyWithoutNotes(file);
      case 'pir':
        return pirWithoutNote(file);
      case 'spin-set':
        return spinTable(readMeasurement(file).spin!);
      case 'pcm':
        return file.bytes;
      default:
        return textWithoutNotes(file, renaming);
    }
  } catch (error) {
    if (error instanceof EvenroomError) return undefined;
    throw error;
  }
}
