import { expect, test } from 'vitest';
import type { Graph } from '../../../src/analyze/graph.ts';
import type { Edit } from '../../../src/design/steps/schema.ts';
import { surfaceValue } from '../../../src/formats/graph/draw-surface.ts';
import { BASS_RATE_HZ } from '../../../src/system/taps.ts';
import { waterfallsAround } from '../../../src/workflow/decay.ts';
import { designOf, measured, RATE_HZ, speaker, step, systemOf } from './support.ts';

const MODE_HZ = 60;
/** It begins 10 ms after the direct sound. */
const mode = (rateHz: number, gain: number) =>
  new Float64Array(rateHz).map((_, n) => {
    const seconds = Math.max(0, n / rateHz - 0.01);
    return ((40 * gain) / rateHz) * Math.exp(-seconds / 0.15) * Math.sin(2 * Math.PI * MODE_HZ * seconds);
  });

// Only the left loudspeaker excites the mode, and twice as strongly at the second seat.
const system = systemOf([speaker('left', 'main', 'L'), speaker('right', 'main', 'R')], 2, (way, seat) => {
  const samples = new Float64Array(RATE_HZ + 300);
  samples.set(mode(RATE_HZ, way === 'left' ? seat + 1 : 0), 300);
  return measured(`${way} ${seat}`, samples.fill(1, 300, 301));
});
const edits: Edit[] = [
  { kind: 'hold', delayMs: 0, blocks: [] },
  {
    kind: 'support',
    from: { inputOf: 'left' },
    to: 'right',
    blocks: [{ kind: 'taps', taps: mode(BASS_RATE_HZ, -0.9), latencyMs: 0, sampleRateHz: BASS_RATE_HZ }],
  },
];
const design = designOf([step('support', ['left', 'right'], { result: { edits, notices: [] } })]);
const at = (input: string, seat?: string) =>
  waterfallsAround({ system, design }, { step: design.steps[0].id, input, seat });

test('the waterfalls without and with support have one scale, and show what is cancelled at the chosen seat', () => {
  const ridgeDb = ({ surface }: Graph) => surfaceValue(surface!, MODE_HZ, 150);
  for (const [k, left] of [0.1, 1.1 / 2].entries()) {
    const { before, after } = at('L', system.seats[k].id);
    expect(after.y).toEqual(before.y);
    expect(ridgeDb(after) - ridgeDb(before)).toBeCloseTo(20 * Math.log10(left), 1);
  }
  // Right has no support, and stays at the level of its direct sound: no preamp lowers it.
  expect(surfaceValue(at('R').after.surface!, 100, 0)).toBeCloseTo(0, 1);
  expect(() => at('L', 'nowhere')).toThrow(/not measured at that seat/);
});
