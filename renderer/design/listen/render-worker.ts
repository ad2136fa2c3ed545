// Filters the passage away from the page's thread, so that a band can be dragged while it plays.
import { messageOf } from '../../../src/errors.ts';
import type { Signal } from '../../../src/signal/types.ts';
import { renderAudition } from '../../../src/system/audition.ts';
import type { Pipeline } from '../../../src/system/pipeline.ts';
import { filterVersions, type Versions } from '../../../src/system/versions.ts';
import { periodicPinkNoise } from '../../../src/tools/live/noise.ts';
import type { Loops } from './player.ts';

export interface Order {
  readonly design: Versions | { readonly pipeline: Pipeline; readonly against?: Pipeline };
  readonly sampleRateHz: number;
  /** Without one, pink noise. */
  readonly passage: Signal[] | undefined;
}

/** A text is the reason why there is nothing to play. */
export type Rendered = (Loops & Pick<Versions, 'unheard'>) | string;

let noise: Signal | undefined;

function render({ design, sampleRateHz, passage }: Order): Rendered {
  const versions =
    'pipeline' in design ? filterVersions(design.pipeline, { sampleRateHz, against: design.against }) : design;
  const piece = passage ?? [(noise ??= periodicPinkNoise({ sampleRateHz, levelDbfs: -12 }))];
  const { withEq, withoutEq } = renderAudition(versions, piece, undefined, true);
  const single = (sides: Signal[]): Float32Array<ArrayBuffer>[] =>
    sides.map(({ samples }) => new Float32Array(samples));
  return { withEq: single(withEq), withoutEq: single(withoutEq), unheard: versions.unheard };
}

onmessage = ({ data }: MessageEvent<Order>) => {
  try {
    postMessage(render(data));
  } catch (error) {
    postMessage(messageOf(error));
  }
};
