import { simulatedImpulse } from '../../src/measure/simulated/system.ts';
import { ofTaps, playCamillaDsp, sum, times } from '../support/routed.ts';
import { button, expect, savedFile, savedProject, test, typeNumber } from './app.ts';
import { designed, numberIn, pull } from './editor.ts';
import { measureSimulatedRoom } from './pages.ts';

const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
const rms = (values: number[]) => Math.sqrt(mean(values.map((value) => value ** 2)));
const meanPowerDb = (levelsDb: number[]) => 10 * Math.log10(mean(levelsDb.map((db) => 10 ** (db / 10))));

test('subwoofers, crossover and EQ are steps of one design, which leaves as one file and is verified', async ({
  page,
}) => {
  const steps = page.getByRole('list', { name: "The design's steps" }).getByRole('button');
  const expectStandings = (...standings: string[]) =>
    expect(steps).toContainText(
      ['Subwoofers', 'Crossover', 'EQ'].map((kind, k) => RegExp(`${kind}\\s*${standings[k]}`)),
    );
  await measureSimulatedRoom(page, { subwoofers: true, positions: 2 });
  await button(page, 'Design the EQ').click();
  await designed(page);

  // This page never gets its second step. The next one takes the chain up, and one undo takes all of it back.
  let requests = 0;
  await page.route(/operations\/design/, (route) => (++requests === 2 ? undefined : route.continue()));
  await button(page, 'Design the whole system').click();
  await expectStandings('Designed', 'Designing', 'Out of date');
  await expect.poll(() => requests).toBe(2);
  await savedProject(page);
  await page.reload();
  await expectStandings('Designed', 'Designed', 'Designed');
  await expect(page.getByRole('region', { name: 'What each input gives' })).toContainText('L, predicted');
  await button(page, 'Undo').click();
  await expect(steps).toHaveCount(0);
  await button(page, 'Redo').click();

  // An earlier step never replaces the bands of a later one unasked.
  await steps.nth(2).click();
  await pull(button(page, /^Band 1: /), 0, 15);
  await page.mouse.up();
  const byHandDb = await numberIn(page, 'Band 1 gain');
  await steps.nth(1).click();
  await typeNumber(page, 'Frequency', 90);
  await expect(page.getByRole('region', { name: 'The result' })).toContainText('90 Hz (as set)');
  await expectStandings('Designed', 'Designed', 'Out of date');
  await expect(button(page, 'Export the design')).toBeDisabled();
  await button(page, 'Keep and lock it').click();
  await expect(button(page, 'Export the design')).toBeEnabled();
  await steps.nth(2).click();
  expect(await numberIn(page, 'Band 1 gain')).toBe(byHandDb);
  await button(page, 'Lock the step').click();
  await button(page, 'Design all that is out of date').click();
  await expectStandings('Designed', 'Designed', 'Designed');
  await expect(button(page, 'Put back and lock')).toBeVisible();

  await button(page, 'Export the design').click();
  await page.getByLabel('Device or program').selectOption('camilladsp');
  const yaml = String((await savedFile(page, /^Save the/)).bytes);
  await button(page, /Verify$/).click();
  await button(page, 'Measure through the design').click();
  const verdict = (side: string) => page.getByRole('region', { name: `The verdict for ${side}` });
  for (const side of ['Left', 'Right']) await expect(verdict(side)).toContainText('matches the prediction');

  const { verifications, loudspeakers } = await savedProject(page);
  const room = [1, 2, 3, 4].map((channel) => simulatedImpulse({ channel, seat: 1 }, 48_000).samples);
  ['L', 'R'].forEach((side, input) => {
    const { id } = loudspeakers.find(({ position }) => position === side)!;
    const { curves } = verifications!.find(({ loudspeakerIds }) => loudspeakerIds.includes(id))!;
    const { frequencyHz, measuredDb, predictedDb } = curves;
    expect(rms(measuredDb.map((db, i) => db - predictedDb[i]))).toBeLessThan(1);

    // The saved file itself, played into the room's true responses, in the octaves around the crossover.
    const playedDb = (hz: number) => {
      const outputs = playCamillaDsp(yaml, {}, input, hz);
      const heard = room.map((samples, k) => times(outputs[k], ofTaps(samples, (2 * Math.PI * hz) / 48_000)));
      return 20 * Math.log10(Math.hypot(...sum(heard)));
    };
    const missesDb = [25, 50, 100, 200].map((lowHz) => {
      const points = [...frequencyHz.keys()].filter((i) => frequencyHz[i] >= lowHz && frequencyHz[i] < 2 * lowHz);
      return meanPowerDb(points.map((i) => playedDb(frequencyHz[i]))) - meanPowerDb(points.map((i) => predictedDb[i]));
    });
    expect(Math.max(...missesDb) - Math.min(...missesDb)).toBeLessThan(1);
  });

  await page.getByLabel('What goes wrong').selectOption('wrong-polarity');
  await page.getByLabel('The output that goes wrong').selectOption({ label: 'Right' });
  await button(page, 'Measure through the design').click();
  await expect(verdict('Right')).toContainText(/the polarity is wrong[^]*\(Right\) has the opposite polarity/);
  await expect(verdict('Left')).toContainText(/matches the prediction[^]*within 0\.\d dB/);
});
