// The inner loops of the parametric EQ's search. src/design/eq/parametric/error-surface.ts drives them.
export { createErrorSurface, sectionsOf, setLimits, setMostWidth, setPoint } from './parametric/error-surface';
export { addShape, answersOf, findInsertions, findLosses } from './parametric/moves';
export { iterationsOf, refine } from './parametric/refine';
