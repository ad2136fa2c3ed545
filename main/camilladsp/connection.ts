// CamillaDSP's websocket, as versions 2 to 4 speak it: one JSON command, then one JSON reply.
import { badOption, EvenroomError, messageOf } from '../../src/errors.ts';
import { fieldsOf } from '../../src/devices/read/fields.ts';
import { oneLine } from '../../src/wording.ts';

const PATIENCE_MS = 5000;
/** A configuration may hold FIR filters as values. */
const LARGEST_REPLY_BYTES = 64 * 2 ** 20;

export interface Reply {
  readonly value: unknown;
  /** The reason, if the command failed. */
  readonly refusal?: string;
}

export interface Connection {
  send(command: string, argument?: string): Promise<Reply>;
  close(): void;
}

/** There is no default for host or port: a configuration goes only where the user says. */
export function websocketUrl(address: string): string {
  const [, scheme = 'ws://', place, port] =
    /^(wss?:\/\/)?([\w.-]+|\[[\da-f:.]+\]):(\d{1,5})\/?$/i.exec(address.trim()) ?? [];
  const url = `${scheme}${place}:${port}`;
  if (place && Number(port) > 0 && URL.canParse(url)) return url;
  throw badOption(
    `"${oneLine(address)}" is no address. Give HOST:PORT, with the port that follows -p where CamillaDSP is started.`,
  );
}

function replyOf(command: string, text: string): Reply | undefined {
  try {
    const { result, value } = fieldsOf(fieldsOf(JSON.parse(text))[command]);
    if (result === undefined) return undefined;
    if (result === 'Ok') return { value };
    // Up to version 3 the reason is the value. From version 4 it is inside the result.
    const reason = [...Object.values(fieldsOf(result)), value, result].find((part) => typeof part === 'string');
    return {
      value,
      refusal: oneLine(reason ?? 'no reason given')
        .slice(0, 500)
        .replace(/\.$/, ''),
    };
  } catch {
    return undefined;
  }
}

export async function connect(
  address: string,
  signal: AbortSignal,
  patienceMs: number = PATIENCE_MS,
): Promise<Connection> {
  const url = websocketUrl(address);
  const { WebSocket } = await import('ws');
  if (signal.aborted) throw new EvenroomError('cancelled', 'Stopped.');
  const socket = new WebSocket(url, { maxPayload: LARGEST_REPLY_BYTES });
  let failure: string | undefined;
  let fail: (() => void) | undefined;
  const lose = (cause: string): void => {
    failure ??= cause;
    fail?.();
  };
  socket.on('error', (error) => lose(messageOf(error) || 'the connection failed'));
  socket.on('close', () => lose('it closed the connection'));

  function next(event: 'open' | 'message'): Promise<string> {
    const timer = setTimeout(() => lose('it did not answer'), patienceMs);
    return new Promise<string>((resolve, reject) => {
      fail = () => {
        socket.terminate();
        const remedy =
          'Check the address, that CamillaDSP was started with -p, and with -a if it is on another machine.';
        reject(new EvenroomError('unreachable', `CamillaDSP at ${url} cannot be reached (${failure}). ${remedy}`));
      };
      if (failure) fail();
      socket.once(event, (data: unknown) => resolve(String(data)));
    }).finally(() => clearTimeout(timer));
  }

  await next('open');
  return {
    async send(command, argument) {
      const answer = next('message');
      if (!failure) socket.send(JSON.stringify(argument === undefined ? command : { [command]: argument }));
      const reply = replyOf(command, await answer);
      if (reply) return reply;
      throw new EvenroomError(
        'device-unsupported',
        `What answers at ${url} does not speak as CamillaDSP 2, 3 or 4 does. Check the port, or load an exported file.`,
      );
    },
    close: () => socket.terminate(),
  };
}
