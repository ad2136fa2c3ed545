import { describe, expect, test } from 'vitest';
import { roomModes, type Point } from '../../../src/measure/modal.ts';
import { roomSpectrum } from '../../../src/measure/simulated/room.ts';
import {
  playInSimulatedRoom,
  SIMULATED_LATENCY_SECONDS,
  SIMULATED_ROOM,
  simulatedImpulse,
} from '../../../src/measure/simulated/system.ts';
import { distortedDrive, wooferResponse } from '../../../src/measure/simulated/woofer.ts';
import { createStimulus } from '../../../src/measure/sweep.ts';
import { analyseRecording } from '../../../src/measure/take.ts';
import { inverseFft } from '../../../src/signal/fft.ts';
import { errorDb, levelAt, levelOf, refusal, toDb, transformAt } from './truth.ts';

const C = 343;

describe('the rectangular room', () => {
  const room = { sizeM: [5, 4, 3], absorption: 0.1 } as const;
  const volumeM3 = 60;
  const spectrumBetween = (source: Point, seat: Point, size: number, sampleRateHz: number) =>
    roomSpectrum(room, { source, seat, offAxis: () => ({ re: 1, im: 0 }) }, size, sampleRateHz);

  test("has Rayleigh's modes, as many as Weyl's law says", () => {
    const lowest = roomModes(room, 70).map(({ frequencyHz }) => Number(frequencyHz.toFixed(1)));
    expect(lowest).toEqual([34.3, 42.9, 54.9, 57.2, 66.7, 68.6]);
    const k = 600 / C;
    const weyl = ((4 * Math.PI) / 3) * volumeM3 * k ** 3 + (Math.PI / 4) * 94 * k ** 2 + (48 / 8) * k;
    expect(roomModes(room, 600).length / weyl).toBeCloseTo(1, 1);
  });

  test('lets oblique modes die as Sabine says, and axial ones more slowly', () => {
    const decayOf = (orders: string) =>
      roomModes(room, 100).find((mode) => mode.orders.join() === orders)!.decaySeconds;
    expect(decayOf('1,1,1')).toBeCloseTo((0.161 * volumeM3) / (94 * 0.1), 2);
    expect(decayOf('1,0,0')).toBeGreaterThan(1.5 * decayOf('1,1,1'));
  });

  test("excites a mode from a corner to the height that its damping allows, and not from the mode's node", () => {
    const [{ frequencyHz, decaySeconds }] = roomModes(room, 40) as [ReturnType<typeof roomModes>[0]];
    // The rate puts a bin on the mode.
    const at = (source: Point) => {
      const { re, im } = spectrumBetween(source, [5, 0, 0], 8192, 8192 * (frequencyHz / 100));
      return levelOf({ re: re[100]!, im: im[100]! });
    };
    const peak = (4 * Math.PI * C ** 2 * 2) / (volumeM3 * 2 * (6.908 / decaySeconds) * 2 * Math.PI * frequencyHz);
    // The other modes add a little, mostly in quadrature.
    expect(Math.abs(at([0, 2, 1.5]) - toDb(peak))).toBeLessThan(0.3);
    expect(at([2.5, 2, 1.5])).toBeLessThan(toDb(peak) - 15);
  });

  test('delays and weakens the direct sound and the floor reflection by their paths', () => {
    // At this rate a sample is 1 cm. The direct path is 1.2 m, and that by the floor 2 m.
    const impulse = inverseFft(spectrumBetween([2, 2, 0.8], [3.2, 2, 0.8], 65_536, 100 * C));
    expect(impulse[120]).toBeCloseTo(1 / 1.2, 1);
    expect(impulse[200]).toBeCloseTo(Math.sqrt(1 - 0.1) / 2, 1);
    expect(Math.abs(impulse[160]!)).toBeLessThan(0.03);
  });
});

describe('the woofer', () => {
  const { woofer } = SIMULATED_ROOM.sources[0]!;

  test('is at Qtc at its resonance, and falls by 12 dB an octave below', () => {
    const q = (woofer.electricalQ * woofer.mechanicalQ) / (woofer.electricalQ + woofer.mechanicalQ);
    expect(levelOf(wooferResponse(woofer, woofer.resonanceHz))).toBeCloseTo(toDb(q), 6);
    expect(levelOf(wooferResponse(woofer, 4)) - levelOf(wooferResponse(woofer, 2))).toBeCloseTo(12.04, 1);
  });

  test('gains 6 dB of second harmonic and 12 dB of third, relatively, for each doubling of the level', () => {
    const harmonicsAt = (amplitude: number) => {
      const samples = new Float64Array(48_000).map((_, n) => amplitude * Math.sin((2 * Math.PI * 40 * n) / 48_000));
      const steady = {
        sampleRateHz: 48_000,
        samples: distortedDrive(woofer, { sampleRateHz: 48_000, samples }).subarray(24_000),
      };
      return [80, 120].map((hz) => levelAt(steady, hz) - levelAt(steady, 40));
    };
    const [quiet, loud] = [harmonicsAt(0.01), harmonicsAt(0.02)];
    expect(loud[0]! - quiet[0]!).toBeCloseTo(6.02, 1);
    expect(loud[1]! - quiet[1]!).toBeCloseTo(12.04, 1);
  });
});

describe('the simulated system', () => {
  const stimulus = createStimulus({ seconds: 2, levelDbfs: -30 });

  test("sends the left loudspeaker's sound to the seat in the time that its distance takes", () => {
    const { samples } = simulatedImpulse({ channel: 1, seat: 1 }, 48_000);
    const [source, seat] = [SIMULATED_ROOM.sources[0]!.position, SIMULATED_ROOM.seats[0]!.position];
    const flightSeconds = Math.hypot(...source.map((metres, axis) => metres - seat[axis]!)) / C;
    const onsetSeconds = samples.findIndex((value) => Math.abs(value) > 0.02) / 48_000;
    expect(Math.abs(onsetSeconds - SIMULATED_LATENCY_SECONDS - flightSeconds)).toBeLessThan(1e-4);
  });

  test.each([
    [{ channel: 2, seat: 3 }, [66, 300, 2000, 10_000]],
    [{ channel: 3, seat: 1 }, [33, 66, 100]],
  ])('is measured as it is, on %o', (path, frequenciesHz) => {
    const take = analyseRecording(playInSimulatedRoom(stimulus, path), stimulus);
    const truth = simulatedImpulse(path, 48_000);
    for (const hz of frequenciesHz) {
      // The room's noise sets this limit.
      expect(errorDb(transformAt(take.impulse, hz, -take.firstSampleSeconds), transformAt(truth, hz))).toBeLessThan(
        -26,
      );
    }
  });

  test('names its channels and seats when asked for another', () => {
    expect(() => simulatedImpulse({ channel: 5, seat: 1 }, 48_000)).toThrow(
      refusal('device-unsupported', /4 \(Rear subwoofer\)/),
    );
    expect(() => simulatedImpulse({ channel: 1, seat: 6 }, 48_000)).toThrow(/no seat 6/);
  });
});
