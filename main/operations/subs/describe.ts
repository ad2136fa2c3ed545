import type { Score, SubsDesign, SubSettings } from '../../../src/design/subs/index.ts';
import { formatDb, formatHz } from '../../../src/wording.ts';
import { reasonedFilterTable, textTable } from '../table.ts';

function describeSub({ output, gainDb, delayMs, inverted, filters, reasons }: SubSettings, index: number): string {
  const settings = [
    [`Gain ${formatDb(gainDb)}`, reasons.gain],
    [`Delay ${delayMs} ms`, reasons.delay],
    [inverted ? 'Inverted' : 'Not inverted', reasons.polarity],
  ].map(([setting, reason]) => `${setting}. ${reason ?? ''}`.trimEnd());
  return [`Subwoofer ${index + 1}, on output ${output}`, ...settings, ...reasonedFilterTable(filters)].join('\n');
}

export function describeDesign(design: SubsDesign, fir: Score | undefined): string {
  const { subs, shared, before, after, trade, dipsLeft, rangeHz, simulated } = design;
  const row = (name: string, { lossDb, errorDb, meanErrorDb, spreadDb }: Score): string[] => [
    name,
    ...[lossDb, errorDb, meanErrorDb, spreadDb].map((db) => (Math.round(100 * db) / 100 + 0).toFixed(2)),
  ];
  const rows = [
    row('Plain sum', before),
    ...trade.map((score) => row(score.lossDb === after.lossDb ? 'This design' : 'Another limit', score)),
    ...(fir ? [row('FIR filters', fir)] : []),
  ];
  return [
    `${subs.length} subwoofers from ${rangeHz.map(formatHz).join(' to ')}${simulated ? ' in the simulated room' : ''}`,
    ...subs.map(describeSub),
    ...reasonedFilterTable(shared).map((table) => `Shared by all\n${table}`),
    ...(design.headroom?.reasons ?? []),
    ...(dipsLeft.length > 0 ? [dipsLeft.map(({ reason }) => reason).join('\n')] : []),
    textTable(['In dB', 'Output lost', 'Error', 'Of the mean', 'Between seats'], rows),
  ].join('\n\n');
}
