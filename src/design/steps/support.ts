// The step that lets every loudspeaker help with the bass of every input.
import { preampForPeakDb } from '../../filters/peak-gain.ts';
import { textsOf } from '../../notice.ts';
import { roundTo } from '../../numeric/statistics.ts';
import { openOutputs } from '../../system/open.ts';
import type { Pipeline } from '../../system/pipeline.ts';
import { latencyMs, outputPeaksDb } from '../../system/response.ts';
import type { System } from '../../system/system.ts';
import { averageChannels } from '../average.ts';
import { hearingOf, type Hearing } from '../support/heard.ts';
import { outcomeOf } from '../support/outcome.ts';
import type { SupportDesign } from '../support/report.ts';
import { candidatesOf } from '../support/supporters.ts';
import { sharedShape, sharedTarget } from '../system/treble.ts';
import type { Target } from '../target.ts';
import { blocksOf } from './pipeline.ts';
import type { Design, Designed, Edit, Step } from './schema.ts';
import { supportSettingsOf, targetFor } from './settings.ts';
import { withSupport } from './support-routes.ts';

export interface SupportReport {
  readonly kind: 'support';
  readonly design: SupportDesign;
}

const preampDbOf = (pipeline: Pipeline): number => preampForPeakDb(Math.max(...outputPeaksDb(pipeline)));

/** With its automatic parts chosen from the main loudspeakers, as the steps before have chosen them. */
function resolvedTarget(
  { speakers }: Hearing,
  design: Design,
  settings: Step['settings'],
): { target: Target; targetAt: (frequencyHz: Float64Array) => Float64Array } {
  const mains = speakers.filter(({ role }) => role === 'main');
  const { sampleRateHz } = design;
  const averages = averageChannels(
    (mains.length > 0 ? mains : speakers).map(({ visits }) => visits),
    { smoothing: 'none', sampleRateHz },
  );
  const target = sharedTarget(averages, settings, mains.length < speakers.length);
  return { target, targetAt: sharedShape(target, averages[0]!) };
}

function withoutHeadroom(system: System): System {
  const speakers = system.speakers.map((one) => ({ ...one, ways: one.ways.map(({ headroom, ...way }) => way) }));
  return { ...system, speakers };
}

export function supportStep(given: System, design: Design, step: Step): Designed<SupportReport> {
  const { area } = design;
  const settings = supportSettingsOf(step);
  const whole = openOutputs(blocksOf(given, design, step.id));
  const hearing = hearingOf(step.ignoresHeadroom ? withoutHeadroom(given) : given, whole, area);
  const { system, pipeline } = hearing;
  const candidates = candidatesOf(system, whole, area, settings, pipeline);
  const { targetAt } = resolvedTarget(hearing, design, { ...step.settings, target: targetFor(given, design, step) });

  const [edits, delayMs]: [Edit[], number] = [[], 0];
  const notices = hearing.notices;
  const after = withSupport(whole, edits);
  const report: SupportDesign = {
    ...outcomeOf({ ...hearing, area, before: pipeline, candidates, targetAt }, withSupport(pipeline, edits), delayMs),
    ...{ isUsed: false, filters: 'taps', forecast: null, withTaps: null, paths: 0, biquads: 0, delayMs },
    latencyMs: latencyMs(after),
    levelLostDb: roundTo(preampDbOf(whole) - preampDbOf(after), 1),
    notices,
    warnings: textsOf(notices),
  };
  return { step: { ...step, result: { edits, notices } }, report: { kind: 'support', design: report } };
}
