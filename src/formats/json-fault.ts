// JSON.parse names no place for some faults, such as a comma before "]", and words the others differently in each engine.

const SPACE = /[ \t\r\n]*/y;
const PLAIN_TOKEN = /[[\]{}:,]|true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
// eslint-disable-next-line no-control-regex -- a string may not hold these
const PART_OF_STRING = /[^"\\\0-\x1f]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}/y;

function after(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

/** `start` itself if no token starts there. A string is taken in parts, as one pattern for it would run out of stack. */
function endOfToken(text: string, start: number): number {
  if (text[start] !== '"') return after(PLAIN_TOKEN, text, start);
  let at = start + 1;
  while (text[at] !== '"') {
    const next = after(PART_OF_STRING, text, at);
    if (next === at) return start;
    at = next;
  }
  return at + 1;
}

/** Where the first token starts that RFC 8259 does not allow there. In a text that stops short, that is its end. */
function faultAt(text: string): number {
  const closers: string[] = [];
  let wanted: 'value' | 'key' | ':' | ',' = 'value';
  let mayClose = false;
  for (let end = 0; ;) {
    const start = after(SPACE, text, end);
    if (start === text.length) return end;
    end = endOfToken(text, start);
    if (end === start) return start;
    const first = text[start]!;
    if (mayClose && first === closers.at(-1)) {
      closers.pop();
      wanted = ',';
    } else if (wanted === 'value' && (first === '[' || first === '{')) {
      closers.push(first === '[' ? ']' : '}');
      wanted = first === '[' ? 'value' : 'key';
    } else if (wanted === 'value' && !']}:,'.includes(first)) wanted = ',';
    else if (wanted === 'key' && first === '"') wanted = ':';
    else if (wanted === first && closers.length > 0) wanted = first === ',' && closers.at(-1) === '}' ? 'key' : 'value';
    else return start;
    mayClose = wanted === ',' || first === '[' || first === '{';
  }
}

/** Where a text that JSON.parse has refused goes wrong, such as "line 3, column 14". */
export function placeOfJsonFault(text: string): string {
  const at = faultAt(text);
  let [line, lineStart] = [1, 0];
  for (let i = 0; i < at; i++) {
    if (text[i] === '\n' || (text[i] === '\r' && text[i + 1] !== '\n')) [line, lineStart] = [line + 1, i + 1];
  }
  return `line ${line}, column ${at - lineStart + 1}`;
}
