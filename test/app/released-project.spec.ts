// A project that the release saved, with every kind of design and every tool's settings. See test/fixtures/README.md.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { Page } from '@playwright/test';
import { strFromU8, unzipSync } from 'fflate';
import { readWav } from '../../src/formats/wav.ts';
import { parseProject } from '../../src/project/parse.ts';
import {
  chainLevelDb,
  chainOf,
  impulseLevelDb,
  largestDifferenceDb,
  readApo,
  readCamillaDsp,
} from '../support/consumers.ts';
import { scratchFolder } from '../support/program.ts';
import { standInCard } from '../support/stand-in.ts';
import { button, chooseFiles, expect, savedFile, test } from './app.ts';
import { stepButtons } from './pages.ts';

const ARCHIVE = gunzipSync(readFileSync(new URL('../fixtures/every-kind.evenroom.gz', import.meta.url)));

const { 'project.json': json, 'project.hash': _hash, ...FILES } = unzipSync(ARCHIVE);
const DOCUMENT = JSON.parse(strFromU8(json));
const { revision: _revision, savedAt: _savedAt, ...MIGRATED } = parseProject(DOCUMENT);

const goTo = (page: Page, step: string) => stepButtons(page).filter({ hasText: step }).click();

/** Fields by their label, with the number that they show or the text of the chosen option. */
async function expectShown(page: Page, fields: Record<string, number | string>) {
  for (const [name, value] of Object.entries(fields)) {
    const field = page.getByRole(typeof value === 'number' ? 'textbox' : 'combobox', {
      name,
      exact: true,
      includeHidden: true,
    });
    if (typeof value === 'number') await expect.poll(async () => Number(await field.inputValue()), name).toBe(value);
    else await expect(field.locator('option:checked'), name).toContainText(value);
  }
}

async function show(page: Page, design: string, fields: Record<string, number | string>) {
  await goTo(page, 'Design');
  await page.getByRole('combobox', { name: 'Design', exact: true }).selectOption({ label: design });
  await expectShown(page, fields);
}

async function exported(page: Page) {
  await button(page, /^Export the/).click();
  return savedFile(page, /^Save the (preset|filter)$/);
}

async function expectVerdict(page: Page, subject: string, verdict: string) {
  await goTo(page, 'Verify');
  await expect(page.getByRole('region', { name: `The verdict for ${subject}` })).toContainText(verdict);
}

// The project was measured with this card, and a tool keeps its second input as the reference.
const folder = scratchFolder();
test.use({ hostEnv: standInCard(folder.at('script.json')).env });
test.afterAll(() => folder.remove());

test.beforeEach(async ({ page }) => {
  await chooseFiles(page, /^Open files/, { 'Every kind.evenroom': ARCHIVE });
  await expect(page.getByLabel('Project name')).toHaveValue('Every kind');
});

test("the release's project opens with all its fields and files, and each tool shows its values", async ({
  page,
  host,
}) => {
  // A change makes the page write all that it holds.
  await page.getByLabel('Project name').fill('Renamed');
  await page.keyboard.press('Tab');
  const [id] = readdirSync(join(host.home, 'projects'));
  const kept = (name: string) => readFileSync(join(host.home, 'projects', id, name));
  const saved = () => JSON.parse(String(kept('project.json')));
  await expect.poll(() => saved().name).toBe('Renamed');
  expect(saved()).toMatchObject({ ...JSON.parse(JSON.stringify(MIGRATED)), name: 'Renamed' });
  expect(Object.keys(FILES).filter((name) => !kept(name).equals(FILES[name]))).toEqual([]);

  const tools = {
    'Live analyzer': { Averaging: 'Slow, 8 s' },
    'Transfer function': { Averaging: 'Fast, 0.5 s', Reference: 'Input 2' },
    'Pole-zero model': { Order: 12, 'Up to': 150, Refine: 1, 'Test on': 'Right, Main seat' },
    'Distortion models': { 'Highest frequency': 160, Length: 5 },
    'Driver model': { Re: 6.2, Fs: 41, Qes: 0.45, Mms: 15, Xmax: 5, Volume: 22, Tuning: 45, Voltage: 4, EQ: 'None' },
    'Sound zones': { Loudspeakers: 5, Spacing: 0.15, 'Quiet zone, ahead': 2.5, Taps: 512 },
    'Tone canceller': { 'Tone 1': 100, Measurement: 'Right, Main seat', Latency: 4.2, 'Notch width': 3, Drift: 0.05 },
    'Fixed-point code': { Form: 'Coupled form', 'Word length': 20 },
    'Array filters': { 'Word length': 12, 'File format': 'JSON' },
    'Preset converter': { 'The format to save in': 'SoX' },
  };
  expect(Object.keys(tools)).toHaveLength(Object.keys(MIGRATED.tools).length);
  await goTo(page, 'Tools');
  for (const [tool, fields] of Object.entries(tools)) {
    await page.getByRole('main').getByText(tool, { exact: true }).click();
    if (tool === 'Preset converter')
      await chooseFiles(page, 'Open a preset', { 'cut.txt': 'Filter 1: ON PK Fc 80 Hz Gain -4 dB Q 2' });
    await expectShown(page, fields);
    await button(page, 'All tools').click();
  }

  // The release kept its crossover among the tools.
  await show(page, 'Subwoofer crossover', {
    Frequency: 85,
    Delay: 3.5,
    Polarity: 'Opposite',
    'Device or program': 'CamillaDSP 3',
    'Sample rate': '96 kHz',
  });
  await expect(page.getByRole('group', { name: "The step's loudspeakers" }).getByLabel('Sub2')).not.toBeChecked();
  await expect(page.getByRole('alert')).toContainText('share no seat');
});

test("each design of the release's project is shown and exported", async ({ page }) => {
  await show(page, 'Stereo bands', { Target: 'house-target', 'Most bands': 6, 'Band 3 frequency': 55.1 });
  await expect(page.getByLabel('Band 2 on')).not.toBeChecked();
  await expect(page.getByLabel('Lock band 3')).toHaveAttribute('aria-pressed', 'true');
  const apo = String((await exported(page)).bytes);
  ['L', 'R'].forEach((side, k) => {
    const { preset } = DOCUMENT.exports[0];
    const then = chainOf({ ...preset, filters: preset.channels[k].filters });
    expect(largestDifferenceDb(readApo(apo, 48_000, side), then)).toBeLessThan(0.01);
  });
  await expect(page.getByText(/^Exported before \([5-9]\)/)).toBeVisible();
  await expectVerdict(page, 'Right', 'the result matches the prediction');

  // Taps and the subwoofers' filters are designed again, so they are judged by what they do to the room.
  // Left has a peak of 9 dB at 55 Hz and Right at 90 Hz.
  await show(page, 'Stereo FIR', { Taps: '4096', 'Most latency': 12, 'Protective high-pass frequency': 25 });
  const { channels } = readWav(await exported(page));
  expect(channels.map(({ samples }) => samples.length)).toEqual([4096, 4096]);
  const leftOverRightDb = (hz: number) =>
    impulseLevelDb(channels[0].samples, hz, 48_000) - impulseLevelDb(channels[1].samples, hz, 48_000);
  expect(leftOverRightDb(55)).toBeLessThan(-4);
  expect(leftOverRightDb(90)).toBeGreaterThan(4);

  await show(page, 'Left bands and FIR', { Taps: '1024', Phase: 'Minimum', 'Device or program': 'Taps as text' });
  const files = Object.entries(unzipSync((await exported(page)).bytes));
  const part = (name: string) => strFromU8(files.find(([path]) => path.endsWith(`${name}.txt`))![1]);
  const bass = readApo(part('bands'), 48_000);
  expect(chainLevelDb(bass, 55) - chainLevelDb(bass, 1000)).toBeLessThan(-4);
  expect(part('taps').trim().split('\n')).toHaveLength(1024);
  await expectVerdict(page, 'Left', 'the preset is not loaded');

  await show(page, 'Centre', { 'Device or program': 'Plate amplifier', Target: 'Flat', 'Band 1 gain': -6.5 });
  const table = String((await exported(page)).bytes);
  for (const { frequencyHz, gainDb } of DOCUMENT.designs[3].channels[0].bands)
    expect(table).toMatch(new RegExp(`Peak +${frequencyHz} +${gainDb.toFixed(1)} `));

  await show(page, 'Subwoofers', {
    'The most output to give up': 4,
    'Most delay': 12,
    'The measurement of all at once': 'Both',
  });
  const yaml = String((await exported(page)).bytes);
  const sections = [0, 1, 2, 3].map((channel) => readCamillaDsp(yaml, 48_000, channel).sections.length);
  expect(sections.map((count) => count > 0)).toEqual([false, false, true, true]);
  expect(Math.max(...sections)).toBeLessThanOrEqual(4);
  await expectVerdict(page, 'the subwoofers', 'It is the plain sum');
});
