// The devices that a design can be for: the built-in ones, and the profiles that the project holds.
import { castDraft } from 'immer';
import { eqSettingsSchema, settingsFor } from '../../src/design/options.ts';
import { EvenroomError } from '../../src/errors.ts';
import type { Device } from '../../src/filters/device.ts';
import { makePreset } from '../../src/filters/preset.ts';
import { DEVICES, readDevice } from '../../src/devices/profiles/index.ts';
import { MOST_OWN_DEVICES } from '../../src/project/design.ts';
import { withinLimits } from '../../src/devices/write/limits.ts';
import type { EditorBand } from '../../src/project/design.ts';
import { chooseFiles, contentOf } from '../state/files.ts';
import { project } from '../state/project.svelte.ts';
import { changeSettings, onDevice } from './editing.ts';

/** It takes whatever is designed, so a design without a device is one for it. */
export const USUAL_DEVICE = DEVICES[0]!;

export function findDevice(id: string | undefined): Device | undefined {
  return [...DEVICES, ...(project.document.devices ?? [])].find((device) => device.id === id);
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
    const usual = eqSettingsSchema.parse({});
    // What only the last device had asked for goes with it.
    if (settings.device?.bands === settings.bands) settings.bands = Math.max(settings.bands, usual.bands);
    if (settings.device?.sampleRateHz) settings.sampleRateHz = usual.sampleRateHz;
    Object.assign(settings, settingsFor(device, settings));
    design.format = device.id;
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
