import { strFromU8, unzipSync } from 'fflate';
import { SIMULATED_CINEMA } from '../../src/measure/simulated/rooms.ts';
import { simulatedImpulse } from '../../src/measure/simulated/system.ts';
import { ofTaps, playApo, sum, times } from '../support/routed.ts';
import { button, expect, savedFile, savedProject, test, typeNumber } from './app.ts';
import { auditor } from './audit.ts';
import { designed } from './editor.ts';

const [CENTRE, LFE] = [2, 3];

const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
const meanPowerDb = (levelsDb: number[]) => 10 * Math.log10(mean(levelsDb.map((db) => 10 ** (db / 10))));

test('the simulated cinema goes from the first screen to a verified export in eight clicks, and support shortens its decay', async ({
  page,
}) => {
  // The page counts them. Setting a field counts as one, though it makes no click here.
  await button(page, 'Simulated 5.2 cinema').waitFor();
  const clicks = await page.evaluateHandle(() => {
    const clicks = { count: 0 };
    addEventListener('click', ({ isTrusted }) => void (isTrusted && clicks.count++), true);
    addEventListener('change', () => clicks.count++, true);
    return clicks;
  });
  await button(page, 'Simulated 5.2 cinema').click();
  await typeNumber(page, 'Positions', 5);
  await button(page, 'Start measuring').click();
  await button(page, 'Measure again').waitFor();
  await button(page, /Design$/).click();
  await button(page, 'Export the design').click();
  const config = String((await savedFile(page, /^Save the/)).bytes);
  await button(page, 'Verify that it works').click();
  await button(page, 'Measure through the design').click();
  const overview = page.getByRole('region', { name: 'All inputs' });
  await expect(overview).toContainText('All 6 inputs match the prediction');
  expect(await clicks.evaluate(({ count }) => count)).toBeLessThanOrEqual(8);

  // What was measured is what the saved file gives in the room's true responses, for every input in its place.
  const { verifications } = await savedProject(page);
  const room = SIMULATED_CINEMA.sources.map(
    (_, k) => simulatedImpulse({ room: SIMULATED_CINEMA, channel: k + 1, seat: 1 }, 48_000).samples,
  );
  const playedDb = (input: number, hz: number, text = config, files = {}) => {
    const outputs = playApo(text, files, input, hz, 8);
    const heard = room.map((samples, k) => times(outputs[k], ofTaps(samples, (2 * Math.PI * hz) / 48_000)));
    return 20 * Math.log10(Math.hypot(...sum(heard)));
  };
  const deepDb = verifications!.map(({ curves: { frequencyHz, measuredDb } }, input) => {
    const octaves = (input === LFE ? [30, 60] : [30, 60, 120, 240]).map((lowHz) => {
      const points = [...frequencyHz.keys()].filter((i) => frequencyHz[i] >= lowHz && frequencyHz[i] < 2 * lowHz);
      return [points.map((i) => playedDb(input, frequencyHz[i])), points.map((i) => measuredDb[i])].map(meanPowerDb);
    });
    const missesDb = octaves.map(([played, measured]) => played - measured);
    expect(Math.max(...missesDb) - Math.min(...missesDb)).toBeLessThan(1);
    return octaves[0][0];
  });
  expect(Math.abs(deepDb[LFE] - deepDb[CENTRE] - 10)).toBeLessThan(2);
  const audit = auditor(page);
  await audit('Verified');

  // With support, every input's bass is measured to end sooner than it did through the same design without.
  await button(page, /Design$/).click();
  const support = page.getByRole('switch', { name: 'Bass support' });
  const quickly = () => page.getByLabel('Effort', { exact: true }).selectOption('Quick');
  await support.check();
  await quickly();
  await designed(page);
  await page.getByRole('region', { name: 'What support gives' }).waitFor();
  await button(page, 'Export the design').click();
  const files = unzipSync((await savedFile(page, /^Save the/)).bytes);
  await button(page, 'Verify that it works').click();
  await expect(overview).toContainText('An earlier run');
  await button(page, 'Measure through the design').click();
  await expect(overview).toContainText('All 6 inputs match the prediction');
  await expect(button(page, 'Bass decay')).toHaveAttribute('aria-pressed', 'true');
  const supported = (await savedProject(page)).verifications!.slice(6);
  expect(supported).toHaveLength(6);
  supported.forEach(({ decay }, input) => {
    const [measured, without] = [decay!.measured, verifications![input].decay!.measured];
    expect(measured.lateDb).toBeLessThan(without.lateDb - 5);
    expect(measured.earlyDecaySeconds).toBeLessThan(0.6 * without.earlyDecaySeconds);
  });
  const shownMs = /early decay time measures (\d+) ms/.exec(
    await page.getByLabel('The verdict for Left').innerText(),
  )![1];
  expect(Number(shownMs)).toBeCloseTo(1000 * supported[0].decay!.measured.earlyDecaySeconds, 0);
  // That too is what the saved files play.
  const text = strFromU8(Object.entries(files).find(([name]) => name.endsWith('.txt'))![1]);
  const { frequencyHz, measuredDb } = supported[0].curves;
  const points = [...frequencyHz.keys()].filter((i) => i % 4 === 0 && frequencyHz[i] > 25 && frequencyHz[i] < 120);
  const missesDb = points.map((i) => playedDb(0, frequencyHz[i], text, files) - measuredDb[i]);
  expect(Math.max(...missesDb) - Math.min(...missesDb)).toBeLessThan(1);

  // Typed numbers stay, reach the file, and come back with one undo each.
  await button(page, /Design$/).click();
  await support.uncheck();
  await page.getByRole('heading', { name: 'Limits' }).click();
  await quickly();
  const field = (name: string) => page.getByRole('textbox', { name, exact: true });
  const lostDb = async () => parseFloat(await page.getByTestId('Level lost').innerText());
  await button(page, 'Centre').click();
  await typeNumber(page, 'Centre crossover', 115);
  await typeNumber(page, 'Band 2 frequency', 333);
  await typeNumber(page, 'Band 2 gain', -4.5);
  await page.getByLabel('Rear left polarity', { exact: true }).selectOption('Inverted');
  await designed(page);
  await expect(button(page, 'Unlock 3 settings')).toBeVisible();
  await expect(button(page, 'Lock Centre crossover')).toHaveAttribute('aria-pressed', 'true');
  await expect(field('Band 2 frequency')).toHaveValue('333.0');
  await audit('Calibrated');
  const { designs } = await savedProject(page);
  const filters = designs[0].steps[0].result!.edits.flatMap(({ blocks }) => blocks.flatMap((one) => one.filters ?? []));
  expect(filters).toContainEqual(expect.objectContaining({ type: 'highpass', frequencyHz: 115 }));
  expect(filters).toContainEqual(expect.objectContaining({ frequencyHz: 333, gainDb: -4.5 }));

  const safeDb = await lostDb();
  await typeNumber(page, 'The level to take back, at the risk of clipping', 3);
  await expect.poll(lostDb).toBeCloseTo(safeDb - 3, 0);
  await button(page, 'Undo').click();
  await expect.poll(lostDb).toBe(safeDb);
});
