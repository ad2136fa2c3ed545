import { castDraft } from 'immer';
import { badOption, messageOf } from '../../src/errors.ts';
import { positionOf, slotOf } from '../../src/filters/channels.ts';
import { presetSchema, type Preset } from '../../src/filters/preset.ts';
import { refuseIfTooLarge } from '../../src/formats/file.ts';
import { roundTo } from '../../src/numeric/statistics.ts';
import { sourceOf, type Source } from '../../src/project/requests.ts';
import type { ProjectMeasurement, ProjectVerification } from '../../src/project/schema.ts';
import { MOST_VERIFICATIONS } from '../../src/project/verification.ts';
import type { DeviceFault } from '../../src/verify/faults.ts';
import { current } from '../design/current.svelte.ts';
import { routing } from '../design/routing.svelte.ts';
import { run } from '../measure/run.svelte.ts';
import { setup } from '../measure/setup.svelte.ts';
import { measure } from '../measure/sound.ts';
import { api, call } from '../state/api.ts';
import { chooseFiles } from '../state/files.ts';
import { isCancellation } from '../state/notices.svelte.ts';
import { opening, type Choice } from '../state/opening.svelte.ts';
import { newId, project } from '../state/project.svelte.ts';
import { storePreset } from './stored-preset.ts';

/** What goes wrong in the simulated room. */
export type Mishap = DeviceFault | 'moved-microphone' | 'none';

/** One loudspeaker of the design, with the measurement that the prediction starts from. */
export interface Subject {
  readonly loudspeaker: string;
  /** Its name in the preset, if that has channels. */
  readonly channel: string | undefined;
  readonly positions: readonly ProjectMeasurement[];
  readonly before: ProjectMeasurement;
}

type Sound = Pick<ProjectVerification, 'preset' | 'firKey'>;

/** The design at the moment of asking, so that an undo during the sweep cannot mix two. */
interface Plan {
  readonly designId: string;
  readonly sound: Sound;
  readonly presetFile: string;
  readonly subjects: readonly Subject[];
}

/** Equal for designs that sound the same. */
export function soundOf({ preset, firKey }: { preset?: Preset; firKey?: string }): string | undefined {
  return preset ? JSON.stringify({ ...presetSchema.parse(preset), name: undefined }) : firKey;
}

function pickCurve(fileName: string, curves: Choice['curves']): Promise<readonly number[]> {
  const asked = new Promise<readonly number[]>((answer) => (opening.choice = { fileName, curves, answer }));
  return asked.finally(() => (opening.choice = undefined));
}

/** The sound card's output for a loudspeaker that another program measured. */
function outputOf({ loudspeaker, channel = positionOf(loudspeaker) ?? '1' }: Subject): number {
  const index = /^\d/.test(channel)
    ? slotOf(channel)!
    : setup.usualNames.findIndex((name) => positionOf(name) === channel);
  if (index >= 0 && index < setup.usualNames.length) return index + 1;
  throw badOption(
    `The sound card has no output for channel ${channel}. Choose one that has, or measure ${loudspeaker} through the EQ in another program and open that file.`,
  );
}

class Verifying {
  mishap: Mishap = $state('none');
  /** For each loudspeaker, the measurement to compare with, where it is not the main position. */
  chosen: Record<string, string> = $state({});
  /** The loudspeaker that is being measured. */
  measuring: string | undefined = $state();
  failure: string | undefined = $state();
  shownId: string | undefined = $state();

  readonly #loaded = $derived(routing.preset ?? routing.fir);
  readonly subjects: readonly Subject[] = $derived(
    (this.#loaded ? current.design!.channels : []).map(({ loudspeaker }, k) => {
      const positions = current.positions[k]!;
      const main = positions.find(({ capture }) => capture?.position === 1) ?? positions[0]!;
      const before = positions.find(({ id }) => id === this.chosen[loudspeaker]) ?? main;
      return { loudspeaker, channel: this.#loaded!.channels?.[k]?.name, positions, before };
    }),
  );
  /** Those of the design on screen, the newest first. */
  readonly results: readonly ProjectVerification[] = $derived(
    (project.document.verifications ?? []).filter(({ designId }) => designId === current.design?.id).reverse(),
  );
  readonly latest = $derived(
    this.subjects.flatMap(
      (subject) => this.results.find(({ loudspeaker }) => loudspeaker === subject.loudspeaker) ?? [],
    ),
  );
  readonly shown: ProjectVerification | undefined = $derived(
    this.results.find(({ id }) => id === this.shownId) ??
      this.latest.find(({ cause }) => cause !== null) ??
      this.latest[0],
  );

  async #attempt(work: (plan: Plan) => Promise<void>): Promise<void> {
    const [{ design }, { preset }] = [current, routing];
    const { subjects } = this;
    const sound = preset ? { preset: presetSchema.parse(preset) } : { firKey: routing.firKey };
    [this.failure, this.shownId] = [undefined, undefined];
    try {
      const presetFile = await run.job.run('Starting', () => (preset ? storePreset(preset) : routing.storeFir()));
      await work({ designId: design!.id, sound, presetFile, subjects });
    } catch (error) {
      if (!isCancellation(error)) this.failure = messageOf(error);
    } finally {
      this.measuring = undefined;
    }
  }

  measureAll(): Promise<void> {
    return this.#attempt(async (plan) => {
      setup.prefer(current.simulated);
      if (setup.needsLevelCheck) await run.checkLevel();
      for (const subject of plan.subjects) await this.#measure(subject, plan);
    });
  }

  async #measure(subject: Subject, plan: Plan): Promise<void> {
    const { loudspeaker, before } = subject;
    const { mishap } = this;
    const seat = before.capture?.position ?? 1;
    const channel = before.capture?.channel ?? outputOf(subject);
    const simulation = setup.isSimulated && {
      simulatePreset: plan.presetFile,
      simulateFault: mishap === 'none' || mishap === 'moved-microphone' ? undefined : mishap,
      seat: mishap === 'moved-microphone' ? (seat % setup.positionNames.length) + 1 : seat,
    };
    this.measuring = loudspeaker;
    const { file, warnings } = await measure(run.job, channel, {
      file: `${loudspeaker}, through the EQ.wav`,
      listen: setup.isListening,
      // Another calibration than the first time would pass for a filter.
      calibration: before.capture ? before.capture.calibration : setup.calibration,
      cardCalibration: before.capture?.cardCalibration,
      ...setup.reference,
      ...simulation,
    });
    const after = { file, curve: 1, weight: 1, calibration: before.capture && before.calibration };
    await this.#judge(subject, after, warnings, plan);
  }

  async open(subject: Subject): Promise<void> {
    const [chosen] = await chooseFiles();
    if (!chosen) return;
    await this.#attempt(async (plan) => {
      refuseIfTooLarge(chosen.name, chosen.size);
      const file = await api.upload(project.id!, chosen.name, chosen);
      const { curves } = await call('info', { file }, { projectId: project.id });
      const [index] = curves.length === 1 ? [0] : await pickCurve(chosen.name, curves);
      if (index === undefined) return;
      const after = { file, curve: index + 1, weight: 1, calibration: subject.before.calibration };
      this.shownId = await this.#judge(subject, after, [], plan);
    });
  }

  async #judge(subject: Subject, after: Source, takeWarnings: readonly string[], plan: Plan): Promise<string> {
    const { loudspeaker, channel, before } = subject;
    // The loudspeaker that a swapped cable would make play, from the same place.
    const other =
      plan.subjects.find((candidate) => candidate !== subject)?.before ??
      project.document.measurements.findLast(
        (entry) => entry.loudspeaker !== loudspeaker && entry.name === before.name,
      );
    const { simulated, cause, conclusive, explanation, remedy, warnings, curves } = await run.job.call(
      'Comparing',
      'verify',
      {
        preset: plan.presetFile,
        channel,
        before: sourceOf(before),
        after,
        otherBefore: other && sourceOf(other),
      },
    );
    const short = (values: readonly number[]): number[] => values.map((value) => roundTo(value, 2));
    const entry = {
      id: newId(),
      createdAt: new Date().toISOString(),
      designId: plan.designId,
      loudspeaker,
      ...plan.sound,
      position: before.name,
      file: after.file,
      simulated,
      cause,
      conclusive,
      explanation,
      remedy,
      warnings: [...new Set([...takeWarnings, ...warnings])],
      curves: {
        frequencyHz: short(curves.frequencyHz),
        beforeDb: short(curves.beforeDb),
        predictedDb: short(curves.predictedDb),
        measuredDb: short(curves.measuredDb),
      },
    };
    project.edit(
      (draft) =>
        (draft.verifications = castDraft(
          [...(project.document.verifications ?? []), entry].slice(-MOST_VERIFICATIONS),
        )),
    );
    return entry.id;
  }

  remove(id: string): void {
    project.edit((draft) => (draft.verifications = draft.verifications?.filter((entry) => entry.id !== id)));
  }
}

export const verifying = new Verifying();
