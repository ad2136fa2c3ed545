import { EvenroomError } from '../errors.ts';

export const LARGEST_DOCUMENT_BYTES = 32 * 2 ** 20;
/** Both as it is and unpacked. */
export const LARGEST_ARCHIVE_BYTES = 2 ** 30;

export function refuseLargeDocument(byteCount: number): void {
  if (byteCount <= LARGEST_DOCUMENT_BYTES) return;
  throw new EvenroomError(
    'too-large',
    `The project's document is larger than ${LARGEST_DOCUMENT_BYTES / 2 ** 20} MB, which is beyond Evenroom's limit. ` +
      'Empty its bin, or keep fewer measurements and designs in one project.',
  );
}

export function refuseLargeArchive(name: string, byteCount: number): void {
  if (byteCount <= LARGEST_ARCHIVE_BYTES) return;
  throw new EvenroomError(
    'too-large',
    `"${name}" holds more than ${LARGEST_ARCHIVE_BYTES / 2 ** 20} MB, which is beyond Evenroom's limit for one file. ` +
      "Copy the project's folder instead.",
  );
}
