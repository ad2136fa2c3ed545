import * as z from 'zod';
import type { BassFigures, RingFigures } from '../../../src/analyze/bass-figures.ts';
import type { Graph } from '../../../src/analyze/graph.ts';
import { badOption } from '../../../src/errors.ts';
import { textsOf } from '../../../src/notice.ts';
import { oneLine } from '../../../src/wording.ts';
import { decayAround, timeAround, waterfallsAround } from '../../../src/workflow/decay.ts';
import { loadDesign } from '../../../src/workflow/design.ts';
import { findDesign, loadFor } from '../../../src/workflow/load.ts';
import { flag } from '../flags.ts';
import { checkGraphFiles, graphFileFlag, savedGraphLines, saveGraph } from '../graph-file.ts';
import { defineOperation } from '../operation.ts';
import { textTable } from '../table.ts';
import { designFlag, loadProject, projectFlag, projectRefSchema } from './load.ts';
import { pickSeat, pickStep } from './picks.ts';

function figuresTable({ before, after }: Record<'before' | 'after', BassFigures>): string {
  const row = (name: string, ...sides: RingFigures[]): string[] => [
    name,
    ...sides.map(({ earlyDecaySeconds }) => earlyDecaySeconds.toFixed(2)),
    ...sides.map(({ lateDb }) => lateDb.toFixed(1)),
  ];
  return textTable(
    ['Band', 'Early decay before (s)', 'after', 'Late before (dB)', 'after'],
    [
      ...before.bands.map((band, k) => row(`${band.frequencyHz} Hz`, band, after.bands[k]!)),
      row('Bass', before, after),
    ],
  );
}

export default defineOperation({
  examples: [
    'evenroom predict-decay studio.evenroom -o decay.png',
    'evenroom predict-decay studio.evenroom --view waterfall -o with.png --without without.png',
  ],
  options: z.object({
    project: projectRefSchema,
    design: z.string().optional(),
    step: z.string().optional(),
    input: z.string().optional(),
    /** The page knows a FIR's channels by their ways. */
    way: z.string().optional(),
    seat: z.string().optional(),
    view: z.enum(['decay', 'waterfall', 'impulse', 'step']).default('decay'),
    file: z.string().optional(),
    withoutFile: z.string().optional(),
  }),
  flags: [
    projectFlag,
    designFlag,
    flag('--step <STEP>', 'step', 'by its number or its kind (default: the last)'),
    flag('--input <NAME>', 'input', "such as R (default: that of the step's first loudspeaker)"),
    flag('--seat <NAME>', 'seat', 'where it is heard (default: the main seat)'),
    flag('--view <GRAPH>', 'view', '{either}'),
    graphFileFlag,
    flag('--without <FILE>', 'withoutFile', 'also save the waterfall without the step, on the same scale'),
  ],
  async run({ project, view, file, withoutFile, input, way, ...options }, { workspace }) {
    if (withoutFile !== undefined && view !== 'waterfall')
      throw badOption('Only the waterfall is two graphs. Add --view waterfall, or leave --without out.');
    const isForPage = typeof project !== 'string';
    if (!isForPage && view !== 'decay' && file === undefined)
      throw badOption(`The ${view} is a graph. Give -o, with a file to save it in.`);
    await checkGraphFiles([file, withoutFile], workspace);
    const open = await loadProject(project, workspace);
    const stored = findDesign(open.project, options.design);
    const loaded = isForPage
      ? { ...(await loadFor(open, stored)), notices: [] }
      : await loadDesign(open, { design: stored.id, allowStale: true });
    const at = { step: pickStep(loaded.design, options.step), seat: pickSeat(loaded.system, options.seat), input, way };
    const decay = view === 'decay' ? decayAround(loaded, at) : null;
    const waterfalls = view === 'waterfall' ? waterfallsAround(loaded, at) : null;
    const graph: Graph =
      view === 'impulse' || view === 'step' ? timeAround(loaded, at, view) : (decay?.graph ?? waterfalls!.after);
    return {
      title: graph.title,
      simulated: graph.simulated ?? false,
      figures: decay && { before: decay.before, after: decay.after },
      graphs: isForPage ? [...(waterfalls ? [waterfalls.before] : []), graph] : null,
      file: await saveGraph(graph, file, workspace),
      withoutFile: waterfalls && (await saveGraph(waterfalls.before, withoutFile, workspace)),
      warnings: [...new Set(textsOf(loaded.notices))],
    };
  },
  describe: ({ title, simulated, figures, file, withoutFile }) =>
    [
      ...(figures
        ? [`${oneLine(title)}${simulated ? ' in the simulated room' : ''}, as predicted:`, figuresTable(figures)]
        : []),
      ...savedGraphLines(file),
      ...savedGraphLines(withoutFile),
    ].join('\n'),
});
