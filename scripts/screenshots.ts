// Takes every picture in the README and the manual, by following the manual's steps: "npm run screenshots".
// All data are made here or by the simulated room. Name tasks to take only theirs: "npm run screenshots -- rew".
import { chromium, type Page } from '@playwright/test';
import { logGrid } from '../src/signal/grid.ts';
import { simulatedImpulse } from '../src/measure/simulated/system.ts';
import { button, chooseFiles, dropFiles, savedFile, typeNumber } from '../test/app/app.ts';
import { settled } from '../test/app/pages.ts';
import { mdat, rewImpulseData } from '../test/library/read/writers.ts';
import { launchOptions } from '../test/support/browser.ts';
import { cookbookDb, cookbookSection, type PlainBand } from '../test/support/cookbook.ts';
import { scratchFolder, serve } from '../test/support/program.ts';
import { standInCard } from '../test/support/stand-in.ts';

type Card = ReturnType<typeof standInCard>;

const peak = (frequencyHz: number, gainDb: number, q: number): PlainBand => ({ type: 'peak', frequencyHz, gainDb, q });

async function shoot(page: Page, name: string): Promise<void> {
  // One piece of work can start the next a moment after it has ended.
  for (let round = 0; round < 3; round++) {
    await settled(page);
    await page.waitForTimeout(400);
  }
  await page.mouse.move(0, 0);
  await page.screenshot({ path: `docs/pictures/${name}.webp`, quality: 80, animations: 'disabled' });
}

async function simulatedRoom(page: Page): Promise<void> {
  await button(page, /Try the simulated room/).click();
  await button(page, 'Start measuring').click();
  await button(page, 'Design the EQ').waitFor();
  await button(page, /Analyze$/).click();
  await page.getByRole('button', { name: 'Save a report' }).waitFor();
  await shoot(page, 'findings');
  await button(page, 'Design the EQ').click();
  await page.getByLabel('Band 1 gain').waitFor();
  await shoot(page, 'design');
}

/** The stand-in card has no room of its own, so each loudspeaker plays through a few biquads. */
async function stereo(page: Page, card: Card): Promise<void> {
  const rateHz = 96_000;
  const wire = (position: number, device: number[][][] = []): void => {
    const chains = [55, 90].map((modeHz, k) => {
      const room = [peak(modeHz, 9, 4), peak(600, 4, 1), peak(150 + 40 * position, -3, 3)];
      // The card's second output is half as loud as its first.
      const gain = [k + 1, 0, 0, 0, 0];
      return [gain, ...(device[k] ?? []), ...room.map((band) => cookbookSection(band, rateHz))];
    });
    // Its noise repeats, so with an unchanged clock a second take would be taken for the same file.
    card.wire(chains, 40 + device.length);
  };
  wire(0);
  await button(page, /^Measure/).click();
  await page.getByLabel('Project name').fill('Synthetic');
  await chooseFiles(page, /Choose a file|^Calibration/, { '7001234.txt': '10 0\n1000 0\n20000 1' });
  await page.getByRole('heading', { name: 'More' }).click();
  await page.getByLabel('Sample rate').selectOption(String(rateHz));
  await page.getByRole('heading', { name: 'More' }).click();
  for (const [position, name] of ['Start measuring', 'Measure position 2', 'Measure position 3'].entries()) {
    await button(page, name).waitFor();
    if (position === 1) await shoot(page, 'measure');
    wire(position);
    await button(page, name).click();
  }
  await button(page, 'Design the EQ').click();
  await page.getByLabel('Device or program').selectOption('minidsp-2x4hd');
  await button(page, 'Export the preset').click();
  const text = String((await savedFile(page, 'Save the preset for L')).bytes);
  await shoot(page, 'export');

  // Only the left file is loaded. The device adds its feedback terms.
  const values = Array.from(
    text.matchAll(/([ab])\d=([^,\s]+)/g),
    ([, kind, value]) => (kind === 'a' ? -1 : 1) * +value!,
  );
  wire(0, [Array.from({ length: values.length / 5 }, (_, k) => values.slice(5 * k, 5 * k + 5))]);
  await button(page, 'Verify that it works').click();
  await button(page, 'Measure through the EQ').click();
  await page.getByRole('region', { name: 'The verdict for Right' }).waitFor();
  await shoot(page, 'verify');
}

async function rew(page: Page): Promise<void> {
  const entries = ['L', 'R'].map((side, k) => ({
    shortDesc: `${side} simulated`,
    irData: rewImpulseData([...simulatedImpulse({ channel: k + 1, seat: 1 }, 48_000).samples]),
  }));
  await dropFiles(page, { 'simulated.mdat': mdat(...entries) });
  await button(page, 'Open 2').click();
  await button(page, 'Design the EQ').click();
  await page.getByLabel('Kind').selectOption('fir');
  await page.getByLabel('Device or program').selectOption('camilladsp');
  await button(page, 'Export the filter').click({ trial: true });
  await shoot(page, 'fir');
}

async function subwoofers(page: Page): Promise<void> {
  await button(page, /Try the simulated room/).click();
  for (const name of ['Front subwoofer', 'Rear subwoofer', 'Left', 'Right']) await button(page, name).click();
  for (const name of ['Start measuring', 'Design the EQ']) await button(page, name).click();
  await page.getByTestId('Error').waitFor();
  await shoot(page, 'subwoofers');
}

async function steps(page: Page): Promise<void> {
  await button(page, /Try the simulated room/).click();
  for (const name of ['Front subwoofer', 'Rear subwoofer', 'Start measuring', 'Design the EQ'])
    await button(page, name).click();
  await page.getByLabel('Band 1 gain').waitFor();
  await button(page, 'Design the whole system').click();
  await page.getByRole('region', { name: 'What each input gives' }).getByText('L, predicted').waitFor();
  await button(page, 'Export the design').click({ trial: true });
  await shoot(page, 'steps');
}

async function cinema(page: Page): Promise<void> {
  for (const name of ['Simulated 5.2 cinema', 'Start measuring', 'Calibrate the system'])
    await button(page, name).click();
  await button(page, 'Export the design').click({ trial: true });
  await shoot(page, 'cinema');
}

async function support(page: Page): Promise<void> {
  await button(page, 'Simulated 5.2 cinema').click();
  await typeNumber(page, 'Positions', 9);
  for (const name of ['Start measuring', 'Calibrate the system']) await button(page, name).click();
  await button(page, 'Export the design').click({ trial: true });
  await page.getByRole('switch', { name: 'Bass support' }).check();
  await page.getByRole('region', { name: 'Predicted with support' }).waitFor();
  await shoot(page, 'support');
}

async function headphones(page: Page): Promise<void> {
  const ear = [peak(3000, 10, 0.7), peak(25, 7, 0.4), peak(8000, 3, 2)];
  const table = (bands: PlainBand[]): string =>
    Array.from(logGrid([20, 20_000], 24), (hz) => `${hz},${cookbookDb(bands, hz)}`).join('\n');
  await dropFiles(page, {
    'simulated in-ear.csv': table([...ear, peak(160, 4, 0.6), peak(1400, -3, 1.5), peak(5500, 5, 2)]),
  });
  await button(page, 'Design the EQ').click();
  await button(page, 'It is an in-ear').click();
  await page.getByLabel('Band 1 gain').waitFor();
  await shoot(page, 'headphones');
}

const TASKS = { simulatedRoom, stereo, rew, subwoofers, steps, cinema, support, headphones };

const asked = process.argv.slice(2);
const browser = await chromium.launch(launchOptions);
for (const [name, walk] of Object.entries(TASKS)) {
  if (asked.length > 0 && !asked.includes(name)) continue;
  const home = scratchFolder();
  const card = standInCard(home.at('card.json'));
  const host = await serve(home.path, card.env);
  try {
    const page = await browser.newPage({ viewport: { width: 1360, height: 850 }, colorScheme: 'dark' });
    page.setDefaultTimeout(180_000);
    await page.goto(host.url);
    await walk(page, card);
    await page.close();
    console.log(`${name}: done`);
  } finally {
    await host.stop();
    home.remove();
  }
}
await browser.close();
