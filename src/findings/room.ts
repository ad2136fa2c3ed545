import { roomDecay } from '../analyze/decay/index.ts';
import { indexOfMax, maxOf, mean, median } from '../numeric/statistics.ts';
import { SPEED_OF_SOUND_M_PER_S } from '../signal/air.ts';
import { powerToDb } from '../signal/decibels.ts';
import { directSound } from './direct.ts';
import { playsMidrange, type Finding, type Subject } from './finding.ts';

/** ITU-R BS.1116 asks that reflections in the first 15 ms lie 10 dB below the direct sound, from 1 to 8 kHz. */
const REFLECTION = { bandHz: [1000, 8000], fromMs: 1, toMs: 15, leastDb: -10, leastProminenceDb: 6 } as const;

/** The strongest reflection that stands clear of the others. */
export function earlyReflection(subject: Subject): Finding[] {
  const { name, impulse, indices } = subject;
  if (!impulse || !playsMidrange(subject)) return [];
  const { energy, arrival } = directSound(impulse, REFLECTION.bandHz);
  const perMs = impulse.sampleRateHz / 1000;
  const first = arrival + Math.round(REFLECTION.fromMs * perMs);
  const early = energy.subarray(first, arrival + Math.round(REFLECTION.toMs * perMs));
  // The direct sound's own tail is no reflection, so only summits count.
  const summits = early.map((value, n) => (value > early[n - 1]! && value >= early[n + 1]! ? value : 0));
  const levelDb = powerToDb(maxOf(summits) / energy[arrival]!);
  if (!(levelDb > REFLECTION.leastDb) || powerToDb(maxOf(summits) / median(early)) < REFLECTION.leastProminenceDb)
    return [];
  const delayMs = (first + indexOfMax(summits) - arrival) / perMs;
  const extraPathM = (SPEED_OF_SOUND_M_PER_S * delayMs) / 1000;
  const strength = levelDb > -0.5 ? 'as loud as' : `only ${Math.round(-levelDb)} dB below`;
  const suspects =
    extraPathM < 1.2 ? 'a desk, the floor, the back of the seat or a near wall' : 'a wall or the ceiling';
  return [
    {
      kind: 'reflection',
      severity: Math.min(1.2, 0.4 + (levelDb - REFLECTION.leastDb) / 12),
      text: `${name}: a reflection arrives after ${delayMs.toFixed(1)} ms, ${strength} the direct sound. Its path is ${extraPathM.toFixed(2)} m longer.`,
      eqHelps: 'no',
      advice: `Look for a surface that adds this distance, probably ${suspects}. Cover it with an absorber, or move away from it.`,
      extraPathM,
      graph: { view: 'energy-time', measurements: [indices[0]!], timeMs: [-2, 20] },
    },
  ];
}

/** Furnished listening rooms lie between 0.2 and 0.5 s, and ring somewhat longer in the bass. */
const DECAY = { mostSeconds: 0.6, mostBassRatio: 1.8 };

export function longDecay(subject: Subject): Finding[] {
  const { impulse, indices } = subject;
  if (!impulse || !playsMidrange(subject)) return [];
  const bands = roomDecay(impulse).map(({ figures }) => figures);
  const secondsAt = (...centresHz: number[]): number =>
    mean(
      bands.flatMap((band) =>
        centresHz.includes(band.frequencyHz!) ? (band.t30Seconds ?? band.t20Seconds ?? []) : [],
      ),
    );
  // Where the data support no figure these are NaN, and no comparison holds.
  const [middle, bass] = [secondsAt(500, 1000), secondsAt(63, 125)];
  const shared = { kind: 'decay', graph: { view: 'decay-times', measurements: [indices[0]!] } } as const;
  if (middle > DECAY.mostSeconds) {
    const text = `Sound takes ${middle.toFixed(1)} s to die away in the midrange. A listening room should take 0.5 s or less.`;
    const advice = 'Add absorption: a thick rug, curtains, soft furniture or panels. Sitting closer helps too.';
    return [{ ...shared, severity: Math.min(2, middle / 0.8), text, eqHelps: 'no', advice }];
  }
  if (!(bass > Math.max(DECAY.mostSeconds, DECAY.mostBassRatio * middle))) return [];
  const text = `The bass takes ${bass.toFixed(1)} s to die away, and the midrange only ${middle.toFixed(1)} s.`;
  const advice = 'EQ shortens single modes at the seat. The rest needs deep absorbers in the corners.';
  return [{ ...shared, severity: Math.min(1.2, bass / middle / 3), text, eqHelps: 'partly', advice }];
}
