// Bass support on the command line, for "system" and "design" alike.
import * as z from 'zod';
import {
  supportSettingsSchema,
  supportWaySchema,
  type SupportSettingsInput,
  type SupportWay,
} from '../../../src/design/support/options.ts';
import { badOption } from '../../../src/errors.ts';
import { asNamed, asNumber, asRange, flag } from '../flags.ts';
import type { Flag } from '../operation.ts';
import { byName, valuesByName } from './by-name.ts';

const { latencyMs, preEchoDb, maxLossDb, filters } = supportSettingsSchema.shape;
const usual = supportSettingsSchema.parse({});

/** Without defaults, so that a stored design keeps what no flag changes. */
export const supportShape = {
  support: z.boolean().optional(),
  supportSettings: z
    .object({ latencyMs: latencyMs.unwrap().optional(), preEchoDb: preEchoDb.unwrap().optional(), maxLossDb, filters })
    .default({}),
  supporters: z
    .object({
      off: byName(supportWaySchema.shape.off),
      rangeHz: byName(supportWaySchema.shape.rangeHz),
      limitDb: byName(supportWaySchema.shape.limitDb),
    })
    .default({}),
};

export const supportFlags: readonly Flag[] = [
  flag(
    '--support <on|off>',
    'support',
    'let every loudspeaker help with the bass of every input, to shorten its ringing',
  ),
  flag(
    '--latency-ms <MS>',
    'supportSettings.latencyMs',
    `with support, the most latency of the whole (default: ${usual.latencyMs})`,
  ),
  flag(
    '--pre-echo <DB>',
    'supportSettings.preEchoDb',
    `the most bass that may arrive early, against the whole (default: ${usual.preEchoDb})`,
  ),
  flag('--support-loss <DB>', 'supportSettings.maxLossDb', 'the most level that support may cost (default: up to 3)'),
  flag(
    '--support-filters <taps|bands>',
    'supportSettings.filters',
    'FIR filters or biquads (default: taps, where the device has them)',
  ),
  flag('--support-off <NAME1,NAME2,...>', 'supporters.off', 'loudspeakers that are to support no input', {
    parse: (names) => [names, true],
    repeatable: true,
  }),
  flag('--support-range <NAME=LOW:HIGH>', 'supporters.rangeHz', 'where one may support, in Hz, as in SL,SR=60:150', {
    parse: asNamed(asRange),
    repeatable: true,
  }),
  flag(
    '--support-limit <NAME=DB>',
    'supporters.limitDb',
    'how far above its own input all support together may drive it',
    {
      parse: asNamed(asNumber),
      repeatable: true,
    },
  ),
];

/**
 * Undefined where no flag speaks of it.
 * @param isOn Whether the design has support already.
 * @throws EvenroomError if support is set and not switched on, which would pass unnoticed.
 */
export function supportFrom(
  { support, supportSettings, supporters }: z.output<z.ZodObject<typeof supportShape>>,
  isOn: boolean = false,
): SupportSettingsInput | boolean | undefined {
  const speakers = valuesByName<SupportWay>(supporters);
  const isSet = [...Object.values(supportSettings), ...Object.values(speakers)].some((value) => value !== undefined);
  if (!isSet || support === false) return support;
  if (support ?? isOn) return { ...supportSettings, speakers };
  throw badOption('A setting of bass support is given, but support is off. Add --support on.');
}
