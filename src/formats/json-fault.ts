// JSON.parse names no place for some faults, such as a comma before "]", and words the others differently in each engine.
import { visit } from 'jsonc-parser';

/** Where a text that JSON.parse has refused goes wrong, such as "line 3, column 14". */
export function placeOfJsonFault(text: string): string {
  let place = 'an unknown place';
  const onError = (_code: number, _offset: number, _length: number, line: number, column: number): never => {
    place = `line ${line + 1}, column ${column + 1}`;
    throw new SyntaxError(place);
  };
  try {
    visit(text.trimEnd(), { onError }, { disallowComments: true });
  } catch {
    // The search ends at the first fault, or where lists nest too deeply to follow.
  }
  return place;
}
