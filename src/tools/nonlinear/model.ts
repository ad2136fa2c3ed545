// What every nonlinear model is given, and what it gives back.
import type { Graph } from '../../analyze/graph.ts';
import type { Range } from '../../signal/types.ts';

/** The most samples that a model is given to learn from. It should take a few seconds over them at most. */
export const MOST_TRAINING_SAMPLES = 30_000;

/**
 * A stimulus and the response to it, on one clock and of one length, with the latency taken out: the response starts
 * within about two samples of its cause, and not before. Neither need start from rest. Both are finite and vary.
 */
export interface Pair {
  /** At least six times the top of `bandHz` where the recording allows it, so that third powers do not alias. */
  readonly sampleRateHz: number;
  /** Scaled to a peak of 1. */
  readonly input: Float64Array;
  /** Without its mean, and scaled to an RMS of 1. Its polarity is as recorded. */
  readonly output: Float64Array;
  /** Where the input has its power. */
  readonly bandHz: Range;
  /** An input of 1 was this share of full scale. */
  readonly inputScale: number;
  /** An output of 1 was this share of full scale. */
  readonly outputScale: number;
}

/** A figure to show beside a model, such as "Third order" and "2.1 % of the output". */
export interface Fact {
  readonly label: string;
  readonly value: string;
}

export interface FittedModel {
  /**
   * The output for an input of the pair's rate and scale, sample for sample, starting from rest. It runs free: no
   * measured output helps it. A constant offset does not count against it, nor does a room's long tail, since the
   * comparison follows every model with a long linear filter.
   */
  readonly predict: (input: Float64Array) => Float64Array;
  /** Of two models that do equally well, the one with fewer is preferred. */
  readonly parameterCount: number;
  readonly facts: readonly Fact[];
  /** The caller sets `simulated` on each. */
  readonly graphs: readonly Omit<Graph, 'simulated'>[];
  /** The fitted numbers as plain JSON, for programs. */
  readonly parameters: Readonly<Record<string, unknown>>;
}

export interface NonlinearModel {
  readonly id: string;
  /** Such as "Saturation curve". */
  readonly label: string;
  /** A sentence for the user: what it says about the loudspeaker if this model is the one that explains it. */
  readonly meaning: string;
  /**
   * Reports progress from 0 to 1, a few times a second; `onProgress` throws to cancel, so let that pass. A pair that
   * the model cannot fit gets an EvenroomError, which is shown in the model's row while the others go on.
   */
  readonly fit: (training: Pair, onProgress: (fraction: number) => void) => FittedModel;
}
