import { readCanceller } from '../../src/tools/canceller/files/index.ts';
import { writeWav } from '../../src/formats/wav.ts';
import { echoPath, recording } from '../library/canceller/support.ts';
import { button, chooseFiles, expect, savedFile, test } from './app.ts';

test('tones picked from a recording are cancelled on a measured path, and the canceller is saved', async ({ page }) => {
  const { response, timeBase } = echoPath();
  await chooseFiles(page, /^Open files/, { 'speaker.wav': writeWav([response], { timeBase }) });
  await expect(page.getByRole('complementary', { name: 'Measurements' })).toContainText('speaker');
  await button(page, 'Tools').click();
  await button(page, /^Tone canceller/).click();
  await chooseFiles(page, /^From a recording/, {
    'fan.wav': writeWav([
      recording([
        [147.3, 0.1],
        [100, 0.05],
      ]),
    ]),
  });
  await page.getByRole('checkbox', { name: /^100.00 Hz/ }).uncheck();
  await button(page, 'Design and simulate').click();
  const result = page.getByRole('region', { name: 'The result' });
  await expect(result).toContainText(/dB louder.*dB quieter/s);
  await expect(page.getByTestId('save-state')).toHaveText('Saved');
  await page.reload();
  await expect(button(page, 'Recording')).toBeVisible();
  expect(readCanceller(await savedFile(page, 'Save as JSON')).tonesHz).toEqual([147.3]);

  await page.getByLabel('Delay error').fill('3');
  await page.keyboard.press('Enter');
  await button(page, 'Design and simulate').click();
  await expect(result).toContainText('the loop diverges');
});
