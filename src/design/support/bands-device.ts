// What a device can hold of support. A program gives every route filters of its own. Hardware has one row of filters
// for each output and only a gain from each input, so an output that plays a signal of its own cannot also support.
import { unsafe } from '../../errors.ts';
import type { Device } from '../../filters/device.ts';
import type { Notice } from '../../notice.ts';
import { dbToGain } from '../../signal/decibels.ts';
import type { Range } from '../../signal/types.ts';
import type { Pipeline } from '../../system/pipeline.ts';
import { holdsPass } from '../crossover/slopes.ts';
import { canInvert } from '../steps/limits.ts';
import type { SupportSettings } from './options.ts';
import type { Supporter } from './supporters.ts';

const PROGRAMS = 'choose a device that filters each route, such as CamillaDSP or Equalizer APO.';

/** Whether all inputs of an output share its filters. Taps on its outputs do not change that. */
export const hasGainMatrix = (device: Device | undefined): boolean => typeof device?.routing === 'object';

/** @throws EvenroomError if taps are asked of a device that has none on its routes. */
export function supportFiltersFor(device: Device | undefined, asked: SupportSettings['filters']): 'taps' | 'bands' {
  if (!hasGainMatrix(device)) return asked ?? 'taps';
  if (asked !== 'taps') return 'bands';
  throw unsafe(`${device!.label} has no FIR filter on its routes. Let support use bands, or ${PROGRAMS}`);
}

/**
 * Those that can support on this device.
 * @throws EvenroomError if the device rules out all of them.
 */
export function supportersOn(
  device: Device | undefined,
  { outputs, routes }: Pipeline,
  supporters: readonly Supporter[],
): readonly Supporter[] {
  if (!holdsPass(device, 'lowpass') || !holdsPass(device, 'highpass'))
    throw unsafe(
      `${device!.label} lacks the low-pass and the high-pass that keep support in its range. Leave support off, or ${PROGRAMS}`,
    );
  if (!hasGainMatrix(device)) return supporters;
  const free = outputs.filter((_, output) => routes.every(({ to, support }) => support || to !== output));
  if (free.length > 0) return supporters.filter(({ way }) => free.some((output) => output.way === way));
  throw unsafe(
    `${device!.label} has one set of filters for each output, so a loudspeaker that plays a signal of its own cannot also play support. Add a subwoofer that no other step uses, or ${PROGRAMS}`,
  );
}

/** More seats would not help there: it is the device that leaves too little to work with. */
export function lostOnGainMatrix(lost: Notice, { label }: Device): Notice {
  const text = `${label} has one set of filters for each output, so only a subwoofer that no other step uses can support. That shortens the bass too little. Give the subwoofer a crossover instead, or ${PROGRAMS}`;
  return { ...lost, text };
}

/** What the fit may use. */
export interface Means {
  readonly branchesPerSupporter: number;
  /** The high-passes and low-passes of a branch. */
  readonly passes: number;
  /** Peaks and all-passes on one branch. */
  readonly sectionsPerBranch: number;
  /** For all branches that are fitted together. */
  readonly biquads: number;
  /** Whether the inputs of one branch may differ in polarity. */
  readonly mixesPolarity: boolean;
  readonly hasAllpass: boolean;
  /** The least and the most of a route, as factors with their sign. */
  readonly gain: Range;
  /** Hardware's blocks must not boost, so its output has to give back what each took off. This is the most that it can. */
  readonly mostMakeUpDb?: number;
}

/** On a program. More branches to one loudspeaker, or more sections on one, gain next to nothing. */
const MOST = { branches: 4, sections: 6, gainDb: 40 };
const ROUNDING_DB = 1;

/** Hardware keeps a branch's passes in its crossover block. */
export function meansOf(device: Device | undefined, biquads: number, passes: number): Means {
  const matrix = typeof device?.routing === 'object' ? device.routing : undefined;
  const spare = (device?.bands ?? Infinity) - Math.max(0, passes - (matrix?.crossoverBands ?? 0));
  if (spare < 0)
    throw unsafe(
      `A route of support needs ${passes} filters, and ${device!.label} holds fewer. Leave support off, or ${PROGRAMS}`,
    );
  const most = dbToGain(matrix?.gainDb?.max ?? MOST.gainDb);
  return {
    branchesPerSupporter: matrix ? 1 : MOST.branches,
    sectionsPerBranch: matrix ? spare : Math.min(spare, MOST.sections),
    biquads,
    passes,
    mixesPolarity: !matrix || !!matrix.inverts,
    hasAllpass: holdsPass(device, 'allpass'),
    gain: [canInvert(device) ? -most : 0, most],
    mostMakeUpDb: matrix?.gainDb && matrix.gainDb.max - ROUNDING_DB,
  };
}
