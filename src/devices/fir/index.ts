import type { FirPreset } from '../../filters/fir.ts';
import { textsOf } from '../../notice.ts';
import { exportDesign, type ExportOptions, type Standing } from '../export.ts';
import type { TapsFile } from './taps-file.ts';

export type ExportedFir = Standing & TapsFile & { readonly warnings: string[] };

/** A FIR preset's one file for a device or program. */
export function exportFir(
  preset: FirPreset,
  formatId: string,
  { sampleRateHz, channel }: Pick<ExportOptions, 'sampleRateHz' | 'channel'> = {},
): ExportedFir {
  const { files, byHand, notices, ...standing } = exportDesign(preset, formatId, { sampleRateHz, channel });
  const { name, ...file } = files[0]!;
  return { ...standing, ...file, warnings: textsOf(notices) };
}
