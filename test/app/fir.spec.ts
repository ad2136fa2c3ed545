import { readWav } from '../../src/formats/wav.ts';
import { levelAtDb, octaves } from '../library/fir/support.ts';
import { button, expect, savedFile, test } from './app.ts';

test('a FIR is designed within its budget, saved and verified', async ({ page }) => {
  await button(page, /Try the simulated room/).click();
  await button(page, 'Right').click();
  await page.getByLabel('Positions', { exact: true }).fill('1');
  await page.keyboard.press('Enter');
  await button(page, 'Start measuring').click();
  await button(page, 'Design the EQ').click();
  await page.getByLabel('Kind').selectOption({ label: 'FIR' });
  await page.getByLabel('Most latency').fill('4');
  await page.keyboard.press('Enter');
  await expect(page.getByTestId('Latency')).toHaveText(/^[0-4](\.\d)? ms$/);
  await expect(page.getByLabel('Frequency-dependent window')).toBeChecked();
  const lostDb = async () => parseFloat((await page.getByTestId('Level lost').textContent())!);
  const designedDb = await lostDb();
  await button(page, 'Step').click();
  await expect(page.getByRole('region', { name: /The step of Left/ })).toContainText('Predicted');
  await button(page, 'Decay').click();
  await expect(page.getByRole('region', { name: /The decay of Left/ })).toContainText('With the FIR filter');

  await button(page, 'Export the filter').click();
  expect(Math.abs((await lostDb()) - designedDb)).toBeLessThan(0.25);
  const { channels, origin } = readWav(await savedFile(page, 'Save the filter'));
  const levelDb = (hz: number) => levelAtDb(channels[0].samples, hz, 48_000);
  expect(origin.simulated).toBe(true);
  expect(Math.max(...octaves(20, 20_000, 12).map(levelDb))).toBeLessThan(0.01);
  // The first mode along the room's 5.2 m is 343 / (2 · 5.2) = 33 Hz.
  expect(levelDb(33) - levelDb(20_000)).toBeLessThan(-4);

  await button(page, /Verify$/).click();
  await button(page, 'Measure through the EQ').click();
  await expect(page.getByRole('region', { name: 'The verdict for Left' })).toContainText('matches the prediction');
});
