import { LEAST_SNR_DB, snrDbAt } from '../analyze/noise.ts';
import { prepareTask, type FilterTask } from '../design/eq/task.ts';
import { eqSettingsSchema } from '../design/options.ts';
import type { SpatialAverage } from '../design/average.ts';
import { judgeDips } from '../design/dips.ts';
import { BASS_DIPS_HZ } from '../design/guards.ts';
import { findModes } from '../identify/modes/index.ts';
import { interpolateLog } from '../numeric/interpolate.ts';
import { clamp, indexOfMax } from '../numeric/statistics.ts';
import { SPEED_OF_SOUND_M_PER_S } from '../signal/air.ts';
import { runsOf } from '../signal/log-filters.ts';
import type { Range } from '../signal/types.ts';
import { formatHz } from '../wording.ts';
import type { Finding, Subject } from './finding.ts';

const MODE = { leastProminenceDb: 4, leastSeconds: 0.3, loudDb: 3 };
const PEAK = { highestHz: 300, leastDb: 8 };
const LEAST_DIP_DB = 7;

const defaultTask = (average: SpatialAverage): FilterTask => prepareTask([average], eqSettingsSchema.parse({}));
const around = (hz: number): Range => [Math.max(10, hz / 3), 3 * hz];

export function ringingModes({ name, impulse, indices, average }: Subject): Finding[] {
  if (!impulse) return [];
  return findModes(impulse)
    .filter(({ frequencyHz }) => frequencyHz >= average.passbandHz[0] && frequencyHz <= average.passbandHz[1])
    .filter((mode) => mode.prominenceDb >= MODE.leastProminenceDb && mode.decaySeconds >= MODE.leastSeconds)
    .map(({ frequencyHz, decaySeconds, prominenceDb }) => {
      // Between dips or above the roll-off a mode stands out without being too loud.
      const isLoud =
        interpolateLog(average.frequencyHz, average.meanDb, frequencyHz) > average.referenceDb + MODE.loudDb;
      return {
        kind: 'mode',
        severity: (prominenceDb / (isLoud ? 8 : 20)) * clamp(decaySeconds / 0.5, 0.6, 1.5),
        text: `${name}: ${formatHz(frequencyHz)} rings for ${decaySeconds.toFixed(1)} s and stands out by ${Math.round(prominenceDb)} dB. It is a room mode.`,
        eqHelps: isLoud ? 'yes' : 'partly',
        advice: isLoud
          ? 'A narrow cut lowers it and shortens its ringing. The Modes view can place that band.'
          : 'It is no louder than the midrange, so a cut would leave a hole. A bass absorber shortens it.',
        frequencyHz,
        graph: { view: 'waterfall', measurements: [indices[0]!], rangeHz: around(frequencyHz) },
      };
    });
}

/** Modes that overlap cannot be told apart, and a curve shows no ringing at all, but their peak is still there. */
export function bassPeaks({ name, indices, average }: Subject): Finding[] {
  const { frequencyHz, meanDb, noise, signalHz, highpassHz } = average;
  if (highpassHz) return [];
  const { targetDb } = defaultTask(average).spec;
  const counts = (hz: number): boolean =>
    hz <= PEAK.highestHz && hz >= signalHz[0] && snrDbAt(noise, hz) >= LEAST_SNR_DB;
  const excessDb = meanDb.map((db, i) => (counts(frequencyHz[i]!) ? db - targetDb[i]! : 0));
  return runsOf(excessDb.length, (i) => excessDb[i]! >= PEAK.leastDb).map(([first, last]) => {
    const top = first + indexOfMax(excessDb.subarray(first, last + 1));
    return {
      kind: 'peak',
      severity: Math.min(2, excessDb[top]! / 10),
      text: `${name}: ${formatHz(frequencyHz[top]!)} is ${Math.round(excessDb[top]!)} dB too loud, as is typical of room modes.`,
      eqHelps: 'yes',
      advice: 'The automatic EQ cuts it. More distance from walls and corners lowers it at every seat.',
      frequencyHz: frequencyHz[top]!,
      graph: { view: 'level', measurements: indices, rangeHz: around(frequencyHz[top]!) },
    };
  });
}

/** The deep dips of the bass, each with the verdict that every design goes by. */
export function cancellations({ name, indices, average, main }: Subject): Finding[] {
  const { spec } = defaultTask(average);
  const limit = main.headroom && { headrooms: [main.headroom], makeUpDb: 0 };
  return judgeDips(average, spec.maxBoostDb, limit).flatMap(
    ({ frequencyHz: hz, rangeHz, fillDb, reason }): Finding[] => {
      const at = (levelDb: Float64Array): number => interpolateLog(average.frequencyHz, levelDb, hz);
      const depthDb = at(spec.targetDb) - at(average.meanDb);
      if (hz < 1.1 * spec.rangeHz[0] || hz > Math.min(BASS_DIPS_HZ, spec.rangeHz[1] / 1.1)) return [];
      if (depthDb < LEAST_DIP_DB) return [];
      const where = indices.length > 1 ? `, in the average of ${indices.length} positions` : '';
      const remedy = `${fillDb > 0 ? 'For the rest, move' : 'Move'} the seat or the loudspeaker, or add a subwoofer elsewhere.`;
      const wall = `A wall ${(SPEED_OF_SOUND_M_PER_S / (4 * hz)).toFixed(1)} m behind either is one possible cause.`;
      return [
        {
          kind: 'cancellation',
          // A dip is heard by its width more than by its depth.
          severity: Math.min(1.3, depthDb / 12) * clamp(3 * Math.log2(rangeHz[1] / rangeHz[0]), 0.4, 1),
          text: `${name}: ${formatHz(hz)} is ${Math.round(depthDb)} dB too quiet${where}. It is a cancellation.`,
          eqHelps: fillDb > 0 ? 'partly' : 'no',
          advice: `${reason} ${remedy} ${wall}`,
          frequencyHz: hz,
          graph: { view: 'level', measurements: indices, rangeHz: around(hz) },
        },
      ];
    },
  );
}
