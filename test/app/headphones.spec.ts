import { octaves } from '../library/fir/support.ts';
import { cookbookDb } from '../support/cookbook.ts';
import { button, dropFiles, expect, savedFile, test, typeNumber } from './app.ts';
import { apoBands } from './editor.ts';

const peak = (frequencyHz, gainDb, q) => ({ type: 'peak', frequencyHz, gainDb, q });
const faults = [peak(160, 4, 0.6), peak(8000, 7, 2)];
const table = (bands) =>
  octaves(20, 20_000, 24)
    .map((hz) => `${hz},${cookbookDb(bands, hz)}`)
    .join('\n');

async function exported(page) {
  await button(page, 'Export the preset').click();
  const text = String((await savedFile(page, 'Save the preset')).bytes);
  expect(text).not.toMatch(/^Channel: R$/m);
  return (hz) => cookbookDb(apoBands(text), hz) - cookbookDb(apoBands(text), 700);
}

test('a headphone becomes a preset without a target file, to taste', async ({ page }) => {
  await dropFiles(page, { 'phones.csv': table([peak(3000, 10, 0.7), peak(25, 6, 0.4), ...faults]) });
  await button(page, 'Design the EQ').click();
  await button(page, 'It is an over-ear or on-ear').click();
  const usualDb = await exported(page);

  await button(page, /Design$/).click();
  await expect(page.getByText('belongs to the ear')).toBeHidden();
  await typeNumber(page, 'Target bass in dB', 2.6);
  await typeNumber(page, 'Target treble in dB', -6);
  const darkerDb = await exported(page);
  expect(Math.abs(darkerDb(40) - usualDb(40) + 3.5)).toBeLessThan(1);
  expect(Math.abs(darkerDb(5000) - usualDb(5000) + 1.8)).toBeLessThan(1);
});

test("a compensated curve is not given the ear's rise again", async ({ page }) => {
  await dropFiles(page, { 'phones R.csv': table(faults) });
  await button(page, 'Design the EQ').click();
  await expect(page.getByText('compensated already')).toBeVisible();
  await page.getByLabel('Target', { exact: true }).selectOption('in-ear');
  await expect(button(page, 'Export the preset')).toBeDisabled();
  await button(page, 'It is compensated').click();
  expect(Math.abs((await exported(page))(3000))).toBeLessThan(1);
});
