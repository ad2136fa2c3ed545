// Where things should stand in a rectangular room.
import { badOption } from '../../errors.ts';
import { roomModes, type RoomMode } from '../../measure/modal.ts';
import type { Range } from '../../signal/types.ts';
import { listOf } from '../../wording.ts';
import { advisedPlaces, type AdvisedPlace } from './advice.ts';
import { checkRoom, type RoomCheck, type RoomTake } from './check.ts';
import { evennessMap, judgedRangeHz, unevennessDb, type FloorMap, type Trial } from './map.ts';
import { modelFor, modelRangeHz } from './model.ts';
import { checkPlan, firstToMove, movablesOf, placeName, type RoomPlan } from './plan.ts';

export interface RoomStudyOptions {
  /** With the plan's loudspeakers and seats at its places. Without any the model is unchecked, and gives no advice. */
  readonly takes?: readonly RoomTake[];
  /** The name of a loudspeaker or a seat. Default: the first subwoofer, or else the first seat. */
  readonly move?: string;
  /** Where the bass is judged. Default: from under the first mode to 120 Hz. */
  readonly rangeHz?: Range;
}

export interface RoomStudy extends Trial {
  readonly check: RoomCheck | undefined;
  readonly modes: readonly RoomMode[];
  /** As the plan stands. */
  readonly unevennessDb: number;
  readonly map: FloorMap;
  /** Null unless the model agrees with the measurements. */
  readonly advice: readonly AdvisedPlace[] | null;
}

/** A room's modes, its agreement with measurements, and a map and the best places for one seat or loudspeaker. */
export function studyRoom(
  given: RoomPlan,
  options: RoomStudyOptions = {},
  onProgress?: (fraction: number) => void,
): RoomStudy {
  const plan = checkPlan(given);
  const { takes = [], move } = options;
  const movables = movablesOf(plan);
  const moved = move === undefined ? firstToMove(plan) : movables.find((one) => placeName(plan, one) === move);
  if (!moved)
    throw badOption(
      `There is no "${move}" to move. Choose ${listOf(
        movables.map((one) => placeName(plan, one)),
        'or',
      )}.`,
    );
  const rangeHz = judgedRangeHz(plan.sizeM, options.rangeHz);
  const check = takes.length > 0 ? checkRoom(plan, takes, onProgress) : undefined;
  const trial = { plan, model: modelFor(plan.sizeM, check), moved, rangeHz };
  const map = evennessMap(trial);
  return {
    ...trial,
    check,
    modes: roomModes(trial.model, modelRangeHz(plan.sizeM)[1]),
    unevennessDb: unevennessDb(trial),
    map,
    advice: advisedPlaces(trial, map, check),
  };
}
