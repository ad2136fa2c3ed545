import { lowRateFilter } from '../../design/fir/low-rate.ts';
import { formatDb, formatHz } from '../../wording.ts';
import { writeFirJson } from './master.ts';
import { textFile, type FirWriter } from './format.ts';

export const firMaster: FirWriter = {
  keepsBands: true,
  keepsChannel: true,
  write: ([preset]) => ({ files: [textFile('evenroom.json', writeFirJson(preset))] }),
};

export const lowRate: FirWriter = {
  write([preset]) {
    const filter = lowRateFilter(preset);
    const { name, simulated } = preset;
    const asLists = (_: string, value: unknown): unknown => (value instanceof Float64Array ? Array.from(value) : value);
    const text = JSON.stringify({ format: 'evenroom-low-rate', version: 1, name, simulated, ...filter }, asLists);
    return {
      files: [textFile('evenroom-low-rate.json', `${text}\n`)],
      figures: [
        ['Low rate', formatHz(filter.lowRateHz)],
        ['Latency with the filter bank', `${filter.latencyMs.toFixed(1)} ms`],
        ['Aliasing', formatDb(filter.aliasingDb)],
        ['Level against the full rate', `${filter.levelErrorDb.toFixed(2)} dB`],
        ['Multiplications a sample', String(filter.multiplications)],
      ],
    };
  },
};
