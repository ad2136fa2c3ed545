import type { Band, Filter } from '../../filters/band.ts';
import { bandsLevelDb } from '../../filters/biquad.ts';
import type { Device, Scale } from '../../filters/device.ts';
import { stepFrom } from '../../filters/steps.ts';
import { clamp } from '../../numeric/statistics.ts';
import { logGrid } from '../../signal/grid.ts';

const FREE_SWEEPS = 20;
const STEPPED_SWEEPS = 4;
const PROBE_DB = 0.1;

/**
 * The sliders of a graphic EQ whose sum comes closest to these filters. Neighbours overlap, so each in turn takes
 * what the others leave (Gauss-Seidel), first freely and then on its steps.
 */
export function fitSliders(
  filters: readonly Filter[],
  { frequenciesHz, q }: NonNullable<Device['graphic']>,
  scale: Scale = { min: -24, max: 24, step: 0.1 },
  sampleRateHz: number,
): Band[] {
  const gridHz = logGrid([Math.min(20, frequenciesHz[0]!), Math.min(20_000, 0.45 * sampleRateHz)], 18);
  const missDb = bandsLevelDb(filters, gridHz, sampleRateHz);
  const sliders = frequenciesHz.map((frequencyHz): Band => ({ type: 'peak', frequencyHz, q, gainDb: 0 }));
  for (let sweep = 0; sweep < FREE_SWEEPS + STEPPED_SWEEPS; sweep++) {
    sliders.forEach((slider, k) => {
      const levelDb = (gainDb: number): Float64Array => bandsLevelDb([{ ...slider, gainDb }], gridHz, sampleRateHz);
      const nowDb = levelDb(slider.gainDb);
      const slope = levelDb(slider.gainDb + PROBE_DB).map((db, i) => (db - nowDb[i]!) / PROBE_DB);
      const along = (values: Float64Array): number => slope.reduce((sum, share, i) => sum + share * values[i]!, 0);
      const bestDb = clamp(slider.gainDb + along(missDb) / (along(slope) + 0.01), scale.min, scale.max);
      const gainDb = sweep < FREE_SWEEPS ? bestDb : stepFrom(scale, Number(bestDb.toFixed(2)) + 0);
      levelDb(gainDb).forEach((db, i) => (missDb[i]! += nowDb[i]! - db));
      sliders[k] = { ...slider, gainDb };
    });
  }
  return sliders;
}
