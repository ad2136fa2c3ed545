import type { Draft } from 'immer';
import { defaultTaps } from '../../../src/design/fir/options.ts';
import type { FirFormat } from '../../../src/devices/fir/format.ts';
import { firFormatOf } from '../../../src/devices/profiles/index.ts';
import type { Device } from '../../../src/filters/device.ts';
import type { ProjectDesign } from '../../../src/project/design.ts';
import { deviceOf } from '../devices.ts';

/** Bands beside a FIR are for devices with about this many taps. */
const FEW_TAPS = 1024;
const BASS_HZ = 200;

export function formatOfDesign(design: ProjectDesign): FirFormat {
  return firFormatOf(deviceOf(design));
}

export function tapsOfDesign({ fir, settings }: ProjectDesign): number {
  return fir?.taps ?? defaultTaps(settings.sampleRateHz);
}

/** Brings the rate and the length within what the design's device holds. */
function keepWithin(design: Draft<ProjectDesign>): void {
  const { sampleRateHz, mostTaps = Infinity } = formatOfDesign(design);
  design.settings.sampleRateHz = sampleRateHz ?? design.settings.sampleRateHz;
  if (tapsOfDesign(design) > mostTaps) design.fir!.taps = mostTaps;
}

/** Names the device of a design with taps, and holds its settings to it. */
export function holdTo(
  device: Device,
  design: Draft<ProjectDesign>,
  rangeHz: readonly [number, number] | undefined,
): void {
  const [last, { settings }] = [formatOfDesign(design), design];
  const fir = (design.fir ??= {});
  // What only the last device had asked for goes with it.
  if (last.sampleRateHz === settings.sampleRateHz) settings.sampleRateHz = 48_000;
  if (last.mostTaps === fir.taps) fir.taps = undefined;
  if (last.id !== device.id) delete design.exportRateHz;
  design.format = device.id;
  delete fir.format;
  keepWithin(design);
  if (device.format === 'low-rate' && rangeHz && rangeHz[1] > 2 * BASS_HZ)
    settings.rangeHz = [Math.min(rangeHz[0], BASS_HZ / 2), BASS_HZ];
}

export function becomeFir(design: Draft<ProjectDesign>): void {
  const fir = (design.fir ??= {});
  // The limits of a parametric device do not bind a convolver.
  design.settings.device = undefined;
  if (design.kind === 'bands-and-fir') fir.taps ??= FEW_TAPS;
  else if (fir.taps === FEW_TAPS) fir.taps = undefined;
  keepWithin(design);
}
