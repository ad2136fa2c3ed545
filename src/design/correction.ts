// The level that a filter is asked for: the target less the response, under the guards and the measured headroom.
import { mean, roundTo } from '../numeric/statistics.ts';
import { overlapOf, within } from '../signal/grid.ts';
import type { Range } from '../signal/types.ts';
import { judgeDips } from './dips.ts';
import { sharedLevelDb } from './eq/seats.ts';
import { blindToNoise, guardedCorrection, type Correction } from './guards.ts';
import { fitCeilingDb, headroomByChannel, LEAST_CEILING_DB, mostMakeUpDb, type HeadroomLimit } from './headroom.ts';
import type { EqSettings } from './options.ts';
import type { DesignSpec } from './spec.ts';
import type { SpatialAverage } from './average.ts';

const LOUDNESS_HZ: Range = [200, 4000];
const MOST_RAISE_TENTHS = 8192;

function heldTo(correction: Correction, frequencyHz: Float64Array, limit: HeadroomLimit): Correction {
  const mostDb = fitCeilingDb(limit, frequencyHz);
  const desiredDb = correction.desiredDb.map((db, i) => Math.min(db, mostDb[i]! - LEAST_CEILING_DB));
  const byDb = correction.desiredDb.map((db, i) => Math.min(db, correction.ceilingDb[i]!) - desiredDb[i]!);
  const ceilingDb = correction.ceilingDb.map((db, i) => Math.min(db, mostDb[i]!));
  return { ...correction, desiredDb, ceilingDb, held: { ...limit, byDb } };
}

function askedOf(average: SpatialAverage, spec: DesignSpec, guards: boolean, limit?: HeadroomLimit): Correction {
  const { targetDb, maxBoostDb } = spec;
  const excessDb = (guards ? sharedLevelDb(average) : average.meanDb).map((db, i) => db - targetDb[i]!);
  if (guards) return guardedCorrection(average, excessDb, maxBoostDb, judgeDips(average, maxBoostDb, limit));
  return {
    desiredDb: excessDb.map((db) => -db),
    ceilingDb: excessDb.map(() => maxBoostDb),
    importance: excessDb.map(() => 1),
    dips: [],
  };
}

/** What one channel needs, on the design's grid. */
export function correctionFor(
  average: SpatialAverage,
  spec: DesignSpec,
  guards: boolean,
  limit?: HeadroomLimit,
): Correction {
  const correction = blindToNoise(askedOf(average, spec, guards, limit), average);
  return limit ? heldTo(correction, average.frequencyHz, limit) : correction;
}

/** A free level would let the fit dodge measured headroom by turning everything else down. */
export function hasFreeLevel({ guards, target }: EqSettings, { held }: Correction): boolean {
  return !guards && target.levelDb === undefined && !held;
}

/** What the correction takes off the midrange, and the listener turns back up. */
function makeUpDb(average: SpatialAverage, spec: DesignSpec, guards: boolean): number {
  const [{ frequencyHz, passbandHz }, { rangeHz }] = [average, spec];
  const { desiredDb, ceilingDb } = correctionFor(average, spec, guards);
  const midrangeHz = overlapOf([LOUDNESS_HZ, passbandHz]);
  const cutDb = desiredDb.map((db, i) =>
    frequencyHz[i]! >= rangeHz[0] && frequencyHz[i]! <= rangeHz[1] ? -Math.min(db, ceilingDb[i]!) : 0,
  );
  const heard = within(frequencyHz, cutDb, midrangeHz[1] > 2 * midrangeHz[0] ? midrangeHz : rangeHz);
  return Math.max(0, Math.round(10 * mean(heard)) / 10);
}

interface WithinHeadroom {
  readonly spec: DesignSpec;
  /** By channel, where its headroom was measured. */
  readonly limits: readonly (HeadroomLimit | undefined)[];
}

/**
 * Raises the target until the EQ takes off no more than may be turned back up. Cutting the midrange is then no way to
 * more bass, which has to come from boost under the ceiling.
 */
export function withinHeadroom(
  asked: DesignSpec,
  averages: readonly SpatialAverage[],
  settings: EqSettings,
): WithinHeadroom {
  const headrooms = headroomByChannel(settings.headroom, averages.length);
  const at = (spec: DesignSpec): WithinHeadroom => ({
    spec,
    limits: headrooms.map(
      (one, k) => one && { headrooms: [one], makeUpDb: makeUpDb(averages[k]!, spec, settings.guards) },
    ),
  });
  const raised = (tenths: number): WithinHeadroom =>
    at({
      ...asked,
      target: { ...asked.target, levelDb: roundTo(asked.target.levelDb + tenths / 10, 6) },
      targetDb: asked.targetDb.map((db) => db + tenths / 10),
    });
  const fits = ({ limits }: WithinHeadroom): boolean =>
    limits.every((limit) => !limit || limit.makeUpDb <= mostMakeUpDb(limit.headrooms[0]!));
  const unraised = at(asked);
  if (fits(unraised)) return unraised;
  let [low, high] = [0, 16];
  while (high < MOST_RAISE_TENTHS && !fits(raised(high))) [low, high] = [high, 2 * high];
  while (high - low > 1) {
    const middle = (low + high) / 2;
    if (fits(raised(middle))) high = middle;
    else low = middle;
  }
  return raised(high);
}
