import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { soundPowerWeight } from '../../../src/analyze/spin/curves.ts';
import { impersonal } from '../../../src/formats/impersonal/index.ts';
import { directionIn, spinFilesAmong, spinNameOf } from '../../../src/formats/read/spin-names.ts';
import { packSpin } from '../../../src/formats/read/spin-set.ts';
import { preferenceScore } from '../../../src/analyze/spin/score.ts';
import { readMeasurement, readMeasurements } from '../../../src/index.ts';
import { spinCurves, spinFromOrbits } from '../../../src/analyze/spin/curves.ts';
import { ANGLES_DEG, flawed, klippelTable, orbitTables, SPIN_HZ, type Radiator } from '../../support/spins.ts';
import { named, refusal } from '../read/reading.ts';

const frequencyHz = Float64Array.from(SPIN_HZ);
const spinOf = (radiator: Radiator) =>
  spinFromOrbits(frequencyHz, (plane, deg) => frequencyHz.map((hz) => radiator(hz, deg, plane)));
const cos = (deg: number) => Math.cos((deg * Math.PI) / 180);
const db = (power: number) => 10 * Math.log10(Math.max(power, 1e-12));

describe('the curves', () => {
  test("the weights are those of the standard's table", () => {
    const table = [0.604, 4.73, 8.955, 12.387, 14.99, 16.868, 18.166, 19.007, 19.478, 19.629];
    table.forEach((thousandths, k) => {
      for (const deg of [10 * k, -10 * k, 180 - 10 * k])
        expect(1000 * soundPowerWeight(deg)).toBeCloseTo(thousandths, 2);
    });
  });

  test('a monopole is the same in all of them', () => {
    const levels = Object.values(spinCurves(spinOf(() => 80))).map(({ levelDb }) => +levelDb[50].toFixed(6) + 0);
    expect(levels).toEqual([80, 80, 80, 80, 0, 0, 80]);
  });

  // The standard's rings are square, which puts a little more of the sphere near the axis than round ones would.
  test.each([
    ['cardioid', (deg) => ((1 + cos(deg)) / 2) ** 2, 0.15],
    ['dipole', (deg) => cos(deg) ** 2, 0.6],
  ])('a %s radiates a third of the power of a monopole', (_, powerAt, toleranceDb) => {
    const spin = spinOf((_, deg) => db(powerAt(deg)));
    expect(Math.abs(spin.soundPowerDb[0] - db(1 / 3))).toBeLessThan(toleranceDb);
    expect(spin.listeningWindowDb[0]).toBeCloseTo(db((1 + 4 * powerAt(10) + 2 * powerAt(20) + 2 * powerAt(30)) / 9), 6);
  });

  test.each([
    ['floor', 'vertical', -30, 3],
    ['ceiling', 'vertical', 50, 3],
    ['front wall', 'horizontal', 20, 7],
    ['side walls', 'horizontal', -60, 10],
    ['rear wall', 'horizontal', 130, 19],
  ])('the %s counts a fifth of the early reflections', (_, only, onlyDeg, count) => {
    const spin = spinOf((_, deg, plane) => (plane === only && deg === onlyDeg ? 0 : -200));
    expect(spin.earlyReflectionsDb[0]).toBeCloseTo(db(1 / 5 / count), 6);
  });
});

describe('the preference score', () => {
  test('of a straight slope above a sharp cut-off follows from the formula', () => {
    const score = preferenceScore(spinOf((hz) => -Math.log2(hz / 1000) - 60 * Math.max(0, Math.log2(40 / hz))))!;
    // Ten points, a twentieth of a decibel apart, lie 0.125 dB from their mean.
    expect(score.onAxisDeviationDb).toBeCloseTo(0.125, 4);
    expect(score.inRoomSmoothness).toBeCloseTo(1, 6);
    const limitDb = -Math.log2(Math.sqrt(300 * 10_000) / 1000) - 6;
    const extensionHz = 40 / 2 ** ((Math.log2(1000 / 40) - limitDb) / 59);
    expect(score.extensionHz).toBeCloseTo(extensionHz, 1);
    expect(score.score).toBeCloseTo(12.69 - 5.48 * 0.125 - 4.31 * Math.log10(extensionHz) + 2.32, 2);
    expect(score.withSubwoofer).toBeCloseTo(12.69 - 5.48 * 0.125 - 4.31 * Math.log10(14.5) + 2.32, 3);
  });

  test('is withheld as far as gated curves cannot give it', () => {
    const from = (lowHz: number) => {
      const hz = frequencyHz.filter((one) => one >= lowHz);
      return preferenceScore(spinFromOrbits(hz, (plane, deg) => hz.map((one) => flawed(one, deg, plane))));
    };
    expect(from(300)).toBeNull();
    expect(from(80)).toMatchObject({ score: null, extensionHz: null, withSubwoofer: from(20)!.withSubwoofer });
  });
});

describe('a set opens as one loudspeaker', () => {
  const lopsided: Radiator = (hz, deg, plane) => flawed(hz, deg, plane) - (plane === 'vertical' && deg < 0 ? 3 : 0);
  const files = (texts: Record<string, string>) => Object.entries(texts).map(([name, text]) => named(name, text));
  const byAngle = (radiator: Radiator, nameOf, anglesDeg = ANGLES_DEG) =>
    files(
      Object.fromEntries(
        (['horizontal', 'vertical'] as const).flatMap((plane) =>
          anglesDeg.map((deg) => [
            nameOf(plane, deg),
            SPIN_HZ.map((hz) => `${hz} ${radiator(hz, deg, plane).toFixed(4)}`).join('\n'),
          ]),
        ),
      ),
    );
  const vituix = (plane: string, deg: number) => `Box ${plane.slice(0, 3)} ${deg}.txt`;
  function expectSame(found, radiator: Radiator, toleranceDb = 0.001) {
    for (const [key, values] of Object.entries(spinOf(radiator)))
      expect(Math.max(...values.map((value, i) => Math.abs(value - found[key][i]))), key).toBeLessThan(toleranceDb);
  }

  test('from a table, whose curves keep their places', () => {
    const spin = spinOf(flawed);
    const column = (levelDb: number[]) => (hz: number) => levelDb[SPIN_HZ.indexOf(hz)];
    const text = klippelTable('CEA2034', [
      ['On Axis', column(spin.onAxisDb)],
      ['Listening Window', column(spin.listeningWindowDb)],
      ['Early Reflections', column(spin.earlyReflectionsDb)],
      ['Sound Power', column(spin.soundPowerDb)],
      ['Sound Power DI', () => 45],
      ['Early Reflections DI', () => 42],
    ]);
    const all = readMeasurements(named('CEA2034.txt', text));
    expect(all).toHaveLength(6);
    expectSame(all[0].spin, flawed);
  });

  test('from both orbits, and a copy for sending reads the same', () => {
    const set = packSpin(files(orbitTables(lopsided)));
    expectSame(readMeasurement(set).spin, lopsided);
    const sent = { name: set.name, bytes: impersonal(set, undefined!)! };
    expect(readMeasurement(sent).spin).toEqual(readMeasurement(set).spin);
    expect(readMeasurements(sent).map(({ isNoSoundLevel }) => isNoSoundLevel)).toEqual(
      readMeasurements(set).map(({ isNoSoundLevel }) => isNoSoundLevel),
    );
  });

  test("from a file manager's zip of files by angle, counted from 0° to 350°", () => {
    const parts = byAngle(lopsided, (plane, deg) => `Box/${plane}/${(deg + 360) % 360}.frd`);
    const litter = { '__MACOSX/Box/vertical/._10.frd': Uint8Array.of(0, 5), 'Box/notes.txt': Uint8Array.of(65) };
    const bytes = zipSync({ ...litter, ...Object.fromEntries(parts.map(({ name, bytes }) => [name, bytes])) });
    expectSame(readMeasurement({ name: 'Box.zip', bytes }).spin, lopsided);
  });

  test('one side in steps of 15° is mirrored and interpolated, and it says so', () => {
    const smooth: Radiator = (_, deg) => 80 + 5 * cos(deg);
    const { spin, warnings } = readMeasurement(
      packSpin(
        byAngle(
          smooth,
          vituix,
          Array.from({ length: 13 }, (_, k) => 15 * k),
        ),
      ),
    );
    expectSame(spin, smooth, 0.05);
    expect(warnings.join()).toMatch(/vertical orbit has one side only.*interpolated/);
  });

  test('what is no whole set is refused by its cause', () => {
    const refused = (parts) => refusal(() => readMeasurement(packSpin(parts)));
    const front = ANGLES_DEG.filter((deg) => Math.abs(deg) <= 90);
    expect(refused(files(orbitTables(flawed)).slice(0, 1))).toMatch(/no vertical orbit/);
    expect(refused(byAngle(flawed, vituix, front))).toMatch(/no horizontal measurement near -170°/);
    expect(refused([...byAngle(flawed, vituix, [0, 10]), ...byAngle(() => 70, vituix, [10])])).toMatch(
      /10° horizontal twice/,
    );
    expect(refused(files(orbitTables((hz, deg, plane) => flawed(hz, deg, plane) - flawed(hz, 0, plane))))).toMatch(
      /normalised/,
    );
    expect(refusal(() => readMeasurement(named('a.zip', 'PK\x03\x04 cut short')))).toMatch(/cannot be unpacked/);
  });

  test.each([
    ['Studio 530 _H -30.txt', 'horizontal', -30],
    ['box_V10.frd', 'vertical', 10],
    ['box ver −20°.txt', 'vertical', -20],
    ['-40_V.txt', 'vertical', -40],
    ['hor_deg+350.txt', 'horizontal', -10],
    ['Studio 530 SPL Horizontal.txt', 'horizontal', undefined],
    ['Vertical Reflections.txt', undefined, undefined],
    ['Couch 10.txt', undefined, undefined],
  ])('the name "%s"', (name, plane, angleDeg) => {
    expect([directionIn(name)?.plane, directionIn(name)?.angleDeg]).toEqual([plane, angleDeg]);
  });

  test("a room's measurements are not taken for a set, nor into one", () => {
    const among = (...names: string[]) => spinFilesAmong(names.map((name) => ({ name }))).map(({ name }) => name);
    expect(among('Left v1.wav', 'Left v2.wav', 'Seat H1.wav', 'mic horizontal.txt', 'mic vertical.txt')).toEqual([]);
    const set = ['R3 SPL Horizontal.txt', 'R3 SPL Vertical.txt', 'R3 CEA2034.txt'];
    expect(among('Left v1.wav', ...set)).toEqual(set);
    expect([spinNameOf(set), spinNameOf(set.slice(0, 2)), spinNameOf(['CEA2034.txt'])]).toEqual([
      'R3',
      'R3',
      'Loudspeaker',
    ]);
  });
});
