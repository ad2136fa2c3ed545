// What an AV receiver can take of a pipeline: a distance, a trim and a crossover for each loudspeaker.
import { CROSSOVERS_HZ } from '../../design/system/options.ts';
import { unsafe } from '../../errors.ts';
import { isHighpass, isLowpass, type Filter } from '../../filters/band.ts';
import { POSITIONS, positionOf } from '../../filters/channels.ts';
import { notice, type Notice } from '../../notice.ts';
import { clamp, mean, median, roundTo } from '../../numeric/statistics.ts';
import { SPEED_OF_SOUND_M_PER_S } from '../../signal/air.ts';
import { powerToDb } from '../../signal/decibels.ts';
import { powerOf } from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import type { Range } from '../../signal/types.ts';
import { chainsBetween, EVERY_CHANNEL, type Block, type Pipeline } from '../../system/pipeline.ts';
import { chainOf, type Chain } from '../../system/preset.ts';
import { chainResponse } from '../../system/response.ts';
import { countOf, formatDb, formatHz, listOf, oneLine } from '../../wording.ts';
import { hasSupport } from '../routed/support.ts';

/** Those of Denon and Marantz. Other makes have much the same. */
export const RECEIVER = {
  crossoversHz: CROSSOVERS_HZ,
  trimDb: { most: 12, step: 0.5 },
  distanceM: { least: 0.3, mostApart: 6 },
} as const;

export const MOST_DELAY_MS = roundTo((1000 * RECEIVER.distanceM.mostApart) / SPEED_OF_SOUND_M_PER_S, 2);

/** Where a loudspeaker's level is judged. */
export const LEVEL_HZ: Readonly<Record<'main' | 'subwoofer', Range>> = { main: [500, 2000], subwoofer: [30, 80] };
/** No crossover to a subwoofer lies above this. */
const HIGHEST_CROSSOVER_HZ = 300;

export interface ReceiverChannel {
  /** The pipeline's, by their index. A subwoofer has no input of its own. */
  readonly output: number;
  readonly input?: number;
  readonly name: string;
  readonly role: 'main' | 'subwoofer';
  /** Of a main loudspeaker, where a name tells it. */
  readonly position?: string;
  /** A larger one plays earlier. */
  readonly distanceM: number;
  /** What that comes to, against the one that plays first. */
  readonly delayMs: number;
  readonly trimDb: number;
  /** What the trim's range leaves to the loudspeaker's own amplifier. */
  readonly restDb: number;
  readonly inverted: boolean;
  /** Null for the full range, and for a subwoofer. */
  readonly crossoverHz: number | null;
}

export interface ReceiverSettings {
  readonly channels: readonly ReceiverChannel[];
  /** The largest of a trim. */
  readonly roundingErrorDb: number;
  /** In words, the filters that no setting stands for. Empty if there are none. */
  readonly filtersLeftOut: string;
  readonly notices: readonly Notice[];
}

/** A design holds only differences. These are the main loudspeakers' means that they are laid around. */
export interface Anchor {
  readonly distanceM: number;
  readonly trimDb: number;
}

interface Path extends Pick<ReceiverChannel, 'output' | 'input' | 'name' | 'role' | 'position'> {
  readonly blocks: readonly Block[];
  readonly chain: Chain;
}

const isBassLowpass = (one: Filter): boolean => isLowpass(one) && one.frequencyHz <= HIGHEST_CROSSOVER_HZ;
const isSubwooferName = (name: string): boolean => positionOf(name) === 'LFE' || /^SW\d$/.test(name);
const numberIn = (name: string = ''): string | undefined => /^\D+(\d)$/.exec(name)?.[1];

const FOR_THIS_DEVICE = 'A design for this device keeps to that limit.';
const OTHER_DEVICE = 'Export it for a processor, such as CamillaDSP or a miniDSP.';

/** Each output that plays, with what a main loudspeaker's input goes through on its way there. */
export function pathsOf(pipeline: Pipeline): Path[] {
  const { inputs, outputs, isRoutedElsewhere } = pipeline;
  if (outputs.length < 2 || outputs.some(({ name }) => name === EVERY_CHANNEL))
    throw unsafe(`A receiver sets loudspeakers against each other, and this design is for one. ${OTHER_DEVICE}`);
  if (hasSupport(pipeline))
    throw unsafe(
      'A receiver cannot play support filters. Design it without support, or export it for a program such as CamillaDSP.',
    );
  const found = outputs.flatMap(({ name, drives }, output) => {
    const feeds = inputs.flatMap((_, input) =>
      chainsBetween(pipeline, input, output).map((blocks) => ({ input, blocks })),
    );
    const feed = feeds.find(({ input }) => positionOf(inputs[input]!.name) !== 'LFE') ?? feeds[0];
    if (!feed) return [];
    const chain = chainOf(feed.blocks);
    const position = positionOf(isRoutedElsewhere ? name : inputs[feed.input]!.name);
    const isOnBus = pipeline.routes.some(({ from, to }) => from === 'bass' && to === output);
    const isSub = isOnBus || position === 'LFE' || isSubwooferName(name) || chain.filters.some(isBassLowpass);
    return { ...feed, output, name, drives, position, chain, isSub, isMixed: feeds.length > 1 };
  });
  const [subs, mains] = [found.filter(({ isSub }) => isSub), found.filter(({ isSub }) => !isSub)];
  const driver = mains.find(
    (one) =>
      mains.some((other) => other !== one && other.input === one.input) ||
      one.chain.filters.some((filter) => isHighpass(filter) && filter.frequencyHz > HIGHEST_CROSSOVER_HZ),
  );
  if (driver) throw unsafe(`A receiver has no crossover for the driver on output ${driver.name}. ${OTHER_DEVICE}`);
  const mixed = mains.find(({ isMixed }) => isMixed);
  if (mixed) throw unsafe(`A receiver cannot mix several inputs into output ${mixed.name}. ${OTHER_DEVICE}`);
  if (mains.length === 0) throw unsafe(`The design has no main loudspeaker for a receiver to set. ${OTHER_DEVICE}`);
  // Sockets that were chosen for another device must not renumber the subwoofers.
  const numbers = subs.flatMap(({ name, drives }) => numberIn(name) ?? numberIn(drives) ?? []);
  const areNumbered = subs.length > 1 && new Set(numbers).size === subs.length;
  return found.map(({ isSub, isMixed, input, name, drives, position, ...path }): Path => {
    if (!isSub)
      return { ...path, input, position, role: 'main', name: POSITIONS[position!]?.[0] ?? `Output ${oneLine(name)}` };
    const place = 1 + subs.findIndex(({ output }) => output === path.output);
    const number = numberIn(name) ?? (areNumbered ? numberIn(drives) : place);
    return {
      ...path,
      role: 'subwoofer',
      name: subs.length > 1 || Number(number) > 1 ? `Subwoofer ${number}` : 'Subwoofer',
    };
  });
}

/** All but the crossover, which the receiver has of its own. */
function equalizerOf({ role, chain }: Path, isCrossed: boolean): Filter[] {
  return chain.filters.filter((one) => !(role === 'main' ? isCrossed && isHighpass(one) : isBassLowpass(one)));
}

/**
 * The trim has to stand in for the bands. They cut where the room is loud, so the power that they take out is that of
 * their inverse, and a mean in dB would leave the bass too strong.
 */
function levelDbOf(path: Path, filters: readonly Filter[], sampleRateHz: number): number {
  const response = chainResponse({ ...path.chain, filters }, logGrid(LEVEL_HZ[path.role], 24), sampleRateHz);
  return -powerToDb(mean(powerOf(response).map((power) => 1 / power)));
}

/** The next step up, so that a loudspeaker never gets more bass than it was designed to. */
function crossoverOf({ name, role, chain }: Path, hasSub: boolean, notices: Notice[]): number | null {
  const designedHz = Math.max(0, ...chain.filters.filter(isHighpass).map(({ frequencyHz }) => frequencyHz));
  if (role !== 'main' || !hasSub || designedHz === 0) return null;
  const { crossoversHz } = RECEIVER;
  const hz = crossoversHz.find((step) => step >= 0.98 * designedHz) ?? crossoversHz.at(-1)!;
  if (hz !== designedHz) {
    const text = `${name} was designed to cross at ${formatHz(designedHz)}, and a receiver's next step is ${hz} Hz. Fix its crossover there and design again, so that the delays fit.`;
    notices.push(notice('crossover-moved', { loudspeaker: name, designedHz, hz }, text));
  }
  return hz;
}

function requireProtection({ name, blocks }: Path, crossoverHz: number | null): void {
  const isCovered = (one: Filter): boolean => isHighpass(one) && 0.98 * one.frequencyHz <= (crossoverHz ?? 0);
  if (blocks.some((block) => block.protective && !(block.kind === 'bands' && block.filters.every(isCovered))))
    throw unsafe(`${name} has a filter that protects it, which a receiver cannot take. ${OTHER_DEVICE}`);
}

const delayMsOf = ({ chain }: Path): number => chain.delayMs + chain.latencyMs;

/** Subwoofers beyond the distances' range move together, by half cycles of the crossover, so that they still add up there. */
function withSubsInRange(paths: readonly Path[], crossoverHz: number, notices: Notice[]): readonly Path[] {
  const delaysMs = (role: Path['role']): number[] => paths.filter((one) => one.role === role).map(delayMsOf);
  const [mains, subs] = [delaysMs('main'), delaysMs('subwoofer')];
  const lateMs = Math.max(...subs) - Math.min(...mains) - MOST_DELAY_MS;
  const earlyMs = Math.max(...mains) - Math.min(...subs) - MOST_DELAY_MS;
  // Beyond both ends no move helps.
  if (lateMs > 0 === earlyMs > 0 || Math.max(lateMs, earlyMs) < 0.1) return paths;
  const halves = Math.ceil((Math.max(lateMs, earlyMs) * crossoverHz) / 500);
  const movedMs = ((lateMs > 0 ? -500 : 500) * halves) / crossoverHz;
  const isFlipped = halves % 2 === 1;
  const text = `A receiver keeps all distances within ${RECEIVER.distanceM.mostApart} m of each other. So the bass plays ${Math.abs(movedMs).toFixed(1)} ms ${movedMs < 0 ? 'earlier' : 'later'} than designed${isFlipped ? ' and with the other polarity' : ''}, which is in phase again at ${formatHz(crossoverHz)}. ${FOR_THIS_DEVICE}`;
  notices.push(notice('subwoofers-moved', { movedMs }, text));
  return paths.map(({ chain, ...path }) => ({
    ...path,
    chain:
      path.role === 'main'
        ? chain
        : { ...chain, delayMs: chain.delayMs + movedMs, inverted: chain.inverted !== isFlipped },
  }));
}

/** The mains keep their order in time, and a subwoofer takes what is left of the range. */
function distancesM(paths: readonly Path[], anchor: Anchor, notices: Notice[]): number[] {
  const { least, mostApart } = RECEIVER.distanceM;
  const wantedM = paths.map((path) => (-delayMsOf(path) * SPEED_OF_SOUND_M_PER_S) / 1000);
  const ofMains = wantedM.filter((_, k) => paths[k]!.role === 'main');
  const [nearestM, farthestM] = [Math.min(...ofMains), Math.max(...ofMains)];
  const fromM = Math.min(nearestM, Math.max(Math.min(...wantedM), farthestM - mostApart));
  const heldM = wantedM.map((m) => clamp(m, fromM, fromM + mostApart));
  paths.forEach(({ name }, k) => {
    const lateMs = roundTo((1000 * (wantedM[k]! - heldM[k]!)) / SPEED_OF_SOUND_M_PER_S, 1);
    if (lateMs === 0) return;
    const text = `A receiver keeps all distances within ${mostApart} m of each other, so ${name} plays ${Math.abs(lateMs)} ms ${lateMs > 0 ? 'later' : 'earlier'} than designed. ${FOR_THIS_DEVICE}`;
    notices.push(notice('distance-limited', { loudspeaker: name, lateMs }, text));
  });
  const shiftM = Math.max(anchor.distanceM - mean(ofMains), least - Math.min(...heldM));
  return heldM.map((m) => roundTo(m + shiftM, 2));
}

/** @throws EvenroomError if the design needs what no receiver has, and would do harm without it. */
export function receiverSettings(pipeline: Pipeline, anchor: Anchor): ReceiverSettings {
  const paths = pathsOf(pipeline);
  const notices: Notice[] = [];
  const hasSub = paths.some(({ role }) => role === 'subwoofer');
  const crossoversHz = paths.map((path) => crossoverOf(path, hasSub, notices));
  paths.forEach((path, k) => requireProtection(path, crossoversHz[k]!));
  const equalizers = paths.map((path, k) => equalizerOf(path, crossoversHz[k] !== null));
  const levelsDb = paths.map((path, k) => {
    // A receiver raises LFE by itself, and passes on the mains' bass as it is.
    const isLfeAlone = path.role === 'subwoofer' && !pipeline.isRoutedElsewhere && !crossoversHz.some(Boolean);
    return levelDbOf(path, equalizers[k]!, pipeline.sampleRateHz) - (isLfeAlone ? 10 : 0);
  });

  const { most, step } = RECEIVER.trimDb;
  const ofMains = levelsDb.filter((_, k) => paths[k]!.role === 'main');
  const fitting = (shiftDb: number, some: readonly number[]): number =>
    Math.min(Math.max(shiftDb, -most - Math.min(...some)), most - Math.max(...some));
  // All move together into the range. Where they do not all fit, the mains come first.
  const shiftDb = fitting(fitting(anchor.trimDb - mean(ofMains), levelsDb), ofMains);
  const wantedDb = levelsDb.map((db) => db + shiftDb);
  const steppedDb = wantedDb.map((db) => step * Math.round(db / step) + 0);
  const crossed = crossoversHz.filter((hz) => hz !== null);
  const timed = crossed.length > 0 ? withSubsInRange(paths, median(crossed), notices) : paths;
  const distances = distancesM(timed, anchor, notices);
  const channels = timed.map(({ blocks, chain, ...path }, k): ReceiverChannel => {
    const trimDb = clamp(steppedDb[k]!, -most, most);
    const delayMs = roundTo((1000 * (Math.max(...distances) - distances[k]!)) / SPEED_OF_SOUND_M_PER_S, 2);
    const [distanceM, crossoverHz, restDb] = [distances[k]!, crossoversHz[k]!, steppedDb[k]! - trimDb];
    return { ...path, distanceM, delayMs, trimDb, restDb, inverted: chain.inverted, crossoverHz };
  });
  for (const { name, restDb, inverted, role } of channels) {
    const turn = `A trim ends at ±${most} dB. Turn ${name} ${restDb > 0 ? 'up' : 'down'} by another ${formatDb(Math.abs(restDb))} on its own amplifier.`;
    if (restDb !== 0) notices.push(notice('trim-limited', { loudspeaker: name, restDb }, turn));
    const how = role === 'main' ? 'swap its two wires' : 'move its phase switch to the other position';
    const invert = `A receiver may have no setting for polarity. To invert ${name}, ${how}.`;
    if (inverted) notices.push(notice('polarity-by-hand', { loudspeaker: name }, invert));
  }
  if (crossed.length > 0) {
    const text = `A receiver's crossover has slopes of its own, often 12 dB an octave on the loudspeaker. If the bass dips there, measure both together and adjust the subwoofer's distance.`;
    notices.push(notice('receiver-slopes', {}, text));
  }
  const filtersLeftOut = listOf(
    paths.flatMap(({ name, chain }, k) => {
      const parts = [equalizers[k]!.length > 0 && countOf(equalizers[k]!.length, 'band'), chain.taps && 'a FIR filter'];
      return parts.some(Boolean) ? `${parts.filter(Boolean).join(' and ')} for ${name}` : [];
    }),
  );
  const roundingErrorDb = Math.max(...steppedDb.map((db, k) => Math.abs(db - wantedDb[k]!)));
  return { channels, roundingErrorDb, filtersLeftOut, notices };
}
