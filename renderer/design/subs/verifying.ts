// Delay and polarity show only in the sum, so it is the sum that is verified.
import { refuseIfTooLarge } from '../../../src/formats/file.ts';
import { sourceOf } from '../../../src/project/requests.ts';
import { run } from '../../measure/run.svelte.ts';
import { setup } from '../../measure/setup.svelte.ts';
import { measure } from '../../measure/sound.ts';
import { api } from '../../state/api.ts';
import { chooseFiles } from '../../state/files.ts';
import { project } from '../../state/project.svelte.ts';
import { storePreset } from '../../verify/stored-preset.ts';
import { rounded, verifying } from '../../verify/verifying.svelte.ts';
import { current } from '../current.svelte.ts';
import { currentSubs } from './design.svelte.ts';

type Together = { readonly file: string; readonly calibration?: string };

/** The design is read before `record` starts, so that an undo during a sweep cannot mix two. */
async function judge(seat: number, record: (presetFile: string) => Promise<Together>): Promise<void> {
  const { preset, result, measurements, seatNames } = currentSubs;
  const designId = current.design!.id;
  verifying.outlivedId = designId;
  const presetFile = await run.job.run('Starting', () => storePreset(preset!));
  const together = await record(presetFile);
  const foundMs = result!.foundOffsetsMs[seat];
  const files = measurements.map((seats) => sourceOf(seats[seat]!));
  const { matches, simulated, explanation, curves } = await run.job.call('Comparing', 'check-subs', {
    files,
    offsetsMs: foundMs === undefined ? undefined : [[foundMs, 0]],
    together,
    preset: presetFile,
    rangeHz: result!.rangeHz,
  });
  const verified = { sound: JSON.stringify(preset!.channels), seat: seatNames[seat]!, matches, simulated, explanation };
  project.edit(({ designs }) => {
    const subs = designs.find(({ id }) => id === designId)?.subs;
    if (subs) subs.verified = { ...verified, createdAt: new Date().toISOString(), curves: rounded(curves) };
  });
  verifying.outlivedId = undefined;
}

/** Each subwoofer through its own settings, on one time base. Their sum is what they give together. */
export function measureSubs(seat: number, isLoaded: boolean): Promise<void> {
  const { measurements, settings, result } = currentSubs;
  setup.prefer(result!.simulated);
  return judge(seat, async (presetFile) => {
    if (setup.needsLevelCheck) await run.checkLevel();
    const files: string[] = [];
    for (const [k, { loudspeaker, output }] of settings!.members.entries()) {
      const { capture } = measurements[k]![seat]!;
      const { file } = await measure(run.job, output, {
        file: `${loudspeaker}, through its settings.wav`,
        seat: capture?.position ?? 1,
        listen: setup.isListening,
        calibration: capture ? capture.calibration : setup.calibration,
        cardCalibration: capture?.cardCalibration,
        simulatePreset: setup.isSimulated && isLoaded ? presetFile : undefined,
        ...setup.reference,
      });
      files.push(file);
    }
    const { file } = await run.job.call('Adding them up', 'sum', { files, file: 'Subwoofers together.wav' });
    const { capture, calibration } = measurements[0]![seat]!;
    return { file, calibration: capture && calibration };
  });
}

export async function openTogether(seat: number): Promise<void> {
  const [chosen] = await chooseFiles();
  if (!chosen) return;
  refuseIfTooLarge(chosen.name, chosen.size);
  const { calibration } = currentSubs.measurements[0]![seat]!;
  await judge(seat, async () => ({ file: await api.upload(project.id!, chosen.name, chosen), calibration }));
}
