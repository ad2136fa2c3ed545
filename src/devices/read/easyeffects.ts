import { hasGain } from '../../filters/band.ts';
import { EASYEFFECTS_TYPES, typeNamed } from '../../formats/vocabulary.ts';
import { placeOfJsonFault } from '../../formats/json-fault.ts';
import { fieldsOf, listOf, type Fields } from './fields.ts';
import {
  applyOutputs,
  attemptEntry,
  emptyChain,
  extend,
  filterOf,
  LeftOut,
  lookUp,
  MOST_FILTERS,
  numberOf,
  quoted,
  Unreadable,
  type Effect,
  type PresetFormat,
} from './reading.ts';

const OTHER_MODE =
  'Some bands are not in the mode "APO (DR)". They would be read as if they were, which changes their width.';

function bandOf(band: Fields, unread: string[]): Effect {
  if (band.type === 'Off' || band.mute === true) return {};
  const type = typeNamed(EASYEFFECTS_TYPES, band.type);
  if (!type) throw new Unreadable(`the type ${quoted(String(band.type))} is not known`);
  if ((band.slope ?? 'x1') !== 'x1' || band.solo === true)
    throw new Unreadable('it is soloed, or has a slope other than x1');
  if (band.mode !== 'APO (DR)') unread.push(OTHER_MODE);
  const gainDb = hasGain(type) ? numberOf(band.gain, 'gain') : 0;
  return { filters: [filterOf(type, numberOf(band.frequency, 'frequency'), numberOf(band.q, 'Q'), gainDb)] };
}

function outputOf(text: string): Fields {
  try {
    return fieldsOf(fieldsOf(JSON.parse(text)).output);
  } catch {
    throw new Unreadable(`it is not valid JSON at ${placeOfJsonFault(text)}`);
  }
}

export const easyEffectsPreset: PresetFormat = {
  label: 'EasyEffects preset',
  matches: (text) => /"plugins_order"\s*:/.test(text),
  read(text, reading) {
    const sides = [emptyChain(), emptyChain()];
    attemptEntry(reading, 'The output preset', () => {
      const output = outputOf(text);
      for (const name of new Set(listOf(output.plugins_order, 'plug-ins').map(String))) {
        const plugin = fieldsOf(lookUp(output, name));
        attemptEntry(reading, `The plug-in ${quoted(name)}`, () => {
          if (plugin.bypass === true) return;
          if (!/^equalizer(#\d+)?$/.test(name)) throw new LeftOut('it is no equalizer');
          if (plugin['pitch-left'] || plugin['pitch-right']) throw new Unreadable('its pitch setting moves every band');
          const count = Math.min(MOST_FILTERS, numberOf(plugin['num-bands'], 'number of bands'));
          const gainDb = numberOf(plugin['input-gain'] ?? 0, 'gain') + numberOf(plugin['output-gain'] ?? 0, 'gain');
          if (plugin.balance) reading.unread.push(`The balance of ${quoted(name)} is left out.`);
          sides.forEach((chain, k) => {
            const side = k === 1 && plugin['split-channels'] === true ? 'right' : 'left';
            extend(chain, { gainDb });
            for (let i = 0; i < count; i++) {
              const band = fieldsOf(fieldsOf(plugin[side])[`band${i}`]);
              attemptEntry(reading, `The ${side} "band${i}"`, () => extend(chain, bandOf(band, reading.unread)));
            }
          });
        });
      }
    });
    applyOutputs(reading, sides);
  },
};
