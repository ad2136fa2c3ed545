// How an FFmpeg graph reaches one channel in any layout. A biquad finds its channel by name alone and a delay by
// number alone, so for all else the channel is taken out of the stream, treated, and added again.
import { MOST_OUTPUTS, POSITIONS, slotOf, STAND_INS } from '../../filters/channels.ts';
import { FFMPEG_NAMES } from '../../formats/vocabulary.ts';

/** The bits of FFmpeg's channel masks. */
const BITS: Readonly<Record<string, number>> = {
  ...{ FL: 0, FR: 1, FC: 2, LFE: 3, BL: 4, BR: 5, BC: 8, SL: 9, SR: 10, TC: 11, TFL: 12, TFC: 13, TFR: 14 },
  ...{ TBL: 15, TBR: 17, WL: 31, WR: 32, TSL: 36, TSR: 37 },
};
const EVERY_BIT = 2 ** 41 - 1;

export function ffmpegName(position: string): string {
  return FFMPEG_NAMES[position] ?? position;
}

/** The filter that silences every channel but this one. */
export function solo(tag: string): string {
  if (/^\d/.test(tag)) return `aeval=val(ch)*not(ch-${slotOf(tag)}):c=same`;
  return `biquad=b0=0:a0=1:c=0x${(EVERY_BIT - 2 ** BITS[ffmpegName(tag)]!).toString(16)}`;
}

/** Passes a stream of up to six channels, and silences a wider one. */
const UP_TO_5_1 = 'volume=not(floor(nb_channels/7)):precision=double';

/** As `solo`, for the channel that takes a surround's place in a 5.1 stream, unless the preset has that one too. */
export function standIns(tag: string, tags: readonly string[]): string[] {
  const other = STAND_INS[tag];
  return other && !tags.includes(other) ? [`${solo(other)},${UP_TO_5_1}`] : [];
}

export interface Branch {
  readonly solo: string;
  readonly filters: string;
}

/** Each branch's channel goes through its filters, and what is left through `others`. */
export function branched(branches: readonly Branch[], others: string = 'anull'): string {
  const labels = (stem: string): string => branches.map((_, k) => `[${stem}${k}]`).join('');
  const sum = `amix=${branches.length + 1}:normalize=0`;
  return [
    `asplit=${2 * branches.length + 1}[all]${labels('old')}${labels('own')}`,
    ...branches.map(({ solo }, k) => `[old${k}]${solo},biquad=b0=-1:a0=1[less${k}]`),
    ...branches.map(({ solo, filters }, k) => `[own${k}]${solo},${filters}[new${k}]`),
    `[all]${labels('less')}${sum},${others}[others]`,
    `[others]${labels('new')}${sum}`,
  ].join(';');
}

/** A graph that ends in what `branched` wrote as plain chains, each with its channel. Any other is its own only chain. */
export function unbranched(graph: string): { chain: string; channel?: string }[] {
  const tags = [...Object.keys(POSITIONS), ...Array.from({ length: MOST_OUTPUTS }, (_, k) => String(k + 1))];
  const found = [...graph.matchAll(/\[own\d+\]([^,[]+),([^[]*)\[new/g)].map(([, only, filters]) => {
    const isStandIn = filters!.startsWith(UP_TO_5_1);
    const channel = tags.find((tag) => solo(tag) === only);
    return isStandIn
      ? { solo: `${only},${UP_TO_5_1}`, filters: filters!.slice(UP_TO_5_1.length + 1), isStandIn, channel }
      : { solo: only!, filters: filters!, isStandIn, channel };
  });
  const ending = `,${branched(found)}`;
  if (!graph.endsWith(ending) || found.some(({ channel }) => !channel)) return [{ chain: graph }];
  return [
    { chain: graph.slice(0, -ending.length) },
    ...found.filter(({ isStandIn }) => !isStandIn).map(({ filters, channel }) => ({ chain: filters, channel })),
  ];
}
