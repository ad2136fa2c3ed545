// A branch is one row of filters to a supporter: its band limits, a delay, a few sections, and a gain from each input.
import { isHighpass, isLowpass, type Filter } from '../../filters/band.ts';
import { bandsLevelDb } from '../../filters/biquad.ts';
import { groupsOf } from '../../numeric/groups.ts';
import { clamp, maxOf, sumOf } from '../../numeric/statistics.ts';
import { gainToDb } from '../../signal/decibels.ts';
import type { Range } from '../../signal/types.ts';
import { chainResponse } from '../../system/response.ts';
import type { Paths } from './bands-cost.ts';
import { BINS, GRID_HZ, packed, product, silence, type Packed } from './bands-grid.ts';

/** What a supporter's branches may be. */
export interface Bounds {
  readonly sampleRateHz: number;
  /** The high-pass and the low-pass that keep a branch within its range. They never move. */
  readonly bandLimits: readonly Filter[];
  readonly frequencyHz: Range;
  readonly delayMs: Range;
}

export interface Branch {
  readonly supporter: number;
  readonly bounds: Bounds;
  /** From each of the inputs that are fitted together, as factors with their sign. */
  readonly gains: readonly number[];
  readonly delayMs: number;
  /** A resonant high-pass and low-pass, and then peaks and all-passes. */
  readonly sections: readonly Filter[];
}

export const PEAK_GAIN_DB: Range = [-20, 15];
/** A section may take this long to fall by 60 dB, so that no filter rings like a room. */
const MOST_RINGING_SECONDS = 0.5;
const Q: Range = [0.5, 10];

export const filtersOf = ({ bounds, sections }: Branch): Filter[] => [...bounds.bandLimits, ...sections];

/** A boost's poles are sharper than its Q tells. */
function qRange({ frequencyHz, gainDb }: Filter): Range {
  const ringingQ = (Math.PI * frequencyHz * MOST_RINGING_SECONDS) / Math.log(1000) / 10 ** (Math.max(0, gainDb) / 40);
  return [Q[0], clamp(ringingQ, ...Q)];
}

export const withQ = (section: Filter): Filter => ({ ...section, q: clamp(section.q, ...qRange(section)) });

/** Its gains together, with the peaks of its passes and of its other sections, which hardware holds in separate blocks. */
export function makeUpDb(branch: Branch): number {
  const blocks = groupsOf(filtersOf(branch), (filter) => isHighpass(filter) || isLowpass(filter));
  const peaksDb = blocks.map((filters) =>
    Math.max(0, maxOf(bandsLevelDb(filters, GRID_HZ, branch.bounds.sampleRateHz))),
  );
  return gainToDb(sumOf(branch.gains.map(Math.abs))) + sumOf(peaksDb);
}

const responses = new WeakMap<Branch, Packed>();

/** Without its gains. */
export function responseOf(branch: Branch): Packed {
  if (!responses.has(branch)) {
    const chain = { filters: filtersOf(branch), delayMs: branch.delayMs };
    responses.set(branch, packed(chainResponse(chain, GRID_HZ, branch.bounds.sampleRateHz)));
  }
  return responses.get(branch)!;
}

/** @param member Which of the inputs that are fitted together. */
export function pathsOf(branches: readonly Branch[], member: number): Paths {
  const paths: Packed[] = [];
  for (const branch of branches) {
    const [path, response, gain] = [(paths[branch.supporter] ??= silence()), responseOf(branch), branch.gains[member]!];
    for (let k = 0; k < path.length; k++) path[k]! += gain * response[k]!;
  }
  return paths;
}

/** The slopes of a section's logarithm by those of its frequency and Q, and by its gain in dB. */
function sectionSlopes({ type, frequencyHz, q, gainDb }: Filter): Packed[] {
  const [byHz, byQ, byDb] = [silence(), silence(), silence()];
  // Each factor is 1 − u² + j u · damping, above the line or below it. The bass is too low for warping to count.
  const addFactor = (damping: number, power: number): void => {
    for (let re = 0, im = BINS; re < BINS; re++, im++) {
      const u = GRID_HZ[re]! / frequencyHz;
      const x = 1 - u * u;
      const y = u * damping;
      const over = power / (x * x + y * y);
      byQ[re]! -= y * y * over;
      byQ[im]! -= x * y * over;
      byHz[re]! += (2 * u * u * x - y * y) * over;
      byHz[im]! -= (2 * u * u + x) * y * over;
      byDb[re]! += (power * y * y * over * Math.LN10) / 40;
      byDb[im]! += (power * x * y * over * Math.LN10) / 40;
    }
  };
  const a = 10 ** (gainDb / 40);
  addFactor(1 / (a * q), -1);
  if (type === 'peak' || type === 'allpass') addFactor((type === 'peak' ? a : -1) / q, 1);
  if (type === 'highpass') for (let re = 0; re < BINS; re++) byHz[re]! -= 2;
  return type === 'peak' ? [byHz, byQ, byDb] : [byHz, byQ];
}

/** A change of the branch's response, which each input gets by its share. */
export interface Column {
  readonly supporter: number;
  readonly change: Packed;
  readonly shares: readonly number[];
  /** Whether the parameter stands at its lower bound, and at its upper one. */
  readonly atBounds: readonly [boolean, boolean];
}

const BY_DELAY = packed({ re: new Float64Array(BINS), im: GRID_HZ.map((hz) => (-2 * Math.PI * hz) / 1000) });
const at = (value: number, [least, most]: Range): [boolean, boolean] => [value <= least, value >= most];

/** The gains, the delay, and each section's frequency, Q and gain, in the order that `moved` takes them. */
export function columnsOf(branch: Branch, gainRange: (branch: Branch) => Range): Column[] {
  const { supporter, bounds, gains, delayMs, sections } = branch;
  const response = responseOf(branch);
  const shaping = (slope: Packed, atBounds: [boolean, boolean]): Column => ({
    supporter,
    change: product(response, slope),
    shares: gains,
    atBounds,
  });
  return [
    ...gains.map((gain, k) => ({
      supporter,
      change: response,
      shares: gains.map((_, other) => Number(other === k)),
      atBounds: at(gain, gainRange(branch)),
    })),
    shaping(BY_DELAY, at(delayMs, bounds.delayMs)),
    ...sections.flatMap((section) => {
      const ends = [
        at(section.frequencyHz, bounds.frequencyHz),
        at(section.q, qRange(section)),
        at(section.gainDb, PEAK_GAIN_DB),
      ];
      return sectionSlopes(section).map((slope, k) => shaping(slope, ends[k]!));
    }),
  ];
}

/** @param next Gives the step of one parameter after another. */
export function moved(branch: Branch, gainRange: (branch: Branch) => Range, next: () => number): Branch {
  const { bounds } = branch;
  const gains = branch.gains.map((gain) => clamp(gain + next(), ...gainRange(branch)));
  const delayMs = clamp(branch.delayMs + next(), ...bounds.delayMs);
  const sections = branch.sections.map(({ type, ...from }): Filter => {
    const frequencyHz = clamp(from.frequencyHz * Math.exp(next()), ...bounds.frequencyHz);
    const q = from.q * Math.exp(next());
    const gainDb = type === 'peak' ? clamp(from.gainDb + next(), ...PEAK_GAIN_DB) : 0;
    return withQ({ type, frequencyHz, q, gainDb });
  });
  return { ...branch, gains, delayMs, sections };
}
