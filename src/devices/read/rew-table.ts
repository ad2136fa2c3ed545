import Papa from 'papaparse';
import { splitLines } from '../../formats/text.ts';
import { apply, attemptEntry, Ignored, linePlace, numberOf, Unreadable, type PresetFormat } from './reading.ts';
import { checkEqualiser, rewFilter } from './rew-filter.ts';

const HEADING = /\bType\b.{1,10}\bFrequency ?\(Hz\)/i;

/** A spreadsheet may have written 8 kHz as "8,000". The row's other figures tell whether that is its decimal mark. */
function frequencyOf(text: string, otherFigures: string): number {
  const mark = /^[1-9]\d?([.,])\d{3}$/.exec(text)?.[1];
  const isThousands = mark !== undefined && otherFigures.includes(mark === '.' ? ',' : '.');
  return numberOf(isThousands ? text.replace(mark, '') : text, 'frequency');
}

/** What newer versions of REW copy from their list of filters. */
export const rewTable: PresetFormat = {
  label: 'REW filter table',
  matches: (text) => HEADING.test(text),
  read(text, reading) {
    const lines = splitLines(text);
    const start = lines.findIndex((line) => HEADING.test(line));
    const delimiter = /[\t;,|]/.exec(lines[start]!)?.[0];
    const cellsOf = (line: string): string[] =>
      (delimiter ? (Papa.parse<string[]>(line, { delimiter }).data[0] ?? []) : line.trim().split(/\s+/)).map((cell) =>
        cell.trim(),
      );
    const columns = cellsOf(lines[start]!).map((cell) => cell.toLowerCase().replaceAll(' ', ''));

    lines.forEach((line, index) => {
      const cells = cellsOf(line);
      const cell = (name: string): string => cells[columns.indexOf(name)] ?? '';
      const optional = (name: string, what: string): number | undefined =>
        cell(name) ? numberOf(cell(name), what) : undefined;
      if (index === start || /^(generic|compound.filters|#.*)?$/i.test(cells.join(''))) return;
      attemptEntry(reading, linePlace(index, line), () => {
        // REW names the equaliser on the line above the heading.
        if (index === start - 1) return checkEqualiser(line.trim());
        if (index < start) throw new Ignored('it comes before the table');
        if (/^none$/i.test(cell('type')) || /^false$/i.test(cell('enabled'))) return;
        if (columns.includes('enabled') && !/^true$/i.test(cell('enabled')))
          throw new Unreadable('Enabled is neither True nor False');
        const filter = rewFilter({
          type: cell('type'),
          frequencyHz: frequencyOf(cell('frequency(hz)'), cell('gain(db)') + cell('q')),
          gainDb: optional('gain(db)', 'gain'),
          q: optional('q', 'Q'),
        });
        apply(reading, { filters: [filter] });
      });
    });
  },
};
