import { driverModel } from '../driver/pair-model.ts';
import { saturationModel } from './hammerstein/index.ts';
import { orthogonalLattice } from './lattice/index.ts';
import type { NonlinearModel } from './model.ts';

/** Every model that is fitted to a pair, in the order in which they are shown. */
export const NONLINEAR_MODELS: readonly NonlinearModel[] = [saturationModel, orthogonalLattice, driverModel];
