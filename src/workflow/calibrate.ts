// A whole system in one go: from named measurements to the pipeline, with the reason for each setting.
import type { OnProgress } from '../design/eq/index.ts';
import { eqSettingsSchema, type EqSettingsInput } from '../design/options.ts';
import { designStep } from '../design/steps/index.ts';
import { pipelineOf } from '../design/steps/pipeline.ts';
import { makeStep, type Design, type Step, type StepKind } from '../design/steps/schema.ts';
import { requireSupportable } from '../design/steps/support.ts';
import { supportSettingsSchema, type SupportSettingsInput } from '../design/support/options.ts';
import type { SupportDesign } from '../design/support/report.ts';
import type { FixedWay, SystemSettings } from '../design/system/options.ts';
import type { SystemDesign } from '../design/system/report.ts';
import { badOption } from '../errors.ts';
import { layoutSlots, positionOf, rankInStream, slotOf, type ChannelName } from '../filters/channels.ts';
import { rateFor } from '../filters/device.ts';
import { requireSoundLevels, warningsOf } from '../formats/read/as-used.ts';
import { notice, type Notice } from '../notice.ts';
import { roundTo } from '../numeric/statistics.ts';
import type { Measurement } from '../signal/types.ts';
import { BASS, type Pipeline } from '../system/pipeline.ts';
import type { System } from '../system/system.ts';
import { validate } from '../validate.ts';
import { formatDb, listOf } from '../wording.ts';
import { requireDistinctTakes } from './distinct.ts';
import { areNamed, LFE, namedSystem, wayCalled, type NamedLoudspeaker, type NamedWay } from './named-system.ts';
import { systemSteps } from './new-design.ts';

export interface CalibrationOptions extends Omit<EqSettingsInput, 'headroom'>, Omit<SystemSettings, 'fixed'> {
  /** By the loudspeaker's name. The rest is designed around these. */
  readonly fixed?: Readonly<Record<string, FixedWay>>;
  /** Lets every loudspeaker help with the bass. Its `speakers` go by their names too. */
  readonly support?: boolean | SupportSettingsInput;
}

export interface CalibratedSystem {
  readonly system: System;
  readonly design: Design;
  /** Ready for `exportDesign`. */
  readonly pipeline: Pipeline;
  /** In the order of a WAV file. */
  readonly inputs: readonly ChannelName[];
  /** The loudspeaker on each of the pipeline's outputs. */
  readonly outputs: readonly string[];
  /** Its level and its latency are those of the whole pipeline. Its errors and curves are without support. */
  readonly report: SystemDesign;
  /** Null unless it was asked for. */
  readonly support: SupportDesign | null;
  /** For each active loudspeaker, why its ways are crossed as they are. */
  readonly crossovers: readonly { readonly name: string; readonly reasons: readonly string[] }[];
  readonly notices: readonly Notice[];
}

/** As WAV files and most processors have them. */
const STREAM_NAMES: Readonly<Record<string, string>> = {
  ...{ RL: 'BL', RR: 'BR', RC: 'BC' },
  ...{ TSL: 'TML', TSR: 'TMR', TRL: 'TBL', TRR: 'TBR' },
};

/** The user's own abbreviation stays, where there is no one name that all agree on. */
function inputName(position: string, given: readonly NamedWay[]): ChannelName {
  const own = given.map(({ name }) => name.replace(/\.\d$/, '')).find((name) => positionOf(name) === position);
  const isAgreed = ['L', 'R', 'C', LFE, 'SL', 'SR'].includes(position);
  return !isAgreed && own && /^[A-Z]+$/.test(own) ? own : (STREAM_NAMES[position] ?? position);
}

function usualName(one: NamedWay, ways: readonly NamedWay[]): string {
  const rank = 1 + ways.filter(({ position }) => position === one.position).indexOf(one);
  if (one.role === 'subwoofer') return ways.every(isReceiverName) ? one.name : `SW${rank}`;
  return `${inputName(one.position, [])}${one.role === 'driver' ? `.${rank}` : ''}`;
}

const isReceiverName = ({ role, name }: NamedWay): boolean => role !== 'subwoofer' || /^SW\d$/.test(name);

/** Names, where an export puts them on the outputs that are meant. Otherwise the outputs' numbers. */
function outputNames(names: readonly string[], keepsOrder: boolean): ChannelName[] {
  // As on a sound card, the only subwoofer of a surround system has the LFE's output, even where there is no centre.
  const placed = names.map((name) => (name === 'SW1' && names.length > 3 ? LFE : name));
  if (!keepsOrder && placed.every((name) => slotOf(name) !== undefined)) {
    const slots = layoutSlots(placed.map((name) => ({ name })));
    if (slots.some((slot, k) => slot !== k) || placed.every((name, k) => name === names[k]))
      return placed.map((name, k) => (slotOf(name) === slots[k] ? name : String(slots[k]! + 1)));
  }
  const told = names.map(slotOf);
  // One name that tells no output puts all in the order of the list.
  const fits = told.every((slot, k) => slot === k || (told.includes(undefined) && (slot ?? 2) >= 2));
  return fits ? [...names] : names.map((_, k) => String(k + 1));
}

/** In the order that was asked for. A loudspeaker that was left out keeps its channels, so that no other moves. */
function laidOut(pipeline: Pipeline, ways: readonly NamedWay[], design: Design, given: readonly NamedWay[]): Pipeline {
  const outputOf = (k: number): number => ways.findIndex(({ id }) => id === pipeline.outputs[k]!.way);
  // Without subwoofers or drivers nothing is routed, and each input is called as its output.
  const { isRoutedElsewhere, ...routed } = pipeline;
  const heard = pipeline.inputs.map(({ name }, k) =>
    isRoutedElsewhere ? ways[outputOf(k)]!.position : positionOf(name)!,
  );
  const mains = ways.flatMap(({ position }) => (position === LFE ? [] : position));
  const positions = [...new Set([...heard, ...mains])].sort((a, b) => rankInStream(a) - rankInStream(b));
  return {
    ...routed,
    inputs: positions.map((position) => ({
      name: inputName(position, given),
      blocks: pipeline.inputs[heard.indexOf(position)]?.blocks ?? [],
    })),
    outputs: ways.map(
      ({ id }) => pipeline.outputs.find(({ way }) => way === id) ?? { name: design.outputs[id]!, blocks: [] },
    ),
    routes: pipeline.routes.map(({ from, to, ...route }) => ({
      ...route,
      from: from === BASS ? from : positions.indexOf(heard[from]!),
      to: to === BASS ? to : outputOf(to),
    })),
  };
}

function keyedByWay<Values extends object>(
  byName: Readonly<Record<string, Values>>,
  ways: readonly NamedWay[],
  names: readonly string[],
): Record<string, Values> {
  const byWay: Record<string, Values> = {};
  for (const [name, values] of Object.entries(byName)) {
    const { role, position } = wayCalled(name) ?? {};
    const isCalled = (one: NamedWay, k: number): boolean =>
      role === 'main'
        ? one.position === position
        : role === 'subwoofer' && [one.name, names[k]!].some((own) => own.toLowerCase() === name.toLowerCase());
    const [way] = ways.filter(isCalled).sort((a, b) => a.way! - b.way!);
    if (!way) {
      const choices = [...new Set(names.map((one) => one.replace(/\.\d$/, '')))];
      throw badOption(`There is no loudspeaker "${name}" to fix a value for. Choose from ${listOf(choices, 'or')}.`);
    }
    byWay[way.id] = { ...byWay[way.id], ...values };
  }
  return byWay;
}

function includingSupport(report: SystemDesign, { levelLostDb, latencyMs }: SupportDesign): SystemDesign {
  const more = levelLostDb > 0 ? ` Support takes ${formatDb(levelLostDb)} more.` : '';
  return {
    ...report,
    levelLostDb: roundTo(report.levelLostDb + levelLostDb, 1),
    safeLevelLostDb: roundTo(report.safeLevelLostDb + levelLostDb, 1),
    levelReason: report.levelReason + more,
    latencyMs,
  };
}

/**
 * Designs a crossover for each active loudspeaker, then the whole system, and then any support.
 * Give the loudspeakers in the order of the outputs, or bare measurements whose names tell their
 * loudspeakers and seats.
 * @throws EvenroomError if nothing can be designed, or the device cannot hold it.
 */
export function calibrateSystem(
  given: readonly NamedLoudspeaker[] | readonly Measurement[],
  options: CalibrationOptions = {},
  onProgress?: OnProgress,
): CalibratedSystem {
  const { system, area, ways, notices } = namedSystem(given);
  const measurements = system.takes.map(({ measurement }) => measurement);
  requireSoundLevels(measurements);
  requireDistinctTakes(system);
  const isNamed = areNamed(given);
  const outputs = ways.map((way) => (isNamed ? way.name : usualName(way, ways)));
  const { device, headroom, sampleRateHz, ...settings } = validate(eqSettingsSchema, options, 'The settings');
  const { lfe, clippingDb, sharedBands, fixed = {} } = options;
  const whole = { lfe, clippingDb, sharedBands, fixed: keyedByWay(fixed, ways, outputs) };
  const asked = validate(
    supportSettingsSchema,
    typeof options.support === 'object' ? options.support : {},
    'The support',
  );
  const fields: Partial<Record<StepKind, Partial<Step>>> = {
    system: { settings, system: whole },
    support: { settings, support: { ...asked, speakers: keyedByWay(asked.speakers ?? {}, ways, outputs) } },
  };
  const sockets = outputNames(outputs, isNamed);
  let design: Design = {
    device,
    sampleRateHz: (device && rateFor(device, options.sampleRateHz)) ?? sampleRateHz,
    outputs: Object.fromEntries(ways.map(({ id }, k) => [id, sockets[k]!])),
    area,
    steps: systemSteps(system, area, { support: !!options.support }).map((step, k) =>
      makeStep({ ...step, id: `${step.kind}${k + 1}`, ...fields[step.kind] }),
    ),
  };
  if (options.support) requireSupportable(system, design, design.steps.at(-1)!);
  const reports = design.steps.map(({ id, scope }, k, steps) => {
    const { step, report } = designStep(system, design, id, (fraction) => onProgress?.((k + fraction) / steps.length));
    design = { ...design, steps: design.steps.with(k, step) };
    return { name: listOf(scope.map((way) => outputs[ways.findIndex(({ id }) => id === way)]!)), report };
  });
  const pipeline = laidOut(pipelineOf(system, design), ways, design, isNamed ? ways : []);
  const all = [
    ...warningsOf(measurements).map((text) => notice('measurement-doubtful', {}, text)),
    ...notices,
    ...design.steps.flatMap(({ result }) => result!.notices),
  ];
  const [support = null] = reports.flatMap(({ report }) => (report.kind === 'support' ? report.design : []));
  const [report] = reports.flatMap(({ report }) => (report.kind === 'system' ? report.design : []));
  return {
    ...{ system, design, pipeline, inputs: pipeline.inputs.map(({ name }) => name), outputs },
    report: support?.isUsed ? includingSupport(report!, support) : report!,
    support,
    crossovers: reports.flatMap(({ name, report }) =>
      report.kind === 'crossover' ? { name, reasons: report.design.crossovers.map(({ reason }) => reason) } : [],
    ),
    notices: [...new Map(all.map((one) => [one.text, one])).values()],
  };
}
