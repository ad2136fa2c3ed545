import { writeWav } from '../../src/formats/wav.ts';
import { mirroredRoom } from '../support/box-rooms.ts';
import { button, chooseFiles, expect, test, typeNumber } from './app.ts';

test('the room model advises only once it agrees, follows a drag, and is kept', async ({ page }) => {
  const response = mirroredRoom([5, 3.8, 2.5], [0.92, 0.9, 0.9], [0.4, 0.5, 0.25], [3.2, 1.5, 1.1], 22, 8000);
  await chooseFiles(page, /^Open files/, { 'sub.wav': writeWav([response]) });
  await button(page, 'Design the EQ').waitFor();
  await button(page, 'Tools').click();
  await button(page, /^Room model/).click();
  for (const [side, metres] of Object.entries({ Length: 5.2, Width: 3.65, Height: 2.5 }))
    await typeNumber(page, side, metres);
  const [plan, advice] = ['The room from above', 'Advice'].map((name) => page.getByRole('region', { name }));
  await expect(plan).toContainText('Unchecked model');
  await expect(advice).toContainText('No place is advised');

  await typeNumber(page, 'From the front', 0.4);
  await typeNumber(page, 'From the left', 0.5);
  await plan.getByRole('button', { name: 'Main seat' }).click();
  await typeNumber(page, 'From the front', 3.2);
  await typeNumber(page, 'From the left', 1.5);
  await button(page, 'Check the model').click();
  await expect(page.locator('main')).toContainText(/Model agrees.*Fitted: (4\.9|5\.0)\d × 3\.[78]\d/s);
  await expect(plan).not.toContainText('Unchecked model');

  const [front, uneven] = [page.getByLabel('From the front'), page.getByTestId('Uneven by')];
  const before = await uneven.innerText();
  await button(page, 'Try place A').click();
  expect(parseFloat(await uneven.innerText())).toBeLessThan(parseFloat(before));
  await button(page, 'Put everything back').click();

  // A whole drag is one step to undo, and trying a place leaves the check standing.
  const seat = plan.getByRole('button', { name: 'Main seat' });
  const floor = (await plan.locator('canvas').boundingBox())!;
  await seat.hover();
  await page.mouse.down();
  await page.mouse.move(floor.x + floor.width / 2, floor.y + floor.height / 2, { steps: 4 });
  await expect(uneven).not.toHaveText(before);
  await page.mouse.up();
  expect(Number(await front.inputValue())).toBeCloseTo(2.6, 1);
  await button(page, 'Undo').click();
  await expect(front).toHaveValue('3.20');
  await seat.press('ArrowDown');
  expect(Number(await front.inputValue())).toBeGreaterThan(3.2);
  await expect(button(page, 'Try place A')).toBeVisible();

  await page.getByLabel('The plan shows').selectOption('1-0-0');
  await expect(plan).toContainText(/34\.\d Hz: length \(1-0-0\)/);
  await button(page, 'Feet').click();
  await typeNumber(page, 'From the front', 10);
  await expect(page.getByTestId('save-state')).toHaveText('Saved');
  await page.reload();
  await expect(page.getByLabel('Length')).toHaveValue('17.06');
  await expect(front).toHaveValue('10.00');
  await typeNumber(page, 'Length', 22);
  await expect(plan).toContainText('Model not borne out');
  await expect(advice).toContainText('No place is advised');
});
