import type { Flag } from './operation.ts';

export function flag(
  usage: string,
  key: Flag['key'],
  help: string,
  more: Pick<Flag, 'parse' | 'repeatable' | 'required'> = {},
): Flag {
  return { usage, key, help, ...more };
}

/** "48000", "-12.5" or "16k". */
export function asNumber(text: string): number | undefined {
  const match = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(k?)$/i.exec(text.trim());
  return match ? Number(`${match[1]}`) * (match[2] ? 1000 : 1) : undefined;
}

/** Numbers with a separator between them, and exactly `count` if that is given. */
export function asNumbers(separator: string, count?: number): (text: string) => number[] | undefined {
  return (text) => {
    const numbers = text.split(separator).map(asNumber);
    return numbers.every((value) => value !== undefined) && numbers.length === (count ?? numbers.length)
      ? numbers
      : undefined;
  };
}

/** "NAME=VALUE". */
export function asNamed<Value>(
  parse: (text: string) => Value | undefined,
): (text: string) => [string, Value] | undefined {
  return (text) => {
    const [, name, rest] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
    const value = rest === undefined ? undefined : parse(rest);
    return value === undefined ? undefined : [name!, value];
  };
}

export const asRange = asNumbers(':', 2);

export function asSwitch(text: string): boolean | undefined {
  return text === 'on' ? true : text === 'off' ? false : undefined;
}

export const smoothingFlag = flag(
  '--smoothing <S>',
  'smoothing',
  'none, 1/N of an octave, variable, psychoacoustic or bark',
);

export const calibrationFlag = flag('--cal <FILE>', 'calibration', "the microphone's calibration file");

export const curveFlag = flag(
  '--curve <N>',
  'curve',
  'which curve or channel, where a file holds several (default: the first)',
);

export const formatFlag = flag(
  '--format <ID>',
  'format',
  'apo, camilladsp, minidsp-2x4hd, sox, ffmpeg, json, or any other ID that "evenroom profiles" lists',
);

export const deviceFlag = flag(
  '--device <ID|FILE>',
  'device',
  'keep to the limits of a device that "evenroom profiles" lists, or of a profile of your own',
);

export const tapsFlag = flag(
  '--taps <N>',
  'taps',
  "for a convolver, the filter's length (default: as long as the bands ring)",
);

export const presetChannelFlag = flag(
  '--channel <NAME>',
  'channel',
  'the one channel to design for or to write, such as R, C, LFE or 5, or all',
);

export const outFlag = (file: string, help: string): Flag =>
  flag(`-o, --out <${file}>`, 'file', help, { required: true });

/** Names with commas between them. An empty one is a slip, such as a space after a comma. */
export function asList(text: string): string[] | undefined {
  const items = text.split(',');
  return items.includes('') ? undefined : items;
}
