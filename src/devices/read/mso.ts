// The "Filter report" of Multi-Sub Optimizer.
import { splitLines } from '../../formats/text.ts';
import {
  apply,
  attemptEntry,
  filterOf,
  Ignored,
  LeftOut,
  linePlace,
  numberOf,
  quoted,
  Unreadable,
  type Effect,
  type PresetFormat,
  type Reading,
} from './reading.ts';

type Group = 'sub' | 'mains';

interface Block {
  readonly place: string;
  readonly type: string;
  readonly group: Group;
  /** Undefined if the whole group shares it. */
  readonly channel: string | undefined;
  readonly parameters: [name: string, value: string][];
}

const REMARKS =
  /^(-*|Filters by channel:|No .*|"Classic" Q.*|Th(is|ese) .*(reference only|calculation).*|For final .*|"Final gain.*|End shared.*|(Gain|Delay) settings:|Channel inversions:)$/i;

function effectOf({ type, parameters }: Block): Effect {
  const value = (name: RegExp, what: string): number => numberOf(parameters.find(([key]) => name.test(key))?.[1], what);
  // These three are intermediate values. The final settings at the end of the report replace them.
  if (/^(Gain Block|Delay Block|Polarity Inversion)/i.test(type)) return {};
  const frequencyHz = (): number => value(/freq/i, 'frequency');
  if (/^Parametric EQ \(RBJ\)$/i.test(type)) {
    return { filters: [filterOf('peak', frequencyHz(), value(/^Q\b/, 'Q'), value(/^Boost/i, 'boost'))] };
  }
  if (/^All-Pass Second-Order$/i.test(type))
    return { filters: [filterOf('allpass', frequencyHz(), value(/\bQ$/, 'Q'))] };
  if (/^All-Pass First-Order$/i.test(type)) return { filters: [filterOf('allpass1', frequencyHz())] };
  throw new Unreadable(`the filter type ${quoted(type)} is not known`);
}

function readFinalSetting(line: string, reading: Reading): void {
  const [, name = '', kind, value] = /^(.+?)(?: (gain|delay))?: (\S+)(?: dB| msec)?$/.exec(line) ?? [];
  if (!reading.channels.has(name))
    throw new (kind || value === 'Invert' ? LeftOut : Ignored)('it is no setting of a channel in the report');
  if (kind) apply(reading, { [kind === 'gain' ? 'gainDb' : 'delayMs']: numberOf(value, kind) }, [name]);
  else if (value === 'Invert') apply(reading, { inverted: true }, [name]);
  else throw new Unreadable('it is neither a gain, a delay nor an inversion');
}

export const msoReport: PresetFormat = {
  label: 'Multi-Sub Optimizer report',
  matches: (text) => /^[ \t]*FL\d+: /m.test(text) && /Parameter\s+"/.test(text),
  read(text, reading) {
    const blocks: Block[] = [];
    const groups = new Map<string, Group>();
    let group: Group = 'sub';
    let channel: string | undefined;
    let part: 'filters' | 'raw' | 'final' = 'filters';
    splitLines(text).forEach((given, index) => {
      const line = given.replace(/\s+/g, ' ').trim();
      const heading = /^(?:Individual|Shared) (sub|mains) channels?:$/i.exec(line)?.[1];
      const name = /^Channel: "(.+)"$/.exec(line)?.[1];
      const type = /^FL\d+: (.+)$/.exec(line)?.[1];
      const [, key, value] = /^Parameter "(.+)" ?= ?(.*)$/.exec(line) ?? [];
      attemptEntry(reading, linePlace(index, line), () => {
        if (/^Raw uncorrected/i.test(line)) part = 'raw';
        else if (/^Final gain and delay/i.test(line)) part = 'final';
        else if (part === 'raw' || REMARKS.test(line)) return;
        else if (part === 'final') readFinalSetting(line, reading);
        else if (heading) [group, channel] = [heading.toLowerCase() as Group, undefined];
        else if (line.startsWith('End Channel:')) channel = undefined;
        else if (name) {
          groups.set((channel = name), group);
          apply(reading, {}, [name]);
        } else if (type) blocks.push({ place: linePlace(index, line), type, group, channel, parameters: [] });
        else if (key && blocks.length > 0) blocks.at(-1)!.parameters.push([key, value!]);
        else throw new Unreadable('it is no part of a filter');
      });
    });
    for (const block of blocks) {
      const members = [...groups.keys()].filter((name) => groups.get(name) === block.group);
      const shared = members.length === groups.size ? undefined : members;
      attemptEntry(reading, block.place, () =>
        apply(reading, effectOf(block), block.channel ? [block.channel] : shared),
      );
    }
    if (!/^\s*Final gain and delay/im.test(text)) {
      reading.unread.push('The report ends before its final settings, so gains, delays and inversions are missing.');
    }
  },
};
