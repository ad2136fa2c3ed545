// Distortion of the sound, from the lines of a motion.
import { gainToDb } from '../../signal/decibels.ts';
import type { Motion } from './motion.ts';

/** The sound at a frequency for each mm that is radiated there, in any unit. */
export type Weight = (frequencyHz: number) => number;

/** Pressure follows acceleration. */
export const freeField: Weight = (frequencyHz) => frequencyHz ** 2;

const HARMONICS = Array.from({ length: 14 }, (_, k) => k + 2);
/** The lines of a modulated tone, in steps of the lower tone. */
export const SIDEBANDS = [-2, -1, 1, 2];

/** A line's sound as a share of another's. */
export function lineShare({ radiatedMm }: Motion, weight: Weight, hz: number, ofHz: number): number {
  return (radiatedMm(hz) * weight(hz)) / (radiatedMm(ofHz) * weight(ofHz));
}

/** The harmonics below `belowHz`, up to the 15th, as a share of the fundamental. */
export function harmonicShare(motion: Motion, weight: Weight, hz: number, belowHz: number = Infinity): number {
  return Math.hypot(...HARMONICS.filter((k) => k * hz < belowHz).map((k) => lineShare(motion, weight, k * hz, hz)));
}

/** The sidebands of the second and third order, as a share of the upper tone. */
export function modulationShare(motion: Motion, weight: Weight, lowHz: number, highHz: number): number {
  return Math.hypot(...SIDEBANDS.map((k) => lineShare(motion, weight, highHz + k * lowHz, highHz)));
}

const AGREEMENT_DB = 0.5;
/** Distortion far below this share is rounding, in which no two methods agree. */
const NEGLIGIBLE = 1e-4;

export function sharesAgree(a: number, b: number): boolean {
  return Math.abs(gainToDb((a + NEGLIGIBLE) / (b + NEGLIGIBLE))) <= AGREEMENT_DB;
}
