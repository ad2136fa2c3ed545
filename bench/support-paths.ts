// What the model costs with support from every input of a 9.4.6 to every output. docs/system.md has the results.
//   npx tsx bench/support-paths.ts
import { textTable } from '../main/operations/table.ts';
import { designSteps } from '../src/design/steps/index.ts';
import { pipelineOf } from '../src/design/steps/pipeline.ts';
import { makeStep, type Edit } from '../src/design/steps/schema.ts';
import { supportSourceOf } from '../src/design/steps/support-routes.ts';
import { readPipeline, writePipeline } from '../src/devices/pipeline-file.ts';
import { encodeText } from '../src/formats/text.ts';
import { seededRandom } from '../src/numeric/random.ts';
import { predict } from '../src/system/predict.ts';
import { BASS_RATE_HZ } from '../src/system/taps.ts';
import { contentHash, storeTaps, type ProjectFiles } from '../src/workflow/files.ts';
import { loadTaps } from '../src/workflow/load.ts';
import { predictDesign } from '../src/workflow/predict.ts';
import { cinemaOf, RATE_HZ } from '../test/support/cinemas.ts';

const system = cinemaOf(14, 15, 4, 9, 0).measured;
const scope = system.speakers.map(({ name }) => name);
const first = makeStep({ id: 'all', kind: 'system', scope, settings: { effort: 'quick' } });
const plain = designSteps(system, { sampleRateHz: RATE_HZ, outputs: {}, steps: [first] });
const before = pipelineOf(system, plain);

// What the taps are makes no difference to the time.
const random = seededRandom(1);
const edits = before.inputs.flatMap((_, input) =>
  scope.map((to): Edit => {
    const taps = new Float64Array(1000).map((_, n) => (n < 6 ? 0 : 0.01 * (random() - 0.5) * Math.exp(-n / 200)));
    const blocks = [{ kind: 'taps', taps, latencyMs: 0, sampleRateHz: BASS_RATE_HZ } as const];
    return { kind: 'support', from: supportSourceOf(before, input), to, blocks };
  }),
);
const step = { ...makeStep({ id: 'help', kind: 'support', scope }), result: { edits, notices: [] } };
const supported = { ...plain, steps: [...plain.steps, step] };

const stored = new Map<string, Uint8Array>();
const files: ProjectFiles = {
  read: async (ref) => ({ name: ref, bytes: stored.get(ref)! }),
  async write(name, bytes) {
    const ref = `${await contentHash(bytes)}/${name}`;
    stored.set(ref, bytes);
    return ref;
  },
};

async function secondsFor(work: () => unknown): Promise<string> {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return ((user + system) / 1e6).toFixed(2);
}

const rows = new Map<string, string[]>();
for (const design of [plain, supported]) {
  const pipeline = pipelineOf(system, design);
  const own = structuredClone(system);
  const seats = pipeline.inputs.flatMap((_, input) => predict(own, pipeline).seats(input));
  const jobs = {
    'pipelineOf, with the peaks': () => pipelineOf(system, structuredClone(design)),
    'bass() of each input and seat': () => seats.forEach((seat) => seat.bass()),
    'impulse() of each': () => seats.forEach((seat) => seat.impulse()),
    'All curves, before and after': () => predictDesign({ system, design, pipeline }),
    'Storing and loading the taps': async () => loadTaps(files, await storeTaps(files, design.steps.at(-1)!)),
    'Writing and reading SYSTEM.json': () => readPipeline({ name: 'a', bytes: encodeText(writePipeline(pipeline)) }),
  };
  for (const [name, job] of Object.entries(jobs)) rows.set(name, [...(rows.get(name) ?? []), await secondsFor(job)]);
}
const columns = ['CPU s', 'Without support', `With ${edits.length} paths`];
console.log(
  textTable(
    columns,
    [...rows].map(([name, seconds]) => [name, ...seconds]),
  ),
);
const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;
console.log(`Files of taps: ${[...stored.values()].map(({ length }) => megabytes(length)).join(', ')}.`);
console.log(`SYSTEM.json: ${megabytes(writePipeline(pipelineOf(system, supported)).length)}.`);
