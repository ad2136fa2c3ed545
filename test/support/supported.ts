// Systems with a support route from every input to every output, written by hand.
const BASS_RATE = 2000;
const LAYOUTS = {
  '2.0': ['L R', 0],
  '5.2': ['L R C SL SR', 2],
  '7.4.4': ['L R C RL RR SL SR TFL TFR TRL TRR', 4],
  '9.1.6': ['L R C RL RR WL WR SL SR TFL TFR TRL TRR TSL TSR', 1],
  '9.4.6': ['L R C RL RR WL WR SL SR TFL TFR TRL TRR TSL TSR', 4],
} as const;
export type Layout = keyof typeof LAYOUTS;

const bands = (...filters: [string, number, number?, number?][]) => ({
  kind: 'bands',
  filters: filters.map(([type, frequencyHz, q = Math.SQRT1_2, gainDb = 0]) => ({ type, frequencyHz, q, gainDb })),
});

/** Three modes that die away, each with a gain of about `size`, under a smooth window. */
export function ringingTaps(seed: number, length: number, size = 0.05) {
  return new Float64Array(length).map((_, n) => {
    const seconds = (n - 6) / BASS_RATE;
    const window = Math.sin((Math.PI / 2) * Math.min(1, Math.max(0, n - 6) / 40, (length - 1 - n) / 40)) ** 2;
    const modes = [24, 55, 88].map((hz, k) => Math.cos(2 * Math.PI * (hz + (seed % 11)) * seconds + seed * (k + 1)));
    return ((size * 24) / BASS_RATE) * window * Math.exp(-12 * seconds) * modes.reduce((sum, mode) => sum + mode);
  });
}

/** As a support step leaves it: all but the protective high-passes is on the routes. */
export function supported(layout: Layout, length = 1024) {
  const [names, count] = LAYOUTS[layout];
  const mains = names.split(' ');
  const subs = Array.from({ length: count }, (_, k) => `SW${k + 1}`);
  const inputs = count > 0 ? mains.toSpliced(3, 0, 'LFE') : mains;
  const outputs = [...mains, ...subs];
  const own = (k: number) => [
    { kind: 'delay', delayMs: 15 + k / 4 },
    { kind: 'gain', gainDb: -k / 8, inverted: k % 3 === 1 },
    bands(['peak', 150 + 40 * k, 2, -3]),
  ];
  const managed = [
    ...mains.map((name, k) => ({ from: inputs.indexOf(name), to: 'bass', blocks: [bands(['lowpass', 80 + 5 * k])] })),
    { from: 3, to: 'bass', blocks: [{ kind: 'gain', gainDb: 10 }] },
    ...subs.map((_, k) => ({ from: 'bass', to: mains.length + k, blocks: own(mains.length + k) })),
  ];
  const taps = (seed: number) => ({
    kind: 'taps',
    taps: ringingTaps(seed, length),
    latencyMs: 15,
    sampleRateHz: BASS_RATE,
  });
  return {
    sampleRateHz: 48_000,
    preampDb: count > 0 ? -28 : -3,
    inputs: inputs.map((name) => ({ name, blocks: [] })),
    bass: [],
    outputs: outputs.map((name, k) => ({
      name,
      blocks: k < 2 ? [{ ...bands(['highpass', 30]), protective: true }] : [],
    })),
    routes: [
      ...mains.map((name, to) => ({
        from: inputs.indexOf(name),
        to,
        blocks: [...(count > 0 ? [bands(['highpass', 80 + 5 * to])] : []), ...own(to)],
      })),
      ...(count > 0 ? managed : []),
      ...inputs.flatMap((_, from) =>
        outputs.map((_, to) => ({ from, to, blocks: [taps(from * outputs.length + to)], support: true })),
      ),
    ],
  };
}
