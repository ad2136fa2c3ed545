// The Kalman filter, and deconvolution as a case of it. Equations are Johnson's (1986).
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { badOption } from '../../../errors.ts';
import { congruent, tabulate } from '../../solvers/matrices.ts';

export interface KalmanEstimate {
  /** A column. */
  readonly state: Matrix;
  readonly covariance: Matrix;
}

/** x(k) = F x(k−1) + G u(k−1) + w and z(k) = H x(k) + v, (2.13) and (2.24). Each step may have its own. */
export interface KalmanModel {
  readonly transition: Matrix;
  readonly observation: Matrix;
  readonly stateNoise: Matrix;
  readonly measurementNoise: Matrix;
  readonly control?: { readonly gain: Matrix; readonly input: Matrix };
}

/** From the estimate after one measurement to that after the next, (2.16) to (2.22) and (2.25). */
export function kalmanStep(last: KalmanEstimate, model: KalmanModel, measured: Matrix): KalmanEstimate {
  const { transition, observation, stateNoise, measurementNoise, control } = model;
  const expected = transition.mmul(last.state);
  if (control) expected.add(control.gain.mmul(control.input));
  const spread = congruent(transition, last.covariance).add(stateNoise);
  const surprise = new CholeskyDecomposition(symmetric(congruent(observation, spread).add(measurementNoise)));
  if (!surprise.isPositiveDefinite()) {
    throw badOption('The Kalman filter expects no error at all. Allow for some noise.');
  }
  const seen = observation.mmul(spread);
  const gain = surprise.solve(seen).transpose();
  // The innovation is taken after the control input, which (2.25) leaves out.
  const state = gain.mmul(Matrix.sub(measured, observation.mmul(expected))).add(expected);
  if (!Number.isFinite(state.norm())) {
    throw badOption('The Kalman filter diverged. Check the model and the measurements.');
  }
  return { state, covariance: symmetric(spread.sub(gain.mmul(seen))) };
}

function symmetric(matrix: Matrix): Matrix {
  return matrix.transpose().add(matrix).div(2);
}

export interface KalmanTrace {
  readonly samples: Float64Array;
  /** The impulse response that the input went through, or that at each sample. */
  readonly wavelet: Float64Array | ((index: number) => Float64Array);
  readonly noisePower: number;
}

export interface KalmanDeconvolutionOptions {
  /** Of the white noise behind the input. */
  readonly inputPower: number;
  /** The weights of the input's own past, (2.32). Without them it is white. */
  readonly autoregression?: readonly number[];
}

/**
 * The input common to one or more noisy traces, from rest, (2.27) to (2.34). Each sample is read as it leaves the
 * state, when the whole wavelet has been heard. The time per sample grows with the cube of the wavelet's length.
 */
export function kalmanDeconvolve(
  traces: readonly KalmanTrace[],
  { inputPower, autoregression = [] }: KalmanDeconvolutionOptions,
): Float64Array {
  const length = traces[0]?.samples.length;
  if (!length || traces.some(({ samples }) => samples.length !== length)) {
    throw badOption('The traces are empty or differ in length. Cut them to one length.');
  }
  if (!(inputPower > 0 && traces.every(({ noisePower }) => noisePower >= 0))) {
    throw badOption("Give the input's power above 0, and the noise's as 0 or more.");
  }
  const waveletsAt = (index: number): Float64Array[] =>
    traces.map(({ wavelet }) => (typeof wavelet === 'function' ? wavelet(index) : wavelet));
  const size = Math.max(1, autoregression.length, ...waveletsAt(0).map((wavelet) => wavelet.length));
  const fixed = {
    transition: tabulate(size, size, (i, j) => (i === 0 ? (autoregression[j] ?? 0) : Number(i === j + 1))),
    stateNoise: tabulate(size, size, (i, j) => (i + j === 0 ? inputPower : 0)),
    measurementNoise: Matrix.diag(traces.map(({ noisePower }) => noisePower)),
  };
  const input = new Float64Array(length);
  let estimate: KalmanEstimate = { state: Matrix.zeros(size, 1), covariance: Matrix.zeros(size, size) };
  for (let n = 0; n < length; n++) {
    const wavelets = waveletsAt(n);
    const observation = tabulate(traces.length, size, (i, j) => wavelets[i]![j] ?? 0);
    const measured = Matrix.columnVector(traces.map(({ samples }) => samples[n]!));
    estimate = kalmanStep(estimate, { ...fixed, observation }, measured);
    for (let age = 0; age < size && age <= n; age++) input[n - age] = estimate.state.get(age, 0);
  }
  return input;
}
