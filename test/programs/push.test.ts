import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { text } from 'node:stream/consumers';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { changeConfig } from '../../main/camilladsp/change.ts';
import { connect, websocketUrl } from '../../main/camilladsp/connection.ts';
import { pathWorkspace } from '../../main/cli/workspace.ts';
import pushOperation from '../../main/operations/push/push.ts';
import { standInCamilla, usersConfig } from '../support/camilladsp.ts';
import { hostWithClient } from '../support/host.ts';
import { CLI, evenroom, scratchFolder } from '../support/program.ts';

const scratch = scratchFolder();
afterAll(scratch.remove);
const { signal } = new AbortController();

function presetFile(name: string, text: string) {
  writeFileSync(scratch.at(name), text);
  return scratch.at(name);
}
const CUT = presetFile('cut.txt', 'Preamp: -1 dB\nFilter: ON PK Fc 47.3 Hz Gain -6.2 dB Q 4.1');
const OTHER = presetFile('other.txt', 'Filter: ON PK Fc 90 Hz Gain -3 dB Q 2');

async function started(version?: string) {
  const camilla = await standInCamilla(version);
  onTestFinished(async () => void (await camilla.stop()));
  const push = (options: object) =>
    pushOperation.run({ address: camilla.address, ...options }, { workspace: pathWorkspace(), signal, report() {} });
  /** The filters that a channel goes through, in order. */
  const heard = (channel: number) =>
    camilla.config.pipeline
      .filter((step) => (step.channels ?? [step.channel]).includes(channel))
      .flatMap((step) => step.names.map((name) => camilla.config.filters[name].parameters));
  return { camilla, push, heard };
}

test.each(['2.0.3', '3.0.1', '4.1.3'])("version %s gets the preset before the user's own filters", async (version) => {
  const { camilla, push, heard } = await started(version);
  expect(await push({ preset: CUT })).toMatchObject({ action: 'pushed', version, sampleRateHz: 44_100 });
  const ours = [{ gain: -1 }, { type: 'Peaking', freq: 47.3, gain: -6.2, q: 4.1 }];
  expect(heard(0)).toMatchObject([...ours, { gain: -1.5 }]);
  expect(heard(1)).toMatchObject(ours);
  expect(camilla.config.devices).toEqual(usersConfig(version).devices);
  expect(camilla.commands.slice(0, 5)).toEqual([
    'GetVersion',
    'GetConfigJson',
    'ValidateConfig',
    'SetConfig',
    'GetConfigJson',
  ]);
});

test('a second push replaces the first in its place, and removing leaves what was there', async () => {
  const { camilla, push, heard } = await started();
  await push({ preset: CUT, place: 'end' });
  await push({ preset: OTHER });
  expect(heard(0)[0]).toEqual({ gain: -1.5 });
  expect(heard(0).flatMap(({ freq }) => freq ?? [])).toEqual([90]);
  await push({ remove: true });
  expect(camilla.config).toEqual(usersConfig('3'));
});

test('the command undoes a push from its backup', async () => {
  const { camilla, heard } = await started();
  const [address, backup] = [['--address', camilla.address], scratch.at('before.yml')];
  expect((await evenroom(['push', CUT, ...address, '--backup', backup])).stdout).toContain('--restore');
  expect(heard(1)).toHaveLength(2);
  expect((await evenroom(['push', '--restore', backup, ...address, '--json'])).json.action).toBe('restored');
  expect(camilla.config).toEqual(usersConfig('3'));
  expect((await evenroom(['push', ...address])).status).toBe(2);
});

test('no push, removal or restore takes a high-pass away without a yes, and no backup replaces another', async () => {
  const { camilla, push, heard } = await started();
  const crossover = presetFile('crossover.txt', 'Channel: 2\nFilter: ON HP Fc 2000 Hz');
  const [address, backup] = [['--address', camilla.address], scratch.at('twice.yml')];
  await evenroom(['push', crossover, ...address, '--backup', backup]);
  const { stdout } = await evenroom(['push', CUT, ...address, '--backup', backup]);
  expect(stdout).toContain('Adds the EQ on outputs 1 and 2: 1 band, gain.');
  expect(stdout).toContain('Keeps the crossover on output 2: high-pass at 2 kHz.');
  const first = `${backup}.1.bak`;
  expect(parse(readFileSync(first, 'utf8'))).toEqual(usersConfig('3'));

  const lower = presetFile('lower.txt', 'Channel: 2\nFilter: ON HP Fc 200 Hz');
  for (const options of [{ remove: true }, { restore: first }, { preset: lower }]) {
    await expect(push(options)).rejects.toThrow(/Output 2 .*high-pass at 2 kHz.*--drop-highpass/);
    expect((await push({ ...options, dryRun: true })).lostHighpasses).toHaveLength(1);
  }
  await push({ remove: true, part: 'eq' });
  expect(heard(1).flatMap(({ freq }) => freq ?? [])).toEqual([2000]);
  await push({ remove: true, dropHighpass: true });
  expect(camilla.config).toEqual(usersConfig('3'));
});

test.skipIf(process.platform === 'win32')(
  'Ctrl-C during the change waits for it, and tells how to undo it',
  async () => {
    const { camilla, heard } = await started();
    const backup = scratch.at('interrupted.yml');
    const child = spawn(process.execPath, [CLI, 'push', CUT, '--address', camilla.address, '--backup', backup]);
    camilla.onCommand = (command) => command === 'SetConfig' && child.kill('SIGINT') && once(child.stderr, 'data');
    const [printed, [status]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
    expect([status, printed]).toEqual([0, expect.stringContaining(`--restore ${backup}`)]);
    expect(heard(1)).toHaveLength(2);
    expect(parse(readFileSync(backup, 'utf8'))).toEqual(usersConfig('3'));
  },
);

test('a page that leaves during the change does not cut it short', async () => {
  const { camilla, heard } = await started();
  const { client, close } = await hostWithClient();
  onTestFinished(close);
  const { id } = await client.newProject();
  const options = { address: camilla.address, preset: await client.upload(id, 'cut.txt', readFileSync(CUT)) };
  const page = new AbortController();
  camilla.onCommand = (command) => command === 'SetConfig' && (page.abort(), sleep(200));
  await expect(client.events('push', options, id, page.signal).next()).rejects.toThrow();
  await expect.poll(() => heard(1), { timeout: 60_000 }).toHaveLength(2);
});

test('a connection that is lost during the change is not taken for one that changed nothing', async () => {
  const { camilla, push } = await started();
  camilla.onCommand = (command) => command === 'SetConfig' && (camilla.manner = 'hangs-up');
  await expect(push({ preset: CUT })).rejects.toThrow(/may be running either one/);
});

test.each(['3.0.1', '4.1.3'])('what version %s does not validate is never set', async (version) => {
  const { camilla, push } = await started(version);
  const broken = { ...usersConfig(version), pipeline: [{ type: 'Filter', channels: [2], names: ['mine'] }] };
  const restore = presetFile('broken.yml', JSON.stringify(broken));
  await expect(push({ restore })).rejects.toThrow(/non existing channel 2\. Nothing was changed/);
  expect(camilla.commands).not.toContain('SetConfig');
});

test('a band above half the running rate is refused before anything is sent', async () => {
  const { camilla, push } = await started();
  await expect(push({ preset: presetFile('high.txt', 'Filter: ON PK Fc 23000 Hz Gain -3 dB Q 1') })).rejects.toThrow(
    /22050/,
  );
  expect(camilla.commands).toEqual(['GetVersion', 'GetConfigJson']);
});

test('a configuration that is accepted but not run is reported, and the earlier one is set again', async () => {
  const { camilla } = await started();
  camilla.manner = 'deaf';
  const connection = await connect(camilla.address, signal);
  const change = changeConfig(connection, { ...camilla.config, pipeline: [] }, camilla.config, {
    tries: 2,
    pauseMs: 0,
  });
  await expect(change).rejects.toThrow(/does not run it\. The earlier one was set again/);
  expect(camilla.commands.at(-1)).toBe('SetConfig');
});

test('a server that is idle, too old, something else, or gone is named', async () => {
  const { camilla, push } = await started();
  camilla.config = null;
  await expect(push({ preset: CUT })).rejects.toThrow(/runs no configuration/);
  camilla.manner = 'foreign';
  await expect(push({ preset: CUT })).rejects.toThrow(/does not speak as CamillaDSP/);
  camilla.manner = 'hangs-up';
  await expect(push({ preset: CUT })).rejects.toThrow(/closed the connection/);
  camilla.manner = 'silent';
  const waiting = connect(camilla.address, signal, 300).then((connection) => connection.send('GetVersion'));
  await expect(waiting).rejects.toThrow(/did not answer/);
  await expect((await started('1.0.3')).push({ preset: CUT })).rejects.toThrow(/1\.0\.3, and only 2, 3 and 4/);
});

test('an address needs both host and port', () => {
  expect(['player:5005', ' wss://[::1]:80/ '].map(websocketUrl)).toEqual(['ws://player:5005', 'wss://[::1]:80']);
  for (const address of ['', 'player', '5005', ':5005', 'player:99999', 'http://player:80', 'player:80/path']) {
    expect(() => websocketUrl(address)).toThrow(/HOST:PORT/);
  }
});
