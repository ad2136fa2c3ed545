import { SIMULATED_LATENCY_SECONDS, simulatedImpulse } from '../../measure/simulated/system.ts';
import { EXAMPLES } from './examples.ts';
import type { ExampleId } from './options.ts';
import type { PathSource } from './path.ts';

/** An example's model, or else the simulated room from its left loudspeaker to its main seat. */
export function examplePath(id: ExampleId): PathSource {
  return (
    EXAMPLES[id].model ?? {
      name: 'The simulated room',
      response: simulatedImpulse({ channel: 1, seat: 1 }, 48_000),
      timeBase: { reference: 'simulated', zeroSeconds: SIMULATED_LATENCY_SECONDS },
      simulated: true,
      warnings: [],
    }
  );
}
