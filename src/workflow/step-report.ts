// The figures, reasons and curves that are kept beside a step's result, in lists that JSON can carry.
import { plainGraph } from '../analyze/graph.ts';
import type { ChannelAlignment } from '../design/align/index.ts';
import type { DriversDesign } from '../design/crossover/drivers/index.ts';
import type { CrossoverDesign } from '../design/crossover/index.ts';
import type { FirDesign, FirOutcome } from '../design/fir/room.ts';
import type { StepReport } from '../design/steps/index.ts';
import type { SubsFir } from '../design/subs/fir.ts';
import type { SubsDesign } from '../design/subs/index.ts';
import type { SupportDesign } from '../design/support/report.ts';
import type { SystemDesign } from '../design/system/report.ts';
import type { SumCheck } from '../verify/sum.ts';
import { isFir } from '../filters/fir.ts';
import type { Preset } from '../filters/preset.ts';

export interface Drawn {
  readonly effect: Readonly<Record<'frequencyHz' | 'levelDb', number[]>>;
}

/** An EQ has none: its bands are the user's to edit, so its figures are worked out when they are shown. */
export interface StepReports {
  readonly fir: Omit<FirDesign, 'channels' | 'levelLostDb'> & {
    /** A stored report may lack it. */
    readonly levelLostDb?: number;
    readonly taps: number;
    readonly channels: readonly Omit<FirOutcome, 'taps' | 'effect'>[];
    readonly drawn: readonly Drawn[];
  };
  readonly subs: SubsDesign & {
    readonly sumCheck: SumCheck | null;
    readonly fir: (Omit<SubsFir, 'filters'> & { readonly taps: number }) | null;
  };
  readonly crossover: Partial<Preset> & Omit<CrossoverDesign, 'preset'> & Partial<Pick<DriversDesign, 'drivers'>>;
  readonly align: Preset & Omit<ChannelAlignment, 'preset'>;
  readonly system: SystemDesign;
  readonly support: SupportDesign;
}

const listOf = (values: Float64Array): number[] => Array.from(values, (value) => Number(value.toPrecision(6)));

const drawn = ({ effect }: FirOutcome): Drawn => ({
  effect: { frequencyHz: listOf(effect.frequencyHz), levelDb: listOf(effect.levelDb) },
});

export function keptReport(report: StepReport): StepReports[keyof StepReports] | undefined {
  if (report.kind === 'eq' || report.kind === 'copy') return undefined;
  if (report.kind === 'system' || report.kind === 'support') return report.design;
  if (report.kind === 'fir') {
    const { design } = report;
    return {
      ...design,
      taps: design.channels[0]!.taps.length,
      channels: design.channels.map(({ taps, effect, ...channel }) => channel),
      drawn: design.channels.map(drawn),
    };
  }
  if (report.kind === 'subs') {
    const { design, fir, sumCheck } = report;
    const withoutSamples = ({ filters, ...figures }: SubsFir): StepReports['subs']['fir'] => ({
      ...figures,
      taps: filters[0]!.samples.length,
    });
    return {
      ...design,
      sumCheck,
      fir: fir ? withoutSamples(fir) : null,
    };
  }
  const { preset, graph, ...figures } = report.design;
  // Taps are kept in files of their own.
  return { ...(!isFir(preset) && preset), ...figures, graph: plainGraph(graph) } as StepReports['crossover' | 'align'];
}
