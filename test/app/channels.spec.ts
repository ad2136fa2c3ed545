import { readWav, writeWav } from '../../src/formats/wav.ts';
import { simulatedImpulse } from '../../src/measure/simulated/system.ts';
import { chainLevelDb, impulseLevelDb, readApo, readCamillaDsp } from '../support/consumers.ts';
import { cookbookDb } from '../support/cookbook.ts';
import { curveText } from '../support/curves.ts';
import { button, chooseFiles, expect, savedFile, test } from './app.ts';
import { designed, FAULTS, numberIn, type } from './editor.ts';

const faulty = (levelDb: number) => curveText((hz) => levelDb + cookbookDb(FAULTS, hz));
const UNTOUCHED = { rateHz: 48_000, gainDb: 0, sections: [] };

test("a centre loudspeaker's files become an export that touches only the centre", async ({ page }) => {
  await chooseFiles(page, /^Open files/, { 'Centre pos1.txt': faulty(80), 'Centre pos2.txt': faulty(80.5) });
  await button(page, 'Design the EQ').click();
  await button(page, 'Export the preset').click();
  await expect(page.getByLabel('The channel of Centre')).toHaveValue('C');
  const saved = async (device: string, name = 'Save the preset') => {
    await page.getByLabel('Device or program').selectOption(device);
    return savedFile(page, name);
  };
  const [apo, camilla] = [String((await saved('apo')).bytes), String((await saved('camilladsp')).bytes)];
  ['L', 'R', 'C', 'LFE', 'RL', 'RR', 'SL', 'SR'].forEach((name, slot) => {
    for (const chain of [readApo(apo, 48_000, name), readCamillaDsp(camilla, 48_000, slot)]) {
      if (name === 'C') expect(chainLevelDb(chain, 60) - chainLevelDb(chain, 300)).toBeLessThan(-5);
      else expect(chain).toEqual(UNTOUCHED);
    }
  });
  await page.getByLabel('Device or program').selectOption('easyeffects');
  await expect(page.getByRole('alert')).toContainText('for channel C alone');

  await button(page, /Design$/).click();
  await page.getByLabel('Kind').selectOption('fir');
  await button(page, 'Export the filter').click();
  const { channels } = readWav(await saved('wav', 'Save the filter'));
  const levelsDb = channels.map(({ samples }) => impulseLevelDb(samples, 60, 48_000));
  expect(levelsDb.slice(0, 2)).toEqual([expect.closeTo(0, 6), expect.closeTo(0, 6)]);
  expect(levelsDb[2]).toBeLessThan(-5);
});

test('bands of your own outlast other loudspeakers and devices, and the export leads on to the subwoofers', async ({
  page,
}) => {
  const sub = (channel: number, seat: number) => writeWav([simulatedImpulse({ channel, seat }, 48_000)]);
  await chooseFiles(page, /^Open files/, {
    ...{ 'Left.txt': faulty(80), 'Right.txt': faulty(81) },
    ...{
      'sub1-pos1.wav': sub(3, 1),
      'sub1-pos2.wav': sub(3, 2),
      'sub2-pos1.wav': sub(4, 1),
      'sub2-pos2.wav': sub(4, 2),
    },
  });
  await button(page, 'Design the EQ').click();
  await expect(page.getByLabel('Band 1 gain')).toBeVisible();
  const locked = page.getByRole('row').filter({ has: page.locator('[aria-pressed=true]') });
  const choose = async (label: string, option: string) => {
    await page.getByLabel(label, { exact: true }).selectOption({ label: option });
    await designed(page);
  };

  await type(page, 'Band 1 frequency', '12,500');
  expect(await numberIn(page, 'Band 1 frequency')).toBe(12_500);
  await type(page, 'Band 1 frequency', '12,345');
  await button(page, '12.3 kHz').click();
  await choose('Band 1 type', 'High shelf');
  await type(page, 'Range to', '15000');
  await button(page, 'Put back and lock').click();
  await type(page, 'Range from', '40');
  await type(page, 'Range to', '');
  await expect(page.getByLabel('Range to')).toHaveValue('');
  await expect(page.getByLabel('Range from')).toHaveValue('40');

  await choose('Loudspeaker', 'Right');
  await expect(locked).toHaveCount(0);
  await choose('Loudspeaker', 'Left and Right');
  await choose('Device or program', 'REW filter settings');
  await expect(page.getByRole('main')).toContainText('cannot hold the locked high shelf');
  await choose('Device or program', 'Equalizer APO');
  await expect(locked.getByLabel(/frequency$/)).toHaveValue('12345.0');

  await button(page, 'Export the preset').click();
  await expect(page.getByRole('main')).toContainText(/Nothing has been exported yet for sub ?1 and sub ?2/i);
  await savedFile(page, 'Save the preset');
  await expect(page.locator('button.primary')).toHaveText('Go on to the subwoofers');
  await page.locator('button.primary').click();
  await button(page, /Export$/).click();
  await expect(page.getByRole('heading', { name: /Which channel of your device feeds/ })).toBeVisible();
  await expect(button(page, 'Save the preset')).toBeHidden();
  await page.getByLabel(/The channel of sub ?1/i).selectOption('5');
  await page.getByLabel(/The channel of sub ?2/i).selectOption('6');
  const text = String((await savedFile(page, 'Save the preset')).bytes);
  expect(text.match(/^Channel: \d$/gm)).toEqual(['Channel: 5', 'Channel: 6']);
  await expect(page.getByRole('main')).toContainText('Load what you exported for Left and Right as well');
});
