// Coefficients as the words of a DSP chip's memory. Their addresses belong to the user's own program.
import { UNITY_BIQUAD } from '../../filters/biquad.ts';
import { toWords } from '../rounding/rounding.ts';
import { oneLine } from '../../wording.ts';
import { textOf } from '../../formats/text.ts';
import { commentLines, listed, type Writer } from './format.ts';

const NAMES = ['b0', 'b1', 'b2', '-a1', '-a2'];

const hex = (word: number): string => (word >>> 0).toString(16).toUpperCase().padStart(8, '0');

/** `order` gives the coefficients by rising address, as places in b0, b1, b2, −a1, −a2. */
function wordsIn(order: readonly number[]): Writer {
  return {
    extension: '.txt',
    takes: 'coefficients',
    channelsBy: 'label',
    writesCoefficients: /^\d/,
    write: ({ preset, outputs }, { bands, coefficients }) =>
      textOf([
        ...commentLines(preset),
        `# For ${preset.sampleRateHz} Hz. One section on each line, in ${coefficients} format, as 32-bit words.`,
        `# By rising address: ${order.map((k) => NAMES[k]).join(', ')}`,
        ...listed(outputs).flatMap(({ channel, filters, word }) => [
          ...(channel === undefined ? [] : ['', `# Channel ${oneLine(channel)}`]),
          ...Array.from({ length: bands ?? filters.length }, (_, i) => {
            const words = toWords(filters[i]?.biquad ?? UNITY_BIQUAD, word!);
            return order.map((k) => hex(words[k]!)).join(' ');
          }),
        ]),
      ]),
  };
}

export const wordsForward = wordsIn([0, 1, 2, 3, 4]);
export const wordsBackward = wordsIn([2, 1, 0, 4, 3]);
