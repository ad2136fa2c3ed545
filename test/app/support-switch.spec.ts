import { button, expect, savedProject, test, typeNumber } from './app.ts';
import { designed } from './editor.ts';
import { measureSimulatedRoom } from './pages.ts';

test('bass support is one switch, which says when it has too few seats, and outlasts a reload', async ({ page }) => {
  const support = page.getByRole('switch', { name: 'Bass support' });
  const steps = page.getByRole('list', { name: "The design's steps" }).getByRole('button');
  await measureSimulatedRoom(page);
  await button(page, 'Design the EQ').click();
  await designed(page);

  // This page never gets its answer. The next one takes the work up.
  await page.route(/operations\/design/, () => undefined, { times: 1 });
  await support.check();
  await expect(button(page, 'Export the design')).toBeDisabled();
  await savedProject(page);
  await page.reload();
  await expect(steps.nth(1)).toContainText(/Bass support\s*Not used/);
  await expect(page.getByRole('status').filter({ hasText: 'Support is not used' })).toContainText(
    /at \d seats or more/,
  );
  await expect(page.getByRole('region', { name: 'Predicted without support' })).toBeVisible();

  await typeNumber(page, 'Right supports from', 50);
  await designed(page);
  await page.getByRole('checkbox', { name: 'Left supports' }).uncheck();
  await expect(page.getByRole('row', { name: /^Left supports/ })).toContainText('You left it out.');
  const { designs } = await savedProject(page);
  const { scope, support: settings } = designs[0].steps[1];
  expect(settings!.speakers).toEqual({ [scope[0]]: { off: true }, [scope[1]]: { rangeHz: [50, 200] } });

  // What it cancels has changed, so it may not be kept as it is.
  await steps.first().click();
  await typeNumber(page, 'Band 1 gain', -1);
  await expect(button(page, 'Update the step')).toBeVisible();
  await expect(button(page, 'Keep and lock it')).toBeHidden();
  await expect(button(page, 'Export the design')).toBeDisabled();

  await support.uncheck();
  await expect(button(page, 'Export the preset')).toBeEnabled();
  await button(page, 'Undo').click();
  await expect(support).toBeChecked();
  expect((await savedProject(page)).designs[0].steps[1]).toEqual(designs[0].steps[1]);
});
