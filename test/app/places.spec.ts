import { writeWav } from '../../src/index.ts';
import { randomRoom } from '../library/subs/place-rooms.ts';
import { button, dropFiles, expect, savedProject, test, typeNumber } from './app.ts';

test('places are measured, opened and ranked outside the system, and the winner becomes a design', async ({ page }) => {
  await button(page, /Try the simulated room/).click();
  await button(page, 'Tools').click();
  await button(page, /Subwoofer places/).click();
  await button(page, 'Add the simulated places').click();
  await typeNumber(page, 'Seats', 1);
  for (const place of ['Front wall', 'Rear wall']) {
    await button(page, `Measure ${place}, Main seat`).click();
    await expect(button(page, `Repeat ${place}, Main seat`)).toBeEnabled();
  }
  const [{ seats }] = randomRoom(1, 1, 1);
  const { response, timeBase } = seats[0];
  const wav = writeWav([response as Extract<typeof response, { kind: 'impulse' }>], { simulated: true, timeBase });
  await dropFiles(page, { 'Alcove.wav': wav, 'Alcove + wall.wav': wav });
  await expect(page.getByLabel('Rank Alcove + wall')).not.toBeChecked();
  await page.getByLabel('Rank Alcove', { exact: true }).uncheck();

  await button(page, 'Rank the places').click();
  await button(page, 'Two subwoofers').click();
  await expect(page.getByLabel('The ranking')).toContainText('Front wall + Rear wall is the only choice. A second');
  expect(await savedProject(page)).toMatchObject({ loudspeakers: [], measurements: [], designs: [] });

  await page.reload();
  await button(page, 'Two subwoofers').click();
  await button(page, 'Design for these places').click();
  await expect(page.getByLabel("Each subwoofer's settings")).toContainText('Subwoofer, Rear wall');
  const { loudspeakers, designs } = await savedProject(page);
  expect(loudspeakers.map(({ name }) => name)).toEqual(['Subwoofer, Front wall', 'Subwoofer, Rear wall']);
  expect(designs[0].steps).toMatchObject([{ kind: 'subs', scope: loudspeakers.map(({ id }) => id) }]);
});
