import type { Locator, Page } from '@playwright/test';
import { button, expect, test } from './app.ts';
import { measureSimulatedRoom, stepButtons } from './pages.ts';

/** Reaches a control with Tab, in no more than so many presses, and presses Enter on it. */
async function tabTo(page: Page, control: Locator, most: number) {
  await expect(control).toBeEnabled();
  for (let presses = 0; presses < most; presses++) {
    if (await control.evaluate((element) => element === document.activeElement)) break;
    await page.keyboard.press('Tab');
  }
  await expect(control).toBeFocused({ timeout: 1000 });
  await page.keyboard.press('Enter');
}

async function takeNextAction(page: Page, name: string) {
  await expect(page.locator('main')).toBeFocused();
  await expect(button(page, name)).toBeEnabled();
  await tabTo(page, button(page, 'Skip to the next action'), 1);
  await tabTo(page, button(page, name), 0);
}

test('the keyboard alone leads to a preset, and the focus is never dropped', async ({ page }) => {
  await tabTo(page, button(page, /Try the simulated room/), 3);
  await takeNextAction(page, 'Start measuring');
  await tabTo(page, button(page, 'Design the EQ'), 3);
  await takeNextAction(page, 'Export the preset');
  const [download] = await Promise.all([page.waitForEvent('download'), takeNextAction(page, 'Save the preset')]);
  expect(download.suggestedFilename()).toMatch(/\.txt$/);

  await stepButtons(page).filter({ hasText: 'Design' }).press('Enter');
  await button(page, 'Draw the target').press('Enter');
  await button(page, 'Add a point to the target').press('Enter');
  await expect(button(page, /^Target point/)).toHaveCount(3);

  await stepButtons(page).filter({ hasText: 'Analyze' }).press('Enter');
  await expect(stepButtons(page).filter({ hasText: 'Analyze' })).toBeFocused();
  await tabTo(page, button(page, 'Level'), 40);
  await expect(page.getByRole('heading', { name: 'Level', exact: true })).toBeVisible();
  await expect(button(page, 'Level')).toBeFocused();

  await page.locator('canvas').press('.');
  await expect(page.locator('.readout')).toHaveText(/\d Hz/);
  await expect(page.getByRole('switch').first()).toHaveText(/\d\.\d/);

  const opener = button(page, 'Add a recorded sweep…');
  for (const close of [() => page.keyboard.press('Escape'), () => tabTo(page, button(page, 'Cancel'), 10)]) {
    await tabTo(page, opener, 40);
    for (let presses = 0; presses < 10; presses++) {
      // Between two rounds of a dialog, the browser's own controls have their turn.
      await expect(page.locator(':focus:not(dialog, dialog *)')).toHaveCount(0);
      await page.keyboard.press('Tab');
    }
    await close();
    await expect(opener).toBeFocused();
  }
});

test('what a view works out can be stopped, and started again', async ({ page }) => {
  await measureSimulatedRoom(page);
  // The first request is left unanswered, as that of a large project would be for a while.
  await page.route('**/operations/findings*', () => {}, { times: 1 });
  await stepButtons(page).filter({ hasText: 'Analyze' }).click();
  await expect(page.getByRole('progressbar')).toBeVisible();
  await Promise.all([page.waitForEvent('requestfailed'), button(page, 'Cancel').click()]);
  await expect(page.getByRole('progressbar')).toBeHidden();
  await button(page, 'Try again').click();
  await expect(button(page, 'Show finding 1')).toBeVisible();
});

test.describe('with a finger', () => {
  test.use({ hasTouch: true, viewport: { width: 820, height: 1100 } });

  test('a band follows it, on a tablet and on an enlarged monitor, and a figure explains itself', async ({ page }) => {
    await measureSimulatedRoom(page);
    await button(page, 'Design the EQ').tap();
    await expect(button(page, 'Export the preset')).toBeEnabled();
    expect((await page.locator('canvas').boundingBox())!.width).toBeGreaterThan(780);
    await button(page, 'Preamp').tap();
    await expect(page.getByText('keeps the EQ from clipping')).toBeVisible();

    const touch = await page.context().newCDPSession(page);
    const centre = async () => {
      const handle = page.locator('.handle.band').first();
      await handle.hover();
      const { x, y, width, height } = (await handle.boundingBox())!;
      return { x: x + width / 2, y: y + height / 2 };
    };
    for (const viewport of [page.viewportSize()!, { width: 2560, height: 1380 }]) {
      await page.setViewportSize(viewport);
      const from = await centre();
      const to = { x: from.x + 30, y: from.y - 20 };
      await touch.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: [from] });
      await touch.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: [to] });
      await touch.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
      const { x, y } = await centre();
      // The band's numbers are rounded to three digits and a tenth of a decibel.
      expect(Math.hypot(x - to.x, y - to.y)).toBeLessThan(3);
    }
  });
});
