// The measurements of a system, checked and sorted into ways on one grid.
import { badOption } from '../../errors.ts';
import type { ChannelName } from '../../filters/preset.ts';
import type { Spectrum } from '../../signal/fft.ts';
import { logGrid, overlapOf, spanOf } from '../../signal/grid.ts';
import type { TimeWindow } from '../../signal/time-window.ts';
import type { Measurement } from '../../signal/types.ts';
import { seatPressures } from '../subs/room.ts';
import { timingWarnings } from '../time-axis.ts';
import type { WayBand } from './choices.ts';
import { MOST_DRIVERS } from './options.ts';
import { MAIN_OUTPUTS } from './outputs.ts';
import { playedBand, POINTS_PER_OCTAVE, pressureAt, soundOf } from './sound.ts';
import { checkTogether, shifted, type TogetherCheck } from './together.ts';

/** By loudspeaker, then by seat. */
type Loudspeakers = readonly (readonly Measurement[])[];

/** Either `subs` and `mains`, or `drivers`. All are measured without a crossover, at the same seats. */
export interface CrossoverSystem {
  /** They are added up, and all get one setting. So do the `mains`. */
  readonly subs?: Loudspeakers;
  readonly mains?: Loudspeakers;
  /** The lowest first. */
  readonly drivers?: Loudspeakers;
  /** All of them at once, at the first seat. It needs no phase. */
  readonly together?: Measurement;
}

export interface Way extends WayBand {
  readonly seats: readonly Spectrum[];
  /** The usual output of each of its loudspeakers. */
  readonly outputs: readonly ChannelName[];
}

export interface Ways {
  readonly frequencyHz: Float64Array;
  readonly ways: readonly Way[];
  readonly measurements: readonly Measurement[];
  readonly together: TogetherCheck | null;
  readonly warnings: readonly string[];
}

const MIDDLE_DRIVERS = [[], ['midrange'], ['lower midrange', 'upper midrange']];

function driverNames(count: number): string[] {
  return ['woofer', ...MIDDLE_DRIVERS[count - 2]!, 'tweeter'];
}

function groupsOf({ subs = [], mains = [], drivers = [] }: CrossoverSystem): (Pick<Way, 'name' | 'outputs'> & {
  members: Loudspeakers;
})[] {
  if (drivers.length >= 2 && drivers.length <= MOST_DRIVERS && subs.length + mains.length === 0)
    return driverNames(drivers.length).map((name, k) => ({ name, members: [drivers[k]!], outputs: [`${k + 1}`] }));
  if (drivers.length > 0 || subs.length === 0 || mains.length === 0 || subs.length + mains.length > 8) {
    throw badOption(
      `A crossover needs either subwoofers and main loudspeakers, up to 8 in all, or 2 to ${MOST_DRIVERS} drivers. Give one of the two.`,
    );
  }
  return [
    {
      name: subs.length > 1 ? 'subwoofers' : 'subwoofer',
      members: subs,
      outputs: subs.map((_, k) => (k === 0 ? 'LFE' : `Sub ${k + 1}`)),
    },
    {
      name: mains.length > 1 ? 'mains' : 'main loudspeaker',
      members: mains,
      outputs: MAIN_OUTPUTS.slice(0, mains.length),
    },
  ];
}

export function waysOf(system: CrossoverSystem, sampleRateHz: number, window?: TimeWindow): Ways {
  const groups = groupsOf(system);
  const all = groups.flatMap(({ members }) => members);
  const counts = all.map(({ length }) => length);
  if (counts[0] === 0 || new Set(counts).size > 1)
    throw badOption(
      `The parts have ${counts.join(' and ')} measurements. Give each the same seats, in the same order.`,
    );
  const measurements = all.flat();
  const sounds = groups.map(({ members }) => members.map((seats) => seats.map((seat) => soundOf(seat, window))));
  const isUntimed = measurements.some(({ timeBase }) => (timeBase?.reference ?? 'peak') === 'peak');
  const findsOffset = system.together !== undefined && isUntimed && measurements.length === 2;
  const warnings = findsOffset ? [] : timingWarnings(all[0]!.map((_, seat) => all.map((seats) => seats[seat]!)));

  const spansHz = sounds.map((members) =>
    overlapOf([[10, Math.min(22_000, 0.49 * sampleRateHz)], ...members.flat().map(({ curve }) => spanOf(curve))]),
  );
  const narrow = spansHz.findIndex(([lowHz, highHz]) => !(highHz >= 2 * lowHz));
  if (narrow >= 0)
    throw badOption(`Less than an octave of the ${groups[narrow]!.name} was measured. Measure a wider range.`);
  const frequencyHz = logGrid([Math.min(...spansHz.flat()), Math.max(...spansHz.flat())], POINTS_PER_OCTAVE);
  const ways = groups.map(({ name, outputs }, k): Way => {
    const pressures = sounds[k]!.map((seats) => seats.map((sound) => pressureAt(sound, frequencyHz)));
    // The weakest loudspeaker sets the limit, however well the others cover for it.
    const playsHz = overlapOf([spansHz[k]!, ...pressures.map((seats) => playedBand(frequencyHz, seats))]);
    if (!(playsHz[1] > playsHz[0]))
      throw badOption(`The ${name} have no band in common. Give only loudspeakers of one kind for each side.`);
    const seats = seatPressures({ frequencyHz, pressures, warnings: [] });
    return { name, outputs, seats, playsHz, measuredHz: spansHz[k]! };
  });
  if (!system.together) return { frequencyHz, ways, measurements, together: null, warnings };

  const parts = ways.map(({ seats }) => seats[0]!);
  const measuredHz = overlapOf(spansHz);
  const together = checkTogether(frequencyHz, parts, system.together, { measuredHz, findsOffset, window });
  // Without a time base, the sum is all that the delay would rest on.
  if (findsOffset && !together.matches) throw badOption(together.explanation);
  if (findsOffset) ways[0] = { ...ways[0]!, seats: [shifted(frequencyHz, parts[0]!, together)] };
  return {
    frequencyHz,
    ways,
    measurements,
    together,
    warnings: together.matches ? warnings : [...warnings, together.explanation],
  };
}
