// A support step is designed on the finished pipeline of the steps before it, so its edits act on that.
import { held, openOutputs } from '../../system/open.ts';
import { BASS, type Pipeline, type Route } from '../../system/pipeline.ts';
import type { Edit, Step, SupportSource } from './schema.ts';

/** A support step that has fallen back on the steps before it has no edits. */
export const givesSupport = <Taps>({ kind, result }: Step<Taps>): boolean =>
  kind === 'support' && !!result?.edits.length;

const isOwn = <Taps>({ from, to, support }: Route<Taps>): boolean => from !== BASS && to !== BASS && !support;

/** How an edit names an input of a pipeline that has a support step next. */
export function supportSourceOf<Taps>({ routes, outputs }: Pipeline<Taps>, input: number): SupportSource {
  const own = routes.find((route) => isOwn(route) && route.from === input);
  return own ? { inputOf: outputs[own.to as number]!.way! } : 'lfe';
}

function inputOf<Taps>({ inputs, outputs, routes }: Pipeline<Taps>, source: SupportSource): number {
  const owned = routes.filter(isOwn);
  if (source === 'lfe') return inputs.findIndex((_, input) => !owned.some(({ from }) => from === input));
  return (owned.find(({ to }) => outputs[to as number]!.way === source.inputOf)?.from as number | undefined) ?? -1;
}

/** An edit for an input or a way that is gone does nothing. Its step is then stale. */
export function withSupport<Taps>(before: Pipeline<Taps>, edits: readonly Edit<Taps>[]): Pipeline<Taps> {
  const hold = edits.find((edit) => edit.kind === 'hold');
  const opened = held(openOutputs(before), hold?.delayMs ?? 0, hold?.bassDelaysMs);
  const added = edits.flatMap((edit): Route<Taps>[] => {
    if (edit.kind !== 'support') return [];
    const [from, to] = [inputOf(before, edit.from), before.outputs.findIndex(({ way }) => way === edit.to)];
    return from >= 0 && to >= 0 ? [{ from, to, blocks: edit.blocks, support: true }] : [];
  });
  return { ...opened, routes: [...opened.routes, ...added] };
}
