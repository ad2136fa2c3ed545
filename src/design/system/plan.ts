// The model of the bass for a system: what each input aims at, and what may be set for each output.
import type { Filter } from '../../filters/band.ts';
import { bandsLevelDb } from '../../filters/biquad.ts';
import { bandsPeakDb } from '../../filters/peak-gain.ts';
import { notice, type Notice } from '../../notice.ts';
import { clamp, median, roundTo, sumOf } from '../../numeric/statistics.ts';
import { gainToDb } from '../../signal/decibels.ts';
import { logGrid, overlapOf, readOff } from '../../signal/grid.ts';
import type { Range } from '../../signal/types.ts';
import { chainResponse } from '../../system/response.ts';
import { formatHz, listOf } from '../../wording.ts';
import { correctionFor } from '../correction.ts';
import type { JudgedDip } from '../dip-evidence.ts';
import { judgeDips } from '../dips.ts';
import { crossoverFilters } from '../crossover/slopes.ts';
import { mostBoostDb } from '../eq/parametric/device-limits.ts';
import { BASS_DIPS_HZ, DEFAULT_MAX_BOOST_DB } from '../guards.ts';
import { highpassDb, type Protection } from '../highpass.ts';
import { bandLimits, type DesignSpec } from '../spec.ts';
import { gridOf } from '../subs/cost.ts';
import type { Target } from '../target.ts';
import {
  lfeLowpassHz,
  USUAL_CROSSOVER_HZ,
  type Feed,
  type Freedom,
  type Input,
  type Model,
  type Tuning,
} from './model.ts';
import { LFE_GAIN_DB } from './options.ts';
import { meanLevelDb, type Heard, type Speaker } from './sources.ts';
import { HANDOVER_HZ, isWide, sharedShape } from './treble.ts';
import { earsOf, POINTS_PER_OCTAVE } from './ears.ts';
import {
  alignedDelaysMs,
  CROSSOVER_MARGIN,
  crossoverGroups,
  delayNotices,
  heldBandsOf,
  limitOf,
  mainGainsDb,
  membersOf,
  midrangeDb,
  protect,
  type Member,
  type SystemOptions,
} from './members.ts';

export interface Plan {
  readonly options: SystemOptions;
  /** By owner. The bus, which comes last among the owners, is none of them. */
  readonly members: readonly Member[];
  readonly target: Target;
  /** The target, with its midrange at 0 dB. */
  readonly shapeAt: (frequencyHz: Float64Array) => Float64Array;
  readonly model: Model;
  readonly start: Tuning;
  /** By input and ear, the main loudspeaker's visit. */
  readonly visits: readonly (readonly (Heard | undefined)[])[];
  /** By input, the level of its midrange over all seats. */
  readonly referencesDb: readonly number[];
  readonly busProtection: Protection;
  /** By main loudspeaker, the deep dips in the part of the bass that it plays alone. */
  readonly dips: readonly (readonly JudgedDip[])[];
  readonly notices: readonly Notice[];
}

const LOWEST_HZ = 20;
const BESIDE_HZ = [5, 10, 13, 16, 18, 330, 400, 500, 700, 1000];
/** How far a subwoofer may be from arriving with the mains, and from an equal share of the bass. */
const SUB_REACH = { delayMs: 16, gainDb: [-12, 9] } as const;
/** Of a subwoofer's bands, where the device leaves it a choice between its own and shared ones. */
const OWN_SHARE = 0.7;
/** With fewer seats than this more of what they show is chance, and a band's gain costs more. */
const AMPLE_SEATS = 9;
/** In dB² for each dB of a band, on a system of one input. */
const GAIN_COST = { guarded: 0.001, open: 0.0001 };
/** From here up the treble's bands help, and hearing resolves less. */
const UPPER_BASS = { fromHz: 200, importance: 0.4 };

const at = (value: number): Range => [value, value];

export function planSystem(
  speakers: readonly Speaker[],
  options: SystemOptions,
  onProgress: (done: number) => void,
): Plan {
  const { settings, mostDelayMs, hasOneLowpass } = options;
  const { sampleRateHz, guards, device } = settings;
  const { members, groups: pairs, target, notices } = membersOf(speakers, options, onProgress);
  const mains = members.filter(({ role }) => role === 'main');
  const subs = members.slice(mains.length);
  const groups = crossoverGroups(pairs, members, options);
  const crossoversHz = mains.map((_, k) => {
    const choices = groups.find((group) => group.mains.includes(k))!.crossoversHz;
    return choices.find((hz) => hz! >= USUAL_CROSSOVER_HZ) ?? choices.at(-1) ?? null;
  });
  const [gainsDb, delaysMs] = [mainGainsDb(mains, sampleRateHz), alignedDelaysMs(members, options)];
  // A high-pass that is set by hand for main loudspeakers must not take the bass from the subwoofers.
  const guarded = typeof settings.highpass === 'object' ? mains.filter((one) => one.protection.filters.length > 0) : [];
  const busProtection = protect(guarded.length > 0 ? [] : subs, settings);
  if (guarded.length > 0 && subs.length > 0) {
    const names = listOf(guarded.map(({ name }) => name));
    const text = `The protective high-pass is on ${names}, for the full range, and not on the subwoofers. If they need one, set it in a subwoofer step before this one.`;
    notices.push(notice('highpass-on-mains', { speakers: names }, text));
  }

  const insideHz = logGrid([LOWEST_HZ, HANDOVER_HZ.high], POINTS_PER_OCTAVE);
  const frequencyHz = Float64Array.of(...insideHz, ...BESIDE_HZ);
  const onGrid = ({ average }: Member, levelDb: Float64Array, atHz: Float64Array): Float64Array =>
    readOff({ frequencyHz: average.frequencyHz, levelDb }, atHz);
  const shapeAt = sharedShape(target, members[0]!.average);
  const shapeDb = shapeAt(insideHz);
  const referencesDb = mains.map((one, k) => {
    const total = sumOf(one.visits.map(({ weight }) => weight));
    const levelsDb = one.visits.map((visit) => visit.weight * midrangeDb(visit, heldBandsOf(one), sampleRateHz));
    return sumOf(levelsDb) / total + gainsDb[k]!;
  });
  const referenceDb = median(referencesDb);

  const isCrossed = crossoversHz.map((hz) => hz !== null && subs.length > 0);
  const heard = earsOf(members, delaysMs, isCrossed, insideHz, options);
  const subsFromHz = Math.min(...subs.map(({ playsHz }) => playsHz[0]));
  const roughInputs = heard.slice(0, options.hasLfe && subs.length > 0 ? undefined : -1).map(({ ears }, k): Input => {
    const [main, crossoverHz] = [mains[k], crossoversHz[k]];
    const fromHz = !main || isCrossed[k] ? subsFromHz : Math.max(main.playsHz[0], crossoverHz ?? 0);
    const lowpassHz = lfeLowpassHz(
      options,
      crossoversHz.map((hz) => ({ crossoverHz: hz })),
    );
    const toHz = main ? Infinity : hasOneLowpass ? 0.75 * lowpassHz : lowpassHz;
    const passes = main
      ? crossoverHz && !isCrossed[k]
        ? crossoverFilters('highpass', 'lr24', crossoverHz)
        : []
      : crossoverFilters('lowpass', 'lr24', lowpassHz);
    const passDb = bandsLevelDb(passes, insideHz, sampleRateHz);
    const protectedDb = highpassDb(main && !isCrossed[k] ? main.protection : busProtection, insideHz, sampleRateHz);
    const levelDb = main ? referencesDb[k]! : referenceDb + LFE_GAIN_DB;
    return {
      main: main && k,
      ears,
      targetDb: shapeDb.map((db, i) => db + levelDb + passDb[i]! + protectedDb[i]!),
      importance: insideHz.map((hz) =>
        hz < fromHz || hz > toHz ? 0 : hz > UPPER_BASS.fromHz ? UPPER_BASS.importance : 1,
      ),
    };
  });
  const total = Math.max(1, sumOf(roughInputs.map(({ importance }) => sumOf(importance))));
  const inputs = roughInputs.map((input) => ({ ...input, importance: input.importance.map((one) => one / total) }));

  const scarcity = Math.max(1, AMPLE_SEATS / inputs[0]!.ears.length);
  // More gain with more cuts is a boost in all but name, so few seats allow less of it.
  const reachDb: Range = [SUB_REACH.gainDb[0], Math.round(SUB_REACH.gainDb[1] / Math.sqrt(scarcity))];
  const maxBoostDb = Math.min(
    settings.maxBoostDb ?? (guards ? DEFAULT_MAX_BOOST_DB : Infinity),
    device ? mostBoostDb(device) : Infinity,
  );
  /** An octave above its crossover, the subwoofers have fallen silent. */
  const aloneFromHz = (owner: number): number =>
    members[owner]!.role !== 'main' ? Infinity : isCrossed[owner] ? 2 * crossoversHz[owner]! : 0;
  const dips = mains.map((one, k) =>
    (guards ? judgeDips(one.average, maxBoostDb, limitOf(one)[0]) : []).filter(
      ({ frequencyHz: hz }) => hz >= Math.max(aloneFromHz(k), one.playsHz[0]) && hz <= BASS_DIPS_HZ,
    ),
  );
  /** @param gainDb Its gain, by which its level is held against the target. */
  function bandFreedom(
    one: Member,
    gainDb: number,
    held: readonly Filter[],
    mostBands: number,
    playsHz: Range,
  ): Omit<Freedom, 'gainDb' | 'delayMs' | 'mayInvert' | 'mostGainDb' | 'bakedMs'> {
    const { average } = one;
    const rangeHz = overlapOf([playsHz, [LOWEST_HZ, HANDOVER_HZ.high], settings.rangeHz ?? playsHz]);
    // Where others play too, a dip in one alone is no cancellation that is heard, so no target is held against it.
    const aloneHz = aloneFromHz(members.indexOf(one));
    const targetDb = shapeAt(average.frequencyHz).map(
      (db, i) => db + (average.frequencyHz[i]! >= aloneHz ? referenceDb - gainDb : -300),
    );
    const spec: DesignSpec = { rangeHz, target, targetDb, maxBoostDb };
    const limits = bandLimits(settings, spec);
    const heldDb = bandsLevelDb(held, frequencyHz, sampleRateHz);
    const ceilingDb = onGrid(
      one,
      correctionFor(average, spec, guards, limitOf(one)[0]).ceilingDb.map((db) => Math.min(db, 100)),
      frequencyHz,
    );
    return {
      limits,
      mostBands: isWide(overlapOf([rangeHz, limits.frequencyHz])) ? Math.max(0, mostBands) : 0,
      ceilingDb: ceilingDb.map((db, i) => Math.max(0, db - Math.max(0, heldDb[i]!))),
      held: chainResponse({ filters: held }, frequencyHz, sampleRateHz),
    };
  }
  const mainFreedoms = mains.map((one, k): Freedom => {
    const held = [...heldBandsOf(one), ...one.protection.filters];
    return {
      ...bandFreedom(one, gainsDb[k]!, held, settings.bands - held.length, [one.playsHz[0], Infinity]),
      ...{
        gainDb: at(gainsDb[k]!),
        delayMs: at(delaysMs[k]!),
        bakedMs: delaysMs[k]!,
        mayInvert: false,
        mostGainDb: Infinity,
      },
    };
  });

  // Subwoofers add up a little less than in phase.
  const evenDb = subs.map(({ average: { frequencyHz, meanDb } }) => {
    const aimDb = referenceDb + meanLevelDb({ frequencyHz: insideHz, levelDb: shapeDb }, [30, 80]);
    return roundTo(aimDb - meanLevelDb({ frequencyHz, levelDb: meanDb }, [30, 80]) - 0.75 * gainToDb(subs.length), 1);
  });
  // What is fixed on a subwoofer moves the mains, by way of the bus, unless those are fixed as well.
  const leadOf = (key: 'gainDb' | 'delayMs'): number =>
    mains.some(({ fixed }) => fixed[key] !== undefined) ? -1 : subs.findIndex(({ fixed }) => fixed[key] !== undefined);
  const [gainLead, delayLead] = [leadOf('gainDb'), leadOf('delayMs')];
  const mainDelaysMs = delaysMs.slice(0, mains.length);
  const [firstMs, lastMs] = [Math.min(...mainDelaysMs), Math.max(...mainDelaysMs)];
  const isAnchored = members.some(({ fixed }) => fixed.delayMs !== undefined);
  const earliestMs = isAnchored
    ? 0
    : Math.max(lastMs - mostDelayMs, Math.min(firstMs, ...delaysMs) - SUB_REACH.delayMs);
  const allowedMs: Range = [earliestMs, earliestMs + mostDelayMs];
  const around = (centre: number, [below, above]: Range, allowed: Range): Range => [
    clamp(centre + below, ...allowed),
    clamp(centre + above, ...allowed),
  ];
  const reachMs: Range = [-SUB_REACH.delayMs, SUB_REACH.delayMs];
  const busDb = gainLead < 0 ? 0 : roundTo(evenDb[gainLead]! - subs[gainLead]!.fixed.gainDb!, 1);
  const busAimMs = delayLead < 0 ? 0 : delaysMs[mains.length + delayLead]! - subs[delayLead]!.fixed.delayMs!;
  const busDelayMs =
    delayLead < 0
      ? at(0)
      : around(busAimMs, subs[delayLead]!.isTimed ? reachMs : at(0), [lastMs - mostDelayMs, firstMs]);
  const busMs = clamp(busAimMs, ...busDelayMs);

  const busHeld = [...options.sharedBands, ...busProtection.filters];
  const subsRoom = options.roomForBands - busHeld.length;
  // One seat cannot tell what would even out the others.
  const mostBySeats = subs.filter(({ isTimed }) => isTimed).length > 1 ? heard.at(-1)!.ears.length - 1 : 0;
  const ownBands = Math.min(mostBySeats, Math.floor(OWN_SHARE * Math.min(subsRoom, settings.bands)));
  const subFreedoms = subs.map((one, k): Freedom => {
    const { fixed, isTimed, playsHz } = one;
    const bakedMs = delaysMs[mains.length + k]! - busMs;
    const held = fixed.bands ?? [];
    const isJoined = subs.length === 1 || isTimed;
    return {
      ...bandFreedom(one, evenDb[k]!, held, isTimed ? ownBands - held.length : 0, [playsHz[0], 1.5 * playsHz[1]]),
      gainDb:
        fixed.gainDb === undefined
          ? around(evenDb[k]! - busDb, isJoined ? reachDb : [-3, 3], [-60, 40])
          : at(fixed.gainDb),
      delayMs: fixed.delayMs === undefined ? around(bakedMs, isTimed ? reachMs : at(0), allowedMs) : at(fixed.delayMs),
      mayInvert: options.mayInvert && isTimed && fixed.inverted === undefined,
      mostGainDb: one.headroom && fixed.gainDb === undefined ? evenDb[k]! - busDb : Infinity,
      bakedMs,
    };
  });
  const mostOwn = Math.max(ownBands, ...subs.map(({ fixed }) => fixed.bands?.length ?? 0));
  const busHz: Range =
    subs.length > 0 ? [subsFromHz, 1.5 * Math.max(...subs.map(({ playsHz }) => playsHz[1]))] : [20, 200];
  const bus: Freedom = {
    ...bandFreedom(
      subs[0] ?? mains[0]!,
      evenDb[0] ?? 0,
      busHeld,
      subs.length > 0 ? Math.min(subsRoom - mostOwn, settings.bands - busHeld.length) : 0,
      busHz,
    ),
    gainDb: gainLead < 0 ? at(0) : around(busDb, reachDb, [-60, 60]),
    ...{ delayMs: busDelayMs, bakedMs: busMs, mayInvert: false, mostGainDb: Infinity },
  };

  const freedoms = [...mainFreedoms, ...subFreedoms, bus];
  const start = freedoms.map((freedom, owner): Feed => {
    const one = members[owner];
    return {
      gainDb: clamp(one ? (evenDb[owner - mains.length] ?? 0) - busDb : busDb, ...freedom.gainDb),
      delayMs: clamp(freedom.bakedMs, ...freedom.delayMs),
      inverted: one?.fixed.inverted ?? (options.mayInvert && !!one?.isOpposed),
      crossoverHz: crossoversHz[owner] ?? null,
      bands: [],
    };
  });
  const model: Model = {
    ...gridOf(frequencyHz, sampleRateHz),
    frequencyHz,
    inside: insideHz.length,
    mains: mains.length,
    subs: subs.map((_, k) => mains.length + k),
    ...{ freedoms, inputs, driving: inputs, groups, hasOneLowpass },
    floorDb: Math.max(0, ...mains.map((one, k) => gainsDb[k]! + bandsPeakDb(heldBandsOf(one), sampleRateHz))),
    gainCost: (guards ? GAIN_COST.guarded * scarcity ** 1.5 : GAIN_COST.open) / inputs.length,
    passes: new Map(),
  };
  const weak = mains.flatMap(({ name, playsHz }, k) => {
    const hz = crossoversHz[k];
    if (subs.length === 0 || (hz ?? 40) >= playsHz[0] / CROSSOVER_MARGIN) return [];
    const text = `${name} plays down to only ${formatHz(playsHz[0])}, and ${hz ? `is crossed at ${formatHz(hz)}` : 'gets the full range'}. Deep bass is lost there, and may strain it. Give it a higher crossover.`;
    return notice('crossover-too-low', { speaker: name, lowHz: playsHz[0] }, text);
  });
  return {
    dips,
    ...{ options, members, target, shapeAt, model, start, busProtection },
    visits: heard.map(({ visits }) => visits),
    referencesDb: [...referencesDb, referenceDb],
    notices: [...notices, ...delayNotices(mains, delaysMs, options), ...weak],
  };
}
