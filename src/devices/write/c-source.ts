import { UNITY_BIQUAD, type Biquad } from '../../filters/biquad.ts';
import { datapathFor, guardBits } from '../rounding/direct-form.ts';
import { toWords, withFeedbackNegated } from '../rounding/rounding.ts';
import { commentText } from '../../formats/c-text.ts';
import { textOf } from '../../formats/text.ts';
import { delaySamples, titleLines, type Output, type Stored, type Writer } from './format.ts';
import { biquadsOf } from './store.ts';

function comment(text: string): string {
  return `/* ${commentText(text)} */`;
}

/** A header with a table of sections for each channel. Shorter cascades are filled with sections that do nothing. */
function header(
  { preset, outputs }: Stored,
  parts: {
    includes: readonly string[];
    table: string;
    row: (biquad: Biquad, output: Output) => string;
    code: readonly string[];
  },
): string {
  const length = Math.max(...outputs.map(({ filters }) => filters.length));
  return textOf([
    ...titleLines(preset).map(comment),
    '#ifndef EVENROOM_PRESET_H',
    '#define EVENROOM_PRESET_H',
    ...parts.includes.map((name) => `#include ${name}`),
    '',
    `#define EVENROOM_RATE_HZ ${preset.sampleRateHz}`,
    `#define EVENROOM_CHANNELS ${outputs.length}`,
    `#define EVENROOM_SECTIONS ${length}`,
    '',
    comment('The first section carries the preamp.'),
    `static const ${parts.table} = {`,
    ...outputs.flatMap((output) => [
      `  {${output.channel === undefined ? '' : ` ${comment(output.channel)}`}`,
      ...Array.from({ length }, (_, i) => `    ${parts.row(output.filters[i]?.biquad ?? UNITY_BIQUAD, output)},`),
      '  },',
    ]),
    '};',
    '',
    ...parts.code,
    '',
    '#endif',
  ]);
}

export const portableC: Writer = {
  extension: '.h',
  takes: 'coefficients',
  writesCoefficients: /^float/,
  write(stored) {
    const delays = stored.outputs.map(delaySamples);
    const code = `static const int evenroom_delay[EVENROOM_CHANNELS] = {${delays.join(', ')}};

/* One for each channel. Fill it with zeros before the first sample. */
typedef struct {
  double sums[EVENROOM_SECTIONS][2];
  double line[${Math.max(...delays) + 1}];
  int at;
} evenroom_state;

/* Transposed direct form II. A section is b0, b1, b2, a1, a2. */
static inline double evenroom_process(evenroom_state *state, int channel, double x) {
  for (int k = 0; k < EVENROOM_SECTIONS; k++) {
    const double *c = evenroom_sections[channel][k];
    double *sums = state->sums[k];
    const double y = c[0] * x + sums[0];
    sums[0] = c[1] * x - c[3] * y + sums[1];
    sums[1] = c[2] * x - c[4] * y;
    x = y;
  }
  state->line[state->at] = x;
  state->at = (state->at + 1) % (evenroom_delay[channel] + 1);
  return state->line[state->at];
}`;
    return header(stored, {
      includes: [],
      table: 'double evenroom_sections[EVENROOM_CHANNELS][EVENROOM_SECTIONS][5]',
      row: (biquad) => `{${biquad.join(', ')}}`,
      code: [code],
    });
  },
};

/** In q31 the routine with a 64-bit state, because the plain one is too noisy in the bass. */
const ROUTINES = {
  float32: {
    sample: 'float32_t',
    state: 'float32_t',
    instance: 'arm_biquad_casd_df1_inst_f32',
    stem: 'arm_biquad_cascade_df1',
    suffix: 'f32',
  },
  q31: {
    sample: 'q31_t',
    state: 'q63_t',
    instance: 'arm_biquad_cas_df1_32x64_ins_q31',
    stem: 'arm_biquad_cas_df1_32x64',
    suffix: 'q31',
  },
  q15: {
    sample: 'q15_t',
    state: 'q15_t',
    instance: 'arm_biquad_casd_df1_inst_q15',
    stem: 'arm_biquad_cascade_df1',
    suffix: 'q15',
  },
} as const;

/** CMSIS-DSP adds its feedback terms, and in q15 wants a zero after b0. */
function cmsisRow(biquad: Biquad, { word }: Output): string {
  if (!word)
    return withFeedbackNegated(biquad)
      .map((value) => `${value.toExponential(8)}f`)
      .join(', ');
  const [b0, ...rest] = toWords(biquad, word);
  return [b0, ...(word.bits === 16 ? [0] : []), ...rest].join(', ');
}

/** CMSIS-DSP's q31 sections wrap round. The level stays as designed, and what exceeds full scale saturates. */
const GUARDED_Q31 = `  const int bits = state->guard_bits;
  for (uint32_t n = 0; n < count; n++) out[n] = in[n] >> bits;
  arm_biquad_cas_df1_32x64_q31(&state->cascade, out, out, count);
  for (uint32_t n = 0; n < count; n++) {
    const q63_t y = (q63_t)out[n] * ((q63_t)1 << bits);
    out[n] = y > INT32_MAX ? INT32_MAX : y < INT32_MIN ? INT32_MIN : (q31_t)y;
  }`;

function guardLines({ outputs }: Stored): string[] {
  const bits = outputs.map((output) => guardBits(biquadsOf(output), datapathFor('q31', output.word!)));
  return [
    comment('evenroom_process shifts the input down by these, so that no signal makes a section wrap round.'),
    `static const uint8_t evenroom_guard_bits[EVENROOM_CHANNELS] = {${bits.join(', ')}};`,
    '',
  ];
}

export const cmsis: Writer = {
  extension: '.h',
  takes: 'coefficients',
  writesCoefficients: /^(float32|q31|q15)$/,
  write(stored, { coefficients }) {
    const { sample, state, instance, stem, suffix } = ROUTINES[coefficients as keyof typeof ROUTINES];
    const shifts = stored.outputs.flatMap(({ word }) => (word ? [word.bits - 1 - word.fractionBits] : []));
    const [isFixed, isGuarded] = [shifts.length > 0, suffix === 'q31'];
    const code = `/* One for each channel. */
typedef struct {
  ${instance} cascade;
  ${state} history[4 * EVENROOM_SECTIONS];${isGuarded ? '\n  int guard_bits;' : ''}
} evenroom_state;

static inline void evenroom_init(evenroom_state *state, int channel) {
  ${stem}_init_${suffix}(
    &state->cascade, EVENROOM_SECTIONS, evenroom_sections[channel], state->history${isFixed ? ', evenroom_post_shift[channel]' : ''});${isGuarded ? '\n  state->guard_bits = evenroom_guard_bits[channel];' : ''}
}

static inline void evenroom_process(evenroom_state *state, const ${sample} *in, ${sample} *out, uint32_t count) {
${isGuarded ? GUARDED_Q31 : `  ${stem}_${suffix}(&state->cascade, in, out, count);`}
}`;
    return header(stored, {
      includes: ['"arm_math.h"'],
      table: `${sample} evenroom_sections[EVENROOM_CHANNELS][${suffix === 'q15' ? 6 : 5} * EVENROOM_SECTIONS]`,
      row: cmsisRow,
      code: [
        ...(isFixed
          ? [`static const uint8_t evenroom_post_shift[EVENROOM_CHANNELS] = {${shifts.join(', ')}};`, '']
          : []),
        ...(isGuarded ? guardLines(stored) : []),
        code,
      ],
    });
  },
};
