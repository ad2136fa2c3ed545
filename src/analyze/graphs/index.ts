import { badOption } from '../../errors.ts';
import type { Measurement } from '../../signal/types.ts';
import { validate } from '../../validate.ts';
import { groupDelayGraph, levelGraph, phaseGraph } from './frequency.ts';
import { graphOptionsSchema, type GraphSettings } from './options.ts';
import type { Drawn, GraphMaker } from './overlay.ts';
import { clarityGraph, decayCurvesGraph, decayTimesGraph } from './reverberation.ts';
import { spectrogramGraph, waterfallGraph } from './surfaces.ts';
import { energyGraph, impulseGraph, stepGraph } from './time.ts';

/** An entry here is a graph of the `graph` command, which the app's views call too. */
const GRAPHS = {
  level: levelGraph,
  phase: phaseGraph('Phase', 'measured'),
  'minimum-phase': phaseGraph('Minimum phase', 'minimum'),
  'excess-phase': phaseGraph('Excess phase', 'excess'),
  'group-delay': groupDelayGraph('Group delay', 'measured'),
  'excess-group-delay': groupDelayGraph('Excess group delay', 'excess'),
  impulse: impulseGraph,
  step: stepGraph,
  'energy-time': energyGraph,
  waterfall: waterfallGraph,
  spectrogram: spectrogramGraph,
  'decay-times': decayTimesGraph,
  clarity: clarityGraph,
  'decay-curves': decayCurvesGraph,
} satisfies Record<string, GraphMaker>;

export type GraphId = keyof typeof GRAPHS;
export const GRAPH_IDS = Object.keys(GRAPHS) as GraphId[];

/** @throws EvenroomError if none of the measurements has what the graph needs. */
export function graphOf(id: GraphId, measurements: readonly Measurement[], settings: GraphSettings = {}): Drawn {
  if (measurements.length === 0) throw badOption('There is nothing to draw. Give a measurement.');
  return GRAPHS[id](measurements, validate(graphOptionsSchema, settings, "A graph's setting"));
}
