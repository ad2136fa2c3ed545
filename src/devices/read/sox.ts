// The effect arguments of a SoX command.
import { sampleRateSchema, type FilterType } from '../../filters/band.ts';
import {
  apply,
  attemptEntry,
  lookUp,
  numberOf,
  quoted,
  rateOf,
  Unreadable,
  type Effect,
  type PresetFormat,
  type Rate,
} from './reading.ts';
import { gainEffect, recoverUnscaled } from './recover.ts';
import { filterOfWidth } from './width.ts';

/** The order of an effect's arguments, the unit of a bare width, and what stands for one that is left out. */
const FILTERS: Readonly<
  Record<string, readonly [FilterType, order: string, unit: string, usual?: Record<string, string>]>
> = {
  equalizer: ['peak', 'fwg', 'q'],
  bass: ['lowshelf', 'gfw', 's', { f: '100', w: '0.5' }],
  treble: ['highshelf', 'gfw', 's', { f: '3000', w: '0.5' }],
  lowpass: ['lowpass', 'fw', 'q', { w: String(Math.SQRT1_2) }],
  highpass: ['highpass', 'fw', 'q', { w: String(Math.SQRT1_2) }],
  bandpass: ['bandpass', 'fw', 'h'],
  bandreject: ['notch', 'fw', 'h'],
  allpass: ['allpass', 'fw', 'h'],
};

function effectOf(name: string, values: readonly string[], rate: Rate): Effect {
  const [type, order = '', bareUnit = 'q', usual] = lookUp(FILTERS, name) ?? [];
  const most = type ? order.length : name === 'biquad' ? 6 : 1;
  if (values.length > most) throw new Unreadable('it has too many values');
  if (name === 'gain' || (name === 'vol' && /dB$/i.test(values[0] ?? '')))
    return { gainDb: numberOf(values[0]?.replace(/dB$/i, ''), 'gain') };
  if (name === 'vol') return gainEffect(numberOf(values[0], 'gain'));
  if (name === 'pad') return { delayMs: 1000 * numberOf(values[0], 'time in seconds') };
  if (name === 'biquad')
    return recoverUnscaled(
      Array.from({ length: 6 }, (_, k) => numberOf(values[k], 'coefficient')),
      rate.needed,
    );
  if (!type) throw new Unreadable('it is no filter or gain');
  const given = (letter: string): string => values[order.indexOf(letter)] ?? usual?.[letter] ?? '';
  const frequencyHz = numberOf(given('f').replace(/k$/, 'e3'), 'frequency');
  const [, width, unit] = /^(.*?)([a-z]?)$/.exec(given('w'))!;
  const gainDb = order.includes('g') ? numberOf(given('g'), 'gain') : 0;
  return {
    filters: [filterOfWidth(type, frequencyHz, numberOf(width, 'width'), unit || bareUnit, gainDb, rate.likelyHz)],
  };
}

export const soxEffects: PresetFormat = {
  label: 'SoX effects',
  matches: (text) =>
    /^\s*(gain|vol|equalizer|bass|treble|(low|high|band|all)pass|bandreject|biquad|rate)\s+[-+.\d]/.test(text),
  read(text, reading, options) {
    // The unit of "vol" may be a word of its own, and every other word starts an effect.
    const words = text.replace(/[\\\s]+/g, ' ').replace(/ dB\b/gi, 'dB');
    for (const effect of words.trim().split(/ (?=[a-z])/i)) {
      const [name, ...values] = effect.split(' ');
      const statedHz = name === 'rate' && sampleRateSchema.safeParse(Number(values.join(' '))).data;
      if (statedHz && statedHz === (reading.sampleRateHz ??= statedHz)) continue;
      attemptEntry(reading, `The effect ${quoted(effect)}`, () =>
        apply(reading, effectOf(name!, values, rateOf(reading, options))),
      );
    }
  },
};
