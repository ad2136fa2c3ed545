// Support from bands against taps in simulated rooms, scored at seats that neither saw. docs/support.md has the results.
//   npx tsx bench/support-bands.ts [5.2|2.0|2.0+2]
import { textTable } from '../main/operations/table.ts';
import { designStep, designSteps } from '../src/design/steps/index.ts';
import { makeStep, type Design } from '../src/design/steps/schema.ts';
import { builtInDevice } from '../src/devices/profiles/index.ts';
import { bassErrorDb, cinemaOf, RATE_HZ } from '../test/support/cinemas.ts';
import { ringingOf } from '../test/support/ringing.ts';

/** The fit's constants were chosen on the rooms 1 to 3, so these are others. "+2" are subwoofers that only support. */
const CASES = [
  { layout: '5.2', mains: 5, subs: 2, rooms: [11, 12, 13] },
  { layout: '2.0', mains: 2, subs: 0, rooms: [11, 12, 13] },
  { layout: '2.0+2', mains: 2, subs: 2, rooms: [11, 12, 13], device: builtInDevice('minidsp-2x4hd') },
];

const rows = CASES.filter(({ layout }) => (process.argv[2] ?? layout) === layout).flatMap(
  ({ layout, mains, subs, rooms, device }) =>
    rooms.flatMap((room) => {
      const { measured, unmeasured } = cinemaOf(room, mains, subs);
      const scope = measured.speakers.map(({ name }) => name);
      const settings = { target: { shape: 'flat' } } as const;
      const first = makeStep({ id: 'all', kind: 'system', scope: device ? scope.slice(0, mains) : scope, settings });
      const sampleRateHz = device?.sampleRateHz ?? RATE_HZ;
      const before = designSteps(measured, { sampleRateHz, device, outputs: {}, steps: [first] });
      const rowOf = (name: string, design: Design, ...rest: string[]): string[] => {
        const { lateDb, earlyDecaySeconds } = ringingOf(unmeasured, design);
        const figures = [lateDb.toFixed(1), earlyDecaySeconds.toFixed(2), bassErrorDb(unmeasured, design).toFixed(1)];
        return [layout, String(room), name, ...figures, ...rest];
      };
      const supported = (device ? (['bands'] as const) : (['bands', 'taps'] as const)).map((filters) => {
        const given = makeStep({ id: 'support', kind: 'support', scope, settings, support: { filters } });
        const start = process.cpuUsage();
        const { step, report } = designStep(measured, { ...before, steps: [...before.steps, given] }, given.id);
        const { user, system } = process.cpuUsage(start);
        if (report.kind !== 'support') throw new Error('The step gave the report of another kind.');
        const { isUsed, biquads, delayMs } = report.design;
        const rest = [String(biquads), delayMs.toFixed(1), ((user + system) / 1e6).toFixed(1)];
        if (!isUsed) return rowOf(`${filters}, not used`, before, ...rest);
        return rowOf(filters, { ...before, steps: [...before.steps, step] }, ...rest);
      });
      return [rowOf('none', before, '', '', ''), ...supported];
    }),
);
const columns = ['Late dB', 'Early decay s', 'Error dB', 'Biquads', 'Added ms', 'CPU s'];
console.log(textTable(['Layout', 'Room', 'Support', ...columns], rows));
