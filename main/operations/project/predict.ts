import * as z from 'zod';
import { textsOf } from '../../../src/notice.ts';
import { logGrid, readOff } from '../../../src/signal/grid.ts';
import { smoothingSchema } from '../../../src/signal/smoothing.ts';
import { formatDb, formatLoss, oneLine } from '../../../src/wording.ts';
import { loadDesign } from '../../../src/workflow/design.ts';
import { versionsAtSeat } from '../../../src/workflow/listen.ts';
import { findDesign, loadAsItStands, loadFor } from '../../../src/workflow/load.ts';
import { positionsBefore, predictDesign, type PredictedInput } from '../../../src/workflow/predict.ts';
import { smoothingFlag } from '../flags.ts';
import { defineOperation } from '../operation.ts';
import { textTable } from '../table.ts';
import { designFlag, loadProject, projectFlag, projectRefSchema } from './load.ts';

const THIRDS_HZ = logGrid([1000 / 2 ** (17 / 3), 20_200], 3);

function levelTable(inputs: readonly PredictedInput[]): string {
  const columns = inputs.flatMap(({ name, frequencyHz, beforeDb, afterDb }) =>
    Object.entries({ before: beforeDb, after: afterDb }).map(([when, levelDb]) => {
      const curve = { frequencyHz: Float64Array.from(frequencyHz), levelDb: Float64Array.from(levelDb) };
      const isCovered = (hz: number): boolean => hz >= frequencyHz[0]! && hz <= frequencyHz.at(-1)!;
      const cells = Array.from(readOff(curve, THIRDS_HZ), (db, i) => (isCovered(THIRDS_HZ[i]!) ? db.toFixed(1) : ''));
      return { heading: `${name} ${when}`, cells };
    }),
  );
  const rows = Array.from(THIRDS_HZ, (hz, i) => [hz.toFixed(0), ...columns.map(({ cells }) => cells[i]!)]);
  return textTable(
    ['Hz', ...columns.map(({ heading }) => heading)],
    rows.filter((cells) => cells.slice(1).some(Boolean)),
  );
}

export default defineOperation({
  examples: ['evenroom predict studio.evenroom', 'evenroom predict studio.evenroom --smoothing 1/6 --json'],
  options: z.object({
    project: projectRefSchema,
    design: z.string().optional(),
    smoothing: smoothingSchema.default('variable'),
    /** A step's id. The page draws and drags on what that step is designed on. */
    before: z.string().optional(),
    /** The page plays the room at the main seat, with the design up to a step and without. */
    versions: z.object({ step: z.string().optional(), againstEarlier: z.boolean().optional() }).optional(),
  }),
  flags: [projectFlag, designFlag, smoothingFlag],
  async run({ project, design, smoothing, before, versions }, { workspace }) {
    const open = await loadProject(project, workspace);
    const stored = findDesign(open.project, design);
    const none = {
      designName: stored.name,
      simulated: false,
      prediction: null,
      positions: null,
      versions: null,
      warnings: [],
    };
    if (versions) {
      const found = versionsAtSeat(await loadFor(open, stored), { ...versions, sampleRateHz: 48_000 });
      const lists = (sides: readonly Float64Array[]): number[][] => sides.map((side) => [...side]);
      return { ...none, versions: { ...found, withEq: lists(found.withEq), withoutEq: lists(found.withoutEq) } };
    }
    if (before !== undefined) return { ...none, positions: await positionsBefore(open, stored, before) };
    // The page designs what is missing itself, and shows how each step stands.
    const loaded =
      typeof project === 'string'
        ? await loadDesign(open, { design: stored.id, allowStale: true })
        : { ...(await loadAsItStands(open, stored)), notices: [] };
    const prediction = predictDesign(loaded, smoothing);
    const warnings = [...new Set(textsOf([...loaded.notices, ...prediction.notices]))];
    return { ...none, simulated: loaded.pipeline.simulated ?? false, prediction, warnings };
  },
  describe({ designName, simulated, prediction }) {
    const { inputs, outputs, preampDb, levelLostDb, latencyMs } = prediction!;
    const seats = [...new Set(inputs.flatMap((input) => input.seats.map(({ name }) => name)))];
    const headroom = outputs.map(({ name, headroomDb }) => [name, headroomDb.toFixed(1)]);
    return [
      `"${designName}"${simulated ? ' for the simulated room' : ''}: preamp ${formatDb(preampDb)}, latency ${latencyMs.toFixed(1)} ms`,
      ...(levelLostDb === null ? [] : [`It plays ${formatLoss(levelLostDb)}.`]),
      ...(inputs.length > 0
        ? [`Each input's level in dB without the preamp, over ${oneLine(seats.join('; '))}:\n${levelTable(inputs)}`]
        : []),
      `With every input at full scale:\n${textTable(['Output', 'Headroom (dB)'], headroom)}`,
    ].join('\n\n');
  },
});
