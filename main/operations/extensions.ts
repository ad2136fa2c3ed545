import { badOption } from '../../src/errors.ts';
import { extensionOf } from '../../src/formats/file.ts';

/** By a format's own extension, the others that may stand for it. `.frd` is any curve as text. */
const ALSO: Readonly<Record<string, readonly string[]>> = {
  '.wav': ['.irs'],
  '.txt': ['.conf', '.cfg', '.dat'],
  '.frd': ['.txt', '.cal', '.dat'],
  '.yml': ['.yaml', '.txt'],
  '.conf': ['.cfg', '.txt'],
  '.h': ['.hpp', '.c', '.txt'],
  '.html': ['.htm'],
};
/** Any other ending, such as that of "room.v2", promises nothing. */
const TELLING = new Set([
  ...Object.entries(ALSO).flat(2),
  ...'.json .xml .aupreset .zip .evenroom .csv .tsv .png .svg .jpg .pdf'.split(' '),
  ...'.mdat .ady .pir .zma .pcm .raw .flac .aif .aiff .mp3'.split(' '),
]);

export const OTHER_FORMAT = ', or choose another format with --format';

/** Refuses a name that promises another format than the one whose extension is given. */
export function checkExtension(name: string, extension: string, otherRemedy: string = ''): void {
  const given = extensionOf(name);
  if (given === extension || !TELLING.has(given) || ALSO[extension]?.includes(given)) return;
  throw badOption(
    `"${name}" cannot be the name of the result, which is no ${given} file. ` +
      `Give the result a name of its own that ends in ${extension}${otherRemedy}.`,
  );
}
