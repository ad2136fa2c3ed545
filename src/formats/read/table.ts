import { badFile, tooLarge, type NamedFile } from '../file.ts';
import { halfRowsOf, refuseCutShort } from './damaged-rows.ts';
import { COMMENT, detectDialect, numbersIn, splitAtSpaces, type Dialect, type Row } from './dialect.ts';

/** The numbers of a text file, and the text above them. */
export interface Table {
  readonly preamble: readonly string[];
  /** The last lines of the preamble split into cells, the nearest first. */
  readonly headings: readonly (readonly string[])[];
  readonly rows: readonly Row[];
  readonly width: number;
  /** Lines among the rows, or next to them, that hold only one of a row's first two numbers. */
  readonly halfRows: readonly number[];
}

const MOST_COLUMNS = 2000;
const MOST_CELLS = 10_000_000;
const NO_LEVELS =
  'holds no table of frequencies and levels. Give a WAV impulse response, or text with a frequency and a level in dB on each line.';

function headingCells(line: string, dialect: Dialect): string[] {
  const text = line.replace(COMMENT, '');
  const cells = dialect.split(text);
  // ARTA separates its data with tabs but its headings with spaces.
  return cells.filter(Boolean).length > 1 || text.includes('"') ? cells : splitAtSpaces(text);
}

/** Most of the rows, so that a title or a footer that happens to hold two numbers is not taken for data. */
function dataExtent(rows: readonly Row[], lines: readonly string[], dialect: Dialect): Row[] {
  const wordsIn = ({ line }: Row): number =>
    dialect.split(lines[line - 1]!).filter((cell) => cell !== '' && Number.isNaN(dialect.number(cell))).length;
  const usual = wordsIn(rows[rows.length >> 1]!);
  const isData = (row: Row): boolean =>
    wordsIn(row) <= usual || Number.isFinite(row.cells[rows[rows.length >> 1]!.cells.findIndex(Number.isFinite)]);
  return rows.slice(rows.findIndex(isData), rows.findLastIndex(isData) + 1);
}

export function readTable(file: NamedFile, lines: readonly string[], withoutTable: string = NO_LEVELS): Table {
  const dialect = detectDialect(file, lines);
  const found: Row[] = [];
  let cellCount = 0;
  lines.forEach((text, i) => {
    if (COMMENT.test(text)) return;
    const cells = numbersIn(text, dialect);
    cellCount += cells?.length ?? 0;
    if (cellCount > MOST_CELLS) throw tooLarge(file, `has more than ${MOST_CELLS} cells`);
    if (cells && cells.length > MOST_COLUMNS) throw tooLarge(file, `has more than ${MOST_COLUMNS} columns`);
    if (cells) found.push({ line: i + 1, cells });
  });
  if (found.length < 2) {
    if (lines.filter((text) => /^\d+\.\d+[\t; ]+-?\d+,\d+\s*$/.test(text)).length >= 2) {
      throw badFile(file, 'mixes decimal points and decimal commas. Save it with only one of them.');
    }
    throw badFile(file, withoutTable);
  }
  const rows = dataExtent(found, lines, dialect);
  const halfRows = halfRowsOf(file, lines, rows, dialect);
  refuseCutShort(file, lines, rows, dialect);

  const preamble = lines.slice(0, rows[0]!.line - 1).filter((text) => /[\p{L}\p{N}]/u.test(text));
  return {
    preamble,
    headings: preamble
      .slice(-4)
      .map((text) => headingCells(text, dialect).slice(0, MOST_COLUMNS))
      .reverse(),
    rows,
    halfRows,
    width: rows.reduce((most, { cells }) => Math.max(most, cells.findLastIndex(Number.isFinite) + 1), 0),
  };
}
