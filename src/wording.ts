/** "47 Hz", "47.3 Hz" or "2.45 kHz": three significant digits, as one would say it. */
export function formatHz(frequencyHz: number): string {
  const rounded = Number(frequencyHz.toPrecision(3));
  return rounded < 1000 ? `${rounded} Hz` : `${rounded / 1000} kHz`;
}

export function formatDb(levelDb: number): string {
  return `${Number(levelDb.toFixed(1))} dB`;
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** "a, b and c". Intl.ListFormat would cost every command 9 ms, to load its tables. */
export function listOf(items: readonly string[], conjunction: 'and' | 'or' = 'and'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** Users' text on one line and free of control characters, so that it cannot break out of a comment. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ').trim();
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A loss of level, as it stands after "plays". */
export function formatLoss(lostDb: number): string {
  return `${formatDb(Math.abs(lostDb))} ${lostDb <= -0.05 ? 'louder' : 'quieter'}`;
}
