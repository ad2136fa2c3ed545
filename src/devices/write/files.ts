import type { Device } from '../../filters/device.ts';
import type { ChannelName, Preset } from '../../filters/preset.ts';
import { exportPreset, formatOf, type ExportedPreset } from './index.ts';
import { needsSplitting } from './limits.ts';

export interface ExportedFile extends ExportedPreset {
  readonly name: string;
  /** Set where the file holds only this one. */
  readonly channel?: ChannelName;
}

/** All that a device needs of a preset: one file, or one for each channel where a file cannot hold them all. */
export function exportFiles(preset: Preset, device: Device, sampleRateHz?: number): ExportedFile[] {
  const channels = needsSplitting(preset, device) ? preset.channels!.map(({ name }) => name) : [undefined];
  const isAlone = channels.length === 1;
  const attempt = (preampDb: number): ExportedFile[] =>
    channels.map((channel) => ({
      ...exportPreset({ ...preset, preampDb }, device.format, {
        device,
        channel: isAlone ? undefined : channel,
        sampleRateHz,
      }),
      name: `${preset.name ?? 'Preset'}${channel === undefined ? '' : ` ${channel}`}${formatOf(device).extension}`,
      channel,
    }));
  const files = attempt(preset.preampDb);
  if (isAlone || device.preamp === false) return files;
  // If one file needed a lower preamp the others get it too, or the balance would shift.
  const preampsDb = files.map(({ preampDb }, k) => preampDb - preset.channels![k]!.gainDb);
  const lowestDb = Math.min(...preampsDb);
  return Math.max(...preampsDb) - lowestDb < 0.01 ? files : attempt(Number(lowestDb.toFixed(2)));
}
