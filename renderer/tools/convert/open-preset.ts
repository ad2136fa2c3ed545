import { EvenroomError, messageOf } from '../../../src/errors.ts';
import type { Preset } from '../../../src/filters/preset.ts';
import type { NamedFile } from '../../../src/formats/file.ts';
import { importPreset, type ReadPresetOptions } from '../../../src/devices/read/index.ts';
import { SAMPLE_RATES } from '../../controls/choices.ts';
import { attempt, notices } from '../../state/notices.svelte.ts';

/** The reader refuses with this code only for want of a rate. */
export const needsRate = (error: unknown): boolean => error instanceof EvenroomError && error.code === 'bad-option';

export const TAKE_REST_LABEL = 'Take the rest';

function isReadable(file: NamedFile, options: ReadPresetOptions): boolean {
  try {
    return Boolean(importPreset(file, options));
  } catch {
    return false;
  }
}

/** For tools that only use a preset. What the file leaves open is asked in a notice. */
export function openPreset(file: NamedFile, use: (preset: Preset) => void, options: ReadPresetOptions = {}): void {
  try {
    const { preset, unread, warnings } = importPreset(file, options);
    use(preset);
    for (const text of [...unread, ...warnings]) notices.show({ tone: 'warning', text });
  } catch (error) {
    const rest = { ...options, skipUnread: true };
    const answers: (readonly [string, ReadPresetOptions])[] = needsRate(error)
      ? SAMPLE_RATES.map(([sampleRateHz, label]) => [label, { sampleRateHz }])
      : isReadable(file, rest)
        ? [[TAKE_REST_LABEL, rest]]
        : [];
    if (answers.length === 0) throw error;
    const actions = answers.map(([label, answer]) => ({
      label,
      run: () => (notices.dismiss(question), attempt(() => openPreset(file, use, answer))),
    }));
    const question = notices.show({ tone: 'warning', text: messageOf(error), actions });
  }
}
