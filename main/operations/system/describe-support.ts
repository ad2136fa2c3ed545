import type {
  BeforeAndAfter,
  SeatFigures,
  SupportDesign,
  SupporterDesign,
} from '../../../src/design/support/report.ts';
import { countOf, formatDb, formatHz } from '../../../src/wording.ts';
import { textTable } from '../table.ts';

function supporterRow({ name, off, rangeHz, limitDb, reason }: SupporterDesign): string[] {
  const limits = off.value ? ['', ''] : [rangeHz.value.map(formatHz).join(' to '), limitDb.value.toFixed(1)];
  return [name, ...limits, reason];
}

function figureRow(name: string, { before, after }: BeforeAndAfter<SeatFigures>): string[] {
  const fromTo = (key: keyof SeatFigures, decimals: number): string =>
    `${before[key].toFixed(decimals)} to ${after[key].toFixed(decimals)}`;
  return [name, fromTo('errorDb', 1), fromTo('lateDb', 1), fromTo('earlyDecaySeconds', 2)];
}

export function describeSupport(support: SupportDesign): string {
  const { isUsed, filters, speakers, measured, forecast, withTaps, paths, biquads, latencyMs } = support;
  if (!isUsed) return 'Bass support is not used, for the reason in the warnings. The design is complete without it.';
  const figures = [
    figureRow('At the measured seats', measured),
    ...(forecast ? [figureRow('At a seat left out', forecast)] : []),
    ...(withTaps ? [figureRow('Measured seats, with taps', { ...measured, after: withTaps })] : []),
  ];
  const made = filters === 'taps' ? 'of taps' : `with ${countOf(biquads, 'biquad')} in all`;
  return [
    textTable(['Supporter', 'Range', 'Limit dB', 'Use'], speakers.map(supporterRow)),
    textTable(['What support gives', 'Bass error dB rms', 'Bass after 100 ms dB', 'Early decay s'], figures),
    [
      `The seats lie ${formatDb(measured.after.spreadDb)} rms apart in the bass, in place of ${formatDb(measured.before.spreadDb)}. The pre-echo is ${formatDb(support.preEchoDb)}.`,
      `Support adds ${countOf(paths, 'path')} ${made}, and costs ${formatDb(Math.max(0, support.levelLostDb))} of level. For lip sync, delay the picture by ${latencyMs.toFixed(0)} ms.`,
    ].join('\n'),
  ].join('\n\n');
}
