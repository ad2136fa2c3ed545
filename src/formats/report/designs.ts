// The report's section on a design: its graphs, its figures, and the reason for each filter.
import { frequencyAxis, levelAxis, levelRange, traceColour, type GraphTrace } from '../../analyze/graph.ts';
import { prepareTask, type FilterTask } from '../../design/eq/task.ts';
import type { FirDesign, FirOutcome } from '../../design/fir/room.ts';
import { errorDb, residualDb } from '../../design/eq/residual.ts';
import { highpassDb } from '../../design/highpass.ts';
import type { EqSettings } from '../../design/options.ts';
import { bandReason, dipsLeft } from '../../design/eq/reasons.ts';
import type { ReasonedFilter, SubsDesign } from '../../design/subs/index.ts';
import { averageChannels } from '../../design/average.ts';
import { FILTER_LABELS, hasGain, type Band } from '../../filters/band.ts';
import type { PlacedMeasurement } from '../../findings/finding.ts';
import { readOff } from '../../signal/grid.ts';
import { formatDb, formatHz } from '../../wording.ts';
import { figure, markup, table, type Markup } from './html.ts';

interface ByChannel<Channel> {
  readonly settings: EqSettings;
  readonly channels: readonly (Channel & { readonly loudspeaker: string })[];
}

type ReportedBands = ByChannel<{ readonly bands: readonly Band[] }>;

interface ReportedFir extends ByChannel<Omit<FirOutcome, 'taps'>> {
  readonly fir: Pick<FirDesign, 'phase' | 'sampleRateHz' | 'latencyMs' | 'preampDb' | 'warnings'> & { taps: number };
}

interface ReportedSubs {
  readonly aligned: SubsDesign;
  readonly loudspeakers: readonly string[];
  readonly seats: readonly string[];
}

/** `refusal` says why a design could not be worked out. */
export type ReportedDesign = { readonly name: string } & (
  ReportedBands | ReportedFir | ReportedSubs | { readonly refusal: string }
);

export function positionsOf(all: readonly PlacedMeasurement[], name: string): PlacedMeasurement[] {
  return all.filter(({ loudspeaker }) => loudspeaker === name);
}

const lines = (tone: 'muted' | 'notice', texts: readonly string[]): Markup[] =>
  [...new Set(texts)].map((text) => markup`<p class="${tone}">${text}</p>\n`);

const reasonsOf = (items: readonly { readonly reason: string }[]): Markup[] =>
  lines(
    'muted',
    items.map(({ reason }) => reason),
  );

const errorLine = (beforeDb: number, afterDb: number): Markup =>
  markup`<p>The error goes from ${formatDb(beforeDb)} to ${formatDb(afterDb)} rms.</p>\n`;

function filterTable(filters: readonly ReasonedFilter[]): Markup | false {
  const rows = filters.map(({ type, frequencyHz, gainDb, q, reason }) => [
    FILTER_LABELS[type],
    frequencyHz.toFixed(1),
    hasGain(type) ? gainDb.toFixed(1) : '–',
    q.toFixed(2),
    reason,
  ]);
  return rows.length > 0 && table(['Type', 'Hz', 'dB', 'Q', 'Why'], rows);
}

function taskOf({ settings, channels }: ByChannel<object>, all: readonly PlacedMeasurement[]): FilterTask {
  const positions = channels.map(({ loudspeaker }) => positionsOf(all, loudspeaker));
  return prepareTask(averageChannels(positions, settings), settings);
}

/** `correctedDb` lacks the protective high-pass, which counts as part of the target. */
function beforeAndAfter(
  task: FilterTask,
  channel: number,
  positions: readonly PlacedMeasurement[],
  correctedDb: Float64Array,
): Markup {
  const { frequencyHz: x, meanDb } = task.channels[channel]!.average;
  const addedDb = highpassDb(task.protection, x, task.settings.sampleRateHz);
  const withHighpass = (levelDb: Float64Array): Float64Array => levelDb.map((db, i) => db + addedDb[i]!);
  return figure({
    title: `${positions[0]!.loudspeaker}, before and after`,
    simulated: positions.some(({ simulated }) => simulated),
    x: frequencyAxis(),
    y: levelAxis(levelRange([meanDb], 45)),
    traces: [
      { label: 'Predicted', x, y: withHighpass(correctedDb), colour: 'accent', style: 'predicted' },
      { label: 'Target', x, y: withHighpass(task.spec.targetDb), colour: 'text', style: 'target' },
      { label: 'Measured', x, y: meanDb, colour: 'muted', style: 'measured' },
    ],
  });
}

function bandsSection(design: ReportedBands, all: readonly PlacedMeasurement[]): Markup {
  const task = taskOf(design, all);
  const channels = design.channels.map(({ loudspeaker, bands }, k) => {
    const channel = task.channels[k]!;
    const { meanDb } = channel.average;
    const correctedDb = residualDb(task, meanDb, bands).map((db, i) => db + task.spec.targetDb[i]!);
    const explained = bands.map((band) => ({ ...band, reason: bandReason(task, channel, band) }));
    return [
      beforeAndAfter(task, k, positionsOf(all, loudspeaker), correctedDb),
      errorLine(errorDb(task, meanDb, []), errorDb(task, meanDb, bands)),
      filterTable([...explained, ...task.protection.filters]),
      reasonsOf(dipsLeft(task, channel, bands)),
    ];
  });
  return markup`${lines('notice', task.warnings)}${channels}`;
}

function firSection(design: ReportedFir, all: readonly PlacedMeasurement[]): Markup {
  const task = taskOf(design, all);
  const { taps, phase, sampleRateHz, latencyMs, preampDb, warnings } = design.fir;
  const channels = design.channels.map((channel, k) => {
    const { frequencyHz, meanDb } = task.channels[k]!.average;
    const correctedDb = readOff(channel.effect, frequencyHz).map((db, i) => db + meanDb[i]!);
    const changes = channel.changes.map((one) => [one.frequencyHz.toFixed(1), one.gainDb.toFixed(1), one.reason]);
    return [
      beforeAndAfter(task, k, positionsOf(all, channel.loudspeaker), correctedDb),
      errorLine(channel.errorBeforeDb, channel.errorAfterDb),
      changes.length > 0 && markup`<h3>Largest changes</h3>\n${table(['Hz', 'dB', 'Why'], changes)}`,
      channel.filters.length > 0 && markup`<h3>Bands for the bass</h3>\n${filterTable(channel.filters)}`,
      reasonsOf(channel.dipsLeft),
    ];
  });
  const summary = `A FIR filter of ${taps} taps at ${sampleRateHz / 1000} kHz, with ${phase} phase. Its latency is ${latencyMs.toFixed(1)} ms, and its preamp ${formatDb(preampDb)}.`;
  return markup`${lines('notice', warnings)}<p>${summary}</p>\n${channels}`;
}

function subsSection({ aligned, loudspeakers, seats }: ReportedSubs): Markup {
  const { subs, shared, before, after, curves, rangeHz } = aligned;
  const x = curves.frequencyHz;
  const graph = figure({
    title: 'All subwoofers together, at each seat',
    simulated: aligned.simulated ?? false,
    x: frequencyAxis([rangeHz[0] / 1.3, rangeHz[1] * 1.3]),
    y: levelAxis(levelRange(curves.beforeDb, 40)),
    traces: [
      ...curves.afterDb.map((y, k): GraphTrace => ({
        label: seats[k]!,
        x,
        y,
        colour: traceColour(k),
        style: 'predicted',
      })),
      { label: 'Target', x, y: curves.targetDb, colour: 'text', style: 'target' },
      ...curves.beforeDb.map((y): GraphTrace => ({
        label: 'Before',
        x,
        y,
        colour: 'muted',
        style: 'measured',
        faint: true,
      })),
    ],
  });
  const feeds = subs.map(({ output, gainDb, delayMs, inverted }, k) => [
    loudspeakers[k]!,
    output,
    gainDb.toFixed(1),
    delayMs.toFixed(2),
    inverted ? 'Inverted' : 'Normal',
  ]);
  const filters = [
    ...subs.map((sub, k) => [`${loudspeakers[k]} alone`, sub.filters] as const),
    ['Shared by all', shared] as const,
  ];
  const spread = `From ${rangeHz.map(formatHz).join(' to ')}, the difference between the seats goes from ${formatDb(before.spreadDb)} to ${formatDb(after.spreadDb)}. That gives up ${formatDb(after.lossDb)} of output.`;
  return markup`${[
    lines('notice', aligned.warnings),
    graph,
    errorLine(before.errorDb, after.errorDb),
    markup`<p>${spread}</p>\n`,
    table(['Subwoofer', 'Output', 'Gain (dB)', 'Delay (ms)', 'Polarity'], feeds),
    filters.map(([title, own]) => own.length > 0 && markup`<h3>${title}</h3>\n${filterTable(own)}`),
    reasonsOf(aligned.dipsLeft),
  ]}`;
}

export function designSection(design: ReportedDesign, all: readonly PlacedMeasurement[]): Markup {
  if ('refusal' in design) return markup`${lines('muted', [design.refusal])}`;
  if ('aligned' in design) return subsSection(design);
  return 'fir' in design ? firSection(design, all) : bandsSection(design, all);
}
