import type { GraphId } from '../analyze/graphs/index.ts';
import type { Spin } from '../analyze/spin/curves.ts';
import type { SpatialAverage } from '../design/average.ts';
import type { Headroom } from '../measure/headroom/result.ts';
import type { ImpulseResponse, Measurement, Range } from '../signal/types.ts';

/** Measurements of one loudspeaker are its positions, and the first is taken for the main seat. */
export interface PlacedMeasurement extends Measurement {
  readonly loudspeaker: string;
  readonly weight?: number;
  /** The loudspeaker's, where it was measured. It is read from the first position. */
  readonly headroom?: Headroom;
  /** The CTA-2034 set that it stands for. */
  readonly spin?: Spin;
}

export type FindingKind = 'mode' | 'peak' | 'cancellation' | 'reflection' | 'mismatch' | 'polarity' | 'decay';

export interface Finding {
  readonly kind: FindingKind;
  /** What ranks the list. At 1 most listeners will hear it. */
  readonly severity: number;
  readonly text: string;
  readonly eqHelps: 'yes' | 'partly' | 'no';
  readonly advice: string;
  readonly frequencyHz?: number;
  /** Of a reflection: how much further it has come than the direct sound. */
  readonly extraPathM?: number;
  /** The graph that shows it. */
  readonly graph: {
    readonly view: GraphId;
    /** Places in the list of measurements, counted from 0. */
    readonly measurements: readonly number[];
    readonly rangeHz?: Range;
    readonly timeMs?: Range;
    readonly timeZero?: 'reference';
  };
}

export const EQ_VERDICTS: Readonly<Record<Finding['eqHelps'], string>> = {
  yes: 'EQ helps',
  partly: 'EQ helps in part',
  no: 'EQ cannot help',
};

/** What is examined of one loudspeaker. */
export interface Subject {
  readonly name: string;
  /** Its positions' places in the list of measurements. */
  readonly indices: readonly number[];
  readonly main: PlacedMeasurement;
  /** At the main seat, unless that is only a curve. */
  readonly impulse?: ImpulseResponse;
  readonly average: SpatialAverage;
}

/** A subwoofer has no sharp arrival, and says nothing about the midrange. */
export function playsMidrange({ average }: Subject): boolean {
  return average.passbandHz[0] < 500 && average.passbandHz[1] > 3000;
}
