// What a ranking comes to, in words.
import { formatDb, listOf } from '../../wording.ts';

export interface RankedSet {
  /** Indices into the places that were given, rising. */
  readonly places: readonly number[];
  /** Their names, as "A + B". */
  readonly name: string;
  /** What it is ranked by, the lowest first: its error, less what its output is worth. */
  readonly scoreDb: number;
  /** rms from the target at the measured seats. The squares of the next two add up to its square. */
  readonly errorDb: number;
  readonly meanErrorDb: number;
  readonly spreadDb: number;
  /** The same error at seats that the optimiser did not know. Null with too few seats. */
  readonly leftOutDb: number | null;
  /** The error of the plain sum. */
  readonly beforeDb: number;
  /** The mean level that is kept, against one unfiltered subwoofer at the loudest place. */
  readonly outputDb: number;
  /** The measurements cannot tell it from the first. False for the first itself. */
  readonly isTied: boolean;
  /** Levels for a graph, by seat. */
  readonly curves: {
    readonly targetDb: readonly number[];
    readonly beforeDb: readonly (readonly number[])[];
    readonly afterDb: readonly (readonly number[])[];
  };
}

/** What the best set gains over the best with one subwoofer fewer. */
export interface Gain {
  /** How much less error, as it is ranked. */
  readonly errorDb: number;
  readonly outputDb: number;
  /** The measurements show that the bass is more even. */
  readonly isClear: boolean;
}

const SUBWOOFERS = ['one subwoofer', 'two subwoofers', 'three subwoofers'];
const FURTHER = ['', 'A second', 'A third'];

function gainInWords({ errorDb, outputDb, isClear }: Gain, count: number): string {
  const evenness = isClear ? `takes ${formatDb(errorDb)} off the error` : 'makes the bass no more even';
  const output = `${formatDb(Math.abs(outputDb))} ${outputDb < 0 ? 'less' : 'more'} output`;
  return `${FURTHER[count - 1]} subwoofer ${evenness}, and keeps ${output}.`;
}

export function verdictOn(sets: readonly RankedSet[], gain: Gain | null): string {
  const [best, next] = sets as [RankedSet, RankedSet?];
  const count = best.places.length;
  const tied = sets.filter(({ isTied }) => isTied).map(({ name }) => name);
  const rivals = tied.length > 2 ? `the ${tied.length} that are marked` : listOf(tied);
  const lead =
    tied.length > 0
      ? `, but is too close to tell from ${rivals}. Take whichever suits the room`
      : next
        ? `, ${formatDb(next.scoreDb - best.scoreDb)} ahead of the next`
        : '';
  const first = `For ${SUBWOOFERS[count - 1]}, ${best.name} ${next ? 'comes first' : 'is the only choice'}${lead}.`;
  return gain ? `${first} ${gainInWords(gain, count)}` : first;
}
