import {
  extentOf,
  frequencyAxis,
  levelRange,
  linearAxis,
  traceColour,
  type Graph,
  type GraphMark,
  type GraphTrace,
} from '../../analyze/graph.ts';
import { angleDeg } from '../../numeric/complex.ts';
import { runsOf } from '../../signal/log-filters.ts';
import { acrossRange, CURVE_IDS, CURVE_NAMES, shareAt } from './curves.ts';
import { circuitImpedance, type CircuitFit, type Impedance } from './impedance.ts';
import type { DriverPrediction, TonePrediction } from './predict.ts';
import { logGrid, overlapOf, spanOf } from '../../signal/grid.ts';
import { boxInWords, voltsInWords } from './wording.ts';

export const DRIVER_VIEWS = ['voltage', 'distortion', 'excursion', 'curves'] as const;
export type DriverView = (typeof DRIVER_VIEWS)[number];

type Drawn = Omit<Graph, 'simulated' | 'x'> & Partial<Pick<Graph, 'x'>>;
type Figure = (tone: TonePrediction) => number | null;

/** What will be heard: with the EQ if there is one. */
function finalTones({ withEq, withoutEq }: DriverPrediction): readonly TonePrediction[] {
  return (withEq ?? withoutEq).tones;
}

function traceOf(
  tones: readonly TonePrediction[],
  figure: Figure,
  look: Omit<GraphTrace, 'x' | 'y' | 'style'>,
): GraphTrace {
  return {
    ...look,
    style: 'predicted',
    x: tones.map(({ frequencyHz }) => frequencyHz),
    y: tones.map((tone) => figure(tone) ?? NaN),
  };
}

function bothWays({ withEq, withoutEq }: DriverPrediction, figure: Figure, pane?: 'lower'): GraphTrace[] {
  return [
    ...(withEq ? [traceOf(withEq.tones, figure, { label: 'With EQ', colour: 'accent', pane })] : []),
    traceOf(withoutEq.tones, figure, { label: 'Without EQ', colour: withEq ? 'trace-1' : 'accent', pane }),
  ];
}

function stretches(
  prediction: DriverPrediction,
  holds: (tone: TonePrediction) => boolean,
  look: Partial<GraphMark>,
): GraphMark[] {
  const tones = finalTones(prediction);
  const halfStep = Math.sqrt(tones[1]!.frequencyHz / tones[0]!.frequencyHz);
  return runsOf(tones.length, (i) => holds(tones[i]!)).map(([first, last], run) => ({
    ...look,
    label: run === 0 ? look.label : undefined,
    axis: 'x',
    at: tones[first]!.frequencyHz / halfStep,
    to: tones[last]!.frequencyHz * halfStep,
  }));
}

function beyondCurves(prediction: DriverPrediction): GraphMark[] {
  return stretches(prediction, ({ thdPercent }) => thdPercent === null, {
    label: 'Beyond the model',
    colour: 'warning',
  });
}

const valuesOf = (traces: readonly GraphTrace[]): ArrayLike<number>[] => traces.map(({ y }) => y);

const VIEWS: Record<DriverView, (prediction: DriverPrediction) => Drawn> = {
  voltage(prediction) {
    const { voltsRms, limits } = prediction;
    const clean = bothWays(prediction, (tone) => tone.cleanVoltsRms);
    const headroom = bothWays(prediction, (tone) => tone.headroomDb, 'lower');
    const valid = traceOf(finalTones(prediction), (tone) => tone.seriesVoltsRms, {
      label: 'Series valid up to',
      colour: 'muted',
      faint: true,
    });
    const [least, most] = extentOf([...valuesOf(clean), [voltsRms, limits.voltsRms]]);
    const [leastDb, mostDb] = extentOf([...valuesOf(headroom), [0]]);
    return {
      title: 'Highest clean voltage',
      y: { title: 'Voltage', unit: 'V', scale: 'log', range: [least / 1.5, 1.5 * most] },
      lower: linearAxis('Headroom', 'dB', [leastDb - 3, mostDb + 3]),
      traces: [...clean, valid, ...headroom],
      marks: [{ axis: 'y', at: voltsRms, label: `Playing at ${voltsInWords(voltsRms)}` }],
    };
  },
  distortion(prediction) {
    const tones = finalTones(prediction);
    const total = bothWays(prediction, (tone) => tone.thdPercent);
    const limit = 100 * prediction.limits.distortion;
    const top = 2 * extentOf([...valuesOf(total), [limit]])[1];
    const harmonics = [
      traceOf(tones, (tone) => tone.secondPercent, { label: 'Second harmonic', colour: 'trace-0', faint: true }),
      traceOf(tones, (tone) => tone.thirdPercent, { label: 'Third harmonic', colour: 'trace-2', faint: true }),
    ];
    const isIntegratedOnly = (tone: TonePrediction): boolean => tone.seriesPercent === null && tone.thdPercent !== null;
    return {
      title: 'Harmonic distortion',
      y: { title: 'THD', unit: '%', scale: 'log', range: [0.01, top] },
      traces: [...total, ...harmonics.filter(({ y }) => extentOf([y])[1] > 0.01)],
      marks: [
        { axis: 'y', at: limit, label: 'Limit' },
        ...beyondCurves(prediction),
        ...stretches(prediction, isIntegratedOnly, { label: 'Series not valid', colour: 'muted' }),
      ],
    };
  },
  excursion(prediction) {
    const { excursionMm } = prediction.limits;
    const excursion = bothWays(prediction, (tone) => tone.excursionMm);
    const sound = bothWays(prediction, (tone) => tone.splDb, 'lower');
    return {
      title: 'Excursion',
      y: linearAxis('Peak excursion', 'mm', [0, 1.15 * extentOf([...valuesOf(excursion), [excursionMm]])[1]]),
      lower: linearAxis('SPL at 1 m', 'dB', levelRange(valuesOf(sound), 40)),
      traces: [...excursion, ...sound],
      marks: [{ axis: 'y', at: excursionMm, label: 'Limit' }, ...beyondCurves(prediction)],
    };
  },
  curves({ curves, assumed }) {
    const x = acrossRange(curves.rangeMm);
    const traces = CURVE_IDS.map((id, i): GraphTrace => ({
      label: `${CURVE_NAMES[id]}${assumed.includes(id) ? ', assumed' : ''}`,
      colour: traceColour(i),
      style: assumed.includes(id) ? 'predicted' : 'measured',
      x,
      y: x.map((xMm) => 100 * shareAt(curves[id], xMm)),
    }));
    const [least, most] = extentOf(valuesOf(traces));
    return {
      title: "The driver's curves",
      x: linearAxis('Excursion', 'mm', [-curves.rangeMm, curves.rangeMm]),
      y: linearAxis('Share of the value at rest', '%', [least - 10, most + 10]),
      traces,
    };
  },
};

/** One view of a prediction, which says so if it rests on assumed curves. */
export function driverGraph(prediction: DriverPrediction, view: DriverView): Graph {
  const tones = finalTones(prediction);
  const setting = `${boxInWords(prediction.box)}, ${voltsInWords(prediction.voltsRms)}`;
  return {
    simulated: false,
    note: prediction.isEstimate ? `Estimate from assumed curves; ${setting}` : `Predicted: ${setting}`,
    x: frequencyAxis([tones[0]!.frequencyHz, tones.at(-1)!.frequencyHz]),
    ...VIEWS[view](prediction),
  };
}

/** Each measurement, with its model as far as that was fitted. */
export function impedanceGraph(impedances: readonly Impedance[], fits: readonly CircuitFit[]): Graph {
  const traces = impedances.flatMap(({ name, frequencyHz, ohms, phaseDeg }, i): GraphTrace[] => {
    const x = logGrid(fits[i]!.rangeHz, 48);
    const model = Array.from(x, (hz) => circuitImpedance(fits[i]!.circuit, hz));
    const fitted = { label: 'Model', colour: 'accent', style: 'predicted', x } as const;
    const measured = { label: name, colour: traceColour(i + 1), style: 'measured', x: frequencyHz } as const;
    return [
      { ...fitted, y: model.map(({ re, im }) => Math.hypot(re, im)) },
      { ...fitted, y: model.map(({ re, im }) => angleDeg(re, im)), pane: 'lower' },
      { ...measured, y: ohms },
      ...(phaseDeg ? [{ ...measured, y: phaseDeg, pane: 'lower' as const }] : []),
    ];
  });
  return {
    title: 'Impedance',
    simulated: false,
    x: frequencyAxis(overlapOf([spanOf(impedances[0]!), [5, 20_000]])),
    y: linearAxis('Impedance', 'Ω', [0, 1.1 * extentOf(valuesOf(traces.filter(({ pane }) => !pane)))[1]]),
    lower: linearAxis('Phase', '°', [-90, 90]),
    traces,
  };
}
