// A preset of Apple's AUNBandEQ: a property list around pairs of a parameter's id and its value.
import { octavesToQ } from '../../filters/q-convention.ts';
import { viewOf } from '../../formats/file.ts';
import { apply, attemptEntry, filterOf, numberOf, Unreadable, type PresetFormat } from './reading.ts';

const HEADER_BYTES = 12;
const BANDS = 16;
const [BYPASS, TYPE, FREQUENCY, GAIN, WIDTH] = [1000, 2000, 3000, 4000, 5000];

function parametersOf(text: string): Map<number, number> {
  const base64 = /<key>data<\/key>\s*<data>([^<]*)/.exec(text)?.[1]?.replace(/[\s=]/g, '') ?? '';
  if (!/^[A-Za-z\d+/]{16,}$/.test(base64) || base64.length % 4 === 1) throw new Unreadable('its data are damaged');
  const view = viewOf(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
  const count = view.getUint32(HEADER_BYTES - 4);
  if (HEADER_BYTES + 8 * count > view.byteLength) throw new Unreadable('its data are cut short');
  const offsets = Array.from({ length: count }, (_, i) => HEADER_BYTES + 8 * i);
  return new Map(offsets.map((at) => [view.getInt32(at), Number(view.getFloat32(at + 4).toPrecision(7))]));
}

export const audioUnitPreset: PresetFormat = {
  label: 'Apple AUNBandEQ preset',
  matches: (text) => /<key>subtype<\/key>\s*<integer>1851942257</.test(text),
  read(text, reading) {
    attemptEntry(reading, 'The preset', () => {
      const parameters = parametersOf(text);
      apply(reading, { gainDb: numberOf(parameters.get(0), 'overall gain') });
      const count = Math.min(BANDS, Number(/<key>numberOfBands<\/key>\s*<integer>(\d+)/.exec(text)?.[1] ?? BANDS));
      for (let i = 0; i < count; i++) {
        const value = (id: number, what: string): number => numberOf(parameters.get(id + i), what);
        attemptEntry(reading, `Band ${i + 1}`, () => {
          if (value(BYPASS, 'bypass') !== 0) return;
          if (value(TYPE, 'type') !== 0) throw new Unreadable('only the shape of its parametric bands is known');
          const q = octavesToQ(value(WIDTH, 'width'));
          apply(reading, { filters: [filterOf('peak', value(FREQUENCY, 'frequency'), q, value(GAIN, 'gain'))] });
        });
      }
    });
  },
};
