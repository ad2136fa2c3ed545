import { requireSharedTime, resultOrRefusal } from '../analyze/requirements.ts';
import { powerSmoothedDb } from '../design/average.ts';
import { maxOf, mean, peakIndex, rms } from '../numeric/statistics.ts';
import { SPEED_OF_SOUND_M_PER_S } from '../signal/air.ts';
import { convolve } from '../signal/fft.ts';
import { logGrid, overlapOf, readOff } from '../signal/grid.ts';
import { excerpt, faded } from '../signal/window.ts';
import { formatDb, formatHz } from '../wording.ts';
import { directSound } from './direct.ts';
import type { Finding, Subject } from './finding.ts';

/** About what moves a centred voice noticeably to one side. */
const LEAST = { levelDb: 1.2, shapeDb: 2.5, delayMs: 0.3 };

export function levelMismatch(left: Subject, right: Subject): Finding[] {
  const gridHz = logGrid(overlapOf([left.average.passbandHz, right.average.passbandHz, [400, 10_000]]), 12);
  const [leftDb, rightDb] = [left, right].map(({ average: { frequencyHz, meanDb } }) =>
    readOff({ frequencyHz, levelDb: powerSmoothedDb(meanDb, 1) }, gridHz),
  );
  const differenceDb = leftDb!.map((db, i) => db - rightDb![i]!);
  const levelDb = mean(differenceDb);
  const shapeDb = differenceDb.map((db) => db - levelDb);
  const worst = peakIndex(shapeDb);
  const louder = (db: number): string =>
    `${(db > 0 ? left : right).name} is ${formatDb(Math.abs(db))} louder than ${(db > 0 ? right : left).name}`;
  const shared = {
    kind: 'mismatch',
    graph: { view: 'level', measurements: [left.indices[0]!, right.indices[0]!] },
  } as const;
  const level: Finding = {
    ...shared,
    severity: Math.min(1.5, Math.abs(levelDb) / 2),
    text: `${louder(levelDb)}, which pulls the stereo image to that side.`,
    eqHelps: 'yes',
    advice:
      'Design both together, and their levels are matched. First check the balance control, and that both were measured at one volume.',
  };
  const shape: Finding = {
    ...shared,
    severity: Math.min(1.5, Math.abs(shapeDb[worst]!) / 4),
    text: `Apart from their overall levels, ${louder(shapeDb[worst]!)} in the octave around ${formatHz(Number(gridHz[worst]?.toPrecision(2)))}.`,
    eqHelps: 'partly',
    advice:
      'Designing both together evens it out. Look also for the cause: unequal surroundings, toe-in or a faulty driver.',
  };
  return [
    ...(Math.abs(levelDb) >= LEAST.levelDb ? [level] : []),
    ...(Math.abs(shapeDb[worst]!) >= LEAST.shapeDb ? [shape] : []),
  ];
}

/** Wide enough for the waveform to have a shape that a shift by half a period cannot imitate. */
const POLARITY = { bandHz: [300, 8000], beforeMs: 1, afterMs: 2, leastCorrelation: 0.6, leastLead: 0.1 } as const;

/** Whether the two direct sounds are each other's negative, and whether they reach the main seat together. */
export function arrivalMismatch(left: Subject, right: Subject): Finding[] {
  if (!left.impulse || left.impulse.sampleRateHz !== right.impulse?.sampleRateHz) return [];
  const perMs = left.impulse.sampleRateHz / 1000;
  const [one, other] = [left, right].map(({ impulse, main }) => {
    const { samples, arrival, start } = directSound(impulse!, POLARITY.bandHz);
    const [before, after] = [Math.round(POLARITY.beforeMs * perMs), Math.round(POLARITY.afterMs * perMs)];
    const wave = faded(excerpt(samples, arrival - before, before + after), before >> 1, after >> 1);
    return { wave, arrivalMs: (start + arrival) / perMs - 1000 * (main.timeBase?.zeroSeconds ?? 0) };
  });
  const scale = one!.wave.length * rms(one!.wave) * rms(other!.wave);
  const correlation = convolve(one!.wave, other!.wave.toReversed()).map((value) => value / scale);
  const [alike, opposite] = [maxOf(correlation), maxOf(correlation.map((value) => -value))];
  const measurements = [left.indices[0]!, right.indices[0]!];
  const findings: Finding[] = [];
  if (opposite >= Math.max(POLARITY.leastCorrelation, alike + POLARITY.leastLead)) {
    findings.push({
      kind: 'polarity',
      severity: 3,
      text: `${left.name} and ${right.name} have opposite polarity, which cancels the bass and blurs the centre.`,
      eqHelps: 'no',
      advice: 'Swap the two wires at one of the loudspeakers, and measure again.',
      graph: { view: 'impulse', measurements, timeMs: [-1, 4] },
    });
  }
  const leadMs = other!.arrivalMs - one!.arrivalMs;
  const isTimed = resultOrRefusal(() => requireSharedTime([left.main, right.main])) === undefined;
  if (isTimed && Math.abs(leadMs) >= LEAST.delayMs) {
    findings.push({
      kind: 'mismatch',
      severity: Math.min(1.5, Math.abs(leadMs) / 0.6),
      text: `${(leadMs > 0 ? left : right).name} reaches the main seat ${Math.abs(leadMs).toFixed(2)} ms sooner, as if it stood ${Math.round((SPEED_OF_SOUND_M_PER_S * Math.abs(leadMs)) / 10)} cm nearer.`,
      eqHelps: 'no',
      advice: 'If the microphone was centred, even out the distances, or delay that channel.',
      graph: { view: 'impulse', measurements, timeMs: [-2, 6], timeZero: 'reference' },
    });
  }
  return findings;
}
