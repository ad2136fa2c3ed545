// What a pipeline does to a signal, worked out from the coefficients and taps that a device will run.
import { poleFrequencyHz } from '../filters/band.ts';
import { bandBiquad } from '../filters/biquad.ts';
import { centredSpectrum, firPeakDb } from '../filters/fir.ts';
import { peakGainDb } from '../filters/peak-gain.ts';
import { runBiquads } from '../filters/run.ts';
import { maxOf, roundTo, sumOf } from '../numeric/statistics.ts';
import { gainToDb } from '../signal/decibels.ts';
import { binFrequenciesHz, convolve, multiply, nextFastSize, type Spectrum } from '../signal/fft.ts';
import { logGrid } from '../signal/grid.ts';
import { delayed } from '../signal/resample.ts';
import { excerpt } from '../signal/window.ts';
import { BASS_STOP_HZ, kernelGain } from './bass-taps.ts';
import { chainsBetween, withoutSupport, type Block, type Pipeline } from './pipeline.ts';
import { atFullRate, chainOf, signedGain, type Chain } from './preset.ts';
import { BASS_RATE_HZ } from './taps.ts';

const silence = ({ length }: { readonly length: number }): Spectrum => ({
  re: new Float64Array(length),
  im: new Float64Array(length),
});

/** Bins this many times closer than the taps resolve can be read between, by a cubic. */
const OVERSAMPLING = 8;
const oversampledSize = (taps: Float64Array): number => nextFastSize(OVERSAMPLING * Math.max(512, taps.length));

/** With time zero at the sample `centre`. Nothing passes above half the sample rate. */
function tapsResponse(taps: Float64Array, centre: number, frequencyHz: Float64Array, sampleRateHz: number): Spectrum {
  const size = oversampledSize(taps);
  const { re, im } = centredSpectrum(taps, centre, size);
  const response = silence(frequencyHz);
  for (let i = 0; i < frequencyHz.length; i++) {
    const place = (frequencyHz[i]! * size) / sampleRateHz;
    if (place > size / 2) continue;
    const bin = Math.floor(place);
    const t = place - bin;
    const [outer, inner] = [(t * (t - 1)) / 6, ((t + 1) * (t - 2)) / 2];
    for (let k = -1; k <= 2; k++) {
      const weight = k < 0 ? outer * (2 - t) : k === 0 ? inner * (t - 1) : k === 1 ? -inner * t : outer * (t + 1);
      const mirrored = Math.min(Math.abs(bin + k), size - bin - k);
      response.re[i]! += weight * re[mirrored]!;
      response.im[i]! += (mirrored === bin + k ? weight : -weight) * im[mirrored]!;
    }
  }
  return response;
}

/** With time zero at the tap `centre`. Above half their rate, what the kernel leaves of their mirror image. */
function bassTapsResponse(taps: Float64Array, centre: number, frequencyHz: Float64Array): Spectrum {
  const foldedHz = frequencyHz.slice();
  for (let i = 0; i < foldedHz.length; i++)
    if (foldedHz[i]! < BASS_STOP_HZ) foldedHz[i] = Math.min(foldedHz[i]!, BASS_RATE_HZ - foldedHz[i]!);
  const response = tapsResponse(taps, centre, foldedHz, BASS_RATE_HZ);
  for (let i = 0; i < foldedHz.length; i++) {
    const gain = kernelGain(frequencyHz[i]!);
    response.re[i]! *= gain;
    response.im[i]! *= frequencyHz[i]! > foldedHz[i]! ? -gain : gain;
  }
  return response;
}

/** The tap about which their energy lies. From there the phase turns slowest, which suits reading between bins. */
function centreOf(taps: Float64Array): number {
  let [moment, energy] = [0, 0];
  for (let n = 0; n < taps.length; n++) {
    moment += n * taps[n]! ** 2;
    energy += taps[n]! ** 2;
  }
  return energy > 0 ? Math.round(moment / energy) : 0;
}

export function chainResponse(chain: Partial<Chain>, frequencyHz: Float64Array, sampleRateHz: number): Spectrum {
  const { gainDb = 0, inverted = false, filters = [], taps, bassTaps, latencyMs = 0 } = chain;
  const centre = taps ? Math.min(taps.length - 1, Math.round((latencyMs * sampleRateHz) / 1000)) : 0;
  const bassCentre = bassTaps ? centreOf(bassTaps) : 0;
  const delayMs = (chain.delayMs ?? 0) + (1000 * centre) / sampleRateHz + (1000 * bassCentre) / BASS_RATE_HZ;
  const gain = signedGain({ gainDb, inverted });
  const coefficients = Float64Array.from(filters.flatMap((filter) => bandBiquad(filter, sampleRateHz)));
  const response = silence(frequencyHz);
  // The crossover's search spends its time here, so nothing is allocated in the loop.
  for (let i = 0; i < frequencyHz.length; i++) {
    const hz = frequencyHz[i]!;
    const turn = (2 * Math.PI * Math.min(hz, sampleRateHz / 2)) / sampleRateHz;
    const cos = coefficients.length > 0 ? Math.cos(turn) : 1;
    const sin = coefficients.length > 0 ? Math.sin(turn) : 0;
    const lag = (-2 * Math.PI * hz * delayMs) / 1000;
    let re = gain * Math.cos(lag);
    let im = gain * Math.sin(lag);
    for (let k = 0; k < coefficients.length; k += 5) {
      const zerosRe = (coefficients[k]! + coefficients[k + 2]!) * cos + coefficients[k + 1]!;
      const zerosIm = (coefficients[k]! - coefficients[k + 2]!) * sin;
      const polesRe = (1 + coefficients[k + 4]!) * cos + coefficients[k + 3]!;
      const polesIm = (1 - coefficients[k + 4]!) * sin;
      const power = polesRe * polesRe + polesIm * polesIm;
      const byRe = (zerosRe * polesRe + zerosIm * polesIm) / power;
      const byIm = (zerosIm * polesRe - zerosRe * polesIm) / power;
      const nextRe = re * byRe - im * byIm;
      im = re * byIm + im * byRe;
      re = nextRe;
    }
    response.re[i] = re;
    response.im[i] = im;
  }
  const through = taps ? multiply(response, tapsResponse(taps, centre, frequencyHz, sampleRateHz)) : response;
  return bassTaps ? multiply(through, bassTapsResponse(bassTaps, bassCentre, frequencyHz)) : through;
}

/** The sum of spectra on one grid, each through its response if there are any. One with fewer points is zero beyond them. */
export function mix(
  parts: readonly Spectrum[],
  responses?: readonly Spectrum[],
  length: number = parts[0]!.re.length,
): Spectrum {
  const sum = silence({ length });
  parts.forEach(({ re, im }, k) => {
    const by = responses?.[k];
    for (let i = 0; i < re.length; i++) {
      sum.re[i]! += by ? re[i]! * by.re[i]! - im[i]! * by.im[i]! : re[i]!;
      sum.im[i]! += by ? re[i]! * by.im[i]! + im[i]! * by.re[i]! : im[i]!;
    }
  });
  return sum;
}

/** `mix` at each seat, of pressures by loudspeaker and then by seat. */
export function mixBySeat(pressures: readonly (readonly Spectrum[])[], responses?: readonly Spectrum[]): Spectrum[] {
  return pressures[0]!.map((_, seat) =>
    mix(
      pressures.map((seats) => seats[seat]!),
      responses,
    ),
  );
}

/** Each way from these inputs to an output, with the preamp. */
export function chainsTo(pipeline: Pipeline, inputs: readonly number[], output: number): Chain[] {
  return inputs
    .flatMap((input) => chainsBetween(pipeline, input, output))
    .map((blocks) => chainOf([{ kind: 'gain', gainDb: pipeline.preampDb }, ...blocks]));
}

export function chainsResponse(chains: readonly Chain[], frequencyHz: Float64Array, sampleRateHz: number): Spectrum {
  let count = chains.some(({ bassTaps }) => bassTaps) ? frequencyHz.length : 0;
  while (count > 0 && frequencyHz[count - 1]! >= BASS_STOP_HZ) count--;
  const bassHz = frequencyHz.subarray(0, count);
  const responses = chains.map((chain) => chainResponse(chain, chain.bassTaps ? bassHz : frequencyHz, sampleRateHz));
  return mix(responses, undefined, frequencyHz.length);
}

/** With the preamp. It is zero where no route leads from the input to the output. */
export function pathResponse(pipeline: Pipeline, input: number, output: number, frequencyHz: Float64Array): Spectrum {
  return chainsResponse(chainsTo(pipeline, [input], output), frequencyHz, pipeline.sampleRateHz);
}

/** The first samples of the same, at the pipeline's rate. */
export function pathImpulse(pipeline: Pipeline, input: number, output: number, length: number): Float64Array {
  const { sampleRateHz } = pipeline;
  const sum = new Float64Array(length);
  for (const chain of chainsTo(pipeline, [input], output).map((one) => atFullRate(one, sampleRateHz))) {
    const late = delayed(Float64Array.of(1), (chain.delayMs * sampleRateHz) / 1000, length);
    const biquads = chain.filters.map((filter) => bandBiquad(filter, sampleRateHz));
    const samples = chain.taps ? excerpt(convolve(late, chain.taps), 0, length) : late;
    runBiquads(samples, biquads, signedGain(chain)).forEach((value, n) => (sum[n]! += value));
  }
  return sum;
}

/** The most that full-scale sines on all inputs make of an output: the sum of the paths' magnitudes. */
export function outputDriveDb(pipeline: Pipeline, output: number, frequencyHz: Float64Array): Float64Array {
  const sum = new Float64Array(frequencyHz.length);
  for (const input of pipeline.inputs.keys()) {
    const chains = chainsTo(pipeline, [input], output);
    if (chains.length === 0) continue;
    const { re, im } = chainsResponse(chains, frequencyHz, pipeline.sampleRateHz);
    for (let i = 0; i < sum.length; i++) sum[i]! += Math.sqrt(re[i]! ** 2 + im[i]! ** 2);
  }
  return sum.map(gainToDb);
}

function outputPeakDb(pipeline: Pipeline, output: number): number {
  const { sampleRateHz } = pipeline;
  const chains = chainsTo(pipeline, [...pipeline.inputs.keys()], output);
  const biquads = chains.flatMap(({ filters }) => filters.map((filter) => bandBiquad(filter, sampleRateHz)));
  if (chains.length === 1) {
    const { gainDb, filters, taps } = atFullRate(chains[0]!, sampleRateHz);
    return gainDb + (taps ? firPeakDb({ filters, taps }, sampleRateHz) : peakGainDb(biquads, sampleRateHz));
  }
  // A narrow peak can hide between the points of any grid.
  const size = Math.max(2, ...chains.map(({ taps }) => (taps ? oversampledSize(taps) : 0)));
  const bassSize = Math.max(2, ...chains.map(({ bassTaps }) => (bassTaps ? oversampledSize(bassTaps) : 0)));
  const gridHz = Float64Array.from([
    ...logGrid([2, sampleRateHz / 2], 384),
    ...biquads.map((biquad) => poleFrequencyHz(biquad, sampleRateHz)),
    ...binFrequenciesHz(size, sampleRateHz),
    ...binFrequenciesHz(bassSize, BASS_RATE_HZ),
  ]).sort();
  return maxOf(outputDriveDb(pipeline, output, gridHz));
}

/** By output, the largest `outputDriveDb` at any frequency, with the preamp. Above 0 dB it can clip. */
export function outputPeaksDb(pipeline: Pipeline): number[] {
  return pipeline.outputs.map((_, output) => outputPeakDb(pipeline, output));
}

export function tapsLatencyMs<Taps>(blocks: readonly Block<Taps>[]): number {
  return sumOf(blocks.map((block) => (block.kind === 'taps' ? block.latencyMs : 0)));
}

/** How long the slowest path holds the sound back, by its taps and its delays. Support may come later, and holds nothing back. */
export function latencyMs<Taps>(pipeline: Pipeline<Taps>): number {
  const own = withoutSupport(pipeline);
  const paths = pipeline.inputs.flatMap((_, input) =>
    pipeline.outputs.flatMap((_, output) => chainsBetween(own, input, output)),
  );
  const delayMs = (block: Block<Taps>): number => (block.kind === 'delay' ? block.delayMs : 0);
  // Delays are stored to nine places, so their sum has no more than eight.
  return roundTo(Math.max(0, ...paths.map((blocks) => tapsLatencyMs(blocks) + sumOf(blocks.map(delayMs)))), 8);
}
