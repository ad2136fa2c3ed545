import type { SupportDesign } from '../../../src/design/support/report.ts';
import type { SpeakerDesign, SystemDesign } from '../../../src/design/system/report.ts';
import { mixLossRows } from '../../../src/devices/profiles/wording.ts';
import { formatDb, formatLoss, formatHz, listOf, oneLine } from '../../../src/wording.ts';
import { reasonedFilterTable, textTable } from '../table.ts';
import { describeSupport } from './describe-support.ts';

export interface SystemResult extends Omit<SystemDesign, 'notices'> {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** Between the ways of each active loudspeaker. */
  readonly crossovers: readonly { readonly name: string; readonly reasons: readonly string[] }[];
  readonly support: SupportDesign | null;
  readonly mixLosses: Parameters<typeof mixLossRows>[0];
  readonly file: string | null;
}

function rowOf({ name, role, playsHz, gainDb, delayMs, inverted, crossoverHz, bands }: SpeakerDesign): string[] {
  const crossover = crossoverHz.value === null ? 'full range' : formatHz(crossoverHz.value);
  return [
    ...[name, playsHz.map(formatHz).join(' to '), role === 'subwoofer' ? '' : crossover],
    ...[gainDb.value.toFixed(1), delayMs.value.toFixed(2), inverted.value ? 'inverted' : 'normal', `${bands.length}`],
  ];
}

const bandTable = (bands: SpeakerDesign['bands']): string[] =>
  reasonedFilterTable(bands.map(({ value, reason }) => ({ ...value, reason })));

function paragraph(heading: string, parts: readonly string[]): string[] {
  const lines = parts.filter(Boolean).flatMap((part) => part.split('\n'));
  return lines.length > 0 ? [[oneLine(heading), ...lines.map((line) => `  ${line}`)].join('\n')] : [];
}

/** The reasons come first, so that the overview is what stays on the screen. */
export function describeSystem(result: SystemResult): string {
  const { inputs, outputs, speakers, crossovers, sharedBands, bass, treble, forecast, support, file } = result;
  const fromTo = ({ beforeDb, afterDb }: SystemDesign['bass']): string =>
    `from ${formatDb(beforeDb)} to ${formatDb(afterDb)} rms`;
  return [
    ...crossovers.flatMap(({ name, reasons }) => paragraph(`The crossover of ${name}`, reasons)),
    ...speakers.flatMap(({ name, gainDb, delayMs, inverted, crossoverHz, bands, dips = [] }) =>
      paragraph(name, [
        ...[crossoverHz, gainDb, delayMs, inverted, ...dips].map(({ reason }) => reason),
        ...bandTable(bands),
      ]),
    ),
    ...paragraph('All subwoofers', bandTable(sharedBands)),
    textTable(['Loudspeaker', 'Plays', 'Crossover', 'Gain dB', 'Delay ms', 'Polarity', 'Bands'], speakers.map(rowOf)),
    ...(support ? [describeSupport(support)] : []),
    [
      `The inputs are ${listOf(inputs)}. The outputs are ${listOf(outputs)}.`,
      `${support?.isUsed ? 'Without support, the' : 'At the measured seats the'} error goes ${fromTo(bass)} in the bass, and ${fromTo(treble)} above.`,
      ...(forecast && !support?.isUsed ? [forecast.advice] : []),
      `It plays ${formatLoss(result.levelLostDb)}, and ${result.latencyMs.toFixed(1)} ms later. ${result.levelReason}`,
      ...mixLossRows(result.mixLosses).map(([name, figure]) => `${name}: ${figure}.`),
      file === null
        ? 'Nothing was saved: give a file with -o.'
        : `Saved ${file}. "evenroom export" makes a device's files from it.`,
    ].join('\n'),
  ].join('\n\n');
}
