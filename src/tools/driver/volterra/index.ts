// What the library exports as `volterra`.
export { bilinearise } from './carleman.ts';
export { heldKernels, impulsiveKernels, outputAtScale, runVolterra } from './filter.ts';
export { factoredKernels, kernelAt, type Kernels } from './kernels.ts';
export { lowRankKernels, runLowRank, type LowRankKernels } from './low-rank.ts';
export { constant, literal, powerSeries, product, scaled, state, sum, type Polynomial } from './polynomial.ts';
export { amplitudeAtScale, generalizedResponse, lineByOrder, steadyState, type Tone } from './spectra.ts';
export { betweenLowPasses, withLiterals, type AnalyticSystem, type BilinearModel } from './system.ts';
