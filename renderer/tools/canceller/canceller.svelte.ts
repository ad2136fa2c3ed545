import * as z from 'zod';
import type { OptionsOf, ResultOf } from '../../../main/operations/index.ts';
import { EXAMPLES } from '../../../src/tools/canceller/examples.ts';
import {
  cancellerOptionsSchema,
  EXAMPLE_IDS,
  hasNotches,
  pathOptionsSchema,
  trialSchema,
  type CancellerGraphId,
  type CancellerSettings,
  type ExampleId,
  type PathOptions,
} from '../../../src/tools/canceller/options.ts';
import { refuseIfTooLarge } from '../../../src/formats/file.ts';
import { sourceOf } from '../../../src/project/requests.ts';
import { api, call } from '../../state/api.ts';
import { Job } from '../../state/job.svelte.ts';
import { project } from '../../state/project.svelte.ts';
import { keepInProject } from '../kept.svelte.ts';

const pathKindSchema = z.enum(['measurement', 'model', ...EXAMPLE_IDS]);
export type PathKind = z.output<typeof pathKindSchema>;

/** Errors that each example survives, and that show in its graphs. */
const EXAMPLE_TRIALS = {
  room: { driftHz: 0.05, gainErrorDb: 1, delayErrorMs: 0.1 },
  scanner: { driftHz: 2, gainErrorDb: 1, delayErrorMs: 0.01 },
};
const TICKED_AT_FIRST = 3;

/** A loudspeaker in a sealed box, with 60 Hz and a Q of 0.7, behind a low-pass filter at 500 Hz. */
const FIRST_MODEL = {
  domain: 's' as 's' | 'z',
  numerator: '9.87e6 0 0',
  denominator: '1 4976 1.238e7 5.892e9 1.403e12',
};

const isExample = (kind: PathKind): kind is ExampleId => kind in EXAMPLES;
const firstSettings = (): CancellerSettings => ({ ...cancellerOptionsSchema.parse({ tonesHz: [100] }), tonesHz: [] });

/** Numbers with spaces, commas or semicolons between them, as they are pasted from a program. Empty if one is none. */
function coefficientsOf(text: string): number[] {
  const numbers = text
    .replaceAll('−', '-')
    .split(/[\s,;[\]]+/)
    .filter(Boolean)
    .map(Number);
  return numbers.every(Number.isFinite) ? numbers : [];
}

/** The page's settings and its last design. */
class CancellerPage {
  readonly job = new Job();
  from: PathKind = $state('measurement');
  measurementId: string | undefined = $state();
  againstId = $state('');
  model = $state({ ...FIRST_MODEL });
  timing: Partial<PathOptions> = $state({ latencyMs: 0 });
  settings = $state(firstSettings());
  trial = $state({ driftHz: 0, gainErrorDb: 1, delayErrorMs: 0, noiseDb: -40, sensorNoiseDb: -60 });
  highestToneHz = $state(1000);
  shown: CancellerGraphId | 'recording' = $state('response');
  found: (ResultOf<'tones'> & { name: string; content: File }) | undefined = $state.raw();
  design: (ResultOf<'canceller'> & { asked: string }) | undefined = $state.raw();

  readonly measurements = $derived(project.document.measurements);
  readonly measurement = $derived(
    this.measurements.find(({ id }) => id === this.measurementId) ?? this.measurements[0],
  );

  /** What keeps a design from starting. */
  get missing(): string | undefined {
    if (this.settings.tonesHz.length === 0) return 'Add a tone, or find the tones in a recording.';
    if (this.from === 'measurement' && !this.measurement) return 'Measure the path, or open its impulse response.';
    const isTyped = [this.model.numerator, this.model.denominator].every((text) => coefficientsOf(text).length > 0);
    if (this.from === 'model' && !isTyped) return "Type the model's coefficients as numbers, with spaces between them.";
    return undefined;
  }

  get #path(): OptionsOf<'canceller'> {
    const { from, model, measurement } = this;
    const { sampleRateHz, latencyMs, lowPassHz, timeZero } = this.timing;
    const shared = { sampleRateHz, latencyMs };
    if (from === 'scanner') return { ...shared, examplePath: from };
    if (from === 'room') return { ...shared, lowPassHz, examplePath: from };
    if (from === 'model') {
      const [numerator, denominator] = [coefficientsOf(model.numerator), coefficientsOf(model.denominator)];
      return { ...shared, model: { domain: model.domain, numerator, denominator } };
    }
    const against = this.measurements.find(({ id }) => id === this.againstId);
    return {
      ...shared,
      lowPassHz,
      timeZero,
      path: measurement && sourceOf(measurement),
      against: against && sourceOf(against),
    };
  }

  get options(): OptionsOf<'canceller'> {
    const { spare, ceilingDb, widthsHz, ...settings } = this.settings;
    const { method } = settings;
    return {
      ...this.#path,
      ...settings,
      ...(method === 'least-squares' && { spare }),
      ...(method.startsWith('minimax') && { ceilingDb }),
      ...(hasNotches(method) && { widthsHz }),
      ...this.trial,
      preview: true,
    };
  }

  get isCurrent(): boolean {
    return this.design?.asked === JSON.stringify(this.options);
  }

  /** An example brings all its settings. Leaving it drops them, as they would mislead on a real path. */
  choosePath(from: PathKind): void {
    const wasExample = isExample(this.from);
    this.from = from;
    if (isExample(from)) {
      const { sampleRateHz, latencyMs = 0, lowPassHz } = EXAMPLES[from];
      this.timing = { sampleRateHz, latencyMs, lowPassHz };
      this.settings = cancellerOptionsSchema.parse(EXAMPLES[from]);
      this.trial = { ...this.trial, ...EXAMPLE_TRIALS[from] };
    } else if (wasExample) {
      this.timing = { latencyMs: 0 };
      this.settings = firstSettings();
      this.trial = { ...this.trial, driftHz: 0, delayErrorMs: 0 };
    }
  }

  async findTones(content: File): Promise<void> {
    refuseIfTooLarge(content.name, content.size);
    const found = await this.job.run('Looking for tones', async (signal, onProgress) => {
      const recording = await api.upload(project.id!, content.name, content);
      const options = { recording, rangeHz: [20, this.highestToneHz] as const, preview: true };
      return call('tones', options, { projectId: project.id, signal, onProgress });
    });
    // The fields show hundredths of a hertz, and what they show is what is designed for.
    const tones = found.tones.map((tone) => ({ ...tone, frequencyHz: Number(tone.frequencyHz.toFixed(2)) }));
    this.found = { ...found, tones, name: content.name, content };
    this.shown = 'recording';
    const ticked = tones.slice(0, TICKED_AT_FIRST);
    if (ticked.length === 0) return;
    this.settings.tonesHz = ticked.map(({ frequencyHz }) => frequencyHz).sort((a, b) => a - b);
    this.trial.driftHz = Number(Math.max(...ticked.map(({ wanderHz }) => wanderHz)).toFixed(2));
  }

  async run(): Promise<void> {
    const { options } = this;
    const asked = JSON.stringify(options);
    this.design = { ...(await this.job.call('Designing the filter', 'canceller', options)), asked };
    if (!this.design.trial) this.shown = 'time';
    else if (this.shown === 'recording') this.shown = 'response';
  }
}

export const canceller = new CancellerPage();
keepInProject('canceller', canceller, {
  from: pathKindSchema,
  measurementId: z.string().optional(),
  againstId: z.string(),
  model: z.object({ domain: z.enum(['s', 'z']), numerator: z.string(), denominator: z.string() }),
  timing: pathOptionsSchema.partial(),
  settings: cancellerOptionsSchema,
  trial: trialSchema.extend({ delayErrorMs: z.number() }),
  highestToneHz: z.number().positive(),
});
