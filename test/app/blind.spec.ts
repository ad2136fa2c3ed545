import { readWav, writeWav } from '../../src/formats/wav.ts';
import { button, chooseFiles, expect, savedFile, test } from './app.ts';

test('a recording alone is modelled and its input saved, and silence is refused', async ({ page }) => {
  await button(page, /Try the simulated room/).click();
  await button(page, 'Tools').click();
  await button(page, /^Blind model/).click();
  await button(page, 'Try an example').click();
  await expect(page.getByRole('region', { name: 'The verdict' })).toContainText('If the source was Gaussian noise');
  await expect(page.getByTestId('save-state')).toHaveText('Saved');
  await page.reload();
  const { channels } = readWav(await savedFile(page, 'Save the inferred input'));
  expect(channels[0].samples).toHaveLength(80_000);

  const silence = writeWav([{ sampleRateHz: 8000, samples: new Float64Array(8000) }]);
  await chooseFiles(page, 'Open another', { 'silence.wav': silence });
  await expect(page.getByRole('alert')).toContainText('silent or constant');
});
