import type { Filter } from '../../filters/band.ts';
import { roundTo } from '../../numeric/statistics.ts';
import { EASYEFFECTS_TYPES } from '../../formats/vocabulary.ts';
import type { Output, Writer } from './format.ts';

/** Only the mode "APO (DR)" reads Q as the Cookbook does. */
function band(filter: Filter | undefined): object {
  const { frequencyHz: frequency = 1000, gainDb: gain = 0, q = 1 } = filter ?? {};
  const type = filter ? EASYEFFECTS_TYPES[filter.type] : 'Off';
  return { type, mode: 'APO (DR)', slope: 'x1', frequency, gain, q, mute: false, solo: false };
}

/** A side has no gain of its own, but a low and a high shelf of the same shape add up to exactly that. */
function withTrim({ filters, preampDb }: Output, inputGainDb: number): Filter[] {
  const shelf = { frequencyHz: 1000, q: 0.7, gainDb: roundTo(preampDb - inputGainDb, 6) };
  if (shelf.gainDb === 0) return [...filters];
  return [...filters, { ...shelf, type: 'lowshelf' }, { ...shelf, type: 'highshelf' }];
}

export const easyEffects: Writer = {
  extension: '.json',
  takes: 'parameters',
  keepsChannel: true,
  write({ outputs }) {
    const inputGainDb = roundTo(Math.max(...outputs.map(({ preampDb }) => preampDb)), 6);
    const sides = [outputs[0]!, outputs.at(-1)!].map((output) => withTrim(output, inputGainDb));
    const length = Math.max(1, ...sides.map((filters) => filters.length));
    const [left, right] = sides.map((filters) =>
      Object.fromEntries(Array.from({ length }, (_, i) => [`band${i}`, band(filters[i])])),
    );
    const equalizer = {
      mode: 'IIR',
      'num-bands': length,
      'input-gain': inputGainDb,
      'output-gain': 0,
      'split-channels': outputs.length > 1,
      left,
      right,
    };
    const output = { blocklist: [], plugins_order: ['equalizer#0'], 'equalizer#0': equalizer };
    return `${JSON.stringify({ output }, null, 2)}\n`;
  },
};
