import { writeWav } from '../../src/formats/wav.ts';
import { button, chooseFiles, expect, test } from './app.ts';
import { openDesign } from './editor.ts';

test('music starts quiet and plays equally loud both ways, a blind test gives nothing away, and Escape stops it', async ({
  page,
}) => {
  await openDesign(page);
  // Listens in on whatever is connected to the output.
  await page.evaluate(() => {
    const connect = AudioNode.prototype.connect;
    AudioNode.prototype.connect = function (to, ...rest) {
      if (to instanceof AudioDestinationNode)
        connect.call(this, (window.tap = new AnalyserNode(this.context, { fftSize: 8192 })));
      return connect.call(this, to, ...rest);
    };
  });
  const heardDb = () =>
    page.evaluate(() => {
      const samples = new Float32Array(8192);
      window.tap.getFloatTimeDomainData(samples);
      return 20 * Math.log10(Math.max(...samples));
    });
  const clock = () => page.evaluate(() => window.tap.context.currentTime);
  // The EQ cuts this tone by 5 dB, so without it the tone must be turned down as far. The volume starts at −18 dB.
  const expectedDb = -20 - 5 - 18;
  const samples = Float64Array.from({ length: 48_000 }, (_, n) => 0.1 * Math.sin((2 * Math.PI * n) / 48));
  await page.getByText('Listen', { exact: true }).click();
  await chooseFiles(page, /Choose a piece/, { 'tone.wav': writeWav([{ sampleRateHz: 48_000, samples }]) });
  await expect(button(page, 'tone.wav')).toBeVisible();
  await button(page, 'Play').click();
  await expect.poll(heardDb, { intervals: [50] }).toBeCloseTo(expectedDb, 0);
  await button(page, 'Without').click();
  await expect.poll(clock, { intervals: [50] }).toBeGreaterThan((await clock()) + 0.3);
  await expect.poll(heardDb, { intervals: [50] }).toBeCloseTo(expectedDb, 0);

  // A has the correction in every other trial, and is always X.
  await page.evaluate(() => {
    let draws = 0;
    Math.random = () => ((draws++ >> 1) % 2 ? 0.9 : 0.1);
  });
  await button(page, 'Blind test…').click();
  const dialog = page.getByRole('dialog');
  await page.keyboard.press('Escape');
  await expect.poll(() => page.evaluate(() => window.tap.context.state)).toBe('suspended');
  const looks = new Set<string>();
  const press = (group: string, name: string) =>
    dialog.getByRole('group', { name: group }).getByRole('button', { name, exact: true }).dispatchEvent('click');
  for (let trial = 0; trial < 12; trial++) {
    await page.keyboard.press('x');
    looks.add((await page.locator('body').innerHTML()).replace(/Trial \d+|Next trial|See the result/g, ''));
    await press('X is the same as', trial < 10 ? 'A' : 'B');
    await press('I prefer', trial % 2 ? 'B' : 'A');
    await dialog.getByRole('button', { name: /Next trial|See the result/ }).dispatchEvent('click');
  }
  expect(looks.size).toBe(1);
  await expect(dialog).toContainText(/You can tell them apart.*10 of 12 trials.*1 time in 52/s);
  await expect(dialog).toContainText('You prefer the sound with the correction.');
});
