// For a device with few taps, whose parametric bands do the work in the bass.
import { bandsLevelDb } from '../../filters/biquad.ts';
import { tapsLevelDb, type FirPreset } from '../../filters/fir.ts';
import { makePreset } from '../../filters/preset.ts';
import { notice } from '../../notice.ts';
import { maxOf, peakOf } from '../../numeric/statistics.ts';
import { dbToGain } from '../../signal/decibels.ts';
import { formatDb } from '../../wording.ts';
import { builtInDevice, formatOf } from '../profiles/index.ts';
import { bandsFile } from '../write/bands-file.ts';
import { eachChannel, textFile, type FirFormat, type Written } from './format.ts';

const BANDS_FIRST = 'Load the bands ahead of the taps, and never the taps alone: they may clip without them.';

/** A file of bands and a file of taps for each channel. The bands get a preamp of their own, which the taps give back. */
export function withBandsBeside(preset: FirPreset, format: FirFormat): Written {
  const { sampleRateHz, name, simulated } = preset;
  const bandsFormat = formatOf(builtInDevice(format.bandsFormat!));
  const parts = eachChannel(preset).map(([stem, one]) => {
    const { filters, taps } = one.channels[0]!;
    if (filters.length === 0) return { stem, one, gainDb: 0, overDb: 0, missDb: 0 };
    const bands = bandsFile({ ...makePreset(filters, sampleRateHz), name, simulated }, bandsFormat, { sampleRateHz });
    // The device rounds its coefficients, which moves the bands' level.
    const { frequencyHz } = bands.prediction[0]!;
    const storedDb = bands.prediction[0]!.levelDb.map((db) => db - bands.preampDb);
    const overDb = maxOf(tapsLevelDb(taps, frequencyHz, sampleRateHz).map((db, i) => db + storedDb[i]!));
    const missDb = peakOf(bandsLevelDb(filters, frequencyHz, sampleRateHz).map((db, i) => db - storedDb[i]!));
    return { stem, one, bands, gainDb: -bands.preampDb, overDb, missDb };
  });
  const overDb = Math.max(0, ...parts.map((part) => part.overDb));
  const missDb = Math.max(...parts.map((part) => part.missDb));
  return {
    files: parts.flatMap(({ stem, one, bands, gainDb }) => {
      const taps = one.channels[0]!.taps.map((tap) => tap * dbToGain(gainDb - overDb));
      const { bytes } = format.write([{ ...one, channels: [{ filters: [], taps }] }], format).files[0]!;
      return [...(bands ? [textFile(`${stem}-bands.txt`, bands.text)] : []), { name: `${stem}-taps.txt`, bytes }];
    }),
    figures: missDb > 0.05 ? [['Rounding moves the bands by', formatDb(missDb)]] : [],
    notices: parts.some(({ bands }) => bands) ? [notice('bands-first', {}, BANDS_FIRST)] : [],
  };
}
