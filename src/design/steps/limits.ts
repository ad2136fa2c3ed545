// The steps of a design share what the device holds on each output.
import { unsafe } from '../../errors.ts';
import type { Device, GainMatrix } from '../../filters/device.ts';
import { sumOf } from '../../numeric/statistics.ts';
import { chainsBetween, type Block, type Pipeline } from '../../system/pipeline.ts';
import { wayName, type System, type WayId } from '../../system/system.ts';
import { tapsIn } from '../../system/taps.ts';
import { USUAL_DRIVER_BANDS } from '../crossover/options.ts';
import { crossoverFilters } from '../crossover/slopes.ts';
import { USUAL } from '../subs/options.ts';
import { blocksOf } from './pipeline.ts';
import type { Design, Step } from './schema.ts';
import { equalizerOf, stepsBefore, waysHeard, wiringBefore } from './wiring.ts';

/** The most of something along any path to a way. */
function mostOn<Taps>(pipeline: Pipeline<Taps>, way: WayId, amountOf: (block: Block<Taps>) => number): number {
  const output = pipeline.outputs.findIndex((one) => one.way === way);
  const paths = output < 0 ? [] : pipeline.inputs.flatMap((_, input) => chainsBetween(pipeline, input, output));
  return Math.max(0, ...paths.map((blocks) => sumOf(blocks.map(amountOf))));
}

const delayIn = (block: Block<unknown>): number => (block.kind === 'delay' ? block.delayMs : 0);

/** The filter blocks that hardware has beside each output's EQ. They count where the design does its own routing. */
function extraBlocks({ device, steps }: Design<unknown>): { inputBands: number; crossoverBands: number } {
  const isMatrix =
    typeof device?.routing === 'object' && steps.some(({ kind }) => ['crossover', 'system', 'support'].includes(kind));
  const { inputBands = device?.bands ?? 0, crossoverBands = 0 } = isMatrix
    ? (device.routing as GainMatrix)
    : { inputBands: 0 };
  return { inputBands, crossoverBands };
}

/** How many filters stand in a way's input block, and in its output's EQ. */
function bandsOn<Taps>(design: Design<Taps>, pipeline: Pipeline<Taps>, way: WayId): { input: number; output: number } {
  const { inputBands, crossoverBands } = extraBlocks(design);
  const onInputs = new Set(inputBands > 0 ? pipeline.inputs.flatMap(({ blocks }) => blocks) : []);
  const count = (isOnInput: boolean, types: RegExp): number =>
    mostOn(pipeline, way, (block) =>
      block.kind === 'bands' && onInputs.has(block) === isOnInput
        ? block.filters.filter(({ type }) => types.test(type)).length
        : 0,
    );
  return {
    input: count(true, /./),
    output: count(false, /./) - Math.min(crossoverBands, count(false, /^(low|high)pass/)),
  };
}

function isOnInput(system: System<unknown>, design: Design<unknown>, { id, kind, scope }: Step<unknown>): boolean {
  const wiring = wiringBefore(system, design, id);
  const isRouted = scope.every((way) => wiring.heardWith(way).length > 1);
  return (kind === 'eq' || kind === 'fir') && isRouted && extraBlocks(design).inputBands > 0;
}

function mostBandsOf({ kind, settings, fir, subs }: Step<unknown>): number {
  const hasNone =
    kind === 'align' || kind === 'support' || (kind === 'fir' && !fir?.withBands) || (kind === 'subs' && subs?.fir);
  return hasNone ? 0 : kind === 'eq' || kind === 'fir' ? settings.bands : Infinity;
}

/** With the usual slope where none is fixed. A driver has at most one filter for each crossover. */
function crossoverSections(system: System<unknown>, design: Design<unknown>, step: Step<unknown>): number {
  const count = step.scope.some(wiringBefore(system, design).isSubwoofer) ? 1 : step.scope.length - 1;
  const slopes = Array.from({ length: count }, (_, k) => step.crossover?.fixed?.[k]?.slope ?? 'lr24');
  return sumOf(slopes.map((slope) => crossoverFilters('lowpass', slope, 100).length));
}

/**
 * How many bands a step may put on each of its outputs. Later crossovers get what they need, and what is then left
 * is shared evenly with later steps that place bands. Undefined without a limit.
 */
export function bandsFor(system: System<unknown>, design: Design<unknown>, step: Step<unknown>): number | undefined {
  const most = design.device?.bands;
  if (most === undefined || mostBandsOf(step) === 0) return undefined;
  const pipeline = blocksOf(system, design, step.id);
  const { inputBands, crossoverBands } = extraBlocks(design);
  const onInput = isOnInput(system, design, step);
  const later = design.steps
    .slice(stepsBefore(design, step.id).length + 1)
    .filter((other) => isOnInput(system, design, other) === onInput);
  const shares = waysHeard(system, design, step).map((way) => {
    const others = later.filter((other) => waysHeard(system, design, other).includes(way));
    const sections = others.map((one) => (one.kind === 'crossover' ? crossoverSections(system, design, one) : 0));
    const { input, output } = bandsOn(design, pipeline, way);
    const free = onInput ? inputBands - input : most - output - Math.max(0, sumOf(sections) - crossoverBands);
    const asked = others
      .filter(({ kind }) => kind !== 'crossover')
      .map(mostBandsOf)
      .filter(Boolean);
    // A crossover takes a steeper slope than the usual one only from what the others leave.
    const isCrossover = step.kind === 'crossover';
    const passes = isCrossover ? Math.max(0, crossoverSections(system, design, step) - crossoverBands) : 0;
    const wanted = equalizerOf(system, design, step) === 'bands' ? (step.crossover?.bands ?? USUAL_DRIVER_BANDS) : 0;
    const own =
      passes + Math.min(isCrossover ? wanted : Infinity, Math.ceil(Math.max(0, free - passes) / (asked.length + 1)));
    return Math.min(free, Math.max(0, own, free - sumOf(asked))) + (isCrossover ? crossoverBands : 0);
  });
  return Math.max(0, shares.length > 0 ? Math.min(...shares) : most);
}

/** By its file or by its own controls. */
export function mostDelayMs(device: Device | undefined): number {
  return device?.delay === false ? (device.byHand?.delayMs ?? 0) : Infinity;
}

/** The delays and polarities of the device's own controls count, since the export lists what to set. */
export function deviceForSubs({ device }: Design<unknown>): Device | undefined {
  return device && { ...device, delay: mostDelayMs(device) >= USUAL.maxDelayMs, polarity: canInvert(device) };
}

/** It has trims and crossovers of its own, and takes neither a preamp nor routes. */
export const isForReceiver = (device: Device | undefined): boolean =>
  ['receiver', 'ady'].includes(device?.format ?? '');

export function canInvert(device: Device | undefined): boolean {
  return device?.polarity !== false || device.byHand?.polarity === true;
}

/** @throws EvenroomError if the steps together put more bands or delay on one of these ways than the device holds. */
export function requireFit(system: System<unknown>, design: Design, pipeline: Pipeline, ways: readonly WayId[]): void {
  const { device } = design;
  if (!device) return;
  // A convolver without delays of its own takes them as part of its taps.
  const isConvolved = mostDelayMs(device) === 0 && tapsIn(pipeline).length > 0;
  for (const way of ways) {
    const [bands, delayMs] = [bandsOn(design, pipeline, way).output, mostOn(pipeline, way, delayIn)];
    if (bands > (device.bands ?? Infinity)) {
      throw unsafe(
        `The design needs ${bands} filters for ${wayName(system, way)}, and ${device.label} holds ${device.bands}. Give an earlier step fewer bands, or choose another device.`,
      );
    }
    if (delayMs > mostDelayMs(device) + 1e-6 && !isConvolved) {
      throw unsafe(
        `The design needs a delay of ${Number(delayMs.toFixed(2))} ms for ${wayName(system, way)}, and ${device.label} gives at most ${mostDelayMs(device)} ms. Allow less delay or latency in a step, or choose another device.`,
      );
    }
  }
}
