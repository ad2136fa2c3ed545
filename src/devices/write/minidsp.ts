import { UNITY_BIQUAD, type Biquad } from '../../filters/biquad.ts';
import { textOf } from '../../formats/text.ts';
import type { Writer } from './format.ts';

/** The device adds its feedback terms, so a1 and a2 change sign. */
function section([b0, b1, b2, a1, a2]: Biquad, index: number): string {
  const rows = Object.entries({ b0, b1, b2, a1: -a1, a2: -a2 }).map(
    ([name, value]) => `${name}=${(value + 0).toFixed(16)}`,
  );
  return [`biquad${index + 1}`, ...rows].join(',\n');
}

export const miniDspBiquads: Writer = {
  extension: '.txt',
  takes: 'coefficients',
  writesCoefficients: /./,
  write({ outputs: [output] }, { bands }) {
    // Unused sections are written too, or the filters that they held before would stay in force.
    const sections = Array.from({ length: bands! }, (_, i) => section(output!.filters[i]?.biquad ?? UNITY_BIQUAD, i));
    return `${sections.join(',\n')}\n`;
  },
};

/** The text for pasting. The layout of miniDSP's binary file is not documented. */
export const miniDspTaps: Writer = {
  extension: '.txt',
  takes: 'taps',
  write: ({ outputs: [output] }) => textOf(Array.from(output!.values!, (tap, n) => `b${n} = ${tap.toFixed(14)},`)),
};
