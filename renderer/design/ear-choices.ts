import type { EarShape } from '../../src/design/ear-targets.ts';

const RIG = 'For a raw curve from an IEC 60318-4 (“711”) ear simulator';

/** The targets for headphones, as the page names and explains them. */
export const EAR_CHOICES: Readonly<Record<EarShape, { label: string; hint: string }>> = {
  'over-ear': { label: 'over-ear', hint: `The diffuse field, with more bass and less treble. ${RIG} with a pinna.` },
  'in-ear': { label: 'in-ear', hint: `The diffuse field, with much more bass. ${RIG}.` },
  'diffuse-field': { label: 'diffuse field', hint: `Sound from all sides, which most find bright. ${RIG}.` },
  'diffuse-tilted': { label: 'tilted diffuse field', hint: `The diffuse field, falling 1 dB an octave. ${RIG}.` },
  compensated: { label: 'compensated curve', hint: 'A flat line, for a curve that has had its target subtracted.' },
};
