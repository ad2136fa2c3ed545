// Exports systems with support from every input to every output, and sets the estimated load beside the CPU time that
// FFmpeg and BruteFIR really take.
import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { textTable } from '../main/operations/table.ts';
import { exportDesign, type Export } from '../src/devices/export.ts';
import type { ExportedBands } from '../src/devices/exported-file.ts';
import { sumOf } from '../src/numeric/statistics.ts';
import type { Pipeline } from '../src/system/pipeline.ts';
import { supported, type Layout } from '../test/support/supported.ts';

const COMMANDS: Readonly<Record<string, ((inputs: number) => string) | undefined>> = {
  ffmpeg: (inputs) =>
    `ffmpeg -v error -filter_complex_threads 1 -f f32le -ar 48000 -ac ${inputs} -i in.raw -filter_complex_script evenroom.txt -f f32le -`,
  brutefir: () => 'brutefir brutefir.conf < in.raw',
};

/** Of a process and its children, from Linux's count in hundredths of a second. BruteFIR does not wait for its own. */
function cpuSeconds(pid: string): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ');
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
  return (Number(fields[13]) + Number(fields[14])) / 100 + sumOf(children.map(cpuSeconds));
}

/** The share of a core that noise takes, after its first second and before its last. */
async function measuredShare(
  { bytes }: ExportedBands,
  command: string,
  { inputs, outputs }: Pipeline,
): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), 'evenroom-'));
  for (const [name, content] of Object.entries(unzipSync(bytes))) writeFileSync(join(folder, name), content);
  const seconds = Math.ceil(400 / inputs.length ** 1.5);
  const noise = new Float32Array(48_000 * (seconds + 3) * inputs.length).map(() => Math.random() - 0.5);
  writeFileSync(join(folder, 'in.raw'), noise);
  const child = spawn('bash', ['-c', `${command} | cat`], { cwd: folder, stdio: ['ignore', 'pipe', 'ignore'] });
  const marks: number[] = [];
  let played = 0;
  for await (const chunk of child.stdout) {
    played += (chunk as Buffer).length / (4 * 48_000 * outputs.length);
    if (marks.length < 2 && played > 1 + marks.length * seconds) marks.push(cpuSeconds(String(child.pid)));
  }
  rmSync(folder, { recursive: true });
  return (marks[1]! - marks[0]!) / seconds;
}

const layouts = process.argv.length > 2 ? process.argv.slice(2) : ['2.0', '5.2', '7.4.4', '9.1.6', '9.4.6'];
const rows: string[][] = [];
for (const layout of layouts) {
  const pipeline = supported(layout as Layout) as Pipeline;
  const paths = pipeline.routes.filter(({ support }) => support).length;
  for (const format of ['camilladsp', 'apo', 'pipewire-1.4', 'ffmpeg', ...(paths > 256 ? [] : ['brutefir'])]) {
    const start = process.cpuUsage();
    const file = (exportDesign(pipeline, format) as Export<ExportedBands>).files[0]!;
    const { user, system } = process.cpuUsage(start);
    const command = COMMANDS[format]?.(pipeline.inputs.length);
    const measured = command ? (100 * (await measuredShare(file, command, pipeline))).toFixed(1) : '';
    const { operationsPerSecond, desktopShare } = file.load!;
    const figures = [(user + system) / 1e6, file.bytes.length / 1e6, operationsPerSecond / 1e9];
    rows.push([
      layout,
      `${paths}`,
      format,
      ...figures.map((one) => one.toFixed(2)),
      (100 * desktopShare).toFixed(1),
      measured,
    ]);
  }
}
const heading = ['Layout', 'Paths', 'Format', 'Export CPU s', 'Zip MB', 'Gop/s', 'Estimated %', 'Measured %'];
console.log(textTable(heading, rows));
