// Whether a room's model agrees with its measurements, by more than a wrong room would by chance.
import { badOption, EvenroomError } from '../../errors.ts';
import { matchStandingWave, SIDES } from '../../identify/modes/dimensions.ts';
import { findModes, type Mode } from '../../identify/modes/index.ts';
import { AXES, roomModes, type Point, type RoomMode } from '../../measure/modal.ts';
import { seededRandom } from '../../numeric/random.ts';
import { indexOfMax, maxOf } from '../../numeric/statistics.ts';
import { difference } from '../../numeric/vectors.ts';
import { notice, type Notice } from '../../notice.ts';
import type { Measurement, Range } from '../../signal/types.ts';
import { formatHz } from '../../wording.ts';
import { bassCurveOf, explainedShare, fitRoom, missesDb, type BassCurve, type PlacedCurve } from './fit.ts';
import { bassGrid, modelRangeHz, type RoomModel } from './model.ts';
import { checkPlan, formatShare, movablesOf, placeName, pointOf, type RoomPlan } from './plan.ts';

/** One loudspeaker at one seat, by their indexes in the plan. */
export interface RoomTake {
  readonly source: number;
  readonly seat: number;
  readonly measurement: Pick<Measurement, 'response' | 'sweptHz'>;
}

export interface ComparedTake extends Omit<RoomTake, 'measurement'> {
  readonly explained: number;
  readonly frequencyHz: readonly number[];
  readonly measuredDb: readonly number[];
  /** With the loudspeaker's own smooth response, as the measurement suggests it. */
  readonly modelDb: readonly number[];
}

export interface RoomCheck {
  readonly verdict: 'agrees' | 'wrong-side' | 'poor-fit' | 'wrong-place' | 'chance';
  readonly reason: string;
  /** The best fit, which says something of the room only where it agrees. */
  readonly model: RoomModel;
  /** The share of the measured peaks and dips, by their variance in dB, that the model accounts for. */
  readonly explained: number;
  /** The most that any wrong room reached, fitted in the same way. */
  readonly chance: number;
  readonly takes: readonly ComparedTake[];
  /** Found in the decay of one impulse response, each with the model's nearest mode. */
  readonly measuredModes: readonly (Pick<Mode, 'frequencyHz' | 'decaySeconds'> & { model: RoomMode | null })[];
  readonly notices: readonly Notice[];
}

const WRONG_ROOMS = 20;
const LEAST_EXPLAINED = { overall: 0.8, ofOnePlace: 0.6 };
/** The model may leave this share of what the luckiest wrong room leaves unexplained. */
const OF_CHANCE = 0.5;
/** Each side is also sought this much shorter and longer. It is wrong if that explains `margin` more. */
const OTHER_SIDE = { stretches: [0.85, 1.16], margin: 0.04 };
/** The others only test the fit. */
const MOST_FITTED = 6;

type Usable = RoomTake & { readonly curve: BassCurve };

/** The widest curves, spread over the loudspeakers and the seats. */
function spreadChoice(takes: readonly Usable[]): number[] {
  const chosen: number[] = [];
  while (chosen.length < Math.min(MOST_FITTED, takes.length)) {
    const merits = takes.map(({ source, seat, curve }, index) => {
      const alike = chosen.filter((k) => takes[k]!.source === source || takes[k]!.seat === seat);
      return chosen.includes(index) ? -1 : curve.levelDb.length / (1 + alike.length);
    });
    chosen.push(indexOfMax(merits));
  }
  return chosen;
}

function resized(plan: RoomPlan, stretch: Point): RoomPlan {
  const scaled = (point: Point): Point => pointOf((axis) => point[axis] * stretch[axis]);
  const moved = <Place extends { position: Point }>(place: Place): Place => ({
    ...place,
    position: scaled(place.position),
  });
  return { sizeM: scaled(plan.sizeM), sources: plan.sources.map(moved), seats: plan.seats.map(moved) };
}

/** By turns: every side off by 15 to 35 %, and the right size with everything somewhere else. */
function wrongRooms(plan: RoomPlan): RoomPlan[] {
  const random = seededRandom(1);
  const anywhere = <Place>(place: Place): Place => ({
    ...place,
    position: pointOf((axis) => random() * plan.sizeM[axis]),
  });
  const stretch = (): number => (1.15 + 0.2 * random()) ** (random() < 0.5 ? -1 : 1);
  return Array.from({ length: WRONG_ROOMS }, (_, k) =>
    k % 2 === 0
      ? resized(plan, pointOf(stretch))
      : { ...plan, sources: plan.sources.map(anywhere), seats: plan.seats.map(anywhere) },
  );
}

function measuredModes(takes: readonly Usable[], model: RoomModel, rangeHz: Range): RoomCheck['measuredModes'] {
  const response = takes.find(({ measurement }) => measurement.response.kind === 'impulse')?.measurement.response;
  const modes = roomModes(model, 1.1 * rangeHz[1]);
  try {
    return (response ? findModes(response, { rangeHz }) : []).map(({ frequencyHz, decaySeconds }) => {
      const orders = matchStandingWave(frequencyHz, model.sizeM)?.orders.join();
      return { frequencyHz, decaySeconds, model: modes.find((mode) => mode.orders.join() === orders) ?? null };
    });
  } catch (error) {
    // A response that is too short or too noisy to give decays still has its peaks and dips.
    if (error instanceof EvenroomError) return [];
    throw error;
  }
}

interface Evidence extends Pick<RoomCheck, 'explained' | 'chance'> {
  /** Such as "greater height", where that fits much better. */
  readonly otherSide?: string;
  /** A loudspeaker or a seat whose own measurements the model misses, while it explains the rest. */
  readonly doubted?: string;
}

const beatsChance = (explained: number, chance: number): boolean => 1 - explained <= OF_CHANCE * (1 - chance);

function judged({ explained, chance, otherSide, doubted }: Evidence): Pick<RoomCheck, 'verdict' | 'reason'> {
  const explains = `The model explains ${formatShare(explained)} of the measured peaks and dips`;
  const luck = `the best of ${WRONG_ROOMS} wrong rooms explains ${formatShare(chance)}`;
  if (otherSide) {
    return {
      verdict: 'wrong-side',
      reason: `${explains}, and a room of a much ${otherSide} explains more. Check that side, and the places along it.`,
    };
  }
  if (doubted) {
    return {
      verdict: 'wrong-place',
      reason: `${explains}, but it misses those of ${doubted}. Check where that stood, or leave its measurements out.`,
    };
  }
  if (explained < LEAST_EXPLAINED.overall) {
    return {
      verdict: 'poor-fit',
      reason:
        `${explains}, and advice needs ${formatShare(LEAST_EXPLAINED.overall)}. Check the size, and where the ` +
        'loudspeakers and the microphone stood. If those are right, the room does not act as a closed box: compare places by measuring them.',
    };
  }
  if (!beatsChance(explained, chance)) {
    return {
      verdict: 'chance',
      reason: `${explains}, but ${luck}, so that may be chance. Measure more seats or loudspeakers, best far apart.`,
    };
  }
  return { verdict: 'agrees', reason: `${explains}, and ${luck}.` };
}

/**
 * Fits the size and the damping, and tests the result. The plan has everything where it stood for the measurements.
 * @throws EvenroomError if the plan is not valid, or no measurement has an octave of bass.
 */
export function checkRoom(
  given: RoomPlan,
  all: readonly RoomTake[],
  onProgress?: (fraction: number) => void,
): RoomCheck {
  const plan = checkPlan(given);
  const rangeHz = modelRangeHz(plan.sizeM);
  const frequencyHz = bassGrid(rangeHz);
  const lacking = `an octave of sound between ${rangeHz.map(formatHz).join(' and ')}`;
  const notices: Notice[] = [];
  const takes = all.flatMap((take): Usable[] => {
    const [source, seat] = [plan.sources[take.source]?.name, plan.seats[take.seat]?.name];
    if (!source || !seat)
      throw badOption('A measurement is of a loudspeaker or a seat that the plan lacks. Add it to the plan.');
    const curve = bassCurveOf(take.measurement, frequencyHz);
    if (!curve)
      notices.push(
        notice('too-little-bass', { source, seat }, `${source} at ${seat} is left out: it lacks ${lacking}.`),
      );
    return curve ? [{ ...take, curve }] : [];
  });
  if (takes.length === 0) {
    throw badOption(
      `No measurement has ${lacking}, so the model cannot be checked. Measure a subwoofer or a large loudspeaker.`,
    );
  }

  const fitted = spreadChoice(takes);
  let done = 0;
  function tried({ sizeM, sources, seats }: RoomPlan): {
    model: RoomModel;
    placed: PlacedCurve[];
    misses: Float64Array[];
    explained: number;
  } {
    onProgress?.(done++ / (2 + WRONG_ROOMS + 3 * OTHER_SIDE.stretches.length));
    const placed = takes.map(({ curve, source, seat }) => ({
      curve,
      source: sources[source]!.position,
      seat: seats[seat]!.position,
    }));
    const model = fitRoom(
      sizeM,
      fitted.map((k) => placed[k]!),
      frequencyHz,
    );
    const misses = missesDb(model, placed, frequencyHz);
    return { model, placed, misses, explained: explainedShare(placed, misses) };
  }

  const { model, placed, misses, explained } = tried(plan);
  const explainedOf = (isAmong: (k: number) => boolean): number =>
    explainedShare(
      placed.filter((_, k) => isAmong(k)),
      misses.filter((_, k) => isAmong(k)),
    );
  const chance = maxOf(wrongRooms(plan).map((wrong) => tried(wrong).explained));
  const others = AXES.flatMap((axis) =>
    OTHER_SIDE.stretches.map((stretch) => ({
      words: `${stretch < 1 ? 'smaller' : 'greater'} ${SIDES[axis]}`,
      explained: tried({ ...plan, sizeM: pointOf((k) => plan.sizeM[k] * (k === axis ? stretch : 1)) }).explained,
    })),
  );
  const other = others[indexOfMax(others.map((one) => one.explained))]!;
  const isOtherBetter =
    other.explained >= Math.max(LEAST_EXPLAINED.overall, explained + OTHER_SIDE.margin) &&
    beatsChance(other.explained, chance);
  const worst = movablesOf(plan)
    .flatMap((place) => {
      const isOwn = (k: number): boolean => takes[k]![place.list === 'sources' ? 'source' : 'seat'] === place.index;
      const { length } = takes.filter((_, k) => isOwn(k));
      if (length === 0 || length === takes.length) return [];
      return { name: placeName(plan, place), own: explainedOf(isOwn), rest: explainedOf((k) => !isOwn(k)) };
    })
    .sort((a, b) => a.own - b.own)
    .find(({ own, rest }) => own < LEAST_EXPLAINED.ofOnePlace && rest >= LEAST_EXPLAINED.overall);

  return {
    ...judged({ explained, chance, doubted: worst?.name, otherSide: isOtherBetter ? other.words : undefined }),
    model,
    explained,
    chance,
    takes: takes.map(({ source, seat, curve: { first, levelDb } }, k) => ({
      source,
      seat,
      explained: explainedOf((index) => index === k),
      frequencyHz: [...frequencyHz.subarray(first, first + levelDb.length)],
      measuredDb: [...levelDb],
      modelDb: [...difference(levelDb, misses[k]!)],
    })),
    measuredModes: measuredModes(
      fitted.map((k) => takes[k]!),
      model,
      rangeHz,
    ),
    notices,
  };
}
