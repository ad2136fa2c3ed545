// The step that lets every loudspeaker help with the bass of every input.
import { resultOrRefusal } from '../../analyze/requirements.ts';
import { badOption, EvenroomError } from '../../errors.ts';
import { preampForPeakDb } from '../../filters/peak-gain.ts';
import { textsOf } from '../../notice.ts';
import { roundTo } from '../../numeric/statistics.ts';
import { openOutputs } from '../../system/open.ts';
import type { Pipeline } from '../../system/pipeline.ts';
import { latencyMs, outputPeaksDb } from '../../system/response.ts';
import { timedParts } from '../../system/seats.ts';
import type { System } from '../../system/system.ts';
import { BASS_RATE_HZ } from '../../system/taps.ts';
import { averageChannels } from '../average.ts';
import type { OnProgress } from '../eq/index.ts';
import { supportersOn, supportFiltersFor } from '../support/bands-device.ts';
import { biquadsOn, designSupportBands, type BlocksPath } from '../support/bands.ts';
import { hearingOf, requireImpulses, type Hearing } from '../support/heard.ts';
import { designSupport, type Support } from '../support/index.ts';
import { baselinesOf, outcomeOf, type Outcome, type Situation } from '../support/outcome.ts';
import type { SupportProblem } from '../support/problem.ts';
import type { SupportDesign } from '../support/report.ts';
import { candidatesOf, supportersAmong } from '../support/supporters.ts';
import { sharedShape, sharedTarget } from '../system/treble.ts';
import type { TargetSettings } from '../target.ts';
import { faultIn } from './order.ts';
import { blocksOf } from './pipeline.ts';
import { requireRoom } from './routing.ts';
import type { Design, Designed, Edit, Step } from './schema.ts';
import { supportSettingsOf, targetFor } from './settings.ts';
import { supportSourceOf, withSupport } from './support-routes.ts';

export interface SupportReport {
  readonly kind: 'support';
  readonly design: SupportDesign;
}

const preampDbOf = (pipeline: Pipeline): number => preampForPeakDb(Math.max(...outputPeaksDb(pipeline)));

/** With its automatic parts chosen from the main loudspeakers, as the steps before have chosen them. */
function targetShape({ speakers }: Hearing, sampleRateHz: number, target: TargetSettings): Situation['targetAt'] {
  const mains = speakers.filter(({ role }) => role === 'main');
  const positions = (mains.length > 0 ? mains : speakers).map(({ visits }) => visits);
  const averages = averageChannels(positions, { smoothing: 'none', sampleRateHz });
  return sharedShape(sharedTarget(averages, { target }, mains.length < speakers.length), averages[0]!);
}

function withoutHeadroom(system: System): System {
  const speakers = system.speakers.map((one) => ({ ...one, ways: one.ways.map(({ headroom, ...way }) => way) }));
  return { ...system, speakers };
}

function designSupportTaps(problem: SupportProblem, onProgress: OnProgress): Support<BlocksPath> {
  const found = designSupport(problem, onProgress);
  const block = { kind: 'taps', latencyMs: Math.max(0, found.delayMs), sampleRateHz: BASS_RATE_HZ } as const;
  return { ...found, paths: found.paths.map(({ taps, ...ends }) => ({ ...ends, blocks: [{ ...block, taps }] })) };
}

function editsFor(pipeline: Pipeline, { delayMs, bassDelaysMs, paths }: Support<BlocksPath>): Edit[] {
  const routes = paths.map(({ input, way, blocks }): Edit => ({
    kind: 'support',
    from: supportSourceOf(pipeline, input),
    to: way,
    blocks,
  }));
  return routes.length > 0 ? [{ kind: 'hold', delayMs, bassDelaysMs, blocks: [] }, ...routes] : [];
}

/**
 * What can be told before the earlier steps are designed, so that no time is spent on them in vain.
 * @throws EvenroomError if the loudspeakers, the device or the measurements rule support out.
 */
export function requireSupportable(system: System, design: Design, step: Step): void {
  const fault = faultIn(system, design, step);
  if (fault) throw badOption(fault);
  requireRoom(system, design, step);
  requireImpulses(system, step.scope, design.area);
  const before = blocksOf(system, design, step.id);
  supportFiltersFor(design.device, supportSettingsOf(step).filters);
  supportersOn(design.device, before, []);
  // One loudspeaker that is silent or untimed need not stop the others.
  if (resultOrRefusal(() => timedParts(system, step.scope, design.area)) instanceof EvenroomError)
    hearingOf(system, before, design.area);
}

export function supportStep(
  given: System,
  design: Design,
  step: Step,
  onProgress?: OnProgress,
): Designed<SupportReport> {
  const { area, device, sampleRateHz } = design;
  const settings = supportSettingsOf(step);
  const filters = supportFiltersFor(device, settings.filters);
  const whole = openOutputs(blocksOf(given, design, step.id));
  const hearing = hearingOf(step.ignoresHeadroom ? withoutHeadroom(given) : given, whole, area);
  const { system, pipeline, speakers } = hearing;
  const candidates = candidatesOf(system, whole, area, settings, pipeline);
  const supporters = supportersOn(device, pipeline, supportersAmong(candidates));
  const targetAt = targetShape(hearing, sampleRateHz, targetFor(given, design, step));
  const situation = { system, speakers, area, before: pipeline, candidates, targetAt };
  const baselines = baselinesOf(situation);
  const targetDb: SupportProblem['targetDb'] = (input, frequencyHz) =>
    targetAt(frequencyHz).map((db) => db + baselines[input]!.referenceDb);
  const problem = { system, pipeline, area, supporters, settings, effort: step.settings.effort, targetDb };

  const outcomeWith = (one: Support<BlocksPath>): Outcome =>
    outcomeOf(situation, baselines, withSupport(pipeline, editsFor(pipeline, one)), one.preEchoDb);

  const bands =
    filters === 'bands' ? designSupportBands(problem, device, (done) => onProgress?.(0.7 * done)) : undefined;
  const found = bands ?? designSupportTaps(problem, (done) => onProgress?.(done));
  // Taps for the same loudspeakers tell what bands cost. They are never played, so a quick design will do.
  const taps = bands?.paths.length
    ? designSupportTaps({ ...problem, effort: 'quick' }, (done) => onProgress?.(0.7 + 0.3 * done))
    : undefined;
  const edits = editsFor(pipeline, found);
  const notices = [...hearing.notices, ...found.notices];
  const after = edits.length > 0 ? withSupport(whole, edits) : whole;
  const report: SupportDesign = {
    ...outcomeWith(found),
    isUsed: edits.length > 0,
    filters,
    forecast: found.forecast ?? null,
    withTaps: taps?.paths.length ? outcomeWith(taps).measured.after : null,
    paths: found.paths.length,
    biquads: biquadsOn(device, found.paths),
    delayMs: found.delayMs,
    latencyMs: latencyMs(after),
    levelLostDb: after === whole ? 0 : roundTo(preampDbOf(whole) - preampDbOf(after), 1) + 0,
    notices,
    warnings: textsOf(notices),
  };
  onProgress?.(1);
  return { step: { ...step, result: { edits, notices } }, report: { kind: 'support', design: report } };
}
