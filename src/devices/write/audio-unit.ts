import { viewOf } from '../../formats/file.ts';
import { textOf } from '../../formats/text.ts';
import { titleLines, type Output, type Writer } from './format.ts';

const BANDS = 16;

/** Pairs of a parameter's id and its value: the preamp, then bypass, type, Hz, dB and octaves of every band. */
function parameters({ preampDb, filters }: Output): [number, number][] {
  const bands = Array.from({ length: BANDS }, (_, i) => {
    const filter = filters[i];
    return filter ? [0, 0, filter.frequencyHz, filter.gainDb, filter.q] : [1, 0, 1000, 0, 0.5];
  });
  const column = (k: number): [number, number][] => bands.map((values, i) => [1000 * (k + 1) + i, values[k]!]);
  return [[0, preampDb], ...[0, 1, 2, 3, 4].flatMap(column)];
}

function packed(pairs: readonly [number, number][]): string {
  const bytes = new Uint8Array(12 + 8 * pairs.length);
  const view = viewOf(bytes);
  view.setInt32(8, pairs.length);
  pairs.forEach(([id, value], i) => {
    view.setInt32(12 + 8 * i, id);
    view.setFloat32(16 + 8 * i, value);
  });
  return btoa(String.fromCharCode(...bytes));
}

function escaped(text: string): string {
  return text.replace(/[\ufffe\uffff]/g, '').replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A property list for Apple's AUNBandEQ. */
export const audioUnitPreset: Writer = {
  extension: '.aupreset',
  takes: 'parameters',
  write({ preset, outputs: [output] }) {
    const entries: [key: string, tag: string, value: string | number][] = [
      ['ParametricType', 'integer', 11],
      ['data', 'data', packed(parameters(output!))],
      ['manufacturer', 'integer', 1634758764],
      ['name', 'string', escaped(titleLines(preset).join(' '))],
      ['numberOfBands', 'integer', Math.max(1, output!.filters.length)],
      ['subtype', 'integer', 1851942257],
      ['type', 'integer', 1635083896],
      ['version', 'integer', 0],
    ];
    return textOf([
      '<?xml version="1.0" encoding="UTF-8"?>',
      '<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">',
      '<plist version="1.0">',
      '<dict>',
      ...entries.flatMap(([key, tag, value]) => [`\t<key>${key}</key>`, `\t<${tag}>${value}</${tag}>`]),
      '</dict>',
      '</plist>',
    ]);
  },
};
