import * as z from 'zod';
import type { Range } from '../../signal/types.ts';

/** No loudspeaker supports outside this. Above it the seats share too little, and a source could be located. */
export const SUPPORT_HZ: Range = [18, 200];
/** A narrower range would need filters that ring longer than the room. */
export const LEAST_RANGE_RATIO = 1.25;
/** An output with less gain has been switched off by an earlier step. */
export const MUTED_DB = -100;

const hz = z.number().min(SUPPORT_HZ[0]).max(SUPPORT_HZ[1]);

/** Whatever is left out follows from the loudspeaker's measurements. */
export const supportWaySchema = z.object({
  /** It supports no input. The others still support its own. */
  off: z.boolean().optional(),
  rangeHz: z
    .tuple([hz, hz])
    .readonly()
    .refine(([lowHz, highHz]) => highHz >= LEAST_RANGE_RATIO * lowHz, 'it must rise by a third of an octave or more')
    .optional(),
  /** How far all support together may rise above what the output gives its own input. A measured headroom holds besides. */
  limitDb: z.number().min(-40).max(30).optional(),
});
export type SupportWay = z.output<typeof supportWaySchema>;

export const supportSettingsSchema = z.object({
  /** Of the whole pipeline, with the delays of the steps before. */
  latencyMs: z.number().min(0).max(200).default(20),
  /** The most energy that may reach a seat ahead of an input's own bass, against the whole. */
  preEchoDb: z.number().min(-60).max(-10).default(-30),
  /** The level that support may cost beyond the steps before. Default: 3 dB, and less where those lose much. */
  maxLossDb: z.number().min(0).max(30).optional(),
  /** Default: taps, where the device has them. */
  filters: z.enum(['taps', 'bands']).optional(),
  /** By way. An active loudspeaker goes by its lowest. */
  speakers: z.record(z.string().max(64), supportWaySchema).optional(),
});
export type SupportSettings = z.output<typeof supportSettingsSchema>;
export type SupportSettingsInput = z.input<typeof supportSettingsSchema>;
