import { afterAll, expect, test } from 'vitest';
import { packProject, readArchive } from '../../../main/store/archive.ts';
import { projectWorkspace } from '../../../main/store/files.ts';
import { basisOf, standingOf } from '../../../src/design/steps/basis.ts';
import { readCalibration, readMeasurements } from '../../../src/formats/read/index.ts';
import { writeWav } from '../../../src/formats/wav.ts';
import { binningDropped } from '../../../src/project/bin.ts';
import { discreetAbout } from '../../../src/project/for-sending.ts';
import { isSameDevice } from '../../../src/project/pseudonyms.ts';
import { parseProject } from '../../../src/project/parse.ts';
import { newProject } from '../../../src/project/schema.ts';
import { designOf, systemOf } from '../../../src/project/system.ts';
import * as write from '../../library/read/writers.ts';
import { loudspeakers, measurementOf } from '../../support/host.ts';
import { scratchFolder } from '../../support/program.ts';

const folder = scratchFolder();
afterAll(folder.remove);
const workspace = projectWorkspace(folder.path);
const store = (name: string, content: string | Uint8Array) => workspace.write(name, Buffer.from(content));
const projectOf = (fields: object) => parseProject({ ...newProject('Room', new Date(0)), loudspeakers, ...fields });

const PERSONAL = /Lovelace|7094675/;
const PATH = 'C:\\Users\\Lovelace\\7094675.txt';
const samples = write.ring();
const ownWav = (origin: object) => writeWav([{ sampleRateHz: 48_000, samples: Float64Array.from(samples) }], origin);

async function sent(project) {
  const { bytes, warning } = await packProject(folder.path, project);
  expect(warning).toBe('');
  expect(Buffer.from(bytes).toString('latin1').replaceAll('\0', '')).not.toMatch(PERSONAL);
  return readArchive({ name: 'Room.evenroom', bytes });
}

const meterCal = {
  ...{ class: 'roomeqwizard.CalData', sourceName: '7094675.txt', sourcePath: PATH },
  ...{ freqArray: Float32Array.of(10, 20_000), gainArray: Float32Array.of(0, 2) },
};
const rewText = [
  '* Measurement data measured by REW V5.31',
  `* Source: ${PATH}`,
  '* Format: 256k Log Swept Sine, 1 sweep using an acoustic timing reference',
  '* Note: Mrs Lovelace hears a hum at 50 Hz',
  '* Measurement: Lovelace L',
  '* Smoothing: 1/3 octave',
  '* Freq(Hz) SPL(dB) Phase(degrees)',
  '20 80 10\n200 81 20\n2000 82 30\nMeasured for Lovelace\n',
].join('\r\n');

test.each(
  Object.entries({
    'Lovelace.mdat': write.mdat(
      { meterCal, irData: write.rewImpulseData(samples), measNotes: 'At the Lovelaces', unknownField: PATH },
      { shortDesc: 'Lovelace R', sourceFileFormat: 'using an acoustic timing reference', timingRefName: 'SPEAKER R' },
    ),
    'Lovelace.ady': write.ady({ FL: [samples, samples.map(String)] }).replace('Lounge', 'Lovelace'),
    'Lovelace.pir': Buffer.concat([write.pir(samples), Buffer.from(PATH)]),
    'Lovelace.wav': write.riff([
      write.riffChunk('bext', Buffer.from(PATH)),
      write.wavFormat({ tag: 1, bits: 24 }),
      write.riffChunk('data', write.pcm(samples, 'int24')),
      write.riffChunk('LIST', Buffer.concat([Buffer.from('INFO'), write.riffChunk('IART', Buffer.from('Lovelace'))])),
    ]),
    'Lovelace.txt': rewText,
    'UTF-16.txt': Buffer.from(`\ufeff${rewText}`, 'utf16le'),
    'impulse.txt': write.rewImpulse(samples, { peak: 0.5 }).replace('* IR is', `* Source: ${PATH}\r\n* IR is`),
    'columns.csv': 'For Lovelace\nGroup delay (ms),Frequency (kHz),Level (dB)\n3,0.1,70\n2,1,71\n1,30,72\n',
  }),
)('%s goes without its notes, and gives the same curves', async (name, content) => {
  const file = await store(name, content);
  const { project, files } = await sent(projectOf({ measurements: [measurementOf(file)] }));
  const essence = (one) =>
    readMeasurements(one).map(({ response, timeBase, spl, warnings, calibration }) => ({
      ...{ response, spl, warnings, isCalibrated: Boolean(calibration) },
      timeBase: name.endsWith('.ady') ? { ...timeBase, source: undefined } : timeBase,
    }));
  // Reading the original checks its hash, so it is also unchanged.
  expect(essence(files.get(project.measurements[0].file))).toEqual(essence(await workspace.read(file)));
});

test('what was the same device, time base or calibration still is, and the bin stays behind', async () => {
  const [earbuds, phone] = ["Lovelace's earbuds", "Lovelace's phone"];
  const calibration = await store(
    '7094675_90deg.txt',
    '"Sens Factor =-1.5dB, AGain =18dB, SERNO: 7094675"\n20 -1\n20000 2\n',
  );
  const measurements = [];
  for (const [k, device] of [earbuds, earbuds, phone].entries()) {
    const timeBase = {
      reference: 'acoustic',
      source: `output 1 of ${device}, heard at position 1`,
      zeroSeconds: k / 1000,
    };
    const file = await store(`${k}.wav`, ownWav({ timeBase, calibration: '7094675_90deg.txt' }));
    measurements.push({ ...measurementOf(file, `m${k}`), timeBase, calibration });
  }
  const warning = `"Lovelace" and "7094675_90deg.txt" were played by ${phone} through the Lovelace tower.`;
  const result = {
    edits: [
      {
        kind: 'add',
        at: { inputOf: 'left' },
        blocks: [{ kind: 'taps', taps: await store('taps.f64', '12345678'), latencyMs: 0 }],
      },
      {
        kind: 'support',
        from: 'lfe',
        to: 'left',
        blocks: [
          {
            kind: 'taps',
            taps: `${await store('taps.f64', '1234567887654321')}#1-2`,
            latencyMs: 0,
            sampleRateHz: 2000,
          },
        ],
      },
    ],
    notices: [{ code: 'any', values: { name: 'Lovelace' }, text: warning }],
    report: await store(
      'report.json',
      JSON.stringify({ warnings: [warning], seats: [{ name: 'Lovelace', errorDb: 2 }] }),
    ),
  };
  const area = { seats: [], takes: { m0: 1 } };
  const steps = ['s', 't'].map((id) => ({ id, kind: 'fir', scope: ['left'], result }));
  const removed = { ...measurementOf(await store('old.txt', '20 80\n200 99\n'), 'old'), name: 'Lovelace' };
  const own = projectOf({
    loudspeakers: [
      { ...loudspeakers[0], formerNames: ['Lovelace tower'] },
      { id: 'gone', name: "Lovelace's own", role: 'main' },
    ],
    seats: [{ id: 'gone', name: "Lovelace's chair" }],
    measurements: [...measurements, { ...removed, loudspeakerId: 'gone', seatId: 'gone' }],
    designs: [{ id: 'd', name: 'Sofa', area, steps }],
    calibration,
    meter: { input: phone, inputChannel: 1, fullScaleDbSpl: 120 },
  });
  for (const step of own.designs[0].steps) step.basis = basisOf(systemOf(own), designOf(own, own.designs[0]), step);
  const { project, files } = await sent(
    binningDropped(own, { ...own, measurements: own.measurements.slice(0, 3) }, new Date()),
  );

  const read = project.measurements.map(({ file }) => readMeasurements(files.get(file))[0]);
  expect(read.map(({ timeBase }) => timeBase)).toEqual(project.measurements.map(({ timeBase }) => timeBase));
  expect(read.map(({ timeBase }) => [timeBase.zeroSeconds, timeBase.source === read[0].timeBase.source])).toEqual([
    [0, true],
    [0.001, true],
    [0.002, false],
  ]);
  const microphone = readCalibration(files.get(project.calibration));
  expect(microphone).toMatchObject({ name: read[0].calibration, sensitivityDb: -1.5, analogGainDb: 18 });
  expect(microphone.name).toMatch(/^90deg /);
  const design = designOf(project, project.designs[0]);
  expect(design.steps.map((step) => standingOf(systemOf(project), design, step).state)).toEqual(['current', 'current']);
  const { edits, report } = project.designs[0].steps[0].result;
  expect([edits, JSON.parse(Buffer.from(files.get(report).bytes).toString()).seats[0].errorDb]).toEqual([
    result.edits,
    2,
  ]);
  const refusal = `"7094675_90deg.txt" is timed by ${measurements[2].timeBase.source}.`;
  expect(discreetAbout(own)(refusal)).toBe(`"${microphone.name}" is timed by ${read[2].timeBase.source}.`);
  expect([phone, earbuds].map((name) => isSameDevice(project.meter.input, name))).toEqual([true, false]);
  expect(files.size).toBe(7);
});
