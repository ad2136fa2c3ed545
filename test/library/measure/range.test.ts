import { describe, expect, it } from 'vitest';
import { calibrated, recalibrated, type Calibration } from '../../../src/measure/calibration.ts';
import { measureHeadroom } from '../../../src/measure/headroom/index.ts';
import { checkLevel } from '../../../src/measure/level.ts';
import { watchForStimulus } from '../../../src/measure/listen.ts';
import { mixDown, playbackOf, type Playback } from '../../../src/measure/playback.ts';
import { rangeOf, refuseOutOfRange } from '../../../src/measure/range.ts';
import { createStimulus } from '../../../src/measure/sweep.ts';
import { analyseRecording } from '../../../src/measure/take.ts';
import { fft, nextPowerOfTwo, powerOf } from '../../../src/signal/fft.ts';
import type { Range, Signal } from '../../../src/signal/types.ts';
import { changed, echoed, ECHOES, echoesAt, errorDb, levelAt, noisy, refusal, transformAt } from './truth.ts';

const sampleRateHz = 48_000;
const TWEETER: Range = [2000, 20_000];

/** The share of a sound's energy that lies outside. */
function outsideDb(samples: Float64Array, [lowHz, highHz]: Range) {
  const size = nextPowerOfTwo(samples.length);
  let [outside, total] = [0, 0];
  powerOf(fft(samples, size)).forEach((power, bin) => {
    const hz = (bin * sampleRateHz) / size;
    total += power;
    if (hz < lowHz || hz > highHz) outside += power;
  });
  return 10 * Math.log10(outside / total);
}

const rumbling = (signal: Signal) =>
  changed(signal, (value, seconds) => value + 0.2 * Math.sin(2 * Math.PI * 23 * seconds));

describe('what a tweeter is played', () => {
  it('holds nothing below its range: the sweep, its chirps, and the timing chirp', () => {
    const own = playbackOf(createStimulus({ seconds: 1, rangeHz: TWEETER, timed: true }), 2);
    const asReference = playbackOf(createStimulus({ seconds: 1, timed: true }), 1, 2, TWEETER);
    for (const { samples } of [...own.tracks, asReference.tracks[1]!]) {
      expect(outsideDb(samples, [1800, 21_000])).toBeLessThan(-55);
      expect(outsideDb(samples, [1000, 24_000])).toBeLessThan(-85);
    }
  });

  it("nor does the level check's noise, which is heard through rumble", async () => {
    const { snrDb } = await checkLevel(
      async (noise) => {
        expect(outsideDb(noise.samples, [4900, 20_100])).toBeLessThan(-80);
        return noisy(changed(echoed(noise), (value, seconds) => value + 0.02 * Math.sin(145 * seconds)));
      },
      sampleRateHz,
      undefined,
      [5000, 20_000],
    );
    expect(snrDb).toBeGreaterThan(30);
  });

  it('nor do the headroom tones, which are refused if none is left', async () => {
    const record = async ({ tracks }: Playback) => {
      expect(outsideDb(tracks[0]!.samples, [1800, 21_000])).toBeLessThan(-55);
      return { microphone: noisy(echoed({ sampleRateHz, samples: tracks[0]!.samples })) };
    };
    const options = { outputRangeHz: TWEETER, listeningDbfs: -40, maxLevelDbfs: -46 };
    const { points } = await measureHeadroom({ record }, { ...options, rangeHz: [100, 2600] });
    expect(points.map(({ frequencyHz }) => frequencyHz >= 2000)).toEqual([true, true]);
    await expect(measureHeadroom({ record }, options)).rejects.toThrow(refusal('bad-option', /keeps to 2 kHz/));
  });

  it("any other sound is refused, but never the range's own sweep", () => {
    expect(() => refuseOutOfRange(createStimulus({ seconds: 1 }), 2, [20, 20_000])).toThrow(/Output 2 keeps to 20 Hz/);
    for (const rangeHz of [TWEETER, [10, 100], [50, 100], [10_000, 20_000]] as Range[]) {
      expect(() => refuseOutOfRange(createStimulus({ seconds: 1, rangeHz }), 2, rangeHz)).not.toThrow();
    }
    expect(() => playbackOf(createStimulus({ timed: true }), 1, 2, [20, 200])).toThrow(/timing chirp/);
  });
});

describe('a sweep with a range', () => {
  it.each<[Range, number]>([
    [TWEETER, -50],
    [[300, 3000], -50],
    [[20, 200], -36],
  ])('is exact from end to end of %j', (rangeHz, mostErrorDb) => {
    const stimulus = createStimulus({ seconds: 2, rangeHz });
    const { impulse, firstSampleSeconds } = analyseRecording(noisy(echoed(stimulus), 1e-7), stimulus);
    for (let step = 0; step <= 12; step++) {
      const hz = rangeHz[0] * (rangeHz[1] / rangeHz[0]) ** (step / 12);
      expect(errorDb(transformAt(impulse, hz, -firstSampleSeconds), echoesAt(ECHOES, hz))).toBeLessThan(mostErrorDb);
    }
  });

  it('makes no response of the noise outside it, and does not count that noise', () => {
    const stimulus = createStimulus({ seconds: 1, rangeHz: [2000, 10_000] });
    const { impulse, bands, snrDb, warnings } = analyseRecording(rumbling(noisy(echoed(stimulus), 1e-3)), stimulus);
    for (const hz of [23, 100, 1000, 1800, 11_000, 20_000]) expect(levelAt(impulse, hz)).toBeLessThan(-90);
    expect(bands.map(({ frequencyHz }) => frequencyHz)).toEqual([2000, 4000, 8000]);
    expect(snrDb).toBeGreaterThan(25);
    expect(warnings).toEqual([]);
  });

  it("is timed by a tweeter's part of the chirp as by the whole", () => {
    const stimulus = createStimulus({ seconds: 1, rangeHz: [20, 3000], timed: true });
    const samples = mixDown(playbackOf(stimulus, 1, 2, [4000, 20_000]).tracks);
    const { zeroSeconds, firstSampleSeconds } = analyseRecording(noisy(echoed({ sampleRateHz, samples })), stimulus);
    expect((zeroSeconds + firstSampleSeconds) * sampleRateHz).toBeCloseTo(ECHOES[0]![0] * sampleRateHz, 1);
  });

  it('is heard when another player plays it', () => {
    const stimulus = createStimulus({ seconds: 1, rangeHz: [8000, 16_000] });
    const { samples } = noisy(echoed(stimulus, [[0.7 + 3 / sampleRateHz, 0.5]]), 2e-3);
    const watch = watchForStimulus(stimulus);
    const heard = watch(samples) ?? watch(noisy({ sampleRateHz, samples: new Float64Array(3 * sampleRateHz) }).samples);
    expect(levelAt(analyseRecording(heard!, stimulus).impulse, 12_000)).toBeCloseTo(-6, 0);
  });
});

it('a range follows its output when the system renumbers the card', () => {
  const ranges = [{ output: 'Scarlett 2i2: USB Audio (hw:1,0)', channel: 2, rangeHz: TWEETER as [number, number] }];
  expect(rangeOf(ranges, 'Scarlett 2i2: USB Audio (hw:2,0)', 2)).toEqual(TWEETER);
  expect(rangeOf(ranges, 'Scarlett 2i2: USB Audio (hw:1,0)', 1)).toBeUndefined();
  expect(rangeOf(ranges, 'HDA Intel: HDMI 0 (hw:1,0)', 2)).toBeUndefined();
});

it("a take's calibration is replaced as if it had been made with the other", () => {
  const file = (name: string, ...levelDb: number[]): Calibration => ({
    name,
    curve: { kind: 'curve', frequencyHz: Float64Array.of(20, 1000, 10_000), levelDb: Float64Array.from(levelDb) },
  });
  const [wrong, right] = [{ microphone: file('wrong.txt', -4, 0, 5) }, { microphone: file('right.txt', 1, 0, -2) }];
  const cable = { kind: 'impulse', sampleRateHz, samples: new Float64Array(62_400).fill(1, 4800, 4801) } as const;
  const take = { name: 'left', response: calibrated(cable, wrong), calibration: 'wrong.txt', warnings: [] };
  const { response, calibration } = recalibrated(take, wrong, right);
  expect(calibration).toBe('right.txt');
  expect(levelAt(response, 20)).toBeCloseTo(-1, 1);
  expect(levelAt(response, 10_000)).toBeCloseTo(2, 2);
  expect(() => recalibrated(take, {}, right)).toThrow(refusal('bad-option', /includes "wrong.txt"/));
});
