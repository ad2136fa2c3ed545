import type { Pair } from '../../../src/tools/nonlinear/model.ts';
import { SIMULATED_ROOM } from '../../../src/measure/simulated/system.ts';
import { distortedDrive, wooferResponse } from '../../../src/measure/simulated/woofer.ts';
import { gaussian, seededRandom } from '../../../src/numeric/random.ts';
import { mean, peakOf, rms, standardDeviation } from '../../../src/numeric/statistics.ts';
import { fft, inverseFft, multiply, spectrumOf } from '../../../src/signal/fft.ts';

export function pairOf(input: Float64Array, output: Float64Array, more: Partial<Pair> = {}): Pair {
  const [offset, outputScale] = [mean(output), standardDeviation(output)];
  const scaled = output.map((value) => (value - offset) / outputScale);
  return { sampleRateHz: 1500, bandHz: [20, 750], input, output: scaled, inputScale: 1, outputScale, ...more };
}

/** Pink noise from 20 to 250 Hz through the simulated woofer, with noise 60 dB down, at a rate of 1500 Hz. */
export function woofer(peak: number, { seed = 1, reverberant = false, size = 2 ** 16 } = {}) {
  const [rateHz, random] = [12_000, seededRandom(seed)];
  const driver = SIMULATED_ROOM.sources.at(0)!.woofer;
  const zero = { re: 0, im: 0 };
  const pink = (hz: number) => ({ re: gaussian(random) / Math.sqrt(hz), im: gaussian(random) / Math.sqrt(hz) });
  const noise = inverseFft(spectrumOf((hz) => (hz > 20 && hz < 250 ? pink(hz) : zero), size, rateHz));
  const gain = 1 / peakOf(noise);
  const input = noise.map((value) => gain * value);
  const tail = seededRandom(9);
  const room = new Float64Array(reverberant ? 4000 : 1).map((_, n) => (n ? 0.03 * gaussian(tail) * 0.998 ** n : 1));
  const path = multiply(
    spectrumOf((hz) => (hz < 700 ? wooferResponse(driver, hz) : zero), size, rateHz),
    fft(room, size),
  );
  const picked = (samples: Float64Array) => samples.filter((_, n) => n % 8 === 0).slice(500);
  const heard = (drive: Float64Array) => picked(inverseFft(multiply(fft(drive, size), path)));
  const samples = input.map((value) => peak * value);
  const clean = heard(distortedDrive(driver, { sampleRateHz: rateHz, samples }));
  const floor = 1e-3 * rms(clean);
  return pairOf(
    picked(input),
    clean.map((value) => value + floor * gaussian(random)),
    { bandHz: [20, 250] },
  );
}
