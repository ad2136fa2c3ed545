// The simulated cinema with bass management, and support from a plain ridge regression that owes nothing to the designer.
import { throughDevice } from '../../../src/devices/simulated.ts';
import { SIMULATED_CINEMA } from '../../../src/measure/simulated/rooms.ts';
import { simulatedImpulse } from '../../../src/measure/simulated/system.ts';
import { convolve, emptySpectrum, fft, inverseFft } from '../../../src/signal/fft.ts';
import type { Pipeline } from '../../../src/system/pipeline.ts';
import { pathResponse } from '../../../src/system/response.ts';
import { plainSystem } from '../../../src/verify/room.ts';

export const RATE_HZ = 4000;
const OUTPUTS = ['1', '2', '3', '4', '5', '6', '7'];
const [MAINS, SUBS, LFE, HOLD_MS] = [[0, 1, 2, 4, 5], [3, 6], 3, 17];

/** At a seat, or `offsetM` from it. Warmer air is as a smaller room. */
export function roomAt(seat: number, offsetM = [0, 0, 0], warmerK = 0) {
  const scaled = (point) => point.map((metres) => metres / Math.sqrt(1 + warmerK / 293));
  const { sizeM, sources, seats } = SIMULATED_CINEMA;
  const room = {
    ...SIMULATED_CINEMA,
    sizeM: scaled(sizeM),
    sources: sources.map((source) => ({ ...source, position: scaled(source.position) })),
    seats: [{ name: '', position: scaled(seats[seat].position.map((metres, k) => metres + offsetM[k])) }],
  };
  return OUTPUTS.map((_, k) => simulatedImpulse({ room, channel: k + 1, seat: 1 }, RATE_HZ).samples);
}

export const take = (samples) => ({
  name: 'take',
  response: { kind: 'impulse', sampleRateHz: RATE_HZ, samples } as const,
  simulated: true,
  warnings: [],
  timeBase: { reference: 'loopback', zeroSeconds: 0 } as const,
});
export const ROOM = roomAt(0);
export const SYSTEM = plainSystem(new Map(OUTPUTS.map((name, k) => [name, take(ROOM[k])])));

const bands = (...filters) =>
  ({
    kind: 'bands',
    filters: filters.map(([type, frequencyHz, q = Math.SQRT1_2, gainDb = 0]) => ({ type, frequencyHz, q, gainDb })),
  }) as const;
const [HIGH, LOW] = ['highpass', 'lowpass'].map((type) => bands([type, 90], [type, 90]));
const hold = (ms: number) => ({ kind: 'delay', delayMs: HOLD_MS + ms }) as const;

export const PLAIN: Pipeline = {
  sampleRateHz: RATE_HZ,
  preampDb: -12,
  inputs: OUTPUTS.slice(0, 6).map((name) => ({ name, blocks: [] })),
  bass: [LOW, bands(['peak', 58, 4, -6])],
  outputs: OUTPUTS.map((name) => ({ name, way: name, blocks: [] })),
  routes: [
    ...MAINS.map((k) => ({ from: k, to: k, blocks: [HIGH, bands(['peak', 500 + 150 * k, 2, -6]), hold(k / 2)] })),
    ...[...MAINS, LFE].map((from) => ({ from, to: 'bass' as const, blocks: [] })),
    ...SUBS.map((to) => ({ from: 'bass' as const, to, blocks: [{ kind: 'gain', gainDb: -6 } as const, hold(0)] })),
  ],
};

/** It takes away what comes more than 45 ms after the bass begins, at three seats. */
function supportOf(input: number, rooms) {
  const [size, bins] = [8192, 440];
  const hz = Float64Array.from({ length: bins }, (_, bin) => (bin * RATE_HZ) / size);
  const paths = OUTPUTS.map((_, k) => pathResponse({ ...PLAIN, preampDb: 0 }, input, k, hz));
  const lates = rooms.map((ways) => {
    const sum = emptySpectrum(size);
    for (const [k, way] of ways.entries()) {
      for (let i = 0; i < bins; i++) {
        const fade = Math.min(1, (bins - i) / 100);
        sum.re[i] += fade * (way.re[i] * paths[k].re[i] - way.im[i] * paths[k].im[i]);
        sum.im[i] += fade * (way.re[i] * paths[k].im[i] + way.im[i] * paths[k].re[i]);
      }
    }
    const share = (n) => Math.max(0, Math.min(1, (n / RATE_HZ - 0.08) / 0.04));
    const late = inverseFft(sum).map((one, n) => one * share(n));
    return fft(late, size);
  });
  const filters = OUTPUTS.map(() => emptySpectrum(size / 2));
  for (let i = 30; i < bins; i++) {
    const ridge = 0.004 * (1 + (hz[i] / 150) ** 16);
    for (let turn = 0; turn < 40 * OUTPUTS.length; turn++) {
      const [k, filter] = [turn % OUTPUTS.length, filters[turn % OUTPUTS.length]];
      let [re, im, power] = [ridge * filter.re[i], ridge * filter.im[i], ridge];
      rooms.forEach(({ [k]: way }, seat) => {
        re += way.re[i] * lates[seat].re[i] + way.im[i] * lates[seat].im[i];
        im += way.re[i] * lates[seat].im[i] - way.im[i] * lates[seat].re[i];
        power += way.re[i] ** 2 + way.im[i] ** 2;
      });
      filter.re[i] -= re / power;
      filter.im[i] -= im / power;
      rooms.forEach(({ [k]: way }, seat) => {
        lates[seat].re[i] -= (way.re[i] * re - way.im[i] * im) / power;
        lates[seat].im[i] -= (way.re[i] * im + way.im[i] * re) / power;
      });
    }
  }
  return filters.map((filter, to) => {
    const taps = inverseFft(filter)
      .slice(0, 700)
      .map((tap, n) => tap * Math.max(0, Math.min(1, (n - 6) / 20, (700 - n) / 200)));
    const blocks = [{ kind: 'taps', taps, latencyMs: HOLD_MS, sampleRateHz: 2000 } as const];
    return { from: input, to, blocks, support: true };
  });
}

const SPECTRA = [ROOM, roomAt(1), roomAt(2)].map((ways) => ways.map((samples) => fft(samples, 8192)));
export const SUPPORTED: Pipeline = {
  ...PLAIN,
  routes: [...PLAIN.routes, ...PLAIN.inputs.flatMap((_, input) => supportOf(input, SPECTRA))],
};

/** A click into each of the inputs, through the device and the room in the time domain. */
export function played(pipeline: Pipeline, inputs: string[], { fault = undefined, room = ROOM } = {}) {
  const click = Float64Array.from({ length: RATE_HZ / 2 }, (_, n) => (n === 50 ? 0.5 : 0));
  return inputs.map((input) => {
    const playback = { sampleRateHz: RATE_HZ, tracks: [{ channel: Number(input), samples: click }] };
    const heard = throughDevice(playback, pipeline, fault).tracks.map((track) =>
      convolve(track.samples, room[track.channel - 1]),
    );
    return { input, measurement: take(heard[0].map((_, n) => heard.reduce((sum, samples) => sum + samples[n], 0))) };
  });
}
