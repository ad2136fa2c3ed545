// What the library exports as `lattice`. docs/lattice.md introduces it.
export { blindInverse, fitBlind, runningError, runRecursion, type BlindModel, type Recursion } from './blind.ts';
export { errorFilters, innovations, latticeError, momentsOf, schurLattice, type Lattice } from './generalized.ts';
export { inverseByDivision, spikingFilter, waveshapingFilter, wienerFilter } from './inverse-filters.ts';
export { kalmanDeconvolve, kalmanStep, type KalmanModel, type KalmanTrace } from './kalman.ts';
export {
  analysisLattice,
  autocorrelation,
  estimateReflections,
  levinson,
  synthesisLattice,
} from '../../../signal/prediction.ts';
export { fitVolterra, runVolterra, type VolterraFit, type VolterraSeries } from './volterra.ts';
