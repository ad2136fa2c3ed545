import { dirname, join } from 'node:path';
import * as z from 'zod';
import { EvenroomError } from '../../../src/errors.ts';
import { sampleRateSchema, type Preset } from '../../../src/filters/preset.ts';
import { badFile, type NamedFile } from '../../../src/formats/file.ts';
import { isFirFile } from '../../../src/formats/fir/master.ts';
import { includedPaths } from '../../../src/formats/presets/apo.ts';
import { importPreset } from '../../../src/formats/presets/index.ts';
import { asNumber } from '../flags.ts';
import type { Flag, Workspace } from '../operation.ts';

export const presetReadingShape = { presetRateHz: sampleRateSchema.optional(), skipUnread: z.boolean().optional() };

export const PRESET_HELP = "a preset: Evenroom's JSON, or another program's file";

export const PRESET_FLAGS: readonly Flag[] = [
  {
    usage: '--preset-rate <HZ>',
    key: 'presetRateHz',
    parse: asNumber,
    help: "the rate that the preset's coefficients were made for, where its file does not say",
  },
  { usage: '--skip-unread', key: 'skipUnread', help: 'go on without the lines of the preset that cannot be read' },
];

const MOST_INCLUDED = 64;

/** Only files in and below the preset's folder, so that a downloaded preset cannot make any other file be read. */
async function includedFiles(ref: string, file: NamedFile, workspace: Workspace): Promise<Map<string, NamedFile>> {
  const files = new Map<string, NamedFile>();
  // A set also visits what is added on the way.
  const paths = new Set(includedPaths(file));
  for (const path of paths) {
    if (files.size >= MOST_INCLUDED || /^\/|:|(^|\/)\.\.(\/|$)/.test(path)) continue;
    try {
      const included = await workspace.read(join(dirname(ref), path));
      // A project finds a file by its content's hash, and so answers with the preset itself whatever the name.
      if (included.name !== file.name && Buffer.compare(included.bytes, file.bytes) === 0) continue;
      files.set(path, included);
    } catch (error) {
      // The reader reports the line whose file is missing.
      if (error instanceof EvenroomError && error.code === 'not-found') continue;
      throw error;
    }
    for (const nested of includedPaths(files.get(path)!, path)) paths.add(nested);
  }
  return files;
}

export interface LoadedPreset {
  readonly preset: Preset;
  readonly source: string;
  readonly warnings: string[];
}

export async function loadPreset(
  options: { readonly preset: string; readonly presetRateHz?: number; readonly skipUnread?: boolean },
  workspace: Workspace,
): Promise<LoadedPreset> {
  const file = await workspace.read(options.preset);
  if (isFirFile(file))
    throw badFile(file, 'holds no parametric bands. Give a preset of bands, or write a FIR filter with "export-fir".');
  const { preset, source, unread, warnings } = importPreset(file, {
    sampleRateHz: options.presetRateHz,
    skipUnread: options.skipUnread,
    included: await includedFiles(options.preset, file, workspace),
  });
  return { preset, source, warnings: [...unread, ...warnings] };
}
