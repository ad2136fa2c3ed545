// Convolvers that Evenroom also sends parametric presets to. They keep their files, limits and instructions.
import { bandsLevelDb } from '../../filters/biquad.ts';
import { tapsLevelDb, type FirPreset } from '../../filters/fir.ts';
import { makePreset } from '../../filters/preset.ts';
import { maxOf, peakOf } from '../../numeric/statistics.ts';
import { dbToGain } from '../../signal/decibels.ts';
import { formatDb } from '../../wording.ts';
import { exportFormat, exportPreset } from '../write/index.ts';
import { convolverFile, eachChannel, textFile, type FirFormat, type Written } from './format.ts';

function convolver(id: string): FirFormat {
  const { label, sampleRateHz, firTaps, otherRatesHz, channels, keepsChannel, instructions, confirmation, evidence } =
    exportFormat(id);
  return {
    id,
    label,
    sampleRateHz,
    otherRatesHz,
    keepsChannel,
    instructions,
    confirmation,
    evidence,
    mostTaps: firTaps,
    write: (presets) => ({
      files:
        channels === 1
          ? eachChannel(presets[0]).map(([stem, one]) => convolverFile(stem, id, [one]))
          : [convolverFile('evenroom', id, presets)],
    }),
  };
}

/** A file of bands and a file of taps for each channel. The bands get a preamp of their own, which the taps give back. */
function bandsAndTaps(preset: FirPreset, bandsId: string, tapsId: string): Written {
  const { sampleRateHz, name, simulated } = preset;
  const parts = eachChannel(preset).map(([stem, one]) => {
    const { filters, taps } = one.channels[0]!;
    if (filters.length === 0) return { stem, one, gainDb: 0, overDb: 0, missDb: 0 };
    const bands = exportPreset({ ...makePreset(filters, sampleRateHz), name, simulated }, bandsId);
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
      const file = convolverFile(`${stem}-taps`, tapsId, [{ ...one, channels: [{ filters: [], taps }] }]);
      return bands ? [textFile(`${stem}-bands.txt`, bands.text), file] : [file];
    }),
    figures: missDb > 0.05 ? [['Rounding moves the bands by', formatDb(missDb)]] : [],
    warnings: parts.some(({ bands }) => bands)
      ? ['Load the bands ahead of the taps, and never the taps alone: they may clip without them.']
      : [],
  };
}

export const CONVOLVER_FORMATS: readonly FirFormat[] = ['wav', 'brutefir', 'roon', 'hqplayer'].map(convolver);

export const FEW_TAPS_FORMATS: readonly FirFormat[] = [
  {
    ...convolver('minidsp-fir'),
    label: 'miniDSP 2x4 HD or Flex',
    keepsBands: true,
    instructions: [
      "Open the output's FIR block, and give it at least as many taps as the file of taps has lines.",
      'Choose Manual Mode, paste the text, and send it to the DSP.',
      "If there is a file of bands, switch the same output's PEQ block to Advanced and import it.",
    ],
    write: ([preset]) => bandsAndTaps(preset, 'minidsp-2x4hd', 'minidsp-fir'),
  },
  {
    ...convolver('taps'),
    label: 'Taps as text (HiFiBerry and others)',
    keepsBands: true,
    instructions: [
      ...exportFormat('taps').instructions,
      "Bands, if there are any, are listed in Equalizer APO's form.",
    ],
    write: ([preset]) => bandsAndTaps(preset, 'apo', 'taps'),
  },
];
