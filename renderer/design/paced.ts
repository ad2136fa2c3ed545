import { untrack } from 'svelte';
import { createSubscriber } from 'svelte/reactivity';
import { project } from '../state/project.svelte.ts';

/** Nobody reads figures faster. Counted in frames, so that a slow computer is spared as much. */
const FRAMES_PER_BEAT = 8;

const followBeat = createSubscriber((update) => {
  let frames = 0;
  let request = requestAnimationFrame(function count() {
    request = requestAnimationFrame(count);
    if (++frames % FRAMES_PER_BEAT === 0) update();
  });
  return () => cancelAnimationFrame(request);
});

/** For text in a `$derived`. Under a drag it is read again a few times a second, which leaves the frames to the graph. */
export function paced<Value>(read: () => Value): Value {
  if (!project.isDragging) return read();
  followBeat();
  return untrack(read);
}
