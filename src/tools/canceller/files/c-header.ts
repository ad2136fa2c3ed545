// A canceller as one C99 header, with no allocation and no library calls. It follows `startCanceller` step by step.
import { pidTransfer, type Canceller } from '../canceller.ts';
import { headerFile } from '../../../formats/c-text.ts';

const PER_LINE = 4;
const USAGE = [
  'Declare a zeroed evenroom_canceller. Once for each output sample, call evenroom_canceller_step and play what it returns.',
  'It reads the sensor on the first call and then on every EVENROOM_CANCELLER_DIVIDER-th.',
  'The output stays between -limit and limit. Only a PID follows the reference: otherwise pass 0.',
  'Start with a low limit, and stop if the sensor gets louder.',
];

function table(name: string, meaning: string, values: readonly number[]): string {
  const lines = Array.from({ length: Math.ceil(values.length / PER_LINE) }, (_, i) =>
    values.slice(i * PER_LINE, (i + 1) * PER_LINE).map((value) => `${value.toExponential()},`),
  );
  const body = lines.map((line) => `  ${line.join(' ')}`).join('\n');
  return `/* ${meaning} */\nstatic const double evenroom_canceller_${name}[${values.length}] = {\n${body}\n};`;
}

const HELPERS = `/* Stores the newest value first. */
static inline void evenroom_canceller_push(double *history, int32_t length, double value) {
  for (int32_t i = length - 1; i > 0; i--) history[i] = history[i - 1];
  history[0] = value;
}

static inline double evenroom_canceller_dot(const double *weights, const double *history, int32_t length) {
  double sum = 0;
  for (int32_t i = 0; i < length; i++) sum += weights[i] * history[i];
  return sum;
}`;

export function cancellerHeader(canceller: Canceller, notes: readonly string[]): string {
  const { sampleRateHz, sensorDivider, tonesHz, path, predictor, notches, taps, pid } = canceller;
  const [forward, back] = [path.numerator.slice(1), path.denominator.slice(1)];
  const weights = 2 * tonesHz.length;
  const feedback = pid && pidTransfer(pid);
  const when = (isUsed: unknown, ...lines: string[]): string[] => (isUsed ? lines : []);
  const push = (history: string, length: number, value: string): string =>
    `evenroom_canceller_push(state->${history}, ${length}, ${value});`;
  const dot = (name: string, history: string, length: number): string =>
    `evenroom_canceller_dot(evenroom_canceller_${name}, state->${history}, ${length})`;

  const tables = [
    table('path_b', 'The model of the path: its numerator, from one sample of delay on.', forward),
    ...when(back.length, table('path_a', 'Its denominator, without the leading 1.', back)),
    ...when(
      predictor.length,
      table('predictor', `${weights} weights for each sample between two readings.`, predictor.flat()),
    ),
    ...when(notches.length, table('notches', 'b0, b1, b2, a1 and a2 of each notch.', notches.flat())),
    table('taps', 'The FIR filter.', taps),
    ...(feedback ? [table('pid', 'The numerator of the PID.', feedback.numerator)] : []),
  ];
  const fields = [
    'int32_t phase;',
    'double held, expected;',
    `double played[${forward.length}], filtered[${taps.length}];`,
    ...when(back.length, `double modelled[${back.length}];`),
    ...when(predictor.length, `double estimates[${weights}];`),
    ...when(notches.length, `double notch[${notches.length}][2];`),
    ...when(feedback, 'double errors[3], feedback;'),
  ];
  const step = [
    '/* What the sensor reads, less what the model says that we played there. */',
    'if (state->phase == 0) state->held = sensor;',
    'double disturbance = state->held - state->expected;',
    ...when(
      predictor.length,
      `if (state->phase == 0) ${push('estimates', weights, 'disturbance')}`,
      `else disturbance = ${dot(`predictor + ${weights} * (state->phase - 1)`, 'estimates', weights)};`,
    ),
    ...when(
      notches.length,
      '/* What the notches take out is the band around each tone. */',
      'double notched = disturbance;',
      `for (int32_t i = 0; i < ${notches.length}; i++) {`,
      '  const double *c = evenroom_canceller_notches + 5 * i, x = notched;',
      '  notched = c[0] * x + state->notch[i][0];',
      '  state->notch[i][0] = c[1] * x - c[3] * notched + state->notch[i][1];',
      '  state->notch[i][1] = c[2] * x - c[4] * notched;',
      '}',
      'disturbance -= notched;',
    ),
    push('filtered', taps.length, 'disturbance'),
    `double output = -${dot('taps', 'filtered', taps.length)};`,
    ...(feedback
      ? [
          push('errors', 3, 'reference - state->held'),
          `state->feedback ${feedback.denominator.length > 1 ? '+=' : '='} ${dot('pid', 'errors', feedback.numerator.length)};`,
          'output += state->feedback;',
        ]
      : ['(void)reference;']),
    'output = output > limit ? limit : output < -limit ? -limit : output;',
    '/* The model hears what is really played. */',
    push('played', forward.length, 'output'),
    `state->expected = ${dot('path_b', 'played', forward.length)};`,
    ...when(
      back.length,
      `state->expected -= ${dot('path_a', 'modelled', back.length)};`,
      push('modelled', back.length, 'state->expected'),
    ),
    'state->phase = (state->phase + 1) % EVENROOM_CANCELLER_DIVIDER;',
    'return output;',
  ];
  const indented = (lines: readonly string[]): string => lines.map((line) => `  ${line}`).join('\n');
  return headerFile(
    'evenroom_canceller',
    [`A canceller for ${tonesHz.join(', ')} Hz.`, '', ...notes, '', ...USAGE],
    [
      `#define EVENROOM_CANCELLER_RATE_HZ ${sampleRateHz}\n#define EVENROOM_CANCELLER_DIVIDER ${sensorDivider}`,
      ...tables,
      `typedef struct {\n${indented(fields)}\n} evenroom_canceller;`,
      HELPERS,
      `static inline double evenroom_canceller_step(evenroom_canceller *state, double sensor, double reference, double limit) {\n${indented(step)}\n}`,
    ],
  );
}
