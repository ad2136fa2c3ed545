import { writeWav } from '../../src/formats/wav.ts';
import { button, chooseFiles, expect, test } from './app.ts';

test('distortion models are stopped, fitted in the simulated room, and outlast a bad pair', async ({ page }) => {
  await button(page, /simulated room/i).click();
  await button(page, 'Tools').click();
  await button(page, /^Distortion models/).click();
  await button(page, 'Play and fit').click();
  await expect(button(page, 'Stop')).toBeVisible();
  await page.keyboard.press('Escape');
  await button(page, 'Play and fit').click();
  const result = page.getByRole('region', { name: 'The result' });
  await expect(result).toContainText('” explains the loudspeaker');
  await expect(page.getByTestId('save-state')).toHaveText('Saved');
  await page.reload();
  await button(page, 'Saturation curve').click();
  await expect(page.getByRole('region', { name: 'Saturation curve' })).toBeVisible();
  await expect(page.getByText(/do not rely on its figures/)).toBeVisible();

  const silence = { sampleRateHz: 48_000, samples: new Float64Array(4800) };
  await button(page, 'Recorded pair').click();
  await chooseFiles(page, 'Choose the stimulus', { 'pair.wav': writeWav([silence, silence]) });
  await button(page, 'Fit the models').click();
  await expect(page.getByRole('alert')).toContainText('The stimulus is silent');
  await expect(result).toBeVisible();
});
