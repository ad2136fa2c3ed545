import { setTimeout as sleep } from 'node:timers/promises';
import { stringify } from 'yaml';
import { EvenroomError } from '../../src/errors.ts';
import { configSchema, isInForce, type Config } from './config.ts';
import type { Connection } from './connection.ts';

/** CamillaDSP says "Ok" at once, and takes a configuration up between two chunks of sound. */
const READ_BACK = { tries: 20, pauseMs: 150 };

export function configText(config: Config): string {
  return stringify(config, { aliasDuplicateObjects: false, lineWidth: 0 });
}

export async function versionOf(connection: Connection): Promise<string> {
  const version = /^\d+\.[\w.+-]{1,30}/.exec(String((await connection.send('GetVersion')).value))?.[0];
  if (version && [2, 3, 4].includes(parseInt(version))) return version;
  throw new EvenroomError(
    'device-unsupported',
    `This is CamillaDSP ${version ?? 'of an unknown version'}, and only 2, 3 and 4 can be pushed to. Load an exported file.`,
  );
}

/** Undefined while CamillaDSP waits for one. */
export async function activeConfig(connection: Connection): Promise<Config | undefined> {
  const { value } = await connection.send('GetConfigJson');
  try {
    const config: unknown = JSON.parse(String(value));
    // The schema's own output would put the keys in another order.
    return configSchema.safeParse(config).success ? (config as Config) : undefined;
  } catch {
    return undefined;
  }
}

async function offer(connection: Connection, command: 'ValidateConfig' | 'SetConfig', config: Config): Promise<void> {
  const { refusal } = await connection.send(command, configText(config));
  if (refusal === undefined) return;
  throw new EvenroomError(
    'device-unsupported',
    `CamillaDSP refuses the configuration: ${refusal}. Nothing was changed. Check that it has the preset's channels.`,
  );
}

async function setAndReadBack(
  connection: Connection,
  next: Config,
  previous: Config | undefined,
  { tries, pauseMs }: typeof READ_BACK,
): Promise<void> {
  await offer(connection, 'SetConfig', next);
  for (let attempt = 0; attempt < tries; attempt++) {
    const active = await activeConfig(connection);
    if (active && isInForce(active, next)) return;
    await sleep(pauseMs);
  }
  const isRestored = previous && (await connection.send('SetConfig', configText(previous))).refusal === undefined;
  throw new EvenroomError(
    'conflict',
    `CamillaDSP accepted the configuration but does not run it. The earlier one ${isRestored ? 'was' : 'could not be'} set again. ` +
      "Look at CamillaDSP's log, and close other programs that control it.",
  );
}

/** Validates, sets and reads back. If the new configuration does not come into force, the old one is set again. */
export async function changeConfig(
  connection: Connection,
  next: Config,
  previous: Config | undefined,
  readBack: typeof READ_BACK = READ_BACK,
): Promise<void> {
  await offer(connection, 'ValidateConfig', next);
  await setAndReadBack(connection, next, previous, readBack).catch((error: unknown) => {
    if (!(error instanceof EvenroomError && error.code === 'unreachable')) throw error;
    throw new EvenroomError(
      'unreachable',
      'CamillaDSP stopped answering after the new configuration was sent, so it may be running either one. ' +
        'Reload or restart CamillaDSP to go back to its configuration file, or push again.',
    );
  });
}
