// The inner loops of the parametric EQ's search. src/design/eq/parametric/landscape.ts drives them.
export { createLandscape, sectionsOf, setLimits, setMostWidth, setPoint } from './parametric/landscape';
export { addShape, answersOf, findInsertions, findLosses } from './parametric/moves';
export { iterationsOf, refine } from './parametric/refine';
