// Measuring the subwoofer at each place and seat, with the devices and the sweep of the Measure step.
import { SIMULATED_PLACES } from '../../../src/measure/simulated/places.ts';
import type { ProjectLoudspeaker } from '../../../src/project/loudspeakers.ts';
import { addCandidate } from '../../../src/project/places.ts';
import type { ProjectMeasurement } from '../../../src/project/schema.ts';
import { includedOf } from '../../../src/project/seats.ts';
import { run, whyNoTake } from '../../measure/run.svelte.ts';
import { setup } from '../../measure/setup.svelte.ts';
import { perProject } from '../../state/kept.svelte.ts';
import { project } from '../../state/project.svelte.ts';
import { places } from './places.svelte.ts';

/** Enough to leave one out with three subwoofers. */
const USUAL_SEATS = 5;
/** The simulated room has dozens of takes, and hardly any noise. */
const SIMULATED_SECONDS = 1;

export interface Column {
  readonly name: string;
  /** Which of the guided positions it is, if it can be measured. */
  readonly position?: number;
  readonly seatId?: string;
}

export interface Cell {
  readonly place: ProjectLoudspeaker;
  readonly position: number;
}

const spotOf = (place: ProjectLoudspeaker): number => SIMULATED_PLACES.findIndex(({ name }) => name === place.name) + 1;

class Walk {
  /** The take that is being made. */
  playing: Cell | undefined = $state.raw();
  failure: string | undefined = $state();

  /** The simulated room moves only subwoofers. */
  readonly outputs = $derived(
    setup.channelNames
      .map((name, k) => [k + 1, `${k + 1}: ${name}`] as const)
      .filter(([channel]) => !setup.isSimulated || setup.feedsSubwoofer(channel)),
  );
  readonly channel = $derived.by(() => {
    const channels = this.outputs.map(([channel]) => channel);
    return channels.find((one) => one === places.channel) ?? channels.find((one) => setup.feedsSubwoofer(one));
  });
  readonly seatCount = $derived(Math.min(places.seatCount ?? USUAL_SEATS, setup.positionNames.length));
  /** Places that came from files are not measured on: their seats and their time base are another program's. */
  readonly isFromFiles = $derived(places.candidates.measurements.some(({ capture }) => !capture));

  readonly columns = $derived.by((): Column[] => {
    const { seats, measurements } = places.candidates;
    const used = seats.filter(({ id }) => measurements.some(({ seatId, included }) => included && seatId === id));
    if (this.isFromFiles) return used.map(({ id, name }) => ({ name, seatId: id }));
    const count = Math.max(this.seatCount, ...used.map(({ position = 0 }) => position));
    return Array.from({ length: count }, (_, k) => {
      const seat = used.find(({ position }) => position === k + 1);
      return { name: seat?.name ?? setup.seatNameAt(k + 1), position: k + 1, seatId: seat?.id };
    });
  });

  /** Place by place, since the subwoofer is heavier than the microphone. */
  readonly missing = $derived(
    places.candidates.loudspeakers
      .filter((place) => !places.skipped.includes(place.id) && this.canReach(place))
      .flatMap((place) =>
        this.columns
          .slice(0, this.seatCount)
          .flatMap((column) =>
            column.position && !this.takeAt(place, column) ? { place, position: column.position } : [],
          ),
      ),
  );

  /** Why nothing can be measured now. */
  readonly obstacle = $derived.by(() => {
    if (!setup.devices) return undefined;
    if (!setup.input || !setup.outputName) return setup.missing ?? 'No sound card was found. Open files instead.';
    if (setup.isSimulated && !this.channel) return 'This simulated room has no subwoofer.';
    if (!this.channel) return 'Choose the output that feeds the subwoofer.';
    if (setup.reference.referenceChannel === this.channel)
      return 'The subwoofer cannot be its own timing reference. Choose another output under "Timing reference".';
    return places.mixingOf([{ simulated: setup.isSimulated }]);
  });
  readonly isReady = $derived(Boolean(setup.devices) && !this.obstacle && !run.held && !run.job.progress);

  canReach(place: ProjectLoudspeaker): boolean {
    return !setup.isSimulated || spotOf(place) > 0;
  }

  takeAt(place: ProjectLoudspeaker, { seatId }: Column): ProjectMeasurement | undefined {
    return includedOf(places.candidates.measurements, place.id).find((one) => one.seatId === seatId);
  }

  async #measure({ place, position }: Cell, channel: number): Promise<void> {
    const simulated = setup.isSimulated ? { place: spotOf(place), seconds: SIMULATED_SECONDS } : {};
    const seat = setup.seatNameAt(position);
    await run.record(
      { channel, position },
      place.name,
      (take) => {
        places.edit((draft) => addCandidate(draft, take, { place: place.name, seat }));
        // Later takes, of the loudspeakers too, then keep to this timing reference.
        project.fillIn((draft) => (draft.measuring = setup.measuring));
      },
      simulated,
    );
  }

  async measure(cells: readonly Cell[]): Promise<void> {
    const [channel, { closed }] = [this.channel!, project];
    this.failure = undefined;
    try {
      // A loudspeaker that plays the timing chirp must bear the level too.
      const levelOn = setup.timing === 'acoustic' ? setup.reference.referenceChannel : channel;
      if (setup.needsLevelCheck) await run.checkLevel({ channel: levelOn });
      for (const cell of cells) if (!run.held && !closed.aborted) await this.#measure((this.playing = cell), channel);
    } catch (error) {
      this.failure = whyNoTake(error);
    } finally {
      this.playing = undefined;
    }
  }
}

export const walk = perProject(() => new Walk());
