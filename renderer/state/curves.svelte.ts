import { SvelteMap } from 'svelte/reactivity';
import { sourceOf, type Source } from '../../src/project/requests.ts';
import type { Smoothing } from '../../src/signal/smoothing.ts';
import type { Curve } from '../../src/signal/types.ts';
import { call } from './api.ts';
import { patiently, showError } from './notices.svelte.ts';
import { project } from './project.svelte.ts';

/** Enough to spare the cost of a request for each, and few enough for a large project to keep two workers busy. */
const BATCH_SIZE = 50;

const loaded = new SvelteMap<string, Curve>();
const requested: Record<string, true> = {};
const queues: Partial<Record<Smoothing, Source[]>> = {};
let pending: Promise<unknown> = Promise.resolve();

/** Files are named by their content, so an entry never goes stale. */
function keyOf({ file, curve, calibration }: Source, smoothing: Smoothing): string {
  return JSON.stringify([file, curve, calibration, smoothing]);
}

export async function readCurves(sources: readonly Source[], smoothing: Smoothing): Promise<Curve[]> {
  const options = { files: sources.map(sourceOf), smoothing, pointsPerOctave: smoothing === 'none' ? 192 : 48 };
  const { curves } = await call('curves', options, { projectId: project.id });
  return curves.map(({ frequencyHz, levelDb }) => ({
    kind: 'curve',
    frequencyHz: Float64Array.from(frequencyHz),
    levelDb: Float64Array.from(levelDb),
  }));
}

/** One damaged file fails its whole batch, whose files are then read one by one. */
async function readBatch(sources: readonly Source[], smoothing: Smoothing): Promise<(Curve | undefined)[]> {
  try {
    return await patiently(() => readCurves(sources, smoothing));
  } catch (error) {
    if (sources.length > 1) return (await Promise.all(sources.map((source) => readBatch([source], smoothing)))).flat();
    showError(error);
    return [undefined];
  }
}

/** Shows them all at once, since a graph is drawn anew for each change. */
async function loadQueue(smoothing: Smoothing): Promise<void> {
  const sources = queues[smoothing]!.splice(0);
  const batches = Array.from({ length: Math.ceil(sources.length / BATCH_SIZE) }, (_, k) =>
    readBatch(sources.slice(k * BATCH_SIZE, (k + 1) * BATCH_SIZE), smoothing),
  );
  (await Promise.all(batches)).flat().forEach((curve, k) => curve && loaded.set(keyOf(sources[k]!, smoothing), curve));
}

/** Longer work waits for this, so that it does not hold the graph up. */
export function curvesLoaded(): Promise<unknown> {
  return pending;
}

/** A measurement's smoothed level. It is undefined at first, and whatever asked is run again once it has come. */
export function curveOf(source: Source, smoothing: Smoothing): Curve | undefined {
  const key = keyOf(source, smoothing);
  if (!requested[key]) {
    requested[key] = true;
    const isFirst = (queues[smoothing] ??= []).push(source) === 1;
    if (isFirst) pending = pending.then(() => loadQueue(smoothing));
  }
  return loaded.get(key);
}
