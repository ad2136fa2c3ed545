import { DEVICES, firFormatOf, formatOf, takesBands, takesTaps } from '../../../src/devices/profiles/index.ts';

export const BANDS_FORMATS = DEVICES.filter(takesBands).map(formatOf);
export const TAPS_FORMATS = DEVICES.filter(takesTaps).map(firFormatOf);
