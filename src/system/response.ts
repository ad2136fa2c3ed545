// What a pipeline does to a signal, worked out from the coefficients and taps that a device will run.
import { poleFrequencyHz } from '../filters/band.ts';
import { bandBiquad } from '../filters/biquad.ts';
import { centredSpectrum, firPeakDb } from '../filters/fir.ts';
import { peakGainDb } from '../filters/peak-gain.ts';
import { runBiquads } from '../filters/run.ts';
import { maxOf, sumOf } from '../numeric/statistics.ts';
import { gainToDb } from '../signal/decibels.ts';
import { binFrequenciesHz, convolve, multiply, nextFastSize, powerOf, type Spectrum } from '../signal/fft.ts';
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
function tapsResponse(
  taps: Float64Array,
  centre: number,
  frequencyHz: Float64Array,
  sampleRateHz: number,
  size: number = oversampledSize(taps),
): Spectrum {
  const { re, im } = centredSpectrum(taps, centre, size);
  const read = (bins: Float64Array, mirrorSign: number): Float64Array => {
    const at = (bin: number): number => bins[bin] ?? mirrorSign * bins[bin < 0 ? -bin : size - bin]!;
    return frequencyHz.map((hz) => {
      if (hz > sampleRateHz / 2) return 0;
      const bin = Math.floor((hz * size) / sampleRateHz);
      const t = (hz * size) / sampleRateHz - bin;
      const outer = (t * (t - 1) * ((t + 1) * at(bin + 2) - (t - 2) * at(bin - 1))) / 6;
      return outer + ((t + 1) * (t - 2) * ((t - 1) * at(bin) - t * at(bin + 1))) / 2;
    });
  };
  return { re: read(re, 1), im: read(im, -1) };
}

/** With time zero at the middle tap. Above half their rate, what the kernel leaves of their mirror image. */
function bassTapsResponse(taps: Float64Array, frequencyHz: Float64Array): Spectrum {
  const foldedHz = frequencyHz.map((hz) => (hz < BASS_STOP_HZ ? Math.min(hz, BASS_RATE_HZ - hz) : Infinity));
  const response = tapsResponse(taps, taps.length >> 1, foldedHz, BASS_RATE_HZ, 2 * oversampledSize(taps));
  frequencyHz.forEach((hz, i) => {
    const gain = kernelGain(hz);
    response.re[i]! *= gain;
    response.im[i]! *= hz > foldedHz[i]! ? -gain : gain;
  });
  return response;
}

export function chainResponse(chain: Partial<Chain>, frequencyHz: Float64Array, sampleRateHz: number): Spectrum {
  const { gainDb = 0, inverted = false, filters = [], taps, bassTaps, latencyMs = 0 } = chain;
  const centre = taps ? Math.min(taps.length - 1, Math.round((latencyMs * sampleRateHz) / 1000)) : 0;
  const delayMs =
    (chain.delayMs ?? 0) + (1000 * centre) / sampleRateHz + (1000 * ((bassTaps?.length ?? 0) >> 1)) / BASS_RATE_HZ;
  const gain = signedGain({ gainDb, inverted });
  const coefficients = Float64Array.from(filters.flatMap((filter) => bandBiquad(filter, sampleRateHz)));
  const response = silence(frequencyHz);
  // The crossover's search spends its time here, so nothing is allocated in the loop.
  for (let i = 0; i < frequencyHz.length; i++) {
    const hz = frequencyHz[i]!;
    if (bassTaps && hz >= BASS_STOP_HZ) continue;
    const turn = (2 * Math.PI * Math.min(hz, sampleRateHz / 2)) / sampleRateHz;
    const cos = Math.cos(turn);
    const sin = Math.sin(turn);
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
  return bassTaps ? multiply(through, bassTapsResponse(bassTaps, frequencyHz)) : through;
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
  return mix([silence(frequencyHz), ...chains.map((chain) => chainResponse(chain, frequencyHz, sampleRateHz))]);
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
    powerOf(pathResponse(pipeline, input, output, frequencyHz)).forEach((power, i) => (sum[i]! += Math.sqrt(power)));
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
  const gridsHz = [
    binFrequenciesHz(bassSize, BASS_RATE_HZ),
    logGrid([2, sampleRateHz / 2], 384),
    Float64Array.from(biquads, (biquad) => poleFrequencyHz(biquad, sampleRateHz)),
    binFrequenciesHz(size, sampleRateHz),
  ].filter(({ length }) => length > 0);
  return Math.max(...gridsHz.map((gridHz) => maxOf(outputDriveDb(pipeline, output, gridHz))));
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
  return Math.max(0, ...paths.map((blocks) => tapsLatencyMs(blocks) + sumOf(blocks.map(delayMs))));
}
