// How long the bass of a design rings, by `predict` and so apart from the engines' own sums.
import { bassFigures, type BassFigures, type RingFigures } from '../../src/analyze/bass-figures.ts';
import { pipelineOf } from '../../src/design/steps/pipeline.ts';
import type { Design } from '../../src/design/steps/schema.ts';
import { mean } from '../../src/numeric/statistics.ts';
import { dbToPower, powerToDb } from '../../src/signal/decibels.ts';
import { predict } from '../../src/system/predict.ts';
import type { System } from '../../src/system/system.ts';

/** Of each main loudspeaker's input at each seat. */
export function bassAtSeats(system: System, design: Design): BassFigures[] {
  const pipeline = pipelineOf(system, design);
  const prediction = predict(system, pipeline);
  return pipeline.inputs.flatMap(({ name }, input) =>
    name === 'LFE' ? [] : prediction.seats(input).map((seat) => bassFigures(seat.bass())),
  );
}

export function ringingOf(system: System, design: Design): RingFigures {
  const heard = bassAtSeats(system, design);
  return {
    lateDb: powerToDb(mean(heard.map(({ lateDb }) => dbToPower(lateDb)))),
    earlyDecaySeconds: mean(heard.map(({ earlyDecaySeconds }) => earlyDecaySeconds)),
  };
}
