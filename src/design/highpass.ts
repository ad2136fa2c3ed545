// A high-pass that keeps from a woofer the bass that it cannot take. It counts as part of the target.
import { badOption } from '../errors.ts';
import type { Filter } from '../filters/band.ts';
import { bandsLevelDb } from '../filters/biquad.ts';
import { holdsType } from '../filters/device.ts';
import { onSteps } from '../filters/steps.ts';
import { headroomDb, isLimit } from '../measure/headroom/result.ts';
import { powerToDb } from '../signal/decibels.ts';
import { formatDb, formatHz } from '../wording.ts';
import { crossoverFilters } from './crossover/slopes.ts';
import { citeHeadroom, type HeadroomLimit } from './headroom.ts';
import { HIGHPASS_HZ, type EqSettings, type Highpass } from './options.ts';

/** A shortfall that reaches higher is a matter of the amplifier or of heat, and a high-pass would take all the bass. */
const HIGHEST_WEAK_HZ = 130;
const DEEPEST_DB = -30;

export interface SuggestedHighpass extends Highpass {
  readonly reason: string;
}

const lossDb = ({ frequencyHz, order }: Highpass, hz: number): number =>
  powerToDb(1 + (frequencyHz / hz) ** (2 * order));

function highpassInWords({ frequencyHz, order }: Highpass): string {
  return `high-pass of ${6 * order} dB per octave at ${formatHz(frequencyHz)}`;
}

/** The lowest high-pass that takes off what the bass lacks in headroom. Undefined if it lacks nothing. */
export function suggestHighpass(limits: readonly HeadroomLimit[]): SuggestedHighpass | undefined {
  const tones = limits.flatMap(({ headrooms, makeUpDb }) =>
    headrooms.flatMap((headroom) =>
      headroom.points.map((point) => ({
        hz: point.frequencyHz,
        // A tone that was never clean lacks more than can be told.
        lackDb: isLimit(point) ? makeUpDb - (headroomDb(headroom, point) ?? -24) : 0,
      })),
    ),
  );
  const weak = tones.filter(({ lackDb }) => lackDb > 0.5).sort((a, b) => b.lackDb - a.lackDb);
  if (weak.length === 0 || weak.some(({ hz }) => hz > HIGHEST_WEAK_HZ)) return undefined;
  const [gentle, steep] = ([2, 4] as const).map((order) => {
    const cornersHz = weak.map(({ hz, lackDb }) => hz * (10 ** (lackDb / 10) - 1) ** (1 / (2 * order)));
    return { frequencyHz: Math.max(HIGHPASS_HZ[0], Math.ceil(Math.max(...cornersHz))), order };
  }) as [Highpass, Highpass];
  // The steeper one delays the bass more and takes another band, so it must leave clearly more of what can be played.
  const strongHz = 1.5 * Math.max(...weak.map(({ hz }) => hz));
  const chosen = lossDb(gentle, strongHz) > lossDb(steep, strongHz) + 1 ? steep : gentle;
  if (chosen.frequencyHz > HIGHPASS_HZ[1]) return undefined;
  const { hz, lackDb } = weak[0]!;
  const when = limits.some(({ makeUpDb }) => makeUpDb > 0)
    ? 'Turned back up to your listening level,'
    : 'At your listening level';
  return {
    ...chosen,
    reason: `${when} the bass is up to ${formatDb(lackDb)} too much, at ${formatHz(hz)}. A ${highpassInWords(chosen)} would protect the woofer.`,
  };
}

type Section = Filter & { readonly type: 'highpass' };

/** The sections of a high-pass that is given by its frequency, on the device's steps. */
export function highpassOf({ highpass, device }: Pick<EqSettings, 'highpass' | 'device'>): Section[] {
  if (typeof highpass !== 'object') return [];
  return crossoverFilters('highpass', highpass.order === 2 ? 'bw12' : 'bw24', highpass.frequencyHz)
    .map((filter): Section => ({ ...filter, type: 'highpass', q: Number(filter.q.toFixed(3)) }))
    .map((filter) => (device ? onSteps(device, filter) : filter));
}

export interface Protection {
  /** The sections of the high-pass that is in the design, if any. */
  readonly filters: readonly (Section & { readonly reason: string })[];
  /** Only while none is in the design. */
  readonly suggested?: SuggestedHighpass;
}

/** For taps and targets, which cannot follow it all the way down. */
export function highpassDb({ filters }: Protection, frequencyHz: Float64Array, sampleRateHz: number): Float64Array {
  return bandsLevelDb(filters, frequencyHz, sampleRateHz).map((db) => Math.max(db, DEEPEST_DB));
}

export function protectionFor(
  { highpass, device }: Pick<EqSettings, 'highpass' | 'device'>,
  limits: readonly HeadroomLimit[],
): Protection {
  if (highpass === 'auto' && limits.length === 0) {
    throw badOption('An automatic high-pass needs measured headroom. Give that, or a frequency.');
  }
  const suggested = limits.length > 0 ? suggestHighpass(limits) : undefined;
  const chosen = highpass === 'auto' ? suggested : highpass;
  if (!chosen) return { filters: [], suggested };
  if (device && (device.graphic || !(holdsType(device, 'highpass') || holdsType(device, 'biquad')))) {
    throw badOption(`${device.label} has no high-pass. Leave it out, or choose another device.`);
  }
  const headrooms = limits.flatMap((limit) => limit.headrooms);
  const why = headrooms.length > 0 && citeHeadroom({ headrooms, makeUpDb: 0 }, chosen.frequencyHz / 1.26);
  const reason = `${chosen.order > 2 ? 'Half of a' : 'A'} ${highpassInWords(chosen)}, to protect the woofer${why ? `: ${why}` : ''}.`;
  return { filters: highpassOf({ highpass: chosen, device }).map((filter) => ({ ...filter, reason })) };
}
