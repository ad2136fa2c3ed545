// How much of a loudspeaker's output each order of distortion explains, with every setting chosen from the data.
import { EvenroomError } from '../../../errors.ts';
import { indexOfMax } from '../../../numeric/statistics.ts';
import { convolve } from '../../../signal/fft.ts';
import { excerpt } from '../../../signal/window.ts';
import type { Pair } from '../model.ts';
import { linearResponse } from './response.ts';
import { fitVolterra, runVolterra, termsOf, type VolterraFit, type VolterraSeries } from './volterra.ts';

export interface OrderAnalysis {
  /** Up to each order, from the first. */
  readonly series: readonly VolterraSeries[];
  /** The share of the held-out output's power that each series leaves. */
  readonly heldOutError: readonly number[];
  /** The share that each order explains beyond those below it. Zero where that is too little to tell from chance. */
  readonly shares: readonly number[];
  /** The highest order that helped on held-out data. */
  readonly order: number;
  /** The impulse response that follows each series, with time zero at tap `LEAD`, or null where none does. */
  readonly response: Float64Array | null;
  /** The first held-out sample. */
  readonly split: number;
}

/** The taps of each order. A product of high order has many more terms for each tap, so it gets fewer. */
const MEMORIES = [
  [32, 10, 7, 4, 4],
  [24, 7, 5, 3, 3],
  [16, 5, 4, 2, 2],
  [8, 3, 3],
];
const TRIAL_MEMORY = [12, 5, 4];
const TRIAL_SAMPLES = 6000;
const SAMPLES_PER_TERM = 12;
const HELD_OUT = 0.2;
const LONGEST_RESPONSE_SECONDS = 0.6;
const MOST_TAPS = 1024;
/** The response looks this far ahead, because a band-limited one has no sharp beginning. */
const LEAD = 8;
/** The corners of the Laguerre filters to try, as shares of the top of the band. */
const CORNERS = [0.03, 0.1, 0.3, 1];
const LOADING = 1e-8;
const ROUNDS = 2;
/** The taps start from rest and the recording does not, so they need this long to forget it. */
const SETTLING_SECONDS = 0.1;
/** An order is kept if it takes this share off the held-out error. */
const LEAST_GAIN = 0.05;
/** Below −80 dB the error is the loading's, and no loudspeaker's. */
const LEAST_ERROR = 1e-8;
const MOST_ERROR = 0.9;

export function predictOrder({ series, response }: OrderAnalysis, order: number, input: Float64Array): Float64Array {
  const drive = runVolterra(series[order - 1]!, input);
  if (!response) return drive;
  const constant = series[order - 1]!.weights[0]!;
  const heard = convolve(
    drive.map((value) => value - constant),
    response,
  );
  return excerpt(heard, LEAD, input.length).map((value) => value + constant);
}

/** @throws EvenroomError if the pair is too short, and if its output does not follow from its input. */
export function analyseOrders(pair: Pair, onProgress: (fraction: number) => void = () => {}): OrderAnalysis {
  const { input, output, sampleRateHz, bandHz } = pair;
  const split = Math.round((1 - HELD_OUT) * input.length);
  const count = Math.min(MOST_TAPS, LEAD + Math.round(LONGEST_RESPONSE_SECONDS * sampleRateHz), split >> 3);
  const settled = Math.min(Math.ceil(SETTLING_SECONDS * sampleRateHz), split >> 4);
  const start = settled + count;
  const memory = MEMORIES.find((memory) => SAMPLES_PER_TERM * termsOf({ memory }).length <= split - start);
  if (!memory) {
    throw new EvenroomError('bad-file', 'The recording is too short to tell the orders apart. Record for longer.');
  }
  const late = excerpt(output, -LEAD, output.length);
  const responseTo = (drive: Float64Array, prewhitening: number): Float64Array =>
    linearResponse(drive.subarray(settled, split), late.subarray(settled, split), {
      count,
      start: count,
      prewhitening,
    });

  // A driver distorts its own drive, and the box and the room then filter both alike. So the linear response is
  // tried behind the series, which is then left with only the short memory of the distortion itself.
  const linear = responseTo(input, 1e-4);
  const poles = [0, ...CORNERS.map((share) => Math.exp((-2 * Math.PI * share * bandHz[1]) / sampleRateHz))];
  const trials = [linear, undefined].flatMap((through) => poles.map((pole) => ({ through, pole })));
  // From the end, since a stimulus fades in.
  const trialPart = (samples: Float64Array): Float64Array =>
    samples.subarray(Math.max(0, split - start - TRIAL_SAMPLES), split);
  const scores = trials.map(({ through, pole }, i) => {
    onProgress((0.2 * i) / trials.length);
    const options = { start, through, loading: LOADING };
    const fit = fitVolterra(
      trialPart(input),
      trialPart(through ? late : output),
      { memory: TRIAL_MEMORY, pole },
      options,
    );
    return -fit.fittedError.at(-1)!;
  });
  const best = trials[indexOfMax(scores)]!;
  const fitWith = (through: Float64Array | undefined, orders: number, from: number, to: number): VolterraFit =>
    fitVolterra(
      input,
      through ? late : output,
      { memory: memory.slice(0, orders), pole: best.pole },
      { start, split, through, loading: LOADING, onProgress: (share) => onProgress(from + share * (to - from)) },
    );

  // The distortion was noise to the first response. Once it is part of the drive, it sharpens the next one, and
  // shows it above the stimulus's band.
  let { through } = best;
  for (let round = 0; through && round < ROUNDS; round++) {
    const series = fitWith(through, 3, 0.2 + 0.2 * round, 0.4 + 0.2 * round).series.at(-1)!;
    const drive = runVolterra(series, input).map((value) => value - series.weights[0]!);
    through = responseTo(drive, 1e-5);
  }
  const { series, heldOutError } = fitWith(through, memory.length, through ? 0.2 + 0.2 * ROUNDS : 0.2, 1);
  if (!heldOutError.some((error) => error < MOST_ERROR)) {
    throw new EvenroomError(
      'bad-file',
      'No order explains a tenth of the held-out recording. Check that it is of this stimulus, or record closer and louder.',
    );
  }
  let order = 1;
  const shares = heldOutError.map((error, i) => {
    if (i === 0) return Math.max(0, 1 - error);
    const before = heldOutError[order - 1]!;
    if (before < LEAST_ERROR || error > (1 - LEAST_GAIN) * before) return 0;
    order = i + 1;
    return before - error;
  });
  return { series, heldOutError, shares, order, response: through ?? null, split };
}
