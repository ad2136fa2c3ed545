// A room's model as graphs.
import {
  extentOf,
  frequencyAxis,
  levelAxis,
  levelRange,
  linearAxis,
  traceColour,
  type Graph,
  type GraphTrace,
} from '../../analyze/graph.ts';
import type { Point } from '../../measure/modal.ts';
import { centred, quantile } from '../../numeric/statistics.ts';
import type { Range } from '../../signal/types.ts';
import { formatHz } from '../../wording.ts';
import type { ComparedTake, RoomCheck } from './check.ts';
import type { RoomStudy } from './index.ts';
import { partiesOf, trialLevelsDb, type FloorMap, type Trial } from './map.ts';
import { formatShare, LENGTH_UNITS, placeName, type LengthUnit, type RoomPlan } from './plan.ts';

/** What a prediction is worth, in a few words. */
export function standingOf(check: Pick<RoomCheck, 'verdict'> | undefined): string {
  if (!check) return 'Unchecked model';
  return check.verdict === 'agrees' ? 'Model agrees with the measurements' : 'Model not borne out by the measurements';
}

/** A map's colours end short of its worst corners, which would flatten all the rest. */
export function colourRangeDb({ rows }: FloorMap): Range {
  const values = rows.flatMap((row) => [...row]);
  const lowDb = Math.floor(2 * quantile(values, 0)) / 2;
  return [lowDb, Math.max(lowDb + 1, Math.ceil(2 * quantile(values, 0.95)) / 2)];
}

/** The bass at each seat that is judged, around its own mean. */
export function trialGraph(trial: Trial, check: RoomCheck | undefined, simulated: boolean): Graph {
  const { frequencyHz, seats } = trialLevelsDb(trial);
  return {
    title: 'The bass at these places',
    simulated,
    note: standingOf(check),
    x: frequencyAxis(trial.rangeHz),
    y: levelAxis([-25, 20]),
    traces: partiesOf(trial).seats.map((seat, k) => ({
      label: trial.plan.seats[seat]!.name,
      x: frequencyHz,
      y: centred(seats[k]!),
      colour: traceColour(seat),
      style: 'predicted',
    })),
  };
}

export function takeName({ sources, seats }: RoomPlan, { source, seat }: ComparedTake): string {
  return `${sources[source]!.name} at ${seats[seat]!.name}`;
}

export function comparisonGraph(plan: RoomPlan, take: ComparedTake, simulated: boolean): Graph {
  const { frequencyHz: x, measuredDb, modelDb, explained } = take;
  return {
    title: `Model against measurement: ${takeName(plan, take)}`,
    simulated,
    note: `The model explains ${formatShare(explained)} of this measurement's peaks and dips`,
    x: frequencyAxis(extentOf([x])),
    y: levelAxis(levelRange([measuredDb, modelDb], 45)),
    traces: [
      { label: 'Model', x, y: modelDb, colour: 'accent', style: 'predicted' },
      { label: 'Measured', x, y: measuredDb, colour: 'muted', style: 'measured' },
    ],
  };
}

/** From above, with the front wall on the left. */
export function mapGraph(study: RoomStudy, unit: LengthUnit, simulated: boolean): Graph {
  const { plan, map, moved, check, advice, rangeHz } = study;
  const shown = (metres: number): number => metres / LENGTH_UNITS[unit];
  const marks = (places: readonly { position: Point }[]): Pick<GraphTrace, 'x' | 'y'> => ({
    x: places.map(({ position }) => shown(position[0])),
    y: places.map(({ position }) => shown(position[1])),
  });
  return {
    title: `How uneven the bass is, by the place of ${placeName(plan, moved)}`,
    simulated,
    note: `${standingOf(check)}, from ${rangeHz.map(formatHz).join(' to ')}`,
    x: linearAxis('From the front wall', unit, [0, shown(plan.sizeM[0])]),
    y: linearAxis('From the left wall', unit, [0, shown(plan.sizeM[1])]),
    traces: [
      ...(advice?.length
        ? [{ label: 'Best places', ...marks(advice), colour: 'trace-1', style: 'crosses' } as const]
        : []),
      { label: 'Loudspeakers', ...marks(plan.sources), colour: 'trace-1', style: 'circles' },
      { label: 'Seats', ...marks(plan.seats), colour: 'trace-2', style: 'circles' },
    ],
    surface: {
      kind: 'heat',
      z: linearAxis('Unevenness', 'dB', colourRangeDb(map)),
      x: map.alongM.map(shown),
      rows: Array.from(map.acrossM, (metres, j) => ({ at: shown(metres), values: map.rows.map((row) => row[j]!) })),
    },
  };
}
