import { Unreadable } from './reading.ts';

const DEEPEST = 32;

/** PipeWire's relaxed JSON: quotes, commas and the outer braces are optional, = may stand for :, and # starts a comment. */
export function parseSpaJson(text: string): unknown {
  const tokens = (text.match(/"(?:[^"\\\n]|\\.){0,4000}"|#.*|[[\]{}]|[^\s[\]{},:="#]+/g) ?? []).filter(
    (token) => !token.startsWith('#'),
  );
  let at = 0;

  function items(closing: string | undefined, depth: number): unknown[] {
    const values: unknown[] = [];
    for (let token = tokens[at++]; token !== closing; token = tokens[at++]) {
      if (token === undefined || token === ']' || token === '}' || depth > DEEPEST)
        throw new Unreadable('its brackets do not match');
      if (token === '[') values.push(items(']', depth + 1));
      else values.push(token === '{' ? object(items('}', depth + 1)) : token.replace(/^"|"$/g, ''));
    }
    return values;
  }

  function object(values: readonly unknown[]): object {
    if (values.length % 2 !== 0) throw new Unreadable('a key has no value');
    return Object.fromEntries(values.flatMap((key, i) => (i % 2 === 0 ? [[String(key), values[i + 1]]] : [])));
  }

  const outer = items(undefined, 0);
  return outer.length === 1 ? outer[0] : object(outer);
}
