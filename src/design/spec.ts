// What a design is asked for: the range, the target and the limits, with every automatic choice made.
import { badOption } from '../errors.ts';
import type { Device } from '../filters/device.ts';
import { notice, type Notice } from '../notice.ts';
import { mean } from '../numeric/statistics.ts';
import { overlapOf, spanOf, within } from '../signal/grid.ts';
import type { Range } from '../signal/types.ts';
import { formatHz } from '../wording.ts';
import { mostBoostDb, withinDevice } from './eq/parametric/device-limits.ts';
import type { BandLimits } from './eq/parametric/problem.ts';
import { automaticLevelDb, automaticRangeHz, DEFAULT_MAX_BOOST_DB, mostPeakQ } from './guards.ts';
import { EAR_SIMULATOR_HZ, isHeadphone } from './headphones.ts';
import type { EqSettings } from './options.ts';
import type { SpatialAverage } from './average.ts';
import { resolveShape, targetLevelDb, type Target } from './target.ts';

/** All channels of a design share it. */
export interface DesignSpec {
  readonly rangeHz: Range;
  readonly target: Target;
  /** On the design's grid. */
  readonly targetDb: Float64Array;
  readonly maxBoostDb: number;
}

/** A file's last point often lies just short of a round figure such as 20 kHz. */
const COVERAGE_SLACK = 1.03;

const roundedInwards = ([lowHz, highHz]: Range): Range => [Math.ceil(lowHz), Math.floor(highHz)];

function resolveRange(average: SpatialAverage, { rangeHz, guards, sampleRateHz, target }: EqSettings): Range {
  const coveredHz = spanOf(average);
  const signalHz = roundedInwards(average.signalHz);
  const usableHz = overlapOf([coveredHz, signalHz]);
  if (!rangeHz) {
    const plainHz: Range = [average.highpassHz ?? 20, 20_000];
    const trustedHz: Range = [0, isHeadphone(average, target) ? EAR_SIMULATOR_HZ : Infinity];
    const automaticHz = overlapOf([...(guards ? [automaticRangeHz(average), trustedHz] : [plainHz]), usableHz]);
    return automaticHz[1] > 1.2 * automaticHz[0] ? automaticHz : usableHz;
  }
  const asked = `The range ${rangeHz.map(formatHz).join(' to ')}`;
  if (rangeHz[1] < 1.2 * rangeHz[0]) {
    throw badOption(`${asked} is empty or too narrow. Make it at least a third of an octave wide.`);
  }
  if (rangeHz[1] > sampleRateHz / 2) {
    throw badOption(`${asked} goes above half the sample rate (${formatHz(sampleRateHz / 2)}). Lower its end.`);
  }
  if (rangeHz[0] * COVERAGE_SLACK < coveredHz[0] || rangeHz[1] > coveredHz[1] * COVERAGE_SLACK) {
    throw badOption(
      `${asked} is not covered by the measurement, which is usable from ${coveredHz.map(formatHz).join(' to ')}. Narrow the range.`,
    );
  }
  const clearHz = overlapOf([rangeHz, signalHz]);
  if (clearHz[1] >= 1.2 * clearHz[0]) return clearHz;
  throw badOption(
    `${asked} holds only noise: the measurement stands clear of it from ${usableHz.map(formatHz).join(' to ')}. Move the range, or measure again with a louder or longer sweep.`,
  );
}

/** Less than this is within what the estimate of the noise can tell. */
const NOTABLE_RATIO = 1.12;

/** Where it is noise that ends the range, and not the loudspeaker or the user. */
export function noiseNotices({ signalHz }: SpatialAverage, spec: DesignSpec, { rangeHz }: EqSettings): Notice[] {
  const [lowHz, highHz] = spec.rangeHz;
  const wantedHz = rangeHz ?? [20, 16_000];
  const ends = [
    lowHz < NOTABLE_RATIO * signalHz[0] && lowHz > NOTABLE_RATIO * wantedHz[0] && `below ${formatHz(lowHz)}`,
    highHz > signalHz[1] / NOTABLE_RATIO && highHz < wantedHz[1] / NOTABLE_RATIO && `above ${formatHz(highHz)}`,
  ].filter((end) => end !== false);
  if (ends.length === 0) return [];
  const text = `The measurement has no clear signal ${ends.join(' or ')}, so nothing is corrected there. If the loudspeaker plays there, measure again with a louder, longer or wider sweep.`;
  return [notice('noise-ends-range', { lowHz, highHz }, text)];
}

function checkFits(device: Device, settings: EqSettings, [lowHz, highHz]: Range): void {
  const { label, sampleRateHz, bands = Infinity, frequencyHz } = device;
  if (
    frequencyHz &&
    Math.max(lowHz, frequencyHz.min) >= Math.min(highHz, 0.49 * settings.sampleRateHz, frequencyHz.max)
  ) {
    throw badOption(
      `${label} has no bands between ${formatHz(lowHz)} and ${formatHz(highHz)}. Change the range, or the device.`,
    );
  }
  const conflict =
    sampleRateHz !== undefined && sampleRateHz !== settings.sampleRateHz
      ? `runs at ${sampleRateHz} Hz, not ${settings.sampleRateHz} Hz`
      : settings.bands > bands && `holds ${bands} bands, not ${settings.bands}`;
  if (conflict) throw badOption(`${label} ${conflict}. Change that setting, or the device.`);
}

export function resolveSpec(average: SpatialAverage, settings: EqSettings): DesignSpec {
  const rangeHz = resolveRange(average, settings);
  const { device } = settings;
  if (device) checkFits(device, settings, rangeHz);
  const askedDb = settings.maxBoostDb ?? (settings.guards ? DEFAULT_MAX_BOOST_DB : Infinity);
  const maxBoostDb = device ? Math.min(askedDb, mostBoostDb(device)) : askedDb;
  const shape = { ...resolveShape(settings.target, average), levelDb: 0 };
  const shapeDb = targetLevelDb(shape, average);
  if (!shapeDb.every(Number.isFinite))
    throw badOption("The target's roll-off leaves no sound at all. Give it a frequency in the audible range.");
  const levelDb =
    settings.target.levelDb ??
    (settings.guards
      ? automaticLevelDb(average, shapeDb, rangeHz, maxBoostDb)
      : mean(
          within(
            average.frequencyHz,
            average.meanDb.map((db, i) => db - shapeDb[i]!),
            rangeHz,
          ),
        ));
  return { rangeHz, target: { ...shape, levelDb }, targetDb: shapeDb.map((db) => db + levelDb), maxBoostDb };
}

export function bandLimits(settings: EqSettings, { rangeHz }: DesignSpec): BandLimits {
  const { guards, bandGainDb, peakQ, shelfQ, sampleRateHz, device } = settings;
  for (const [name, range] of [
    ["A band's gain", bandGainDb],
    ["A peak's Q", peakQ],
    ["A shelf's Q", shelfQ],
  ] as const) {
    if (range && range[0] > range[1]) {
      throw badOption(`${name} cannot be at least ${range[0]} and at most ${range[1]}. Give the lower limit first.`);
    }
  }
  if (bandGainDb && (bandGainDb[0] > 0 || bandGainDb[1] < 0 || bandGainDb[0] === bandGainDb[1])) {
    throw badOption(
      `A band's gain of ${bandGainDb.join(' to ')} dB leaves no room around 0 dB. Give a range such as -12:6 or -12:0.`,
    );
  }
  const limits: BandLimits = {
    frequencyHz: [rangeHz[0], Math.min(rangeHz[1], 0.49 * sampleRateHz)],
    gainDb: bandGainDb ?? (guards ? [-18, 12] : [-30, 30]),
    peakQ: peakQ ?? (guards ? [0.4, 12] : [0.1, 20]),
    // Above Q 0.707 a shelf overshoots.
    shelfQ: shelfQ ?? (guards ? [0.4, 0.7] : [0.3, 1.5]),
    ...(guards && { mostPeakQ }),
  };
  return device ? withinDevice(limits, device, sampleRateHz) : limits;
}
