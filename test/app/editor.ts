import type { Locator, Page } from '@playwright/test';
import { cookbookDb } from '../support/cookbook.ts';
import { curveText } from '../support/curves.ts';
import { button, chooseFiles, expect } from './app.ts';

/** What is wrong with the loudspeaker that `openDesign` opens. */
export const FAULTS = [
  { type: 'peak', frequencyHz: 60, q: 5, gainDb: 9 },
  { type: 'peak', frequencyHz: 1000, q: 1.5, gainDb: 5 },
];

export async function designed(page: Page) {
  await expect(button(page, 'Design again')).toBeEnabled();
}

export async function openDesign(page: Page) {
  await chooseFiles(page, /^Open files/, { 'speaker.txt': curveText((hz) => 80 + cookbookDb(FAULTS, hz)) });
  await button(page, 'Design the EQ').click();
  await expect(page.getByLabel('Band 1 gain')).toBeVisible();
  await page.getByLabel('Channel', { exact: true }).selectOption('Every channel');
  await page.getByLabel('Target', { exact: true }).selectOption({ label: 'Flat' });
  await expect(page.getByRole('tab', { name: 'Bands (2)' })).toBeVisible();
  await designed(page);
}

export function apoBands(text: string) {
  const TYPES = { PK: 'peak', LSC: 'lowshelf', HSC: 'highshelf' };
  return [...text.matchAll(/^Filter \d+: ON (\w+) Fc (\S+) Hz Gain (\S+) dB Q (\S+)$/gm)].map(
    ([, type, hz, db, q]) => ({
      type: TYPES[type],
      frequencyHz: Number(hz),
      gainDb: Number(db),
      q: Number(q),
    }),
  );
}

export async function numberIn(page: Page, label: string) {
  return Number(await page.getByLabel(label, { exact: true }).inputValue());
}

export async function type(page: Page, label: string, text: string) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press('Tab');
}

/** Leaves the button down. */
export async function pull(handle: Locator, right: number, down: number) {
  await handle.hover();
  const { x, y, width, height } = (await handle.boundingBox())!;
  await handle.page().mouse.down();
  await handle.page().mouse.move(x + width / 2 + right, y + height / 2 + down, { steps: 6 });
}
