import * as z from 'zod';
import { STEP_KINDS } from '../../../src/design/steps/schema.ts';
import type { SupportDesign } from '../../../src/design/support/report.ts';
import { targetSchema } from '../../../src/design/target.ts';
import { writePipeline } from '../../../src/devices/pipeline-file.ts';
import { badOption } from '../../../src/errors.ts';
import { channelNameSchema, sampleRateSchema } from '../../../src/filters/preset.ts';
import { extensionOf } from '../../../src/formats/file.ts';
import { encodeText, parseJson } from '../../../src/formats/text.ts';
import { textsOf } from '../../../src/notice.ts';
import type { ProjectStep } from '../../../src/project/schema.ts';
import { designProject, designStoredStep, loadDesign, stepTitle } from '../../../src/workflow/design.ts';
import { findDesign } from '../../../src/workflow/load.ts';
import { addDesign, changeDesign } from '../../../src/workflow/set-up.ts';
import { summariseDesign } from '../../../src/workflow/summary.ts';
import { eqFlags } from '../design/eq-flags.ts';
import { loadTarget } from '../design/target.ts';
import { loadDevice } from '../export/deliver.ts';
import { deviceFlag, flag } from '../flags.ts';
import { defineOperation } from '../operation.ts';
import { describeSupport } from '../system/describe-support.ts';
import { supportFlags, supportFrom, supportShape } from '../system/support-flags.ts';
import { designFlag, isProjectFile, loadProject, projectFlag, projectRefSchema } from './load.ts';
import { describeDesign } from './project.ts';

export default defineOperation({
  examples: [
    'evenroom design studio.evenroom -o designed.evenroom',
    'evenroom design studio.evenroom --steps eq --design Desk --target flat -o system.json',
    'evenroom design studio.evenroom --support on -o supported.evenroom',
  ],
  options: z.object({
    project: projectRefSchema,
    design: z.string().max(500).optional(),
    again: z.boolean().optional(),
    steps: z.array(z.enum(STEP_KINDS)).min(1).optional(),
    target: targetSchema.optional(),
    targetFile: z.string().optional(),
    device: z.string().optional(),
    sampleRateHz: sampleRateSchema.optional(),
    outputs: z.array(channelNameSchema).optional(),
    ...supportShape,
    file: z.string().optional(),
    /** The page has one step designed at a time, by its id, and keeps the result itself. */
    step: z.string().optional(),
    keepsBands: z.boolean().optional(),
  }),
  flags: [
    projectFlag,
    { ...designFlag, help: `${designFlag.help}, or with --steps the new one's name` },
    flag('--again', 'again', 'design every step that is not locked, and not only those that are stale or missing'),
    flag('--steps <KIND1,KIND2,...>', 'steps', `add a design with these steps, from ${STEP_KINDS.join(', ')}`),
    ...eqFlags('target', 'tilt', 'bass', 'treble', 'confirm-target'),
    deviceFlag,
    flag('--rate <HZ>', 'sampleRateHz', "the rate it will run at (default: the design's, or the device's own)"),
    flag('--outputs <NAME1,NAME2,...>', 'outputs', 'the output of each loudspeaker, in the order that is printed'),
    ...supportFlags,
    flag('-o, --out <FILE>', 'file', 'where to save the project (.evenroom), or the design alone (.json)'),
  ],
  async run(options, { workspace, report }) {
    const { file, step: stepId, keepsBands, targetFile } = options;
    if (file !== undefined && !isProjectFile(file) && extensionOf(file) !== '.json')
      throw badOption(`"${file}" must end in .evenroom or .json. For a device's file, "evenroom export" either one.`);
    if (file !== undefined) await workspace.checkWritable(file);
    let open = await loadProject(options.project, workspace);
    const onProgress = (step: ProjectStep, fraction: number): void =>
      report({ stage: `Designing the ${stepTitle(open.project, step)}`, fraction });
    if (stepId !== undefined) {
      const stored = findDesign(open.project, options.design);
      const steps = [await designStoredStep(open, stored, stepId, { keepsBands, onProgress })];
      return { design: null, steps, support: null, file: null, warnings: [] };
    }

    const target =
      (options.target ?? targetFile) === undefined
        ? undefined
        : await loadTarget({ target: options.target ?? targetSchema.parse({}), targetFile }, workspace);
    if (options.steps) open = await addDesign(open, options.steps, options.design);
    const design = options.steps ? open.project.activeDesign : options.design;
    const support = supportFrom(
      options,
      findDesign(open.project, design).steps.some(({ kind }) => kind === 'support'),
    );
    open = changeDesign(open, {
      ...options,
      design,
      target,
      support,
      device: await loadDevice(options.device, workspace),
    });
    const whole = await designProject(open, { design, which: options.again ? 'all' : 'stale', onProgress });
    const { project, stored, designed } = whole;
    const { pipeline, notices } = await loadDesign(whole, { design, allowStale: true });
    const { saveProject } = await import('../../../src/workflow/open.ts');
    const save = async (name: string): Promise<string> =>
      workspace.write(name, isProjectFile(name) ? await saveProject(whole) : encodeText(writePipeline(pipeline)));
    const kept = stored.steps.find(({ kind }) => kind === 'support')?.result?.report;
    return {
      design: summariseDesign(project, stored),
      steps: stored.steps.filter(({ id }) => designed.includes(id)),
      support: kept
        ? (parseJson(await whole.files.read(kept), 'a project that Evenroom saved') as SupportDesign)
        : null,
      file: file === undefined ? null : await save(file),
      warnings: [...new Set(textsOf(notices))],
    };
  },
  describe: ({ design, steps, support, file }) =>
    [
      describeDesign(
        design!,
        steps.map(({ id }) => id),
      ),
      ...(support ? [describeSupport(support)] : []),
      file === null ? 'Nothing was saved: give a file with -o.' : `Saved ${file}.`,
    ].join('\n\n'),
});
