// A stand-in for CamillaDSP's websocket, written from its manual, on a free loopback port.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';
import { parse } from 'yaml';

/* eslint-disable @typescript-eslint/no-explicit-any -- a configuration is read here as a script would, untyped */
export function usersConfig(version: string): any {
  const channel = version.startsWith('2') ? { channel: 0 } : { channels: [0] };
  return {
    title: 'Living room',
    devices: { samplerate: 44_100, chunksize: 1024, capture: { type: 'Alsa', channels: 2, device: 'hw:0' } },
    filters: { mine: { type: 'Gain', description: null, parameters: { gain: -1.5 } } },
    pipeline: [{ type: 'Filter', ...channel, names: ['mine'], bypassed: null }],
  };
}

function faultOf(config: any, version: string) {
  let width = config.devices.capture.channels;
  for (const step of config.pipeline ?? []) {
    if (step.type === 'Mixer') {
      width = config.mixers[step.name].channels.out;
      continue;
    }
    const [key, other] = version.startsWith('2') ? ['channel', 'channels'] : ['channels', 'channel'];
    if (other in step) return `unknown field ${other}`;
    const beyond = [step[key]].flat().find((channel) => channel >= width);
    if (beyond !== undefined) return `Use of non existing channel ${beyond}`;
    const missing = step.names.find((name: string) => !config.filters[name]);
    if (missing) return `Use of missing filter ${missing}`;
  }
}

export async function standInCamilla(version = '3.0.1') {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const camilla = {
    address: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    config: usersConfig(version),
    commands: [] as string[],
    /** `deaf` accepts a configuration and keeps its own. */
    manner: 'well' as 'well' | 'deaf' | 'silent' | 'foreign' | 'hangs-up',
    /** Called with each command before it is answered. */
    onCommand: undefined as ((command: string) => unknown) | undefined,
    stop: () =>
      new Promise((resolve) => (server.clients.forEach((client) => client.terminate()), server.close(resolve))),
  };
  let pending: any;

  function answer(command: string, argument: string) {
    if (command === 'GetVersion') return { result: 'Ok', value: version };
    if (command === 'GetConfigJson') {
      // A new configuration takes a moment, so the first look after setting it still finds the old one.
      const value = JSON.stringify(camilla.config);
      [camilla.config, pending] = [pending ?? camilla.config, undefined];
      return { result: 'Ok', value };
    }
    const config = parse(argument);
    const fault = faultOf(config, version);
    if (fault)
      return version.startsWith('4') ? { result: { ConfigValidationError: fault } } : { result: 'Error', value: fault };
    const pipeline = config.pipeline.map((step: object) => ({ ...step, bypassed: null }));
    if (command === 'SetConfig' && camilla.manner !== 'deaf') pending = { ...config, pipeline };
    return { result: 'Ok' };
  }

  server.on('connection', (socket) =>
    socket.on('message', async (data) => {
      const message = JSON.parse(String(data));
      const [command, argument] = typeof message === 'string' ? [message] : Object.entries<any>(message)[0];
      camilla.commands.push(command);
      await camilla.onCommand?.(command);
      if (camilla.manner === 'hangs-up') socket.close();
      else if (camilla.manner === 'foreign') socket.send('hello');
      else if (camilla.manner !== 'silent') socket.send(JSON.stringify({ [command]: answer(command, argument) }));
    }),
  );
  return camilla;
}
