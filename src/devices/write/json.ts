import { channelNameSchema, onChannel, presetSchema, type Preset } from '../../filters/preset.ts';
import { validate } from '../../validate.ts';
import type { NamedFile } from '../../formats/file.ts';
import { parseOwnJson } from '../../formats/text.ts';
import type { Writer } from './format.ts';

const VERSION = 1;

export const evenroomJson: Writer = {
  extension: '.json',
  takes: 'parameters',
  keepsChannel: true,
  setsRate: true,
  channelsBy: 'label',
  write: ({ preset }) => `${JSON.stringify({ format: 'evenroom-preset', version: VERSION, ...preset }, null, 2)}\n`,
};

/** Also reads what `eq --json` prints, with the `channel` that it was designed for, and presets written by hand. */
export function readEvenroomJson(file: NamedFile): Preset {
  const json = parseOwnJson(file, 'a preset that Evenroom saved as JSON', VERSION);
  const schema = presetSchema.extend({ channel: channelNameSchema.nullish() });
  const { channel, ...preset } = validate(schema, json, `The preset "${file.name}"`, 'bad-file');
  return channel && !preset.channels ? onChannel(preset, channel) : preset;
}
