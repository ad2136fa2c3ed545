import type { Draft } from 'immer';
import { defaultTaps } from '../../../src/design/fir/options.ts';
import { FIR_FORMATS, firFormat } from '../../../src/devices/fir/index.ts';
import type { FirFormat } from '../../../src/devices/fir/format.ts';
import type { ProjectDesign } from '../../../src/project/design.ts';
import type { ProjectFir } from '../../../src/project/fir.ts';

export type FirFormatId = NonNullable<ProjectFir['format']>;

export const FORMAT_CHOICES = FIR_FORMATS.map(({ id, label }) => [id as FirFormatId, label] as const);

/** Bands beside a FIR are for devices with about this many taps. */
const FEW_TAPS = 1024;
const BASS_HZ = 200;

export function formatOfDesign({ fir }: ProjectDesign): FirFormat {
  return firFormat(fir?.format ?? 'wav');
}

export function tapsOfDesign({ fir, settings }: ProjectDesign): number {
  return fir?.taps ?? defaultTaps(settings.sampleRateHz);
}

/** Brings the rate, the length and the range within what a format holds. */
export function holdTo(
  id: FirFormatId,
  design: Draft<ProjectDesign>,
  rangeHz: readonly [number, number] | undefined,
): void {
  const [last, { sampleRateHz, mostTaps = Infinity }] = [formatOfDesign(design), firFormat(id)];
  const { settings } = design;
  const fir = (design.fir ??= {});
  // What only the last device had asked for goes with it.
  if (last.sampleRateHz === settings.sampleRateHz) settings.sampleRateHz = 48_000;
  if (last.mostTaps === fir.taps) fir.taps = undefined;
  fir.format = id;
  settings.sampleRateHz = sampleRateHz ?? settings.sampleRateHz;
  if (tapsOfDesign(design) > mostTaps) fir.taps = mostTaps;
  if (id === 'low-rate' && rangeHz && rangeHz[1] > 2 * BASS_HZ)
    settings.rangeHz = [Math.min(rangeHz[0], BASS_HZ / 2), BASS_HZ];
}

export function becomeFir(design: Draft<ProjectDesign>): void {
  const fir = (design.fir ??= {});
  // The limits of a parametric device do not bind a convolver.
  design.settings.device = undefined;
  if (design.kind === 'bands-and-fir') fir.taps ??= FEW_TAPS;
  else if (fir.taps === FEW_TAPS) fir.taps = undefined;
  holdTo(fir.format ?? 'wav', design, undefined);
}
