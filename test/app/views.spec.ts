import type { Page } from '@playwright/test';
import { writeWav } from '../../src/formats/wav.ts';
import { diffuse, taps } from '../library/analyze/systems.ts';
import { button, chooseFiles, expect, savedFile, test } from './app.ts';

const TIMED = { simulated: true, timeBase: { reference: 'simulated', zeroSeconds: 0 } } as const;

const plot = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
const tab = (page: Page, name: string) =>
  page.getByRole('navigation', { name: 'Views' }).getByRole('button', { name, exact: true });

async function open(page: Page, files: Record<string, string | Uint8Array>) {
  await chooseFiles(page, /^Open files/, files);
  await tab(page, 'Level').click();
  await expect(plot(page, 'Measured frequency responses').getByRole('switch')).toHaveCount(Object.keys(files).length);
}

async function save(page: Page, format: string) {
  await page.getByLabel('Save the graph').click();
  return savedFile(page, new RegExp(`^${format}`));
}

test('every view draws a room, and says what it needs of levels alone', async ({ page }) => {
  await open(page, {
    'Room.wav': writeWav([diffuse(0.5, -42, 1.2)], TIMED),
    'Levels.txt': "* Source: Evenroom's simulated room\n20 70\n200 76\n2000 74\n20000 68",
  });
  const visits = [
    ['Phase', 'Phase'],
    ['Minimum', 'Minimum phase'],
    ['Excess', 'Excess phase'],
    ['Group delay', 'Group delay'],
    ['Excess', 'Excess group delay'],
    ['Impulse', 'Impulse'],
    ['Step', 'Step'],
    ['Energy-time', 'Energy-time curve'],
    ['Waterfall', 'Waterfall'],
    ['Spectrogram', 'Spectrogram'],
    ['Reverberation', 'Decay times'],
    ['Clarity', 'Clarity'],
    ['Curves', 'Decay curves'],
  ];
  for (const [name, title] of visits) {
    await button(page, name).click();
    await expect(plot(page, `${title} of Room`)).toContainText('Simulated');
  }
  await expect(page.getByRole('row', { name: /^T20/ }).getByRole('cell').last()).toHaveText(/0\.(49|50|51)/);
  await expect(page.getByRole('row', { name: /^T30/ }).getByRole('cell').last()).toHaveText(/\([a-e]\)/);
  await expect(page.getByText(/Withheld\. The decay sinks into the noise/)).toBeVisible();

  await page.getByLabel('Measurement', { exact: true }).selectOption('Levels');
  await expect(page.getByRole('alert')).toContainText('needs an impulse response');
  await tab(page, 'Step').click();
  await expect(page.getByRole('heading', { name: 'Step response' })).toBeVisible();
  await page.getByLabel('Measurement', { exact: true }).selectOption('All that are ticked');
  await expect(plot(page, 'Step of Room')).toBeVisible();
  await expect(page.getByText(/"Levels" is a frequency response/)).toBeVisible();
});

test('a graph is windowed, zoomed and saved, and arithmetic is kept', async ({ page }) => {
  await open(page, {
    'Echo & <co>.wav': writeWav([taps({ 480: 0.5, 960: 0.25 })], TIMED),
    'Wire.wav': writeWav([taps({ 480: 0.5 })], TIMED),
  });
  await page.getByLabel('Time window').selectOption('Direct sound');
  const level = plot(page, 'Level of Echo & <co>');
  const canvas = level.locator('canvas');
  await canvas.hover();
  await expect(level.locator('.value')).toHaveText('-6.0');

  // The wheel keeps the frequency under the pointer, and brings the others nearer to it.
  const readAt = async (x: number) => (
    await canvas.hover({ position: { x, y: 200 } }),
    level.locator('.readout').innerText()
  );
  const [edge, middle] = [await readAt(100), await readAt(400)];
  await page.mouse.wheel(0, -300);
  await expect(button(page, 'Reset zoom')).toBeEnabled();
  const zoomedEdge = await readAt(100);
  expect(parseFloat(zoomedEdge)).toBeGreaterThan(2 * parseFloat(edge));
  expect(await readAt(400)).toBe(middle);
  await page.mouse.down();
  await canvas.hover({ position: { x: 300, y: 200 } });
  await page.mouse.up();
  expect(await readAt(300)).toBe(middle);
  await canvas.press('0');
  expect(await readAt(100)).toBe(edge);

  const svg = await save(page, 'SVG');
  expect(svg.name).toMatch(/^Level of Echo & +co +\(simulated\)\.svg$/);
  const texts = await page.evaluate(
    (text) =>
      [...new DOMParser().parseFromString(text, 'image/svg+xml').querySelectorAll('text')].map(
        (node) => node.textContent,
      ),
    svg.bytes.toString(),
  );
  expect(texts).toEqual(expect.arrayContaining(['Level of Echo & <co>', 'Simulated', '1k']));
  expect((await save(page, 'PNG')).bytes.readUInt32BE(16)).toBe(1920);
  expect((await save(page, 'CSV')).bytes.toString()).toMatch(/\n10,-6\.0206\n/);

  await tab(page, 'Arithmetic').click();
  await page.getByLabel('Method').selectOption('difference');
  await expect(plot(page, 'Echo & <co> − Wire')).toBeVisible();
  await button(page, 'Keep as a measurement').click();
  await expect(button(page, 'Details of Echo & <co> − Wire')).toBeVisible();
  await tab(page, 'Level').click();
  await expect(level).toBeVisible();
  await page.getByLabel('Measurement', { exact: true }).selectOption('Echo & <co> − Wire');
  const kept = plot(page, 'Level of Echo & <co> − Wire');
  await kept.locator('canvas').hover();
  await expect(kept.locator('.value')).toHaveText('-12.0');
});
