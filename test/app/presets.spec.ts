import { SAMPLES } from '../library/presets/samples.ts';
import { standInCamilla } from '../support/camilladsp.ts';
import { curveText } from '../support/curves.ts';
import { button, chooseFiles, dropFiles, expect, savedFile, test } from './app.ts';

test.beforeEach(async ({ page }) => {
  await chooseFiles(page, /Open/, { 'left.txt': curveText((hz) => 75 + 9 * Math.exp(-30 * Math.log(hz / 60) ** 2)) });
  await expect(page.getByRole('region', { name: 'Measured frequency responses' })).toBeVisible();
});

test('the converter names a bad line, and turns coefficients into bands', async ({ page }) => {
  await button(page, 'Tools').click();
  await button(page, /Preset converter/).click();
  await chooseFiles(page, 'Open a preset', { 'biquads.txt': `${SAMPLES.minidsp}\nnonsense` });
  await button(page, '96 kHz').click();
  await expect(page.getByRole('alert')).toContainText('Line 19 ("nonsense")');
  await button(page, 'Take the rest').click();
  const bands = page.getByRole('table', { name: "The preset's bands" });
  await expect(bands).toContainText('47.3');

  await page.getByLabel('The rate that its coefficients were made for').selectOption({ label: '48 kHz' });
  await expect(bands).toContainText('625.0');
  expect(String((await savedFile(page, 'Save the preset')).bytes)).toMatch(/PK Fc 625\.00 Hz Gain -2\.50 dB Q 0\.900/);

  // A read that is stopped leaves nothing of the earlier preset to be saved under the new name.
  await page.route('**/api/operations/preset*', () => {}, { times: 1 });
  const asked = page.waitForRequest('**/api/operations/preset*');
  await dropFiles(page, { 'config.txt': 'Include: other.txt\nFilter 1: ON PK Fc 80 Hz Gain -3 dB Q 2' });
  await asked;
  await page.keyboard.press('Escape');
  await expect(page.getByRole('alert')).toContainText('"config.txt" was not read');
  await expect(button(page, 'Save the preset')).toBeHidden();
  await button(page, 'Read it').click();
  await expect(page.getByRole('alert')).toContainText('that file is not beside the preset');
  await expect(button(page, 'Save the preset')).toBeHidden();
});

test('a design is pushed to CamillaDSP, and undone after a look at another step', async ({ page }) => {
  const camilla = await standInCamilla();
  try {
    await button(page, /Design$/).click();
    await page.getByLabel('Device or program').selectOption('camilladsp');
    await expect(page.getByLabel('Band 1 gain')).toBeVisible();
    await button(page, /Export$/).click();
    await expect(page.getByLabel("CamillaDSP's address")).toHaveValue('');
    await page.getByLabel("CamillaDSP's address").fill(camilla.address);
    const mapping = [0, 1].map((dest) => ({ dest, sources: [{ channel: 1 - dest }] }));
    const before = (camilla.config = {
      ...camilla.config,
      mixers: { swap: { channels: { in: 2, out: 2 }, mapping } },
      filters: { evenroom_1: { type: 'Biquad', parameters: { type: 'Highpass', freq: 55, q: 0.7 } } },
      pipeline: [
        { type: 'Mixer', name: 'swap', bypassed: null },
        { type: 'Filter', channels: [0, 1], names: ['evenroom_1'], bypassed: null },
      ],
    });
    await button(page, 'Push').click();
    await button(page, 'Filter the outputs').click();
    await expect(page.getByText('That can destroy a driver')).toContainText('Output 1');
    expect(camilla.commands).not.toContain('SetConfig');
    await button(page, 'Drop the high-pass').click();
    await expect(page.getByText('Adds the EQ on output')).toBeVisible();
    await expect(page.getByText('It is running in CamillaDSP 3.0.1')).toBeVisible();
    expect(JSON.stringify(camilla.config.filters)).toContain('Peaking');

    await button(page, /Verify$/).click();
    await button(page, /Export$/).click();
    await button(page, 'Undo the push').click();
    await expect(page.getByText('as it did before the push')).toBeVisible();
    expect(camilla.config).toEqual(before);
  } finally {
    await camilla.stop();
  }
});
