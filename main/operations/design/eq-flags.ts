import { EQ_METHODS } from '../../../src/design/eq/methods.ts';
import { TARGET_SHAPES } from '../../../src/design/target.ts';
import { READING_FLAGS } from '../files/sources.ts';
import {
  asNumber,
  asNumbers,
  asRange,
  asSwitch,
  deviceFlag,
  formatFlag,
  presetChannelFlag,
  smoothingFlag,
  tapsFlag,
} from '../flags.ts';
import type { Flag } from '../operation.ts';
import { HEADROOM_FLAGS } from './headroom.ts';

function asButterworth(text: string): object | undefined {
  const [frequencyHz, order] = asRange(text) ?? [];
  return frequencyHz === undefined ? undefined : { frequencyHz, order };
}

function asPoints(text: string): unknown {
  const points = text.split(',').map(asRange);
  return points.includes(undefined) ? undefined : points;
}

function asBand(text: string): object | undefined {
  const [type, ...rest] = text.split(':');
  const [frequencyHz, gainDb, q] = asNumbers(':', 3)(rest.join(':')) ?? [];
  return frequencyHz === undefined ? undefined : { type, frequencyHz, gainDb, q };
}

export const positionsFlag: Flag = {
  usage: '<FILE...>',
  key: 'files',
  help: 'measurements of one loudspeaker, one for each microphone position',
};

export const EQ_FLAGS: readonly Flag[] = [
  positionsFlag,
  { usage: '--right <FILE...>', key: 'rightFiles', help: 'the right loudspeaker, to design it together with the left' },
  {
    usage: '--weights <W1,W2,...>',
    key: 'weights',
    parse: asNumbers(','),
    help: 'how much each position counts (default: all alike)',
  },
  ...READING_FLAGS,
  {
    usage: '--target <NAME|FILE>',
    key: (text) => (TARGET_SHAPES.some((shape) => shape === text) ? 'target.shape' : 'targetFile'),
    help: "room (the default, which keeps the room's bass rise and treble slope), flat, smoothed, mixed, or a file",
  },
  {
    usage: '--tilt <DB>',
    key: 'target.tiltDbPerOctave',
    parse: asNumber,
    help: "the target's slope per octave above 500 Hz",
  },
  { usage: '--bass <DB>', key: 'target.bassDb', parse: asNumber, help: "the target's bass shelf" },
  {
    usage: '--bass-corner <HZ>',
    key: 'target.bassHz',
    parse: asNumber,
    help: 'where that shelf has half its gain (default: 150)',
  },
  {
    usage: '--target-points <HZ:DB,...>',
    key: 'target.points',
    parse: asPoints,
    help: 'a drawn curve to add to the target',
  },
  {
    usage: '--target-highpass <HZ:ORDER>',
    key: 'target.highpass',
    parse: asButterworth,
    help: 'a Butterworth roll-off in the target',
  },
  { usage: '--target-lowpass <HZ:ORDER>', key: 'target.lowpass', parse: asButterworth, help: 'the same at the top' },
  {
    usage: '--target-level <DB>',
    key: 'target.levelDb',
    parse: asNumber,
    help: "the target's level (default: a little under the response)",
  },
  deviceFlag,
  {
    usage: '--bands <N>',
    key: 'bands',
    parse: asNumber,
    help: 'the most bands to use (default: 10, or all that the device has if fewer)',
  },
  {
    usage: '--range <LO:HI>',
    key: 'rangeHz',
    parse: asRange,
    help: 'the frequencies to correct (default: where the loudspeaker plays)',
  },
  smoothingFlag,
  {
    usage: '--max-boost <DB>',
    key: 'maxBoostDb',
    parse: asNumber,
    help: 'the most that the sum of the bands may boost (default: 6 with guards)',
  },
  ...HEADROOM_FLAGS,
  { usage: '--band-gain <MIN:MAX>', key: 'bandGainDb', parse: asRange, help: "limits of each band's gain in dB" },
  { usage: '--q <MIN:MAX>', key: 'peakQ', parse: asRange, help: "limits of a peak's Q" },
  { usage: '--shelf-q <MIN:MAX>', key: 'shelfQ', parse: asRange, help: "limits of a shelf's Q" },
  {
    usage: '--lock <TYPE:HZ:DB:Q>',
    key: 'locked',
    parse: asBand,
    repeatable: true,
    help: 'a band to keep and design around; may be repeated',
  },
  {
    usage: '--ringing',
    key: 'ringing',
    help: 'first place bands that shorten the ringing of room modes (needs impulse responses)',
  },
  {
    usage: '--guards <on|off>',
    key: 'guards',
    parse: asSwitch,
    help: 'off is a plain least-squares fit in dB, held only by the limits given',
  },
  { usage: '--effort <LEVEL>', key: 'effort', help: 'quick, normal or thorough' },
  { usage: '--method <NAME>', key: 'method', help: EQ_METHODS.map(({ id }) => id).join(', ') },
  { usage: '--measures', key: 'measures', help: 'also give NSSE, spectral flatness and the other scores' },
  {
    usage: '--rate <HZ>',
    key: 'sampleRateHz',
    parse: asNumber,
    help: "the rate the EQ will run at (default: the device's own, or 48000)",
  },
  { ...formatFlag, help: `${formatFlag.help} (default: the device's own, or json)` },
  { usage: '-o, --out <FILE>', key: 'file', help: 'where to save the preset' },
  presetChannelFlag,
  tapsFlag,
];

/** Those that another designer shares, by their long names. */
export function eqFlags(...names: string[]): Flag[] {
  return names.map((name) => EQ_FLAGS.find(({ usage }) => usage.split(/,? /).includes(`--${name}`))!);
}
