// Everything that is settled before the search: the range, the target, the limits and the guards.
import { badOption } from '../../errors.ts';
import type { Filter } from '../../filters/band.ts';
import { holdsType } from '../../filters/device.ts';
import { channelKey } from '../../filters/channels.ts';
import { notice, type Notice } from '../../notice.ts';
import { lowerBound } from '../../numeric/interpolate.ts';
import { mean, standardDeviation } from '../../numeric/statistics.ts';
import { gainToDb } from '../../signal/decibels.ts';
import type { Spectrum } from '../../signal/fft.ts';
import { overlapOf, spanOf, within } from '../../signal/grid.ts';
import { smoothedLevelDb } from '../../signal/response.ts';
import type { Range } from '../../signal/types.ts';
import { countOf, formatHz } from '../../wording.ts';
import { correctionFor } from '../correction.ts';
import { automaticRangeHz } from '../guards.ts';
import { fitCeilingDb, headroomByChannel, type HeadroomLimit } from '../headroom.ts';
import { protectionFor, type Protection } from '../highpass.ts';
import type { EqSettings } from '../options.ts';
import type { BandLimits } from '../eq/parametric/problem.ts';
import { questionAboutCurve, requireAnswer, requireLoudspeakerTarget } from '../questions.ts';
import { bandLimits, resolveSpec, type DesignSpec } from '../spec.ts';
import { averageChannels, type SpatialAverage } from '../average.ts';
import { HIGHEST_HZ, USUAL, type SubsSettings } from './options.ts';
import { seatCurves, type Room } from './room.ts';

export interface Limits extends BandLimits {
  readonly bandsPerSub: number;
  readonly allpassPerSub: number;
  readonly sharedBands: number;
  readonly allpassQ: Range;
  readonly maxDelayMs: number;
  readonly mayInvert: boolean;
}

export interface Plan {
  readonly room: Room;
  readonly settings: SubsSettings & EqSettings;
  /** Of the most that the subwoofers could give, were they in phase at every frequency and seat. */
  readonly average: SpatialAverage;
  readonly spec: DesignSpec;
  /** Of the sum of a subwoofer's bands, on the design's grid. */
  readonly ceilingDb: Float64Array;
  /** By subwoofer, where it was measured. */
  readonly headroom: readonly (HeadroomLimit | undefined)[];
  readonly protection: Protection;
  readonly limits: Limits;
  readonly outputs: readonly string[];
  /** The mean level of the plain sum, inside the range. */
  readonly plainDb: number;
  readonly notices: readonly Notice[];
}

export interface Section extends Filter {
  readonly type: 'peak' | 'allpass';
  /** The subwoofer's index, or SHARED. */
  readonly owner: number;
  /** It is on the device's steps, and stays there. */
  readonly isFixed?: boolean;
}
export const SHARED = -1;

export interface Feed {
  readonly gainDb: number;
  readonly delayMs: number;
  readonly inverted: boolean;
}

/** All that the search chooses. */
export interface Tuning {
  readonly feeds: readonly Feed[];
  readonly sections: readonly Section[];
}

export function untuned({ room }: Plan): Tuning {
  return { feeds: room.pressures.map(() => ({ gainDb: 0, delayMs: 0, inverted: false })), sections: [] };
}

export function sectionsOf({ sections }: Tuning, sub: number): Section[] {
  return sections.filter(({ owner }) => owner === sub || owner === SHARED);
}

const USUAL_HZ: Range = [20, 150];
/** At its frequency an all-pass delays by 0.64 Q periods, and rings as long. */
const ALLPASS_Q = { guarded: [0.3, 3], open: [0.3, 10] } as const;

function limitsOf(settings: Plan['settings'], spec: DesignSpec, protection: Protection): Limits {
  const { device, guards } = settings;
  if (device?.graphic)
    throw badOption(`${device.label} has only sliders, which cannot align subwoofers. Choose another.`);
  const hasAllpass = !device || holdsType(device, 'allpass') || holdsType(device, 'biquad');
  if (!hasAllpass && settings.allpassPerSub)
    throw badOption(`${device.label} has no all-pass filters. Ask for none, or choose another device.`);

  const { bandsPerSub, allpassPerSub, sharedBands } = settings;
  let free =
    (device?.bands ?? Infinity) -
    protection.filters.length -
    (bandsPerSub ?? 0) -
    (allpassPerSub ?? 0) -
    (sharedBands ?? 0);
  if (free < 0) {
    throw badOption(
      `${device!.label} holds ${device!.bands} filters on a channel, and a subwoofer's own and the shared ones are ${-free} more. Ask for fewer.`,
    );
  }
  const take = (usual: number, share: number): number => {
    const count = Math.min(usual, Math.floor(share * free));
    free -= count;
    return count;
  };
  const bands = bandLimits(settings, spec);
  const [leastQ, mostQ] = ALLPASS_Q[guards ? 'guarded' : 'open'];
  return {
    ...bands,
    allpassPerSub: allpassPerSub ?? take(hasAllpass ? USUAL.allpassPerSub : 0, 1 / 3),
    bandsPerSub: bandsPerSub ?? take(USUAL.bandsPerSub, 1 / 2),
    sharedBands: sharedBands ?? take(USUAL.sharedBands, 1),
    allpassQ: [Math.max(leastQ, device?.q?.min ?? 0), Math.min(mostQ, device?.q?.max ?? Infinity)],
    maxDelayMs: settings.maxDelayMs ?? (device?.delay === false ? 0 : USUAL.maxDelayMs),
    mayInvert: device?.polarity !== false,
  };
}

function oneForEach<Item>(given: Item[] | undefined, usual: Item[], what: string, owner: string): Item[] {
  if (!given || given.length === usual.length) return given ?? usual;
  throw badOption(`Got ${countOf(given.length, what)} for ${countOf(usual.length, owner)}. Give one for each.`);
}

/** The level at each seat, on the design's grid. */
export function seatLevelsDb(
  { room, settings, average }: Pick<Plan, 'room' | 'settings' | 'average'>,
  responses?: readonly Spectrum[],
): Float64Array[] {
  return seatCurves(room, responses).map((curve) => smoothedLevelDb(curve, settings.smoothing, average.frequencyHz));
}

export function planSubs(room: Room, given: SubsSettings): Plan {
  const { frequencyHz, pressures } = room;
  if (given.rangeHz && given.rangeHz[1] > HIGHEST_HZ)
    throw badOption(`Subwoofers can be combined up to ${formatHz(HIGHEST_HZ)}. Lower the end of the range.`);
  const numbers = pressures.map((_, k) => String(k + 1));
  const outputs = oneForEach(given.outputs, numbers, 'output', 'subwoofer');
  if (new Set(outputs.map(channelKey)).size < outputs.length)
    throw badOption('Two subwoofers have the same output. Give each its own, or measure those two as one.');

  const alike = pressures[0]!.map(() => 1);
  const positions = oneForEach(given.weights, alike, 'weight', 'seat').map((weight, seat) => {
    const levelDb = frequencyHz.map((_, i) =>
      gainToDb(pressures.reduce((sum, seats) => sum + Math.hypot(seats[seat]!.re[i]!, seats[seat]!.im[i]!), 0)),
    );
    return { weight, response: { kind: 'curve' as const, frequencyHz, levelDb } };
  });
  const sampleRateHz = given.device?.sampleRateHz ?? given.sampleRateHz;
  const average = averageChannels([positions], { ...given, sampleRateHz })[0]!;
  const playedHz = overlapOf([automaticRangeHz(average), USUAL_HZ, spanOf(average)]);
  const rangeHz =
    given.rangeHz ?? (playedHz[1] > 1.5 * playedHz[0] ? playedHz : overlapOf([USUAL_HZ, spanOf(average)]));
  const settings = { ...given, sampleRateHz, rangeHz, bands: 1, method: 'joint' };
  requireLoudspeakerTarget(settings.target);
  const spec = resolveSpec(average, settings);
  requireAnswer(questionAboutCurve(spec));
  const headroom = headroomByChannel(given.headroom, pressures.length).map(
    (one) => one && { headrooms: [one], makeUpDb: 0 },
  );
  const protection = protectionFor(
    settings,
    headroom.flatMap((limit) => limit ?? []),
  );
  const limits = limitsOf(settings, spec, protection);
  const plainDb = seatLevelsDb({ room, settings, average }).reduce(
    (sum, levelDb, seat) => sum + average.weights[seat]! * mean(within(average.frequencyHz, levelDb, rangeHz)),
    0,
  );
  const { device } = settings;
  const remedy = device?.byHand?.delayMs ? ' To set one on the device by hand, allow some delay.' : '';
  const notices = [
    ...room.notices,
    ...(device?.delay === false && given.maxDelayMs === undefined
      ? [
          notice(
            'no-delay',
            { device: device.label },
            `A file for ${device.label} holds no delay, so none was used.${remedy}`,
          ),
        ]
      : []),
  ];
  const { ceilingDb } = correctionFor(average, spec, settings.guards);
  return { room, settings, average, spec, ceilingDb, headroom, protection, limits, outputs, plainDb, notices };
}

/** By subwoofer, of the sum of its bands. */
export function ceilingsDb({ average, ceilingDb, headroom }: Plan, frequencyHz: Float64Array): Float64Array[] {
  const sharedDb = frequencyHz.map(
    (hz) => ceilingDb[Math.min(ceilingDb.length - 1, lowerBound(average.frequencyHz, hz))]!,
  );
  return headroom.map((limit) =>
    limit ? fitCeilingDb(limit, frequencyHz).map((db, i) => Math.min(db, sharedDb[i]!)) : sharedDb,
  );
}

/** The rms figures of a set of seats inside the range. The squares of the last two add up to that of the first. */
export interface Score {
  /** From the target, over all seats, whatever the overall level. */
  readonly errorDb: number;
  /** Of the seats' mean from the target. */
  readonly meanErrorDb: number;
  /** Of the seats from their mean. */
  readonly spreadDb: number;
  /** The mean level below that of the plain sum. */
  readonly lossDb: number;
}

export function scoreOf({ average, spec, plainDb }: Plan, levelsDb: readonly Float64Array[]): Score {
  const inside = (values: Float64Array): Float64Array => within(average.frequencyHz, values, spec.rangeHz);
  const overSeats = (value: (levelDb: Float64Array, i: number) => number): Float64Array =>
    average.frequencyHz.map((_, i) =>
      levelsDb.reduce((sum, one, seat) => sum + average.weights[seat]! * value(one, i), 0),
    );
  const meanDb = overSeats((levelDb, i) => levelDb[i]!);
  const spreadDb = Math.sqrt(mean(inside(overSeats((levelDb, i) => (levelDb[i]! - meanDb[i]!) ** 2))));
  const meanErrorDb = standardDeviation(inside(meanDb.map((db, i) => db - spec.targetDb[i]!)));
  return { errorDb: Math.hypot(meanErrorDb, spreadDb), meanErrorDb, spreadDb, lossDb: plainDb - mean(inside(meanDb)) };
}
