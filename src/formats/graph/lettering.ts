import { fontJson } from './inter.generated.ts';
import type { Points, Text } from './shapes.ts';

type Glyph = readonly [advance: number, ...contours: Points[]];
/** What scripts/font.js writes. */
type Font = { readonly unitsPerEm: number } & Readonly<Record<'regular' | 'bold', Record<string, Glyph>>>;

let font: Font | undefined;

/** The contours that spell a text. A character that the font lacks is tried in its plain form, such as 2 for ₂. */
export function contoursOf({ text, x, y, size, align, bold, turned }: Text): Points[] {
  font ??= JSON.parse(fontJson) as Font;
  const known = bold ? font.bold : font.regular;
  const glyphs = [...text.normalize()]
    .flatMap((letter) => (letter in known ? letter : [...letter.normalize('NFKD').replace(/\p{M}/gu, '')]))
    .map((letter) => known[letter] ?? known['']!);
  const unit = size / font.unitsPerEm;
  let pen = -{ start: 0, middle: 0.5, end: 1 }[align] * glyphs.reduce((sum, [advance]) => sum + advance, 0);
  return glyphs.flatMap(([advance, ...contours]) => {
    const placed = contours.map((points) =>
      points.map((_, i) => {
        const [forward, down] = [unit * (pen + points[i - (i % 2)]!), unit * points[i | 1]!];
        return i % 2 ? y + (turned ? -forward : down) : x + (turned ? down : forward);
      }),
    );
    pen += advance;
    return placed;
  });
}
