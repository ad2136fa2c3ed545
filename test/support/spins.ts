// Loudspeakers whose sound in every direction is known in closed form.
import { octaveGrid } from './curves.ts';

export type Radiator = (hz: number, angleDeg: number, plane: 'horizontal' | 'vertical') => number;

export const SPIN_HZ = Array.from(octaveGrid(20, 20_000, 20), (hz) => Number(hz.toFixed(3)));
export const ANGLES_DEG = Array.from({ length: 36 }, (_, k) => 10 * k - 170);

export const bump = (hz: number, centreHz: number, octaves: number) =>
  Math.exp(-((Math.log2(hz / centreHz) / octaves) ** 2));
const offAxis = (angleDeg: number) => (1 - Math.cos((angleDeg * Math.PI) / 180)) / 2;

/** Flat on its axis down to 50 Hz, and steadily narrower towards the treble. */
export const neutral: Radiator = (hz, angleDeg) =>
  85 - 10 * Math.log10(1 + (50 / hz) ** 8) - 1.5 * offAxis(angleDeg) * Math.log2(1 + (hz / 300) ** 2);

/** A resonance at 1 kHz in every direction, a hole at 3 kHz beside the axis, and a peak at 7 kHz only in front. */
export const flawed: Radiator = (hz, angleDeg, plane) =>
  neutral(hz, angleDeg, plane) +
  4 * bump(hz, 1000, 0.3) +
  (Math.abs(angleDeg) > 30 ? -7 * bump(hz, 3000, 0.35) - 4 * bump(hz, 7000, 0.25) : 3 * bump(hz, 7000, 0.25));

/** As Klippel exports them, with a pair of columns for each curve. */
export function klippelTable(title: string, curves: [string, (hz: number) => number][]) {
  return [
    `"${title}"`,
    curves.map(([name]) => `"${name}"\t`).join('\t'),
    curves.map(() => '"Frequency [Hz]"\t"Sound Pessure Level [dB]  / [2.83V 1m] "').join('\t'),
    ...SPIN_HZ.map((hz) => curves.map(([, at]) => `${hz.toLocaleString('en-US')}\t${at(hz).toFixed(4)}`).join('\t')),
  ].join('\n');
}

export function orbitTables(radiator: Radiator): Record<string, string> {
  const table = (title: string, plane: 'horizontal' | 'vertical') =>
    klippelTable(
      title,
      ANGLES_DEG.map((deg) => [deg === 0 ? 'On-Axis' : `${deg}°`, (hz) => radiator(hz, deg, plane)]),
    );
  return {
    'SPL Horizontal.txt': table('SPL Horizontal', 'horizontal'),
    'SPL Vertical.txt': table('SPL Vertical', 'vertical'),
  };
}

/** The mean over the sphere, on a room's modes at 50 and 120 Hz and a reflection's hump at 2 kHz. */
export function inRoom(radiator: Radiator, seat = 0) {
  const weights = ANGLES_DEG.map((deg) => Math.abs(Math.sin((deg * Math.PI) / 180)));
  const total = weights.reduce((sum, weight) => sum + weight);
  return (hz: number) =>
    10 *
      Math.log10(
        ANGLES_DEG.reduce((sum, deg, k) => sum + weights[k] * 10 ** (radiator(hz, deg, 'horizontal') / 10), 0) / total,
      ) -
    12 +
    (9 + seat) * bump(hz, 70, 0.15) +
    (8 - seat) * bump(hz, 130, 0.15) +
    4 * bump(hz, 1900, 0.2);
}
