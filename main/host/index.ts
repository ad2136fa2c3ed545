import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { networkInterfaces } from 'node:os';
import { getRequestListener } from '@hono/node-server';
import { serveStatic } from '@hono/node-server/serve-static';
import { Hono } from 'hono';
import { badOption, type EvenroomError, messageOf } from '../../src/errors.ts';
import { builtPath } from '../paths.ts';
import { defaultHome, projectStore } from '../store/projects.ts';
import { enterHome } from '../store/tidy.ts';
import { apiRoutes } from './api.ts';
import { neverCached, requireSecret, sameHostOnly, strictHeaders } from './guard.ts';
import { startJobs } from './jobs.ts';

export interface HostOptions {
  /** Default: any free one. */
  readonly port?: number;
  /** Default: this computer only. */
  readonly host?: string;
}

export interface Host {
  /** With the secret in its fragment, which browsers never send or log. */
  readonly url: string;
  readonly urls: string[];
  readonly port: number;
  readonly warnings: string[];
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';

function addressesOf(host: string): string[] {
  if (host !== '0.0.0.0' && host !== '::') return [isIPv6(host) ? `[${host}]` : host.toLowerCase()];
  const others = Object.values(networkInterfaces())
    .flatMap((list) => list ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal);
  return [LOOPBACK, ...others.map(({ address }) => address)];
}

function cannotListen(cause: string): EvenroomError {
  return badOption(`Evenroom cannot listen there (${cause}). Choose another port or address, or leave them out.`);
}

/** Serves the page and its API. The Electron window and a browser both use this one transport. */
export async function startHost({ port = 0, host = LOOPBACK }: HostOptions = {}): Promise<Host> {
  const addresses = addressesOf(host);
  // Node would take an empty address for all of them.
  if (!addresses.every((address) => URL.canParse(`http://${address}`))) throw cannotListen(`"${host}" is no address`);
  const server = createServer();
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw cannotListen(messageOf(error));
  });
  const { port: boundPort, address: boundAddress } = server.address() as AddressInfo;
  const authority = (name: string): string => new URL(`http://${name}:${boundPort}`).host;
  const secret = randomBytes(24).toString('base64url');
  const home = defaultHome();
  const jobs = startJobs();

  const app = new Hono()
    .use(sameHostOnly(new Set([...addresses, 'localhost'].map(authority))), strictHeaders, neverCached)
    .use('/api/*', requireSecret(secret))
    .route('/api', apiRoutes(projectStore(home), jobs))
    .get('*', serveStatic({ root: builtPath('renderer') }));
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  server.on('request', (request, response) => void listener(request, response));
  const presence = await enterHome(home);

  const urls = addresses.map((address) => `http://${authority(address)}/#${secret}`);
  const isLocal = /^(127\.|::1$)/.test(boundAddress);
  return {
    url: urls[0]!,
    urls,
    port: boundPort,
    warnings: isLocal
      ? []
      : [
          'The connection is not encrypted, and whoever has the address can play sound. Use it only on a network that you trust.',
        ],
    async close() {
      server.close();
      await jobs.close();
      server.closeAllConnections();
      await presence.leave();
    },
  };
}
