/**
 * Any text as a line of a C comment. Only plain characters pass, so there is no star to end the comment, no backslash or
 * trigraph to splice lines, and no control character to reorder what an editor shows.
 */
export function commentText(text: string): string {
  return text.replace(/[^\p{L}\p{N} .,:;'"()[\]<>=+\-_/^%&#!]+/gu, ' ').trimEnd();
}

/** A header file: its opening comment, its guard, and blocks of code with a blank line between them. */
export function headerFile(prefix: string, comment: readonly string[], blocks: readonly string[]): string {
  const guard = `${prefix.toUpperCase()}_H`;
  const opening = ['/*', ...comment.map((line) => ` * ${commentText(line)}`.trimEnd()), ' */'].join('\n');
  return `${[`${opening}\n#ifndef ${guard}\n#define ${guard}`, '#include <stdint.h>', ...blocks, '#endif'].join('\n\n')}\n`;
}
