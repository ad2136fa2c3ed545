// An FFmpeg filter graph that is a single chain or Evenroom's own, with its options given by name.
import type { FilterType } from '../../filters/band.ts';
import { CHANNEL_NAMES, positionOf } from '../../filters/channels.ts';
import { unbranched } from '../write/ffmpeg-graph.ts';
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
  type Reading,
} from './reading.ts';
import { gainEffect, recoverUnscaled } from './recover.ts';
import { filterOfWidth } from './width.ts';

/** Each with the width that it has where none is given. `bass` and `treble` are not the Cookbook's, and are not read. */
const FILTERS: Readonly<Record<string, readonly [FilterType, number]>> = {
  equalizer: ['peak', 1],
  lowshelf: ['lowshelf', 0.5],
  highshelf: ['highshelf', 0.5],
  lowpass: ['lowpass', 0.707],
  highpass: ['highpass', 0.707],
  bandpass: ['bandpass', 0.5],
  bandreject: ['notch', 0.5],
  allpass: ['allpass', 0.707],
};
const SHORT_NAMES = { frequency: 'f', width_type: 't', width: 'w', gain: 'g', channels: 'c' };
const COEFFICIENTS = ['b0', 'b1', 'b2', 'a0', 'a1', 'a2'];

function effectOf(name: string, values: ReadonlyMap<string, string>, rate: Rate): Effect {
  const known = name === 'volume' ? [name] : name === 'biquad' ? COEFFICIENTS : ['f', 't', 'w', 'g'];
  const [type, usualWidth] = lookUp(FILTERS, name) ?? [];
  if (!type && name !== 'volume' && name !== 'biquad') throw new Unreadable('it is no filter that a preset can hold');
  const other = [...values.keys()].find((key) => ![...known, 'c', 'precision'].includes(key));
  if (other !== undefined) throw new Unreadable(`the option ${quoted(other)} is not understood`);
  if (name === 'biquad')
    return recoverUnscaled(
      COEFFICIENTS.map((key) => numberOf(values.get(key) ?? (key === 'a0' ? 1 : 0), key)),
      rate.needed,
    );
  if (!type) {
    const volume = values.get('volume') ?? '';
    return volume.endsWith('dB')
      ? { gainDb: numberOf(volume.slice(0, -2), 'gain') }
      : gainEffect(numberOf(volume, 'gain'));
  }
  const [width, gainDb] = [numberOf(values.get('w') ?? usualWidth, 'width'), numberOf(values.get('g') ?? 0, 'gain')];
  return {
    filters: [
      filterOfWidth(type, numberOf(values.get('f'), 'frequency'), width, values.get('t') ?? 'q', gainDb, rate.likelyHz),
    ],
  };
}

function readDelays(values: ReadonlyMap<string, string>, reading: Reading, only?: string[]): void {
  const delaysMs = (values.get('adelay') ?? values.get('delays') ?? '')
    .split('|')
    .map((text) => numberOf(text, 'delay in ms'));
  const all = values.get('all') ?? '0';
  if (!/^(0|1|false|true)$/.test(all)) throw new Unreadable('its option "all" is neither 0 nor 1');
  const isForAll = all === '1' || all === 'true';
  if (delaysMs.length > (isForAll ? 1 : CHANNEL_NAMES.length)) throw new Unreadable('it has too many delays');
  delaysMs.forEach((delayMs, slot) => apply(reading, { delayMs }, isForAll ? only : [CHANNEL_NAMES[slot]!]));
}

export const ffmpegGraph: PresetFormat = {
  label: 'FFmpeg filter graph',
  matches: (text) =>
    /^\s*"?(aformat|volume|equalizer|(low|high)shelf|(low|high|band|all)pass|bandreject|biquad)=/.test(text),
  read(text, reading, options) {
    const entries = unbranched(text.replace(/[\s"]/g, '')).flatMap(({ chain, channel }) =>
      chain.split(',').map((entry) => ({ entry, only: channel === undefined ? undefined : [channel] })),
    );
    for (const { entry, only } of entries) {
      const [, name = '', list = ''] = /^([^=]*)=?(.*)$/.exec(entry)!;
      // A value without a name is the filter's first option, which is read only where it is the obvious one.
      const pairs = list.split(':').map((pair) => (pair.includes('=') ? pair.split('=') : [name, pair]));
      const values = new Map(pairs.map(([key, value]) => [lookUp(SHORT_NAMES, key) ?? key!, value!]));
      attemptEntry(reading, `The filter ${quoted(entry)}`, () => {
        if (name === 'aformat') return;
        if (name === 'adelay') return readDelays(values, reading, only);
        const channels = values.get('c')?.split('+').map(positionOf) ?? only;
        if (channels && !channels.every((channel) => channel !== undefined))
          throw new Unreadable('its channel is not known');
        apply(reading, effectOf(name, values, rateOf(reading, options)), channels);
      });
    }
  },
};
