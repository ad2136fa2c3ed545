// Devices disagree on what a band's width means. A preset always holds the Cookbook's Q, and these convert at the edge.
import type { Filter } from './band.ts';

/**
 * - `cookbook`: the width at half the gain in dB.
 * - `pole-zero`: the Q of a boost's poles or a cut's zeros, also called classic or constant Q.
 * - `octaves`: no Q but the width in octaves at half the gain, as the analogue filter has it.
 */
export const Q_CONVENTIONS = ['cookbook', 'pole-zero', 'octaves'] as const;
export type QConvention = (typeof Q_CONVENTIONS)[number];

/** The figure that gives a peak of this Cookbook Q on a device with that convention. */
export function toDeviceQ(convention: QConvention, q: number, gainDb: number): number {
  if (convention === 'octaves') return qToOctaves(q);
  return convention === 'pole-zero' ? q * 10 ** (Math.abs(gainDb) / 40) : q;
}

/** The Cookbook Q of the peak that a device with that convention makes of this figure. */
export function fromDeviceQ(convention: QConvention, deviceQ: number, gainDb: number): number {
  if (convention === 'octaves') return octavesToQ(deviceQ);
  return convention === 'pole-zero' ? deviceQ / 10 ** (Math.abs(gainDb) / 40) : deviceQ;
}

/** Where a digital filter stands. With it, octaves are the Cookbook's "BW", which allows for the bilinear warping. */
export interface Warping {
  readonly frequencyHz: number;
  readonly sampleRateHz: number;
}

function stretch(at: Warping | undefined): number {
  if (!at) return 1;
  const radPerSample = (2 * Math.PI * at.frequencyHz) / at.sampleRateHz;
  return radPerSample / Math.sin(radPerSample);
}

export function octavesToQ(octaves: number, at?: Warping): number {
  return 1 / (2 * Math.sinh((Math.LN2 / 2) * octaves * stretch(at)));
}

export function qToOctaves(q: number, at?: Warping): number {
  return ((2 / Math.LN2) * Math.asinh(1 / (2 * q))) / stretch(at);
}

const shelfSpread = (gainDb: number): number => 10 ** (gainDb / 40) + 10 ** (-gainDb / 40);

/** A shelf's Q from the Cookbook's slope S, which is a twelfth of a "slope in dB". NaN if no shelf is that steep. */
export function slopeToQ(slope: number, gainDb: number): number {
  return 1 / Math.sqrt(shelfSpread(gainDb) * (1 / slope - 1) + 2);
}

export function qToSlope(q: number, gainDb: number): number {
  return 1 / ((1 / q ** 2 - 2) / shelfSpread(gainDb) + 1);
}

type Shelf = Pick<Filter, 'type' | 'q' | 'gainDb'>;

/** Where a second-order shelf has half its gain, given the corner by which Equalizer APO's LS and HS place it. */
export function cornerToMidpointHz(cornerHz: number, { type, q, gainDb }: Shelf): number {
  return cornerHz * 10 ** (((type === 'lowshelf' ? 1 : -1) * Math.abs(gainDb)) / (80 * qToSlope(q, gainDb)));
}
