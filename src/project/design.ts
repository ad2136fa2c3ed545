import * as z from 'zod';
import { eqSettingsSchema } from '../design/options.ts';
import { bandSchema } from '../filters/band.ts';
import { deviceSchema } from '../filters/device.ts';
import { channelNameSchema, presetSchema, sampleRateSchema } from '../filters/preset.ts';
import { id, name } from './fields.ts';
import { projectFirSchema } from './fir.ts';
import { projectSubsSchema } from './subs.ts';

const kindSchema = z.enum(['parametric', 'fir', 'bands-and-fir', 'subs']);

const editorBandSchema = bandSchema.extend({
  locked: z.boolean().optional(),
  bypassed: z.boolean().optional(),
  /** The user placed or changed it, so a search does not replace it without a word. */
  byHand: z.boolean().optional(),
  /** Why it is there, where that cannot be told from the level. It goes when the band is changed. */
  reason: z.string().max(1000).optional(),
});

const channelSchema = z.object({
  loudspeaker: name,
  bands: z.array(editorBandSchema).max(500),
  advice: z.string().optional(),
  /** The channel that it is exported to, or "all". Default: what the loudspeaker's name and capture tell. */
  output: channelNameSchema.optional(),
  /** Bands made by hand that a search has replaced, until the user takes them back or discards them. */
  replaced: z.array(editorBandSchema).max(500).optional(),
});

const designSchema = z.object({
  id,
  name,
  /** Default: parametric. Another kind leaves the bands below as they are, and does not use them. */
  kind: kindSchema.optional(),
  settings: eqSettingsSchema,
  fir: projectFirSchema.optional(),
  subs: projectSubsSchema.optional(),
  /** One loudspeaker, or left and right. */
  channels: z.array(channelSchema).min(1).max(2),
  /** The loudspeakers that it was for earlier. Their bands come back with them. */
  setAside: z.array(channelSchema).optional(),
  /** The measurements and weights that the bands were designed for, to tell when those have changed. */
  basis: z.string().optional(),
  /** The settings have changed since, and the search for new bands was stopped or failed. */
  awaitsSearch: z.boolean().optional(),
  /** Otherwise the project's headroom for its loudspeakers is the ceiling on boost. */
  ignoresHeadroom: z.boolean().optional(),
  /** The name of the file that the target's points came from. */
  targetName: name.optional(),
  /** To tell of a target that is opened later. */
  targetChosenAt: z.string().optional(),
  /** The id of the device that it is designed and exported for. */
  format: z.string().max(120).optional(),
  /** The rate that the device runs at, where the device does not tell. Default: the design's own. */
  exportRateHz: sampleRateSchema.optional(),
});

/** A design as it was when it left Evenroom. Later edits do not reach it. */
const exportSchema = z.object({
  id,
  exportedAt: z.string(),
  /** The device's name. */
  device: name,
  design: designSchema,
  /** Left out for a FIR, which follows from the design. */
  preset: presetSchema.optional(),
});

export const MOST_DESIGNS = 200;
export const MOST_OWN_DEVICES = 100;

/** The designs' part of a project. */
export const designsShape = {
  designs: z.array(designSchema).max(MOST_DESIGNS),
  activeDesign: id.optional(),
  /** The oldest first. */
  exports: z.array(exportSchema).optional(),
  /** Profiles of the user's own. */
  devices: z.array(deviceSchema).max(MOST_OWN_DEVICES).optional(),
};

export type DesignKindId = z.output<typeof kindSchema>;
export type ProjectDesign = z.output<typeof designSchema>;
export type ProjectExport = z.output<typeof exportSchema>;
export type EditorBand = z.output<typeof editorBandSchema>;
