// What an EQ is fitted to where the loudspeaker's CTA-2034 set is known: the room in the bass, the loudspeaker above.
import { filteredSpin, spinCurves, type Spin } from '../analyze/spin/curves.ts';
import { preferenceScore, type PreferenceScore } from '../analyze/spin/score.ts';
import { badOption } from '../errors.ts';
import { notice, type Notice } from '../notice.ts';
import { rampLog } from '../numeric/interpolate.ts';
import { clamp, mean, median, rms } from '../numeric/statistics.ts';
import { logGrid, overlapOf, readOff, spanOf, within } from '../signal/grid.ts';
import { movingMean } from '../signal/log-filters.ts';
import { powerMeanDb } from '../signal/response.ts';
import type { Curve, Range } from '../signal/types.ts';
import { formatHz } from '../wording.ts';
import { averageLevels, POINTS_PER_OCTAVE, powerSmoothedDb, type Position, type SpatialAverage } from './average.ts';
import { dipTraceOf, traceHz } from './dip-trace.ts';
import type { EqSettings } from './options.ts';
import { requireLoudspeakerTarget } from './questions.ts';
import { resolveShape, targetLevelDb, type TargetSettings } from './target.ts';

const TREND = { octaves: 2, pointsPerOctave: 6, passes: 4, outlierDb: 0.5 };

/** A line through the two octaves to each side of every point, in which what lies far off counts little. */
function trendOf(curve: Curve): Pick<Curve, 'frequencyHz' | 'levelDb'> {
  const frequencyHz = logGrid(spanOf(curve), TREND.pointsPerOctave);
  const givenDb = readOff(curve, frequencyHz);
  const radius = TREND.octaves * TREND.pointsPerOctave;
  let levelDb = givenDb;
  for (let pass = 0; pass < TREND.passes; pass++) {
    const trust = levelDb.map((db, i) => 1 / (1 + ((givenDb[i]! - db) / TREND.outlierDb) ** 2));
    levelDb = givenDb.map((own, i) => {
      let [w, x, y, xx, xy] = [0, 0, 0, 0, 0];
      for (let k = Math.max(0, i - radius); k <= Math.min(givenDb.length - 1, i + radius); k++) {
        const weight = trust[k]! * (1 - ((k - i) / (radius + 1)) ** 2);
        w += weight;
        x += weight * (k - i);
        y += weight * givenDb[k]!;
        xx += weight * (k - i) ** 2;
        xy += weight * (k - i) * givenDb[k]!;
      }
      return givenDb.length > 1 ? (xx * y - x * xy) / (w * xx - x * x) : own;
    });
  }
  return { frequencyHz, levelDb };
}

/**
 * How far all directions together lie from a flat loudspeaker, on the design's grid. The direct sound should be flat,
 * and the reflected sound should follow it at a distance that changes smoothly. Where both miss that to the same side,
 * the smaller miss is shared. The rest is directivity: a filter would take from one what it gives to the other.
 */
export function sharedDeviationDb(spin: Spin, frequencyHz: Float64Array): Float64Array {
  const { listeningWindow: direct, earlyReflections, soundPower } = spinCurves(spin);
  const reflected = { ...direct, levelDb: powerMeanDb([earlyReflections.levelDb, soundPower.levelDb]) };
  const index = { ...direct, levelDb: direct.levelDb.map((db, i) => db - reflected.levelDb[i]!) };
  const flatDb = median(readOff(direct, logGrid([300, 10_000], 12)));
  const missOf = (curve: Curve): Float64Array =>
    powerSmoothedDb(readOff(curve, frequencyHz), 1 / 12).map((db) => db - flatDb);
  const [usualDb, reflectedDb] = [readOff(trendOf(index), frequencyHz), missOf(reflected)];
  return missOf(direct).map((db, i) => clamp(reflectedDb[i]! + usualDb[i]!, Math.min(0, db), Math.max(0, db)));
}

/** Transitions of domestic rooms and studios lie within these. */
const USUAL_TRANSITION_HZ: Range = [200, 600];
const ROOM_RIPPLE_DB = 2;

/** In thirds of an octave, without what is broader than two octaves. */
function rippleOf(levelDb: Float64Array): Float64Array {
  const thirdDb = powerSmoothedDb(levelDb, 1 / 3);
  const broadDb = movingMean(thirdDb, POINTS_PER_OCTAVE);
  return thirdDb.map((db, i) => db - broadDb[i]!);
}

/** Where the seats begin to follow the estimated in-room response: the room's own ripple has fallen to 2 dB rms. */
function estimatedTransitionHz(averages: readonly SpatialAverage[], expectedDb: readonly Float64Array[]): number {
  const { frequencyHz } = averages[0]!;
  const ripplesDb = averages.flatMap(({ positionsDb }, k) =>
    positionsDb.map((levelDb) => rippleOf(levelDb.map((db, i) => db - expectedDb[k]![i]!))),
  );
  const squares = frequencyHz.map((_, i) => mean(ripplesDb.map((db) => db[i]! ** 2)));
  const last = movingMean(squares, POINTS_PER_OCTAVE / 2).findLastIndex(
    (square, i) => frequencyHz[i]! < Math.SQRT2 * USUAL_TRANSITION_HZ[1] && square > ROOM_RIPPLE_DB ** 2,
  );
  return 10 * Math.round(clamp(frequencyHz[last] ?? 0, ...USUAL_TRANSITION_HZ) / 10);
}

const COMPARED_HZ: Range = [1000, 10_000];
/** Ripple that the set has and the room lacks, in dB rms. Less is within what a microphone and a seat make. */
const UNLIKE_DB = 0.7;

/** Above 1 kHz a room shows its loudspeaker, so the set must explain the ripple there, and not add to it. */
function isUnlike({ frequencyHz, meanDb }: SpatialAverage, expectedDb: Float64Array): boolean {
  const size = (levelDb: Float64Array): number => rms(within(frequencyHz, rippleOf(levelDb), COMPARED_HZ));
  return size(meanDb.map((db, i) => db - expectedDb[i]!)) ** 2 - size(meanDb) ** 2 > UNLIKE_DB ** 2;
}

const UNLIKE = notice(
  'spin-unlike-room',
  {},
  'Above 1 kHz the room does not show the peaks and dips of the CTA-2034 set. Check that it is of this loudspeaker, and that no EQ was on while measuring.',
);

/** What the set has made of a design's measurements. */
export interface Anechoic {
  /** By channel. */
  readonly spins: readonly Spin[];
  /** By channel: what is fitted. Above the transition it is the shared deviation, on the slope that the room gives. */
  readonly averages: readonly SpatialAverage[];
  /** The room's own slope and bass, without what the loudspeaker adds to them. */
  readonly natural: Pick<TargetSettings, 'tiltDbPerOctave' | 'bassDb'>;
  /** Left out where the set is all there is. */
  readonly room?: {
    readonly transitionHz: number;
    readonly estimatedHz: number;
    readonly averages: readonly SpatialAverage[];
  };
  readonly notices: readonly Notice[];
}

function alone(averages: readonly SpatialAverage[], spins: readonly Spin[]): Anechoic {
  const own = averages.map(({ frequencyHz, referenceDb }, k) => {
    const levelDb = sharedDeviationDb(spins[k]!, frequencyHz).map((db) => db + referenceDb);
    return averageLevels(frequencyHz, [levelDb], [1]);
  });
  return { spins, averages: own, natural: { tiltDbPerOctave: 0, bassDb: 0 }, notices: [] };
}

/** The loudspeaker's share of what is fitted, which rises over the octave around the transition. */
const shareAt = (hz: number, transitionHz: number): number =>
  rampLog(hz, transitionHz / Math.SQRT2, transitionHz * Math.SQRT2);

/** Dips are judged from each position's own trace. Above the transition the room's must have no say. */
function withOwnTreble(
  position: Position,
  own: Pick<Curve, 'frequencyHz' | 'levelDb'>,
  transitionHz: number,
): Position {
  const [frequencyHz, trace] = [traceHz(), position.trace ?? dipTraceOf(position.response)];
  const apartDb = readOff(own, frequencyHz).map((db, i) => db - trace.levelDb[i]!);
  const offsetDb = median(within(frequencyHz, apartDb, [transitionHz, 3 * transitionHz]));
  const levelDb = trace.levelDb.map((db, i) => db + shareAt(frequencyHz[i]!, transitionHz) * (apartDb[i]! - offsetDb));
  return { ...position, trace: { ...trace, levelDb } };
}

function inRoom(averages: readonly SpatialAverage[], spins: readonly Spin[], givenHz: number | undefined): Anechoic {
  const { frequencyHz } = averages[0]!;
  const expectedDb = spins.map((spin) => readOff(spinCurves(spin).inRoom, frequencyHz));
  const lowestHz = Math.ceil(Math.max(...spins.map((spin) => spin.frequencyHz[0]!)) * Math.SQRT2);
  const estimatedHz = Math.max(lowestHz, estimatedTransitionHz(averages, expectedDb));
  const transitionHz = givenHz ?? estimatedHz;
  if (transitionHz < lowestHz) {
    throw badOption(
      `The CTA-2034 set does not reach far enough below a transition at ${formatHz(transitionHz)}. Raise that to ${formatHz(lowestHz)} or more.`,
    );
  }
  const playedHz = overlapOf([
    ...averages.map(({ passbandHz }) => passbandHz),
    ...spins.map((spin): Range => [0, spin.frequencyHz.at(-1)!]),
  ]);
  if (playedHz[0] > 2 * transitionHz || playedHz[1] < 3 * transitionHz) {
    throw badOption(
      `The measurements and the CTA-2034 set do not both play above the transition at ${formatHz(transitionHz)}. Measure the whole loudspeaker, or design without the set.`,
    );
  }

  // The room as it would measure with the shared deviation gone.
  const deviationsDb = spins.map((spin) => sharedDeviationDb(spin, frequencyHz));
  const shares = frequencyHz.map((hz) => shareAt(hz, transitionHz));
  const restsDb = averages.map(({ meanDb }, k) => meanDb.map((db, i) => db - shares[i]! * deviationsDb[k]![i]!));
  const rest = averageLevels(
    frequencyHz,
    restsDb,
    restsDb.map(() => 1),
    averages[0]!.noise,
  );
  const shape = resolveShape({}, rest);
  const shapeDb = targetLevelDb(shape, rest);
  const levelsOver = (rangeHz: Range): number[] =>
    restsDb.map((restDb) =>
      mean(
        within(
          frequencyHz,
          restDb.map((db, i) => db - shapeDb[i]!),
          rangeHz,
        ),
      ),
    );
  // Each channel keeps its level in the midrange, and together they meet the room just above the transition.
  const midrangeDb = levelsOver([transitionHz, Math.min(playedHz[1], Math.max(5000, 3 * transitionHz))]);
  const meetingDb = mean(levelsOver([transitionHz, 3 * transitionHz])) - mean(midrangeDb);

  const spliced = averages.map((average, k): SpatialAverage => {
    const ownDb = deviationsDb[k]!.map((db, i) => db + shapeDb[i]! + midrangeDb[k]! + meetingDb);
    const splice = (levelDb: Float64Array): Float64Array => levelDb.map((db, i) => db + shares[i]! * (ownDb[i]! - db));
    const meanDb = splice(average.meanDb);
    const positions = average.positions?.map((one) =>
      withOwnTreble(one, { frequencyHz, levelDb: ownDb }, transitionHz),
    );
    return {
      ...average,
      positions,
      positionsDb: average.positionsDb.map(splice),
      meanDb,
      broadDb: powerSmoothedDb(meanDb, 1),
    };
  });
  return {
    spins,
    averages: spliced,
    natural: { tiltDbPerOctave: shape.tiltDbPerOctave, bassDb: shape.bassDb },
    room: { transitionHz, estimatedHz, averages },
    notices: averages.some((average, k) => isUnlike(average, expectedDb[k]!)) ? [UNLIKE] : [],
  };
}

/** The target plays no part, so while that is dragged the last result holds. */
const last = new WeakMap<readonly SpatialAverage[], { key: string; anechoic: Anechoic }>();

/** Undefined without a set. */
export function anechoicFor(
  averages: readonly SpatialAverage[],
  { anechoic, transitionHz, target }: EqSettings,
): Anechoic | undefined {
  if (!anechoic) return undefined;
  requireLoudspeakerTarget(target);
  const key = JSON.stringify([anechoic, transitionHz]);
  if (last.get(averages)?.key !== key) {
    const spins = averages.map((_, k) => anechoic.spins[k] ?? anechoic.spins[0]!);
    last.set(averages, {
      key,
      anechoic: anechoic.isAlone ? alone(averages, spins) : inRoom(averages, spins, transitionHz),
    });
  }
  return last.get(averages)!.anechoic;
}

/** An automatic slope would follow the loudspeaker's own, which is among what is to be corrected. */
export function withNaturalTarget(settings: EqSettings, anechoic: Anechoic | undefined): EqSettings {
  const { target } = settings;
  if (!anechoic || (target.shape ?? 'room') !== 'room') return settings;
  const { tiltDbPerOctave = anechoic.natural.tiltDbPerOctave, bassDb = anechoic.natural.bassDb } = target;
  return { ...settings, target: { ...target, tiltDbPerOctave, bassDb } };
}

export type ScoreChange = Readonly<Record<'before' | 'after', PreferenceScore>>;

/**
 * The loudspeaker's score without and with a channel's filter. What the filter does below the transition is for the
 * room, which the score knows nothing of, so there the loudspeaker counts as it is.
 */
export function scoreChange(
  { spins, room }: Anechoic,
  channel: number,
  filterDb: (frequencyHz: Float64Array) => Float64Array,
): ScoreChange | null {
  const spin = spins[channel]!;
  const heardDb = (frequencyHz: Float64Array): Float64Array => {
    if (!room) return filterDb(frequencyHz);
    const { transitionHz } = room;
    const levelDb = median(filterDb(logGrid([transitionHz, 10_000], 12)));
    return filterDb(frequencyHz).map(
      (db, i) => (db - levelDb) * rampLog(frequencyHz[i]!, transitionHz, transitionHz * Math.SQRT2),
    );
  };
  const [before, after] = [preferenceScore(spin), preferenceScore(filteredSpin(spin, heardDb))];
  return before && after && { before, after };
}

/** What a design with a set reports of it. */
export interface AnechoicOutcome {
  /** Left out where there is no room. */
  readonly transitionHz?: number;
  /** By channel. Null where the set is too short for a score. */
  readonly scores: readonly (ScoreChange | null)[];
}

export function anechoicOutcome(
  anechoic: Anechoic | undefined,
  filterDb: (channel: number, frequencyHz: Float64Array) => Float64Array,
): { anechoic?: AnechoicOutcome } {
  if (!anechoic) return {};
  const scores = anechoic.spins.map((_, k) => scoreChange(anechoic, k, (frequencyHz) => filterDb(k, frequencyHz)));
  return { anechoic: { transitionHz: anechoic.room?.transitionHz, scores } };
}

/** What a graph calls the curve that is fitted, which is then no measurement. */
export const fittedLabel = ({ room }: Anechoic): string =>
  room ? 'Room, then loudspeaker' : 'Shared by all directions';

/** In one sentence, what a design with a set corrects. */
export function anechoicInWords(transitionHz: number | undefined): string {
  const own =
    'only what all directions of the loudspeaker share is corrected, and faults of directivity are left alone.';
  return transitionHz === undefined
    ? `From the CTA-2034 set, ${own}`
    : `Below ${formatHz(transitionHz)} the room is corrected. Above it, ${own}`;
}
