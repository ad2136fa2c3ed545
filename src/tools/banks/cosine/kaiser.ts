// The baseline of the paper's Table III: a Kaiser-windowed sinc, with only its cutoff tuned.
import { dot, vectorOf } from '../../../numeric/vectors.ts';
import { kaiserAt } from '../../../signal/window.ts';
import { withUnitDcGain } from './problem.ts';

/** Kaiser's rule for the window's shape. */
function shapeFor(attenuationDb: number): number {
  if (attenuationDb > 50) return 0.1102 * (attenuationDb - 8.7);
  const excessDb = Math.max(0, attenuationDb - 21);
  return 0.5842 * excessDb ** 0.4 + 0.07886 * excessDb;
}

/** What the window can reach by that edge, from Kaiser's rule. The half-power point lies 0.59 of the transition below it. */
export function kaiserAttenuationDb(bandCount: number, order: number, stopbandEdge: number): number {
  const transitionRad = (Math.PI * (stopbandEdge - 0.5 / bandCount)) / 0.59;
  return Math.min(200, 2.285 * transitionRad * order + 7.95);
}

export function kaiserPrototype(bandCount: number, order: number, attenuationDb: number): Float64Array {
  const shape = shapeFor(attenuationDb);
  const window = vectorOf(order + 1, (n) => kaiserAt((2 * n) / order - 1, shape));
  const withCutoff = (cutoff: number): Float64Array =>
    withUnitDcGain(
      window.map((weight, n) => {
        const angle = Math.PI * cutoff * (n - order / 2);
        return angle === 0 ? weight : (weight * Math.sin(angle)) / angle;
      }),
    );
  /** The largest miss of (9) beyond lag 0. */
  const missAt = (cutoff: number): number => {
    const taps = withCutoff(cutoff);
    let miss = 0;
    for (let lag = 2 * bandCount; lag <= order; lag += 2 * bandCount) {
      miss = Math.max(miss, Math.abs(dot(taps.subarray(lag), taps)));
    }
    return miss / dot(taps, taps);
  };
  let [low, high] = [0.4 / bandCount, 0.8 / bandCount];
  while (high - low > 1e-10) {
    const third = (high - low) / 3;
    if (missAt(low + third) < missAt(high - third)) high -= third;
    else low += third;
  }
  return withCutoff(low);
}
