// Arguments for SoX and FFmpeg. They hold only numbers and fixed words: none of the user's text reaches a shell.
import { hasGain, type Filter, type FilterType } from '../../filters/band.ts';
import { roundTo } from '../../numeric/statistics.ts';
import { dbToGain } from '../../signal/decibels.ts';
import { FFMPEG_CHANNELS } from '../vocabulary.ts';
import { blocksOf, type Block, type Writer } from './format.ts';

const PASSES: Partial<Record<FilterType, string>> = { notch: 'bandreject' };

/** The suffix q matters: a bare width is a slope for shelves, and in Hz for some others. */
function soxEffect({ type, frequencyHz, q, gainDb, biquad }: Filter): string {
  const [b0, b1, b2, a1, a2] = biquad!;
  if (type === 'biquad') return `biquad ${b0} ${b1} ${b2} 1 ${a1} ${a2}`;
  if (type === 'peak') return `equalizer ${frequencyHz} ${q}q ${gainDb}`;
  if (hasGain(type)) return `${type === 'lowshelf' ? 'bass' : 'treble'} ${gainDb} ${frequencyHz} ${q}q`;
  return `${PASSES[type] ?? type} ${frequencyHz} ${q}q`;
}

export const sox: Writer = {
  extension: '.txt',
  takes: 'parameters',
  cutsFirst: true,
  write({ outputs: [output] }) {
    const { preampDb, filters, delayMs, inverted } = output!;
    const effects = filters.map(soxEffect);
    effects.splice(preampDb > 0 ? effects.length : 0, 0, `gain ${roundTo(preampDb, 6)}`);
    if (inverted) effects.push('vol -1');
    if (delayMs) effects.push(`pad ${(delayMs / 1000).toFixed(8)}`);
    return `${effects.join(' ')}\n`;
  },
};

/** FFmpeg's `bass` and `treble` are not the Cookbook's shelves, but its `lowshelf` and `highshelf` are. */
function ffmpegFilter({ type, frequencyHz, q, gainDb, biquad }: Filter): string {
  const [b0, b1, b2, a1, a2] = biquad!;
  if (type === 'biquad') return `biquad=b0=${b0}:b1=${b1}:b2=${b2}:a0=1:a1=${a1}:a2=${a2}`;
  const name = type === 'peak' ? 'equalizer' : (PASSES[type] ?? type);
  return `${name}=f=${frequencyHz}:t=q:w=${q}${hasGain(type) ? `:g=${gainDb}` : ''}`;
}

function ffmpegBlock({ slot, gainDb, filters, inverted }: Block): string[] {
  // `volume` can neither pick a channel nor be relied on to invert.
  const gain =
    slot === undefined && !inverted
      ? [`volume=${roundTo(gainDb, 6)}dB:precision=double`]
      : gainDb !== 0 || inverted
        ? [`biquad=b0=${(inverted ? -1 : 1) * dbToGain(gainDb)}:a0=1`]
        : [];
  const channel = slot === undefined ? '' : `:c=${FFMPEG_CHANNELS[slot]}`;
  return [...gain, ...filters.map(ffmpegFilter)].map((filter) => filter + channel);
}

export const ffmpeg: Writer = {
  extension: '.txt',
  takes: 'parameters',
  write({ preset, outputs }) {
    const delaysMs = outputs.map(({ delayMs = 0 }) => roundTo(delayMs, 6));
    const delay = `adelay=${delaysMs.join('|')}${preset.channels ? '' : ':all=1'}`;
    // Integer samples would be filtered as integers, and clip.
    const graph = ['aformat=sample_fmts=dblp', ...blocksOf(preset).flatMap(ffmpegBlock)];
    return `${[...graph, ...(delaysMs.some(Boolean) ? [delay] : [])].join(',')}\n`;
  },
};
