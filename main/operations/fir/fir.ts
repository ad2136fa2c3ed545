import * as z from 'zod';
import {
  DEFAULT_LATENCY_MS,
  DEFAULT_PRE_RINGING_DB,
  defaultTaps,
  firSettingsSchema,
} from '../../../src/design/fir/options.ts';
import type { FirOutcome } from '../../../src/design/fir/room.ts';
import { windowNotices } from '../../../src/design/window.ts';
import { windowCyclesOf } from '../../../src/design/window-default.ts';
import { rateFor } from '../../../src/filters/device.ts';
import { CHANNEL_NAMES } from '../../../src/filters/preset.ts';
import { textsOf } from '../../../src/notice.ts';
import { builtInDevice, firFormatOf } from '../../../src/devices/profiles/index.ts';
import { formatDb, formatHz, formatLoss } from '../../../src/wording.ts';
import { describeAnechoic, loadAnechoic, SPIN_FLAGS, spinShape } from '../design/anechoic.ts';
import { eqFlags, positionsFlag } from '../design/eq-flags.ts';
import { describeHighpass, HEADROOM_FLAGS, headroomShape, loadHeadroom } from '../design/headroom.ts';
import { loadSides } from '../design/sides.ts';
import { loadTarget } from '../design/target.ts';
import { deliver, describeDelivered } from '../export/deliver.ts';
import { positionsOf, PCM_FLAGS, readingShape, sourcesSchema, warningsOf } from '../files/sources.ts';
import { channelFor, describeReach, isForWholeDevice } from '../reach.ts';
import { flag } from '../flags.ts';
import { defineOperation, type Flag } from '../operation.ts';
import { reasonedFilterTable, textTable } from '../table.ts';
import { checkFirDeliverable, FIR_DELIVERY_FLAGS, firDeliveryShape, firFormatFor } from './export.ts';

const FLAGS: readonly Flag[] = [
  positionsFlag,
  ...eqFlags('right', 'weights', 'cal', 'curve', 'target', 'tilt', 'bass', 'bass-corner', 'target-points'),
  ...eqFlags('treble', 'confirm-target'),
  ...eqFlags('target-highpass', 'target-lowpass', 'target-level', 'range', 'smoothing', 'band-gain', 'q', 'shelf-q'),
  ...eqFlags('window-cycles', 'guards', 'rate'),
  flag('--max-boost <DB>', 'maxBoostDb', 'the most that it may boost (default: 6 with guards)'),
  ...HEADROOM_FLAGS,
  ...SPIN_FLAGS,
  flag('--taps <N>', 'taps', "the filter's length (default: 16384 at 48 kHz, or all that the device takes)"),
  flag(
    '--phase <KIND>',
    'phase',
    'minimum, linear or mixed (default: mixed from impulse responses, minimum from curves)',
  ),
  flag(
    '--latency-ms <MS>',
    'latencyBudgetMs',
    `the most delay that it may add (default: ${DEFAULT_LATENCY_MS} for mixed phase, half the length for linear)`,
  ),
  flag(
    '--pre-ringing <DB>',
    'preRingingBudgetDb',
    `the most energy that it may put 5 ms or more ahead of the sound (default: ${DEFAULT_PRE_RINGING_DB} for mixed phase)`,
  ),
  flag('--bands <N>', 'bands', 'parametric bands for the bass, designed together with the taps'),
  flag('-o, --out <FILE>', 'file', 'where to save the filter'),
  ...FIR_DELIVERY_FLAGS,
  ...PCM_FLAGS,
];

function describeChannel(channel: Omit<FirOutcome, 'taps' | 'effect'>): string {
  const { name, gainDb, filters, changes, dipsLeft, leftOut, excessPhaseBeforeDeg, excessPhaseAfterDeg } = channel;
  const rows = changes.map(({ frequencyHz, gainDb, reason }) => [String(frequencyHz), gainDb.toFixed(1), reason]);
  return [
    ...(name === undefined ? [] : [`Channel ${name}, gain ${formatDb(gainDb)}`]),
    ...(rows.length > 0 ? [textTable(['Hz', 'dB', 'Why'], rows), ''] : []),
    ...reasonedFilterTable(filters).map((table) => `${table}\n`),
    ...(channel.headroom?.reasons ?? []),
    ...dipsLeft.map(({ reason }) => reason),
    `The error goes from ${formatDb(channel.errorBeforeDb)} to ${formatDb(channel.errorAfterDb)} rms.`,
    ...(excessPhaseBeforeDeg === null
      ? []
      : [
          `The excess phase goes from ${Math.round(excessPhaseBeforeDeg)}° to ${Math.round(excessPhaseAfterDeg!)}° rms.`,
        ]),
    ...(leftOut ? [leftOut.advice] : []),
  ].join('\n');
}

export default defineOperation({
  examples: [
    'evenroom fir left.wav -o taps.wav',
    'evenroom fir L1.wav L2.wav --right R1.wav R2.wav --latency-ms 30 --format camilladsp -o room.zip',
    'evenroom fir left.wav --bands 10 --format minidsp-fir -o minidsp.zip',
  ],
  options: firSettingsSchema.extend({
    files: sourcesSchema,
    rightFiles: sourcesSchema.optional(),
    weights: z.array(z.number()).optional(),
    targetFile: z.string().optional(),
    file: z.string().optional(),
    ...headroomShape,
    ...spinShape,
    ...readingShape,
    ...firDeliveryShape,
  }),
  flags: FLAGS,
  async run(options, { workspace, report }) {
    const { designFir } = await import('../../../src/design/fir/room.ts');
    const { file } = options;
    const format = firFormatOf(builtInDevice(firFormatFor(options)));
    const sampleRateHz = rateFor(format, options.sampleRateHz) ?? firSettingsSchema.parse({}).sampleRateHz;
    const taps = options.taps ?? Math.min(defaultTaps(sampleRateHz), format.mostTaps ?? Infinity);
    const { sides, weights, notes } = await loadSides({ ...options, prefer: 'impulse' }, workspace);
    // For one loudspeaker the channel is its own. Of a pair, it is the one to write.
    const goesToWholeDevice = file !== undefined && isForWholeDevice(format);
    const channel =
      sides.length === 1 ? channelFor(options.channel, sides[0]!, goesToWholeDevice, options.target) : undefined;
    if (file !== undefined) {
      await workspace.checkWritable(file);
      checkFirDeliverable(sides.length > 1 ? CHANNEL_NAMES.slice(0, 2) : [channel], {
        ...options,
        channel: sides.length > 1 ? options.channel : undefined,
        file,
        sampleRateHz,
        taps,
      });
    }
    const target = await loadTarget(options, workspace);
    const headroom = await loadHeadroom(options, workspace);
    const { anechoic, warnings: ofSpin } = await loadAnechoic(options, sides, workspace);

    const started = performance.now();
    const design = designFir(
      sides.map((measurements) => positionsOf(measurements, weights)),
      { ...options, headroom, anechoic, sampleRateHz, taps, target },
      (fraction) => report({ stage: 'Designing the filter', fraction }),
    );
    const designMs = performance.now() - started;

    const preset = { ...design, simulated: sides.flat().some(({ simulated }) => simulated) };
    const placed =
      channel === undefined ? preset : { ...preset, channels: [{ ...design.channels[0]!, name: channel }] };
    const delivery = {
      file,
      format: options.format,
      sampleRateHz,
      channel: sides.length === 1 ? undefined : options.channel,
    };
    const exported = file === undefined ? null : await deliver(placed, format.id, delivery, workspace);
    // With a CTA-2034 set the treble is that of a free field.
    const cycles = anechoic ? 'off' : windowCyclesOf({ kind: 'fir', settings: { ...options, target } });
    const unwindowed = textsOf(windowNotices(cycles, sides.flat()));
    return {
      ...preset,
      windowNote: unwindowed.find((text) => !design.warnings.includes(text)) ?? null,
      taps: design.channels[0]!.taps.length,
      channels: design.channels.map(({ taps, effect, ...channel }) => channel),
      ...(channel && { channel }),
      designMs,
      exported,
      warnings: [
        ...new Set(warningsOf(sides.flat())),
        ...notes,
        ...ofSpin,
        ...design.warnings,
        ...(exported?.warnings ?? []),
      ],
    };
  },
  describe(result) {
    const { phase, taps, rangeHz, preampDb, latencyMs, latencyBudgetMs, preRingingDb, preRingingBudgetDb } = result;
    const { levelLostDb, windowCycles, simulated, mismatchBeforeDb, mismatchAfterDb, exported } = result;
    const heading = [
      `FIR of ${taps} taps and ${phase} phase from ${rangeHz.map(formatHz).join(' to ')}${simulated ? ' for the simulated room' : ''}, preamp ${formatDb(preampDb)}`,
      `It plays ${formatLoss(levelLostDb)}.${windowCycles === null ? '' : ` The treble was seen through a window of ${windowCycles} cycles.`}`,
      latencyMs === 0
        ? 'No latency and no pre-ringing.'
        : `Latency ${latencyMs.toFixed(1)} ms of ${latencyBudgetMs.toFixed(1)} ms allowed. Pre-ringing ${formatDb(preRingingDb)}${preRingingBudgetDb === null ? '' : ` of ${formatDb(preRingingBudgetDb)} allowed`}.`,
    ];
    return [
      [...heading, ...(result.windowNote ? [result.windowNote] : [])].join('\n'),
      ...result.channels.map(describeChannel),
      ...(result.channels.length === 1 ? [describeReach(result.channel)] : []),
      ...(mismatchBeforeDb === undefined
        ? []
        : [
            `The difference between left and right goes from ${formatDb(mismatchBeforeDb)} to ${formatDb(mismatchAfterDb!)} rms.`,
          ]),
      ...describeAnechoic(result),
      ...describeHighpass(result),
      exported ? describeDelivered(exported) : 'Nothing was saved: give a file with -o.',
    ].join('\n\n');
  },
});
