// Writes the outlines of Inter, the page's font, into a module of the library. A PNG then needs no font file and no
// font parser, in Node, a worker or the page.
import { readFileSync, writeFileSync } from 'node:fs';
import opentype from 'opentype.js';
import { changedAt } from './changed-at.js';

const [PACKAGE, TARGET] = ['node_modules/@fontsource/inter', 'src/formats/graph/inter.generated.ts'];
const SUBSETS = ['latin', 'latin-ext', 'greek', 'cyrillic'];
/** Phonetic, historic and doubly accented letters would double the size. */
const RARE = /[\u0180-\u0217\u021c-\u036f\u1d00-\u1eff\u2c60-\ua7ff]/;
const UNITS_PER_EM = 400;
/** Where a curve is cut into straight pieces. Finer ones do not show at the size of a title. */
const CUTS = [1 / 3, 2 / 3, 1];

/** The advance, and then each contour as x and y by turns, with y downwards. */
function flattened(glyph, font) {
  const contours = [];
  for (const { type, x, y, x1, y1 } of glyph.getPath(0, 0, UNITS_PER_EM).commands) {
    if (type === 'M') contours.push([]);
    const contour = contours.at(-1);
    const [x0, y0] = contour.slice(-2);
    const along = (t, from, control, to) => (1 - t) ** 2 * from + 2 * t * (1 - t) * control + t ** 2 * to;
    if (type === 'Q') contour.push(...CUTS.flatMap((t) => [along(t, x0, x1, x), along(t, y0, y1, y)]));
    else if (type !== 'Z' && (x !== x0 || y !== y0)) contour.push(x, y);
  }
  const advance = Math.round((glyph.advanceWidth * UNITS_PER_EM) / font.unitsPerEm);
  return [advance, ...contours.map((contour) => contour.map(Math.round))];
}

/** By character. The empty one is the font's sign for those that it lacks. */
function glyphsOf(weight) {
  const entries = SUBSETS.flatMap((subset) => {
    const font = opentype.parse(readFileSync(`${PACKAGE}/files/inter-${subset}-${weight}-normal.woff`));
    const letters = Object.keys(font.tables.cmap.glyphIndexMap).map((code) => String.fromCodePoint(code));
    return [
      ['', flattened(font.glyphs.get(0), font)],
      ...letters
        .filter((letter) => !RARE.test(letter))
        .map((letter) => [letter, flattened(font.charToGlyph(letter), font)]),
    ];
  });
  return Object.fromEntries(entries);
}

if (changedAt(TARGET) <= Math.max(changedAt(`${PACKAGE}/package.json`), changedAt('scripts/font.js'))) {
  const font = { unitsPerEm: UNITS_PER_EM, regular: glyphsOf(400), bold: glyphsOf(600) };
  // In ASCII, which an engine reads and holds in half the room.
  const literal = JSON.stringify(JSON.stringify(font)).replace(
    /[^ -~]/g,
    (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const licence = readFileSync(`${PACKAGE}/LICENSE`, 'utf8');
  writeFileSync(TARGET, `/*!\n${licence}*/\nexport const fontJson: string = ${literal};\n`);
}
