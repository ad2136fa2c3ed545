<!-- How long the bass rings in each octave. A measured figure that noise has lengthened is marked as a bound. -->
<script lang="ts">
  import { LATE_SECONDS, type RingFigures } from '../../src/analyze/bass-figures.ts';
  import { hiddenByNoise } from '../../src/verify/decay-words.ts';
  import type { Decay } from '../../src/verify/decay.ts';
  import Plot from '../plot/Plot.svelte';
  import type { Colour, Pane, Trace } from '../plot/trace.ts';

  interface Props {
    title: string;
    label: string;
    colour: Colour;
    decay: Decay;
    simulated: boolean;
  }

  const { title, label, colour, decay, simulated }: Props = $props();

  const decayMs = ({ earlyDecaySeconds }: RingFigures): number => 1000 * earlyDecaySeconds;
  const LOWEST_DB = -40;

  function tracesOf(pane: Pane, read: (figures: RingFigures) => number, hidden: 'isEarly' | 'isLate'): Trace[] {
    const { bands } = decay;
    const trace = (label: string, values: number[], colour: Colour, style: Trace['style']): Trace => ({
      ...{ label, values, colour, style, pane },
      frequencyHz: bands.map(({ frequencyHz }) => frequencyHz),
    });
    const valuesOf = (key: 'before' | 'predicted' | 'measured'): number[] => bands.map((band) => read(band[key]));
    const bounds = bands.map((band) => (hiddenByNoise(band)[hidden] ? read(band.measured) : NaN));
    const noiseDb = bands.map((band) => band.noiseDb);
    return [
      ...(bounds.some(Number.isFinite) ? [trace('At most: in the noise', bounds, 'warning', 'crosses')] : []),
      trace(`${label}, after`, valuesOf('measured'), colour, 'measured'),
      trace('Predicted', valuesOf('predicted'), 'text', 'predicted'),
      trace('Before', valuesOf('before'), 'muted', 'measured'),
      ...(pane === 'lower' && noiseDb.some((db) => db > LOWEST_DB)
        ? [trace('Noise', noiseDb, 'warning', 'target')]
        : []),
    ];
  }

  const longestMs = $derived(
    Math.max(...decay.bands.flatMap(({ before, measured }) => [before, measured].map(decayMs))),
  );
</script>

<Plot
  {title}
  note="In octaves. Late is what arrives after {1000 * LATE_SECONDS} ms, against the whole."
  traces={[...tracesOf('level', decayMs, 'isEarly'), ...tracesOf('lower', ({ lateDb }) => lateDb, 'isLate')]}
  axes={{
    frequencyHz: [28, 200],
    level: { title: 'Early decay time (ms)', range: [0, 100 * Math.ceil(longestMs / 90)] },
    lower: { title: 'Late (dB)', range: [LOWEST_DB, 0] },
  }}
  {simulated}
/>
