import type { Writer } from './format.ts';

/** Wavelet refuses any other set of frequencies than these 127. */
const CURVE_HZ = Float64Array.from({ length: 127 }, (_, k) => Math.floor(20 * 1.0563 ** k));

export const wavelet: Writer = {
  extension: '.txt',
  takes: 'curve',
  curveHz: CURVE_HZ,
  write: ({ outputs: [output] }) =>
    `GraphicEQ: ${Array.from(CURVE_HZ, (hz, i) => `${hz} ${output!.values![i]!.toFixed(1)}`).join('; ')}\n`,
};
