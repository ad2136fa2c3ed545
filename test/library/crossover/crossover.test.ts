import { describe, expect, test } from 'vitest';
import { alignChannels } from '../../../src/design/align/index.ts';
import { designCrossover } from '../../../src/design/crossover/index.ts';
import { crossoverFilters, SLOPES } from '../../../src/design/crossover/slopes.ts';
import { bandsLevelDb } from '../../../src/filters/biquad.ts';
import { presetPeakDb, type Preset } from '../../../src/filters/preset.ts';
import { runBiquads } from '../../../src/filters/run.ts';
import { exportPreset } from '../../../src/devices/write/index.ts';
import { levelAtDb } from '../fir/support.ts';
import { clicks, measured, RATE, TIMED } from './support.ts';

/** The sum in the time domain, which shares no code with the design's prediction. */
function played({ channels, preampDb }: Preset, parts: ReturnType<typeof clicks>[]) {
  const sum = new Float64Array(16_384);
  channels!.forEach(({ filters, gainDb, delayMs = 0, inverted }, k) => {
    const gain = 10 ** ((gainDb + preampDb) / 20) * (inverted ? -1 : 1);
    const biquads = filters.map(({ biquad }) => biquad!);
    runBiquads(parts[k]!.response.samples, biquads, gain).forEach(
      (value, n) => (sum[n + Math.round((delayMs * RATE) / 1000)]! += value),
    );
  });
  return sum;
}

test.each(SLOPES)('%s has the level of its closed form', (slope) => {
  const power = Number(slope.slice(2)) / 3;
  for (const hz of [250, 900, 1000, 3000]) {
    const ratio = Math.tan((Math.PI * hz) / RATE) / Math.tan((Math.PI * 1000) / RATE);
    for (const [type, x] of [
      ['lowpass', ratio],
      ['highpass', 1 / ratio],
    ] as const) {
      const db = slope.startsWith('lr') ? -20 * Math.log10(1 + x ** (power / 2)) : -10 * Math.log10(1 + x ** power);
      expect(bandsLevelDb(crossoverFilters(type, slope, 1000), Float64Array.of(hz), RATE)[0]).toBeCloseTo(db, 6);
    }
  }
});

describe('a crossover', () => {
  test.each(['lr12', 'lr24', 'lr48', 'bw18'] as const)('of %s undoes a known delay, polarity and level', (slope) => {
    const parts = [clicks([100, 1]), clicks([83, -2])];
    const { preset, crossovers } = designCrossover(
      { drivers: parts.map((part) => [part]) },
      { fixed: [{ frequencyHz: 2000, slope }] },
    );
    expect(crossovers[0]).toMatchObject({ gainDb: 6, inverted: slope !== 'lr12' });
    expect(crossovers[0]!.delayMs).toBeCloseTo(-17 / 48, 6);
    expect(preset.channels![0]!.inverted).toBeUndefined();
    // Both kinds sum to an all-pass. The gain is rounded to 0.1 dB.
    const sum = played(preset, parts);
    for (const hz of [200, 1400, 2000, 2800, 9000]) expect(Math.abs(levelAtDb(sum, hz, RATE))).toBeLessThan(0.05);
    expect(presetPeakDb(preset)).toBeLessThan(0.002);
  });

  test('joins three ways', () => {
    const parts = [clicks([160, 1]), clicks([120, -1]), clicks([100, 2])];
    const fixed = [{ frequencyHz: 250 }, { frequencyHz: 4000 }];
    const sum = played(designCrossover({ drivers: parts.map((part) => [part]) }, { fixed }).preset, parts);
    for (const hz of [60, 250, 1000, 4000, 12_000]) expect(Math.abs(levelAtDb(sum, hz, RATE))).toBeLessThan(0.1);
  });

  const sub = { lowHz: 20, highHz: 250, delayMs: 21, gainDb: 10, inverted: true };
  const main = { lowHz: 70, delayMs: 9 };
  const system = {
    subs: [[measured(sub), measured({ ...sub, delayMs: 22 })]],
    mains: [0, 1].map(() => [measured(main), measured({ ...main, delayMs: 9.5 })]),
  };

  test('brings a subwoofer into step with two mains at two seats, the same way each time', () => {
    const design = designCrossover(system);
    const { frequencyHz, errorAfterDb, errorUnalignedDb, reason } = design.crossovers[0]!;
    expect(frequencyHz).toBeGreaterThan(70);
    expect(errorAfterDb).toBeLessThan(0.7);
    expect(errorUnalignedDb).toBeGreaterThan(2 * errorAfterDb);
    expect(reason).toMatch(/A delay of .* ms on the mains/);
    expect(design.preset.channels!.map(({ name }) => name)).toEqual(['LFE', 'L', 'R']);
    expect(exportPreset(design.preset, 'camilladsp').text).toMatch(/Highpass[^]*Delay|Delay[^]*Highpass/);
    expect(designCrossover(system)).toEqual(design);
  });

  test('keeps what is fixed', () => {
    const fixed = { frequencyHz: 95, slope: 'bw24', delayMs: 3.3, inverted: false, gainDb: -2 } as const;
    expect(designCrossover(system, { fixed: [fixed] }).crossovers[0]).toMatchObject(fixed);
  });

  const [woofer, tweeter] = [
    { lowHz: 60, highHz: 6000 },
    { lowHz: 1200, gainDb: 3 },
  ];
  const drivers = [[measured(woofer)], [measured(tweeter)]];

  test('stays an octave above what a tweeter plays, and refuses to go below it', () => {
    // A second-order Butterworth high-pass is 6 dB down at its corner divided by the fourth root of 3.
    expect(designCrossover({ drivers }).crossovers[0]!.frequencyHz).toBeGreaterThan((2 * 1200) / 3 ** 0.25);
    expect(() => designCrossover({ drivers }, { fixed: [{ frequencyHz: 800 }] })).toThrow(/too much of the tweeter/);
    expect(designCrossover({ drivers }, { fixed: [{ frequencyHz: 1200 }] }).warnings[0]).toMatch(/Play quietly/);
    const rumbling = [drivers[0]!, [measured([tweeter, { highHz: 25 }])]];
    expect(() => designCrossover({ drivers: rumbling }, { fixed: [{ frequencyHz: 800 }] })).toThrow(/too much/);
    expect(() => designCrossover({ drivers: drivers.toReversed() })).toThrow(/lowest first/);
  });

  test('takes the offset of untimed drivers from their measured sum', () => {
    const untimed = [[measured(woofer, {})], [measured(tweeter, {})]];
    expect(() => designCrossover({ drivers: untimed })).toThrow(/each shifted to their own peak or start/);
    const together = measured([{ ...woofer, delayMs: 0.21 }, tweeter], {});
    const design = designCrossover({ drivers: untimed, together });
    expect(design.together).toMatchObject({ matches: true, opposed: false, offsetMs: expect.closeTo(0.21, 2) });
    const timed = designCrossover({ drivers: [[measured({ ...woofer, delayMs: 0.21 })], [measured(tweeter)]] });
    expect(design.preset).toEqual(timed.preset);
    // Files that state their timing are believed, and the sum only checks them.
    expect(() => designCrossover({ drivers, together })).toThrow(/differs from the prediction/);
  });

  test('refuses what cannot be added up', () => {
    const beside = (other: ReturnType<typeof measured>[]) => () => designCrossover({ drivers: [drivers[0]!, other] });
    const { response } = measured(tweeter);
    const levelsOnly = { ...response, phaseDeg: undefined };
    expect(beside([measured(tweeter, { response: levelsOnly })])).toThrow(/no phase/);
    expect(beside([measured(tweeter, { timeBase: { ...TIMED, reference: 'acoustic' } })])).toThrow(/Unlike time/);
    expect(beside([measured(tweeter, { timeBase: { ...TIMED, reference: 'peak' } })])).toThrow(/no timing reference/);
    expect(beside([measured(tweeter), measured(tweeter)])).toThrow(/same seats/);
    expect(beside([clicks()])).toThrow(/no sound/);
    expect(() => designCrossover({ drivers }, { outputs: ['L', '1'] })).toThrow(/named twice/);
  });
});

describe('channels', () => {
  test('are aligned by their direct sound, even where a reflection is louder', () => {
    const late = { ...clicks([900, 0.5]), timeBase: { ...TIMED, zeroSeconds: 0.01 } };
    const { preset, arrivals } = alignChannels([clicks([300, 1]), late, clicks([348, 0.7], [700, 1])]);
    expect(arrivals.map(({ arrivalMs }) => arrivalMs * 48)).toEqual([300, 420, 348].map((n) => expect.closeTo(n, 1)));
    expect(preset.channels).toMatchObject([{ name: 'L', delayMs: 2.5, gainDb: -6 }, { gainDb: 0 }, { delayMs: 1.5 }]);
  });

  test('that differ by more than a room explains are refused', () => {
    expect(alignChannels([measured({ delayMs: 0 }), measured({ delayMs: 0 })]).warnings).toEqual([]);
    expect(() => alignChannels([clicks([300, 1]), clicks([300 + 48 * 120, 1])])).toThrow(/120 ms early/);
    expect(() => alignChannels([clicks([300, 1]), clicks([310, 0.01])])).toThrow(/40 dB louder/);
  });

  test('get the outputs that their names say, in whatever order they come', () => {
    const named = (...names: string[]) => names.map((name, k) => ({ ...clicks([300 + 48 * k, 1]), name }));
    expect(alignChannels(named('right', 'left')).preset.channels).toMatchObject([
      { name: 'R', delayMs: 1 },
      { name: 'L' },
    ]);
    const outputs = (...names: string[]) => alignChannels(named(...names)).preset.channels!.map(({ name }) => name);
    expect(outputs('room-FR pos1', 'Center', 'SLA position 1')).toEqual(['R', 'C', 'SL']);
    expect(outputs('one', 'two')).toEqual(['L', 'R']);
    expect(() => outputs('right', 'other')).toThrow(/Name their outputs/);
  });

  test('keep a delay that turns the phase by more than half a cycle between the points of a file', () => {
    const { preset } = alignChannels([measured({ delayMs: 31.25 }), measured({ delayMs: 45 })]);
    expect(preset.channels![0]!.delayMs).toBeCloseTo(13.75, 6);
  });

  test('are aligned from curves too, and an opposed one is pointed out', () => {
    const { preset, warnings } = alignChannels([measured({ delayMs: 8 }), measured({ delayMs: 5, inverted: true })]);
    expect(preset.channels![1]!.delayMs).toBe(3);
    expect(warnings).toEqual([expect.stringMatching(/R seems opposed/)]);
    expect(() => alignChannels([measured({}), measured({ highHz: 100 })])).toThrow(/does not play/);
  });
});
