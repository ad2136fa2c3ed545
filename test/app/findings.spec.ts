import { readFileSync, writeFileSync } from 'node:fs';
import { writeWav } from '../../src/formats/wav.ts';
import { simulatedImpulse } from '../../src/measure/simulated/system.ts';
import { evenroom, scratchFolder } from '../support/program.ts';
import { button, chooseFiles, expect, savedFile, test } from './app.ts';

test('a finding leads to its graph, and the app and the command line write the same report', async ({ page }) => {
  const [left, right] = [1, 2].map((channel) => simulatedImpulse({ channel, seat: 1 }, 48_000));
  const reversed = { ...right, samples: right.samples.map((value) => -value) };
  await chooseFiles(page, /^Open files/, { 'L.wav': writeWav([left]), 'R.wav': writeWav([reversed]) });
  const findings = page.getByRole('region', { name: 'Findings' }).getByRole('listitem');
  await expect(findings.first()).toContainText('opposite polarity');
  await button(page, 'Show finding 1').click();
  await expect(page.getByRole('region', { name: 'Impulse', exact: true })).toBeVisible();

  await button(page, 'Design the EQ').click();
  await expect(page.getByLabel('Band 1 gain')).toBeVisible();
  await button(page, /Analyze/).click();
  await button(page, 'Findings').click();
  const report = String((await savedFile(page, 'Save a report')).bytes);
  expect(report).toMatch(/opposite polarity[^]*<h2>Design 1<\/h2>[^]*Cuts a narrow peak/);

  const folder = scratchFolder();
  writeFileSync(folder.at('room.evenroom'), (await savedFile(page, 'Save a copy')).bytes);
  await evenroom(['report', 'room.evenroom', '-o', 'room.html'], { cwd: folder.path });
  const undated = (text) => text.replace(/\d{4}-\d\d-\d\d/, '');
  expect(undated(readFileSync(folder.at('room.html'), 'utf8')) === undated(report)).toBe(true);
  folder.remove();
});
