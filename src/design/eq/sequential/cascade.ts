import type { Biquad } from '../../../filters/biquad.ts';
import { validate } from '../../../validate.ts';
import { prepareTask } from '../task.ts';
import { eqSettingsSchema, type EqSettingsInput } from '../../options.ts';
import { fitProblem } from '../fit-problem.ts';
import { requireAnswer } from '../../questions.ts';
import { averageChannels, type Position } from '../../average.ts';
import { placeSections, type Cascade, type ProcedureSettings } from './procedure.ts';
import { sectionBiquad } from './section.ts';

export interface CascadeDesign extends Cascade {
  readonly sampleRateHz: number;
  /** One for each section. They leave out `gainDb`. */
  readonly biquads: Biquad[];
}

/**
 * The published procedure with every one of its settings, and without the guards. Unlike `designEq` it can place
 * pass filters, and with the purpose `model` its sections imitate the response instead of correcting it.
 */
export function designCascade(
  positions: readonly Position[],
  options: Omit<EqSettingsInput, 'guards' | 'method' | 'effort'> = {},
  procedure: ProcedureSettings = {},
): CascadeDesign {
  const settings = validate(eqSettingsSchema, { ...options, guards: false }, 'An EQ setting');
  const { spec, channels, question } = prepareTask(averageChannels([positions], settings), settings);
  if (procedure.purpose !== 'model') requireAnswer(question);
  const problem = fitProblem(channels[0]!.average, spec, channels[0]!.correction, settings, []);
  const desiredDb =
    procedure.purpose === 'model' ? problem.targetDb.map((db, i) => db - problem.desiredDb[i]!) : problem.desiredDb;
  const cascade = placeSections({ ...problem, desiredDb }, procedure);
  return { ...cascade, sampleRateHz: settings.sampleRateHz, biquads: cascade.sections.map(sectionBiquad) };
}
