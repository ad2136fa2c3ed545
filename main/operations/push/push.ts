import { parse } from 'yaml';
import * as z from 'zod';
import { EvenroomError } from '../../../src/errors.ts';
import type { Preset } from '../../../src/filters/preset.ts';
import { badFile, type NamedFile } from '../../../src/formats/file.ts';
import { decodeText, encodeText } from '../../../src/formats/text.ts';
import { exportPreset } from '../../../src/formats/write/index.ts';
import { activeConfig, changeConfig, configText, versionOf } from '../../camilladsp/change.ts';
import { connect } from '../../camilladsp/connection.ts';
import { configSchema, fragmentSchema, merged, PLACES, type Config, type Fragment } from '../../camilladsp/merge.ts';
import { defineOperation } from '../operation.ts';
import { loadPreset, PRESET_FLAGS, PRESET_HELP, presetReadingShape } from '../presets/load.ts';

function savedConfig(file: NamedFile): Config {
  try {
    return configSchema.parse(parse(decodeText(file), { logLevel: 'error' }));
  } catch {
    throw badFile(file, 'is no whole CamillaDSP configuration. Give the file that --backup saved.');
  }
}

/** The same filters as an exported file has, checked for the rate that is running. */
function fragmentFor(preset: Preset, version: string, { devices }: Config): { fragment: Fragment; warnings: string[] } {
  const format = parseInt(version) === 2 ? 'camilladsp-2' : 'camilladsp';
  const { text, warnings } = exportPreset(preset, format, { sampleRateHz: devices.samplerate });
  return { fragment: fragmentSchema.parse(parse(text)), warnings };
}

const DONE = {
  pushed: 'The preset is running in',
  removed: "Evenroom's filters are removed from",
  restored: 'The saved configuration is running in',
};

export default defineOperation({
  examples: [
    'evenroom push room.json --address HOST:PORT --backup before.yml',
    'evenroom push --restore before.yml --address HOST:PORT',
    'evenroom push --remove --address HOST:PORT',
  ],
  options: z
    .object({
      preset: z.string().optional(),
      address: z.string(),
      place: z.enum(PLACES).optional(),
      backup: z.string().optional(),
      restore: z.string().optional(),
      remove: z.boolean().optional(),
      ...presetReadingShape,
    })
    .refine(({ preset, restore, remove }) => [preset, restore, remove].filter(Boolean).length === 1, {
      path: ['preset'],
      message: 'give exactly one of a preset, --restore and --remove',
    }),
  flags: [
    { usage: '[PRESET]', key: 'preset', help: PRESET_HELP },
    { usage: '--address <HOST:PORT>', key: 'address', required: true, help: "CamillaDSP's websocket" },
    {
      usage: '--place <start|end>',
      key: 'place',
      help: "where in the pipeline (default: where Evenroom's filters were, or else the start)",
    },
    { usage: '--backup <FILE>', key: 'backup', help: 'first save the running configuration here' },
    { usage: '--restore <FILE>', key: 'restore', help: 'undo: set a configuration that --backup saved' },
    { usage: '--remove', key: 'remove', help: "take Evenroom's filters out, and leave the rest" },
    ...PRESET_FLAGS,
  ],
  async run(options, { workspace, signal, seeThrough }) {
    const { preset: ref, address } = options;
    if (options.backup !== undefined) await workspace.checkWritable(options.backup);
    const loaded = ref ? await loadPreset({ ...options, preset: ref }, workspace) : undefined;
    const saved = options.restore ? savedConfig(await workspace.read(options.restore)) : undefined;
    const connection = await connect(address, signal);
    try {
      const version = await versionOf(connection);
      const previous = await activeConfig(connection);
      if (!previous && !saved) {
        throw new EvenroomError(
          'device-missing',
          'CamillaDSP runs no configuration to add to. Load one into it first.',
        );
      }
      const ours = loaded && fragmentFor(loaded.preset, version, previous!);
      const next = saved ?? merged(previous!, ours?.fragment ?? {}, options.place);
      const backup =
        options.backup !== undefined && previous
          ? await workspace.write(options.backup, encodeText(configText(previous)))
          : null;
      // After this the change is seen through, so that it is never left half checked.
      if (signal.aborted) throw new EvenroomError('cancelled', 'Stopped.');
      seeThrough?.();
      await changeConfig(connection, next, previous);
      const action: keyof typeof DONE = saved ? 'restored' : ours ? 'pushed' : 'removed';
      const warnings = [...(loaded?.warnings ?? []), ...(ours?.warnings ?? [])];
      return { action, version, sampleRateHz: next.devices.samplerate, backup, warnings };
    } finally {
      connection.close();
    }
  },
  describe: ({ action, version, backup }) =>
    [
      `${DONE[action]} CamillaDSP ${version}. Its configuration file is unchanged, so this lasts until a reload or restart.`,
      ...(backup === null ? [] : [`To undo it, push again with --restore ${backup}.`]),
    ].join('\n'),
});
