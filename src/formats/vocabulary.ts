// What other programs call filters and channels, for the code that reads their files and the code that writes them.
import { FILTER_TYPES, type FilterType } from '../filters/band.ts';

export type TypeNames = Readonly<Partial<Record<FilterType, string>>>;

export function typeNamed(names: TypeNames, name: unknown): FilterType | undefined {
  return FILTER_TYPES.find((type) => type in names && names[type] === name);
}

export const CAMILLADSP_TYPES: TypeNames = {
  peak: 'Peaking',
  lowshelf: 'Lowshelf',
  highshelf: 'Highshelf',
  lowpass: 'Lowpass',
  highpass: 'Highpass',
  bandpass: 'Bandpass',
  notch: 'Notch',
  allpass: 'Allpass',
  lowshelf1: 'LowshelfFO',
  highshelf1: 'HighshelfFO',
  lowpass1: 'LowpassFO',
  highpass1: 'HighpassFO',
  allpass1: 'AllpassFO',
  biquad: 'Free',
};

export const EASYEFFECTS_TYPES: TypeNames = {
  peak: 'Bell',
  lowshelf: 'Lo-shelf',
  highshelf: 'Hi-shelf',
  lowpass: 'Lo-pass',
  highpass: 'Hi-pass',
  notch: 'Notch',
};

export const PIPEWIRE_TYPES: TypeNames = {
  peak: 'bq_peaking',
  lowshelf: 'bq_lowshelf',
  highshelf: 'bq_highshelf',
  lowpass: 'bq_lowpass',
  highpass: 'bq_highpass',
  bandpass: 'bq_bandpass',
  notch: 'bq_notch',
  allpass: 'bq_allpass',
};

/** The positions that PipeWire and FFmpeg call otherwise than Evenroom. */
export const PIPEWIRE_NAMES: Readonly<Record<string, string>> = { L: 'FL', R: 'FR', C: 'FC', WL: 'FLW', WR: 'FRW' };
export const FFMPEG_NAMES: Readonly<Record<string, string>> = {
  ...{ L: 'FL', R: 'FR', C: 'FC' },
  ...{ RL: 'BL', RR: 'BR', RC: 'BC', TRL: 'TBL', TRR: 'TBR' },
};
