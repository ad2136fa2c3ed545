// Settings to type in, for devices whose own files are not documented.
import { FILTER_LABELS, hasGain, hasQ } from '../../filters/band.ts';
import type { Device } from '../../filters/device.ts';
import { roundTo } from '../../numeric/statistics.ts';
import { oneLine } from '../../wording.ts';
import { textOf } from '../../formats/text.ts';
import { listed, titleLines, type Output, type Writer } from './format.ts';

const signed = (text: string): string => (Number(text) > 0 ? `+${text}` : text);

/** A column under its heading, with as few decimals as show every value, up to `most`. */
function figures(heading: string, values: readonly (number | undefined)[], most: number): string[] {
  const present = values.filter((value) => value !== undefined);
  let decimals = 0;
  while (present.some((value) => roundTo(value, decimals) !== roundTo(value, most))) decimals++;
  const cells = values.map((value) => (value === undefined ? '-' : roundTo(value, most).toFixed(decimals)));
  return [heading, ...(heading === 'dB' ? cells.map(signed) : cells)].map((text) => text.padStart(9));
}

function bandRows({ filters }: Output, { graphic, qConvention, bands }: Device): string[] {
  const types = ['Type', ...filters.map(({ type }) => FILTER_LABELS[type])];
  const typeWidth = Math.max(...types.map(({ length }) => length));
  const frequenciesHz = filters.map(({ frequencyHz }) => frequencyHz);
  const gainsDb = filters.map(({ type, gainDb }) => (hasGain(type) ? gainDb : undefined));
  const widths = filters.map(({ type, q }) => (hasQ(type) ? q : undefined));
  const columns = [
    ['Band', ...filters.map((_, i) => String(i + 1).padStart(4))],
    ...(graphic ? [] : [types.map((text) => text.padEnd(typeWidth))]),
    figures('Hz', frequenciesHz, 2),
    figures('dB', gainsDb, 2),
    ...(graphic ? [] : [figures(qConvention === 'octaves' ? 'Octaves' : 'Q', widths, 3)]),
  ];
  return [
    ...types.map((_, row) => columns.map((cells) => cells[row]).join('  ')),
    ...(graphic || filters.length === bands ? [] : ['Turn the other bands off, or set them to 0 dB.']),
  ];
}

function widthNote({ graphic, qConvention }: Device): string[] {
  if (graphic) return [`The sliders are taken to have Q ${graphic.q}, so the result is approximate.`];
  return qConvention === 'pole-zero'
    ? ["A peak's Q is in the device's own terms (pole/zero Q). Type it as it is."]
    : [];
}

export const table: Writer = {
  extension: '.txt',
  takes: 'parameters',
  channelsBy: 'label',
  write: ({ preset, outputs }, device) =>
    textOf([
      ...titleLines(preset),
      ...(device.id === 'table' ? [] : [`Settings for ${oneLine(device.label)}`]),
      ...widthNote(device),
      ...listed(outputs).flatMap((output) => [
        '',
        ...(output.channel === undefined ? [] : [`Channel ${oneLine(output.channel)}`]),
        ...(device.preamp === false ? [] : [`Gain: ${signed(String(roundTo(output.preampDb, 2)))} dB`]),
        ...(output.delayMs ? [`Delay: ${roundTo(output.delayMs, 3)} ms`] : []),
        ...(output.inverted ? ['Polarity: inverted'] : []),
        ...bandRows(output, device),
      ]),
    ]),
};
