// What a response's phase has beyond the minimum that its level dictates: the part that no minimum-phase EQ can reach.
import { polar, times, type Complex } from '../../numeric/complex.ts';
import { interpolate, ramp } from '../../numeric/interpolate.ts';
import { clamp, peakOf } from '../../numeric/statistics.ts';
import { gainToDb, powerToDb } from '../../signal/decibels.ts';
import { binFrequenciesHz, conjugate, multiply, nextPowerOfTwo, powerOf, type Spectrum } from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import { movingMean } from '../../signal/log-filters.ts';
import { minimumPhaseSpectrum } from '../../signal/minimum-phase.ts';
import type { ImpulseResponse, Range } from '../../signal/types.ts';

/** A phase at each frequency of `phaseGrid`, as a complex number. Its size, up to 1, says how sure it is. */
export type Phasors = Spectrum;

export const PHASE_POINTS_PER_OCTAVE = 24;
/**
 * The windows' lengths on each side of the direct sound. A crossover is over within two cycles and looks the same
 * through both. A reflection does not, so where the two disagree the phase is left alone.
 */
const WINDOW_CYCLES = [5, 9];
const LEAST_WINDOW_SECONDS = 0.0005;

export function phaseGrid(lowestRateHz: number): Float64Array {
  return logGrid([4, Math.min(22_000, 0.46 * lowestRateHz)], PHASE_POINTS_PER_OCTAVE);
}

/** A reflection may be the largest sample, so this is the first that reaches half of that. */
export function directIndex(samples: Float64Array): number {
  const threshold = peakOf(samples) / 2;
  return samples.findIndex((value) => Math.abs(value) >= threshold);
}

const WINDOW_STEPS = 1024;
/** From its middle outwards. */
const WINDOW = new Float64Array(WINDOW_STEPS + 1).map((_, k) => ramp(k / WINDOW_STEPS, 1, 0.4));

/** One frequency of the transform, with the window reaching that many samples each way from `centre`. */
function windowedSum(samples: Float64Array, centre: number, reach: number, radPerSample: number): Complex {
  const first = Math.max(0, Math.ceil(centre - reach));
  const steps = WINDOW_STEPS / reach;
  const cos = Math.cos(radPerSample);
  const sin = Math.sin(radPerSample);
  let re = 0;
  let im = 0;
  // Horner's scheme, from the last sample back.
  for (let n = Math.min(samples.length - 1, Math.floor(centre + reach)); n >= first; n--) {
    const turned = re * cos + im * sin + samples[n]! * WINDOW[(steps * Math.abs(n - centre) + 0.5) | 0]!;
    im = im * cos - re * sin;
    re = turned;
  }
  return times({ re, im }, polar(1, radPerSample * (centre - first)));
}

/** The spectrum under a window that is as many cycles long at every frequency, with time zero at the direct sound. */
function windowedSpectrum(
  { samples, sampleRateHz }: ImpulseResponse,
  frequencyHz: Float64Array,
  cycles: number,
): Spectrum {
  const direct = directIndex(samples);
  const sums = Array.from(frequencyHz, (hz) =>
    windowedSum(
      samples,
      direct,
      (cycles / hz + LEAST_WINDOW_SECONDS) * sampleRateHz,
      (2 * Math.PI * hz) / sampleRateHz,
    ),
  );
  return { re: Float64Array.from(sums, ({ re }) => re), im: Float64Array.from(sums, ({ im }) => im) };
}

/** A spectrum at other frequencies than its bins'. */
export function spectrumAt(binsHz: Float64Array, { re, im }: Spectrum, frequencyHz: Float64Array): Spectrum {
  return {
    re: frequencyHz.map((hz) => interpolate(binsHz, re, hz)),
    im: frequencyHz.map((hz) => interpolate(binsHz, im, hz)),
  };
}

export function weightedSum(items: readonly Phasors[], weights: readonly number[]): Phasors {
  const part = (key: 're' | 'im'): Float64Array =>
    items[0]![key].map((_, i) => items.reduce((sum, item, k) => sum + weights[k]! * item[key][i]!, 0));
  return { re: part('re'), im: part('im') };
}

function minimumPhaseOf(frequencyHz: Float64Array, levelDb: Float64Array): Spectrum {
  const rateHz = 2.2 * frequencyHz.at(-1)!;
  const size = nextPowerOfTwo(rateHz);
  const flatEnded = minimumPhaseSpectrum({ frequencyHz, levelDb }, size, rateHz);
  // A roll-off goes on below the grid. By Bode's relation, order n below f₀ adds a lead of about 2 n f₀ / (π f).
  const order = clamp((levelDb[PHASE_POINTS_PER_OCTAVE]! - levelDb[0]!) / gainToDb(2), 0, 8);
  const leadRad = frequencyHz.map((hz) => (2 * order * frequencyHz[0]!) / (Math.PI * hz));
  const lead = { re: leadRad.map(Math.cos), im: leadRad.map(Math.sin) };
  return multiply(spectrumAt(binFrequenciesHz(size, rateHz), flatEnded, frequencyHz), lead);
}

function excessPhase(response: ImpulseResponse, frequencyHz: Float64Array): Phasors {
  const views = WINDOW_CYCLES.map((cycles) => {
    const spectrum = windowedSpectrum(response, frequencyHz, cycles);
    const power = powerOf(spectrum);
    const { re, im } = multiply(spectrum, conjugate(minimumPhaseOf(frequencyHz, power.map(powerToDb))));
    // In a notch the phase swings with the least change, and matters least.
    const around = movingMean(power, PHASE_POINTS_PER_OCTAVE / 3);
    const scale = re.map((value, i) => Math.min(1, (4 * power[i]!) / around[i]!) / Math.hypot(value, im[i]!) || 0);
    return { re: re.map((value, i) => value * scale[i]!), im: im.map((value, i) => value * scale[i]!) };
  });
  return weightedSum(
    views,
    views.map(() => 1 / views.length),
  );
}

/** With the delay, and of `signs` the polarity, that make it most like the reference inside the band. */
function aligned(
  phasors: Phasors,
  reference: Phasors,
  frequencyHz: Float64Array,
  [lowHz, highHz]: Range,
  signs: readonly number[],
): { phasors: Phasors; sign: number } {
  const { re, im } = multiply(phasors, conjugate(reference));
  const inside = [...frequencyHz.keys()].filter((i) => frequencyHz[i]! >= lowHz && frequencyHz[i]! <= highHz);
  let best = { correlation: -Infinity, radPerHz: 0, sign: 1 };
  // Up to six cycles of the band's top either way, in steps of 7.5°.
  for (let step = -288; step <= 288; step++) {
    const radPerHz = (step * Math.PI) / (24 * highHz);
    let sum = 0;
    for (const i of inside)
      sum += re[i]! * Math.cos(radPerHz * frequencyHz[i]!) - im[i]! * Math.sin(radPerHz * frequencyHz[i]!);
    for (const sign of signs) if (sign * sum > best.correlation) best = { correlation: sign * sum, radPerHz, sign };
  }
  const { radPerHz, sign } = best;
  const turn = (part: (angle: number) => number): Float64Array => frequencyHz.map((hz) => sign * part(radPerHz * hz));
  return { phasors: multiply(phasors, { re: turn(Math.cos), im: turn(Math.sin) }), sign };
}

function comparedBandHz(frequencyHz: Float64Array, [lowHz, highHz]: Range): Range {
  return [lowHz, Math.min(highHz, 16_000, frequencyHz.at(-1)!)];
}

/**
 * By channel, then by seat, without the time of flight. The first takes its time zero and its polarity from its top
 * octave. All others take theirs from the first, or left and right could be turned opposite ways.
 */
export function excessPhases(
  channels: readonly (readonly ImpulseResponse[])[],
  frequencyHz: Float64Array,
  passbandHz: Range,
): Phasors[][] {
  const bandHz = comparedBandHz(frequencyHz, passbandHz);
  const topHz = bandHz[1];
  const raw = channels.map((seats) => seats.map((response) => excessPhase(response, frequencyHz)));
  const none = { re: frequencyHz.map(() => 1), im: frequencyHz.map(() => 0) };
  const reference = aligned(raw[0]![0]!, none, frequencyHz, [topHz / 2, topHz], [1, -1]).phasors;
  return raw.map((seats) => {
    const { sign } = aligned(seats[0]!, reference, frequencyHz, bandHz, [1, -1]);
    return seats.map((seat) => aligned(seat, reference, frequencyHz, bandHz, [sign]).phasors);
  });
}

/** In the bass, modes do put seats in opposite phase. A band that reaches this far is ruled by the direct sound. */
const TELLS_POLARITY_HZ = 4000;

/** The seats of one loudspeaker that are more like the first when they are inverted. */
export function reversedSeats(seats: readonly Phasors[], frequencyHz: Float64Array, passbandHz: Range): number[] {
  const bandHz = comparedBandHz(frequencyHz, passbandHz);
  if (bandHz[1] < TELLS_POLARITY_HZ) return [];
  return [...seats.keys()].slice(1).filter((k) => aligned(seats[k]!, seats[0]!, frequencyHz, bandHz, [1, -1]).sign < 0);
}

/** The rms angle inside the range, each frequency counting by how sure it is. Chance gives 104°. */
export function excessPhaseDeg({ re, im }: Phasors, frequencyHz: Float64Array, [lowHz, highHz]: Range): number {
  let [sum, total] = [0, 1e-30];
  frequencyHz.forEach((hz, i) => {
    const weight = hz >= lowHz && hz <= highHz ? Math.hypot(re[i]!, im[i]!) : 0;
    sum += weight * Math.atan2(im[i]!, re[i]!) ** 2;
    total += weight;
  });
  return (Math.sqrt(sum / total) * 180) / Math.PI;
}
