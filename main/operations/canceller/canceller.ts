import { plainGraph, type Graph } from '../../../src/analyze/graph.ts';
import { assessCanceller } from '../../../src/tools/canceller/assess.ts';
import { examplePath } from '../../../src/tools/canceller/example-path.ts';
import { EXAMPLES } from '../../../src/tools/canceller/examples.ts';
import { cancellerGraph } from '../../../src/tools/canceller/graphs.ts';
import { designCanceller } from '../../../src/tools/canceller/index.ts';
import { CANCELLER_GRAPHS, rateForTones, type CancellerGraphId } from '../../../src/tools/canceller/options.ts';
import { cancellerPath, type PathSource } from '../../../src/tools/canceller/path.ts';
import { simulateCanceller } from '../../../src/tools/canceller/simulate.ts';
import type { SteadyTone } from '../../../src/tools/canceller/tones.ts';
import {
  hardwareFor,
  NO_TONES,
  verdictOn,
  verdictOnTrial,
  wanderWarnings,
} from '../../../src/tools/canceller/wording.ts';
import { badOption } from '../../../src/errors.ts';
import type { Measurement } from '../../../src/signal/types.ts';
import { checkGraphFiles, savedGraphLines, saveGraph } from '../graph-file.ts';
import { loadSources, warningsOf } from '../files/sources.ts';
import { defineOperation, type Context, type Workspace } from '../operation.ts';
import { textTable } from '../table.ts';
import { formatOf, saveCanceller, tonesIn } from './files.ts';
import { FLAGS, optionsSchema, type Options } from './options.ts';

async function load(
  source: NonNullable<Options['path']>,
  options: Options,
  workspace: Workspace,
): Promise<Measurement> {
  const uncalibrated = typeof source === 'string' ? source : { ...source, calibration: undefined };
  return (await loadSources([uncalibrated], { ...options, prefer: 'impulse' }, workspace))[0]!;
}

async function sourceOf(options: Options, workspace: Workspace): Promise<PathSource> {
  const { path, model, example = options.examplePath } = options;
  if ([path, model, example].filter((given) => given !== undefined).length !== 1)
    throw badOption('The canceller needs one path. Give --path with a measurement, or --model, or try --example room.');
  if (model?.domain === 'z' && options.sampleRateHz === undefined)
    throw badOption('A model in z holds for one sample rate. Give it with --rate.');
  return model ?? (example ? examplePath(example) : load(path!, options, workspace));
}

async function recordedTones(options: Options, context: Context): Promise<{ tones: SteadyTone[]; warnings: string[] }> {
  if (options.recording === undefined) return { tones: [], warnings: [] };
  if (options.tonesHz)
    throw badOption('Give either --tones or --recording. "evenroom tones" lists the tones to pick from.');
  const { tones, warnings } = await tonesIn(options.recording, options, context);
  if (tones.length === 0) throw badOption(NO_TONES);
  return { tones: tones.slice(0, options.count).sort((a, b) => a.frequencyHz - b.frequencyHz), warnings };
}

export default defineOperation({
  examples: [
    'evenroom canceller --example room --drift 0.05 --gain-error 1 --graph response.png',
    'evenroom canceller --recording fan.wav --path speaker.wav --latency-ms 4.2 --low-pass 500 -o canceller.json',
    'evenroom canceller --tones 1716 --model 3.74488e9/1,565.5,319775.2 --rate 5280 --sensor-divider 2 -o canceller.h',
  ],
  options: optionsSchema,
  flags: FLAGS,
  async run(given, context) {
    const { workspace, report } = context;
    const { file, graphFile, delayErrorMs } = given;
    if (file !== undefined) {
      formatOf(file);
      await workspace.checkWritable(file);
    }
    await checkGraphFiles([graphFile], workspace);
    const source = await sourceOf(given, workspace);
    const against = given.against === undefined ? undefined : await load(given.against, given, workspace);
    const recorded = await recordedTones(given, context);
    const options = { ...(given.example && EXAMPLES[given.example]), ...given };
    const tonesHz = recorded.tones.length > 0 ? recorded.tones.map(({ frequencyHz }) => frequencyHz) : options.tonesHz;
    if (!tonesHz) throw badOption('The canceller needs tones. Give --tones, or --recording to find them.');
    const { sampleRateHz = rateForTones(tonesHz), latencyMs = 0 } = options;
    const { driftHz = Math.max(0, ...recorded.tones.map(({ wanderHz }) => wanderHz)) } = options;

    const isExample = (given.example ?? given.examplePath) !== undefined;
    const path = cancellerPath(source, { ...options, sampleRateHz });
    const real =
      against || delayErrorMs !== 0
        ? cancellerPath(against ?? source, { ...options, sampleRateHz, latencyMs: latencyMs + delayErrorMs })
        : undefined;
    const { canceller, gamma, solver, warnings } = await designCanceller(
      { ...path, simulated: path.simulated || isExample },
      { ...options, tonesHz, pid: options.pid?.some((gain) => gain !== 0) ? options.pid : undefined },
      (fraction) => report({ stage: 'Designing the filter', fraction: 0.7 * fraction }),
    );
    report({ stage: 'Checking the margins', fraction: 0.7 });
    const assessment = assessCanceller(canceller, path);
    const trial = simulateCanceller(canceller, { ...options, driftHz, path: real }, (fraction) =>
      report({ stage: 'Simulating the loop', fraction: 0.8 + 0.2 * fraction }),
    );

    const hasError = real !== undefined || options.gainErrorDb !== 0;
    const graphOf = (id: CancellerGraphId): Graph => cancellerGraph(id, { canceller, assessment, trial, hasError });
    const { tones, loudest, noiseDb, gainMarginDb, delayMarginMs } = assessment;
    const { settled } = trial;
    return {
      reason: `${verdictOn(assessment)} ${verdictOnTrial(trial)}`,
      ...{ tones, loudest, noiseDb, gainMarginDb, delayMarginMs, gamma, solver },
      trial: settled && {
        tones: settled.tones,
        changeDb: settled.changeDb,
        seconds: settled.seconds,
        peakDriveDb: settled.peakDriveDb,
      },
      hardware: hardwareFor(canceller),
      canceller,
      simulated: canceller.simulated,
      file: file === undefined ? null : await saveCanceller(canceller, file, workspace),
      graphFile: graphFile === undefined ? null : await saveGraph(graphOf(options.show), graphFile, workspace),
      ...(options.preview && { graphs: CANCELLER_GRAPHS.map((id) => ({ id, graph: plainGraph(graphOf(id)) })) }),
      warnings: [
        ...warningsOf([source, against].filter((read) => read !== undefined && 'response' in read)),
        ...recorded.warnings,
        ...warnings,
        ...assessment.warnings,
        ...wanderWarnings(recorded.tones, tones),
        ...trial.warnings,
      ],
    };
  },
  describe({ reason, tones, trial, hardware, simulated, file, graphFile }) {
    const rows = tones.map(({ frequencyHz, driftHz, driveDb }, i) => [
      frequencyHz.toFixed(2),
      driftHz.toFixed(3),
      driveDb.toFixed(1),
      trial?.tones[i]!.changeDb.toFixed(1) ?? 'diverges',
    ]);
    return [
      ...(simulated ? ['This is a simulated example.'] : []),
      reason,
      '',
      textTable(['Tone (Hz)', 'May drift (Hz)', 'Drive (dB)', 'In the trial (dB)'], rows),
      '',
      ...hardware,
      '',
      file === null ? 'Add -o FILE.json or -o FILE.h to save the canceller.' : `Saved ${file}.`,
      ...savedGraphLines(graphFile),
    ].join('\n');
  },
});
