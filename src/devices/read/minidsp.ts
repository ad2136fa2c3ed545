import { splitLines } from '../../formats/text.ts';
import {
  apply,
  attemptEntry,
  coefficientRateHz,
  linePlace,
  numberOf,
  Unreadable,
  type PresetFormat,
} from './reading.ts';
import { recoverBiquad } from './recover.ts';

const NAMES = ['b0', 'b1', 'b2', 'a1', 'a2'] as const;

interface Section {
  readonly place: string;
  readonly values: [name: string, text: string][];
}

export const miniDspBiquads: PresetFormat = {
  label: 'miniDSP biquads',
  matches: (text) => /^[ \t"]*biquad ?\d/im.test(text) && /\ba1\s*=/i.test(text),
  read(text, reading, options) {
    const sections: Section[] = [];
    splitLines(text).forEach((line, index) => {
      // A comma between digits is a decimal comma.
      const items = line
        .replaceAll('"', '')
        .replace(/#.*/, '')
        .split(/,(?!\d)|;/);
      attemptEntry(reading, linePlace(index, line), () => {
        for (const item of items.map((part) => part.trim().toLowerCase()).filter(Boolean)) {
          const [, name, value] = /^(b[012]|a[12])\s*=(.*)$/.exec(item) ?? [];
          if (/^biquad ?\d+$/.test(item)) sections.push({ place: linePlace(index, item), values: [] });
          else if (name && sections.length > 0) sections.at(-1)!.values.push([name, value!]);
          else throw new Unreadable('it is neither "biquadN" nor one of its coefficients');
        }
      });
    });
    const sampleRateHz = coefficientRateHz(reading, options);
    for (const { place, values } of sections) {
      attemptEntry(reading, place, () => {
        if (values.length > NAMES.length) throw new Unreadable('it has more than five coefficients');
        const [b0, b1, b2, a1, a2] = NAMES.map((name) => numberOf(new Map(values).get(name), name));
        // The device adds its feedback terms.
        apply(reading, recoverBiquad([b0!, b1!, b2!, 0 - a1!, 0 - a2!], sampleRateHz));
      });
    }
  },
};
