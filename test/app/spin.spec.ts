import { curveText } from '../support/curves.ts';
import { flawed, inRoom, orbitTables } from '../support/spins.ts';
import { button, chooseFiles, expect, savedProject, test, typeNumber } from './app.ts';
import { designed } from './editor.ts';

const scoresIn = async (page) =>
  (await page.getByRole('row', { name: /^Preference score/ }).innerText()).match(/\d\.\d/g)!.map(Number);

test('two orbits open as one loudspeaker, whose EQ raises its score', async ({ page }) => {
  await chooseFiles(page, /^Open files/, orbitTables(flawed));
  await expect(page.getByText('Sound power DI')).toBeVisible();
  const [score] = await scoresIn(page);
  await button(page, 'Design the EQ').click();
  await expect(page.getByLabel('Band 1 gain')).toBeVisible();
  await designed(page);
  const [before, after] = await scoresIn(page);
  await expect(page.getByText(/Other seats|Bass support/)).toHaveCount(0);
  expect(before).toBe(score);
  expect(after).toBeGreaterThan(before + 0.3);
  expect((await savedProject(page)).measurements).toHaveLength(1);
});

test("with the set chosen, a room's EQ leaves a reflection above the transition alone", async ({ page }) => {
  await chooseFiles(page, /^Open files/, { ...orbitTables(flawed), 'Left.txt': curveText(inRoom(flawed)) });
  await button(page, 'Design the EQ').click();
  await expect(page.getByLabel('Band 1 gain')).toBeVisible();
  await designed(page);
  const cutsTheReflection = async () =>
    Object.values((await savedProject(page)).designs[0].steps[0].channels!)[0].bands.some(
      ({ frequencyHz, gainDb }) => Math.abs(frequencyHz - 1900) < 300 && gainDb < -1.5,
    );
  expect(await cutsTheReflection()).toBe(true);
  await page.getByRole('combobox', { name: 'CTA-2034 set' }).selectOption('Loudspeaker');
  await typeNumber(page, 'Transition', 400);
  await expect(page.getByText('Below 400 Hz the room is corrected')).toBeVisible();
  await designed(page);
  await expect.poll(cutsTheReflection).toBe(false);

  // A further step would otherwise cut it after all.
  await page.getByLabel('Target', { exact: true }).selectOption('flat');
  await button(page, 'Add a step').click();
  await button(page, /^FIR/).click();
  await expect(page.getByLabel('Taps', { exact: true })).toBeVisible();
  await expect(page.getByText('Below 400 Hz the room is corrected')).toBeVisible();
  await expect(page.getByLabel('Target', { exact: true })).toHaveValue('flat');
});
