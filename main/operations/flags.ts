import type { Flag } from './operation.ts';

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

export const asRange = asNumbers(':', 2);

export function asSwitch(text: string): boolean | undefined {
  return text === 'on' ? true : text === 'off' ? false : undefined;
}

export const smoothingFlag: Flag = {
  usage: '--smoothing <S>',
  key: 'smoothing',
  help: 'none, 1/N of an octave, variable, psychoacoustic or bark',
};

export const calibrationFlag: Flag = {
  usage: '--cal <FILE>',
  key: 'calibration',
  help: "the microphone's calibration file",
};

export const curveFlag: Flag = {
  usage: '--curve <N>',
  key: 'curve',
  parse: asNumber,
  help: 'which curve or channel, where a file holds several (default: the first)',
};

export const formatFlag: Flag = {
  usage: '--format <ID>',
  key: 'format',
  help: 'apo, camilladsp, minidsp-2x4hd, sox, ffmpeg, json, or any other ID that "evenroom profiles" lists',
};

export const deviceFlag: Flag = {
  usage: '--device <ID|FILE>',
  key: 'device',
  help: 'keep to the limits of a device that "evenroom profiles" lists, or of a profile of your own',
};

export const tapsFlag: Flag = {
  usage: '--taps <N>',
  key: 'taps',
  parse: asNumber,
  help: "for a convolver, the filter's length (default: as long as the bands ring)",
};

export const presetChannelFlag: Flag = {
  usage: '--channel <NAME>',
  key: 'channel',
  help: 'the one channel to design for or to write, such as R, C, LFE or 5, or all',
};

export const numberFlag = (usage: string, key: string, help: string): Flag => ({ usage, key, help, parse: asNumber });

export const outFlag = (file: string, help: string): Flag => ({
  usage: `-o, --out <${file}>`,
  key: 'file',
  required: true,
  help,
});

/** Names with commas between them. An empty one is a slip, such as a space after a comma. */
export function asList(text: string): string[] | undefined {
  const items = text.split(',');
  return items.includes('') ? undefined : items;
}
