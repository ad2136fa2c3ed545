// The devices that a design can be for: the built-in ones, and the profiles that the project holds.
import { castDraft, type Draft } from 'immer';
import { eqSettingsSchema, settingsFor } from '../../src/design/options.ts';
import { EvenroomError } from '../../src/errors.ts';
import type { Device } from '../../src/filters/device.ts';
import { makePreset } from '../../src/filters/preset.ts';
import { builtInDevice, DEVICES, readDevice, takesBands, takesTaps } from '../../src/devices/profiles/index.ts';
import { MOST_OWN_DEVICES } from '../../src/project/design.ts';
import { limitsInWords } from '../../src/devices/profiles/wording.ts';
import { withinLimits } from '../../src/devices/write/limits.ts';
import type { EditorBand, ProjectDesign } from '../../src/project/design.ts';
import { chooseFiles, contentOf } from '../state/files.ts';
import { project } from '../state/project.svelte.ts';
import { current } from './current.svelte.ts';
import { changeSettings, editDesign, onDevice } from './editing.ts';
import { holdTo } from './fir/choices.ts';

export function findDevice(id: string | undefined): Device | undefined {
  return [...DEVICES, ...(project.document.devices ?? [])].find((device) => device.id === id);
}

export const hasTaps = ({ kind }: ProjectDesign): boolean => kind === 'fir' || kind === 'bands-and-fir';

/** The one that Design and Export both name. Where none is chosen that takes its kind, one that takes any such design. */
export function deviceOf(design: ProjectDesign | undefined): Device {
  const isFir = design !== undefined && hasTaps(design);
  const device = findDevice((isFir ? design.fir?.format : undefined) ?? design?.format);
  return device && (isFir ? takesTaps : takesBands)(device) ? device : builtInDevice(isFir ? 'wav' : 'apo');
}

/** Its bands were placed within other limits than those of the device that it names. */
export function isForAnother(design: ProjectDesign): boolean {
  const [device, held] = [deviceOf(design), design.settings.device];
  const hasLimits = (one: Device | undefined): boolean => one !== undefined && limitsInWords(one).length > 0;
  return !hasTaps(design) && held?.id !== device.id && (hasLimits(device) || hasLimits(held));
}

/** Names the device of a design of bands, and holds its settings to it. */
export function setDevice(design: Draft<ProjectDesign>, device: Device): void {
  const { settings } = design;
  const usual = eqSettingsSchema.parse({});
  // What only the last device had asked for goes with it.
  if (settings.device?.bands === settings.bands) settings.bands = Math.max(settings.bands, usual.bands);
  if (settings.device?.sampleRateHz) settings.sampleRateHz = usual.sampleRateHz;
  if (design.format !== device.id) delete design.exportRateHz;
  Object.assign(settings, settingsFor(device, settings));
  design.format = device.id;
  delete design.fir?.format;
}

/** Leaves bands as they are, since they may have been tuned by hand. Other kinds follow from their settings. */
export function exportFor(device: Device): void {
  if (!current.isParametric) return designFor(device);
  editDesign((design) => {
    setDevice(design, device);
    if (limitsInWords(device).length > 0) design.awaitsSearch = true;
  });
}

/** Whether the device can be set to this band, give or take a step. */
export function holds(device: Device, band: EditorBand, sampleRateHz: number): boolean {
  try {
    withinLimits(makePreset([band], sampleRateHz), { ...device, preamp: undefined, graphic: undefined });
    return true;
  } catch {
    return false;
  }
}

/** A band of the user's that the device cannot hold stays as it is, and the export names it. */
export function designFor(device: Device): void {
  changeSettings((settings, design) => {
    if (hasTaps(design)) return holdTo(device, design, current.task?.spec.rangeHz);
    setDevice(design, device);
    for (const channel of design.channels) {
      channel.bands = channel.bands.flatMap((band) => {
        if (holds(device, band, settings.sampleRateHz)) return onDevice(device, band);
        return band.locked || band.byHand ? band : [];
      });
    }
  });
}

/** Asks for a profile's file and keeps it in the project, in place of an earlier one of the same name. */
export async function addOwnDevice(): Promise<Device | undefined> {
  const [file] = await chooseFiles({ accept: '.json' });
  if (!file) return undefined;
  const device = readDevice(await contentOf(file));
  const others = project.document.devices?.filter(({ id }) => id !== device.id) ?? [];
  if (others.length >= MOST_OWN_DEVICES) {
    throw new EvenroomError('too-large', `A project holds ${MOST_OWN_DEVICES} profiles at most. Start another.`);
  }
  project.edit((draft) => (draft.devices = castDraft([...others, device])));
  return device;
}
