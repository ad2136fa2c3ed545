import { unsafe } from '../../errors.ts';
import type { Preset } from '../../filters/preset.ts';
import { textsOf } from '../../notice.ts';
import { handSettingsInWords, hasTiming } from '../by-hand.ts';
import { exportDesign, type Standing } from '../export.ts';
import type { BandsFile, ExportOptions } from './bands-file.ts';

export type { ExportOptions };
export type ExportedPreset = Standing & BandsFile & { readonly warnings: string[] };

/**
 * A preset's one file for a device or program.
 * @throws EvenroomError as `exportDesign` does, and also for a delay or a polarity that the file cannot hold.
 */
export function exportPreset(preset: Preset, formatId: string, options: ExportOptions = {}): ExportedPreset {
  const { files, byHand, notices, ...standing } = exportDesign(preset, formatId, { ...options, oneFile: true });
  const lost = byHand.map(({ gainDb, ...timing }) => timing);
  if (lost.some(hasTiming)) {
    throw unsafe(
      `A file for ${standing.label} cannot hold ${handSettingsInWords(lost)}. Use exportDesign, which lists what to set by hand.`,
    );
  }
  const { name, extension, channel, isText, bytes, ...file } = files[0]!;
  return { ...standing, ...file, ...(!isText && { bytes }), warnings: textsOf(notices) };
}
