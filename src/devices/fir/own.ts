import { lowRateFilter } from '../../design/fir/low-rate.ts';
import { formatDb, formatHz } from '../../wording.ts';
import { writeFirJson } from './master.ts';
import { textFile, type FirFormat } from './format.ts';

const master: FirFormat = {
  id: 'json',
  label: 'Evenroom (JSON)',
  keepsBands: true,
  keepsChannel: true,
  instructions: ['Keep it as the master copy. "evenroom export-fir" makes every other format from it.'],
  confirmation: 'own',
  evidence: 'Evenroom reads it back.',
  write: ([preset]) => ({ files: [textFile('evenroom.json', writeFirJson(preset))] }),
};

const lowRate: FirFormat = {
  id: 'low-rate',
  label: 'Low-rate bass filter, for your own firmware',
  instructions: [
    'Filter with "lowpass" and keep every second sample. Do that "levels" times, then filter with the channel\'s "taps".',
    'Put a zero after each sample and filter with "lowpass" reversed. Do that "levels" times too.',
    'Add the input, delayed by "directDelay" samples and multiplied by "directGain".',
  ],
  confirmation: 'own',
  evidence: 'Its figures are measured by running it.',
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

export const OWN_FORMATS: readonly FirFormat[] = [lowRate, master];
