// What there is to listen to in a project's design.
import { pipelinesAround } from '../design/steps/around.ts';
import type { Design } from '../design/steps/schema.ts';
import { withChosenSums } from '../design/steps/wiring.ts';
import type { Pipeline } from '../system/pipeline.ts';
import type { SeatId, System } from '../system/system.ts';
import { seatVersions, type Versions } from '../system/versions.ts';
import type { Loaded } from './load.ts';

export interface Compared {
  /** The id of the last step that is heard. Default: all are. */
  readonly step?: string;
  /** Compare with the steps before that one, and not with no processing. */
  readonly againstEarlier?: boolean;
}

export function pipelinesCompared(
  system: System<unknown>,
  design: Design,
  { step = design.steps.at(-1)!.id, againstEarlier }: Compared,
): { pipeline: Pipeline; against?: Pipeline } {
  const { before, after } = pipelinesAround(system, design, step);
  return { pipeline: after, against: againstEarlier ? before : undefined };
}

/** The room with the design and without it, for headphones. Default: at the main seat, and at the design's rate. */
export function versionsAtSeat(
  { system, design }: Loaded,
  options: Compared & { readonly seat?: SeatId; readonly sampleRateHz?: number } = {},
): Versions {
  const { seat, sampleRateHz = design.sampleRateHz } = options;
  const { pipeline, against } = pipelinesCompared(system, design, options);
  return seatVersions(withChosenSums(system, design), pipeline, { sampleRateHz, against, area: design.area, seat });
}
