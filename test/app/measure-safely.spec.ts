import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readWav } from '../../src/formats/wav.ts';
import { storedNameOf, type Project } from '../../src/project/schema.ts';
import { levelAt } from '../library/measure/truth.ts';
import { scratchFolder, serve } from '../support/program.ts';
import { standInCard } from '../support/stand-in.ts';
import { button, chooseFiles, expect, savedFile, test, typeNumber } from './app.ts';

const folder = scratchFolder();
test.afterAll(() => folder.remove());
const card = standInCard(folder.at('script.json'));
test.use({ hostEnv: card.env });
test.beforeEach(() => card.plan([]));

const projectFolder = (home: string) =>
  dirname(
    join(
      home,
      readdirSync(home, { recursive: true, encoding: 'utf8' }).find((path) => path.endsWith('project.json'))!,
    ),
  );

function levelsAt4kHz(home: string) {
  const at = (...path: string[]) => readFileSync(join(projectFolder(home), ...path));
  return (JSON.parse(String(at('project.json'))) as Project).measurements.map(({ file }) =>
    Math.round(levelAt(readWav({ name: file, bytes: at('files', storedNameOf(file)) }).channels[0]!, 4000)),
  );
}

const flat = (db: number) => [20, 200, 2000, 20_000].map((hz) => `${hz} ${db}\n`).join('');

test('a tweeter is measured within its range, at the seat asked for, with one calibration, and a take outlasts a failed save', async ({
  page,
  host,
}) => {
  await button(page, /^Measure/).click();
  await page.getByRole('heading', { name: 'More' }).click();
  await button(page, 'Right').click();
  for (const [label, value] of Object.entries({
    'Sweep length': 1,
    Positions: 2,
    'Sweep level': -20,
    'Left plays from': 2000,
  })) {
    await typeNumber(page, label, value);
  }
  await button(page, 'Start measuring').click();
  await expect(button(page, 'Measure position 2')).toBeVisible();
  await chooseFiles(page, 'Choose a file…', { 'wrong.txt': flat(3) });
  await expect.poll(() => levelsAt4kHz(host.home)).toEqual([-9]);

  await chooseFiles(page, 'wrong.txt', { 'right.txt': flat(1) });
  await button(page, 'Change them too').click();
  await expect.poll(() => levelsAt4kHz(host.home)).toEqual([-7]);
  await button(page, 'Remove the calibration').click();
  await button(page, 'Change them too').click();
  await expect.poll(() => levelsAt4kHz(host.home)).toEqual([-6]);

  // While the sweep plays, a file takes the place of the project's folder of files.
  const files = join(projectFolder(host.home), 'files');
  card.plan(['held']);
  await button(page, 'Measure position 2').click();
  await expect.poll(() => card.started().count).toBe(1);
  renameSync(files, `${files}.away`);
  writeFileSync(files, '');
  card.plan([]);
  const { bytes } = await savedFile(page, 'Download the take');
  expect(readWav({ name: 'take.wav', bytes }).origin.sweptHz).toEqual([2000, 24_000]);
  rmSync(files);
  renameSync(`${files}.away`, files);
  await expect.poll(() => levelsAt4kHz(host.home)).toEqual([-6, -6]);

  await button(page, 'Measure again').click();
  await expect(page.getByRole('heading', { name: 'Put the microphone at position 1' })).toBeVisible();
  expect(card.started().count).toBeUndefined();
  await button(page, 'Finish here').click();

  await page.getByRole('combobox', { name: 'Microphone' }).selectOption({ label: 'Simulated room' });
  await expect(button(page, 'Measure again')).toBeDisabled();
  await button(page, 'Start a new project').click();
  await expect(page.getByRole('heading', { name: /A living room/ })).toBeVisible();
  await expect(page.getByText('Saved', { exact: true })).toBeVisible();

  await host.stop();
  const later = await serve(host.home, card.env);
  try {
    await page.goto(later.url);
    await button(page, /^Simulated room/)
      .first()
      .click();
    await expect(page.getByRole('heading', { name: /A living room/ })).toBeVisible();
    await page.getByRole('combobox', { name: 'Microphone' }).selectOption({ label: 'USB microphone' });
    await expect(page.getByRole('textbox', { name: 'Left plays from' })).toHaveValue('2000');
  } finally {
    await later.stop();
  }
});
