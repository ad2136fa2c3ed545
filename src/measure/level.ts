import { EvenroomError } from '../errors.ts';
import { polar } from '../numeric/complex.ts';
import { seededRandom } from '../numeric/random.ts';
import { clamp, peakOf, rms } from '../numeric/statistics.ts';
import { dbToGain, gainToDb } from '../signal/decibels.ts';
import { inverseFft, nextPowerOfTwo, spectrumOf } from '../signal/fft.ts';
import type { Spl } from '../signal/origin.ts';
import type { Range, Signal } from '../signal/types.ts';
import { excerpt, faded } from '../signal/window.ts';
import { formatDb } from '../wording.ts';
import { clippingError, isClipped } from './faults.ts';
import { LOW_SNR_DB, MOST_SNR_DB } from './noise-bands.ts';
import { bandLimited, bandWithin } from './range.ts';
import type { Recorder } from './recorder.ts';

/** Plays a signal, whose level is given for display, and returns what the microphone heard from its start on. */
export type PlayNoise = (noise: Signal, levelDbfs: number) => Promise<Signal>;

export interface LevelReading {
  /** The noise that was played has the power of a sweep at this level. */
  readonly levelDbfs: number;
  /** What the microphone heard, with a full-scale sine as 0 dB. */
  readonly inputDbfs: number;
  readonly peakDbfs: number;
  readonly snrDb: number;
}

export interface LevelCheck extends LevelReading {
  readonly warnings: string[];
}

/** What both subwoofers and C-weighted meters cover. */
const USUAL_BAND_HZ: Range = [40, 4000];
const SILENCE_SECONDS = 0.7;
const FADE_SECONDS = 0.15;

const FIRST_DBFS = -48;
const LARGEST_STEP_DB = 12;
/** If nothing is heard by here, the microphone may be dead while the loudspeaker is not. */
const LOUDEST_UNHEARD_DBFS = -24;
export const LOUDEST_CHECKED_DBFS = -12;
const HEARD_SNR_DB = 6;
const WANTED_SNR_DB = 35;
/** The upper end leaves room for a sweep to hit a room mode. */
const WANTED_PEAK_DBFS = [-40, -12] as const;

/** Silence, and then pink noise. */
function testNoise(sampleRateHz: number, [lowHz, highHz]: Range, levelDbfs: number, seconds: number): Signal {
  const count = (time: number): number => Math.round(time * sampleRateHz);
  const random = seededRandom(1);
  const pink = spectrumOf(
    (hz) => polar(hz >= lowHz && hz <= highHz ? hz ** -0.5 : 0, 2 * Math.PI * random()),
    nextPowerOfTwo(count(seconds)),
    sampleRateHz,
  );
  const noise = inverseFft(pink).subarray(0, count(seconds));
  const gain = (dbToGain(levelDbfs) * Math.SQRT1_2) / rms(noise);
  const burst = faded(
    noise.map((value) => clamp(gain * value, -1, 1)),
    count(FADE_SECONDS),
    count(FADE_SECONDS),
  );
  return { sampleRateHz, samples: excerpt(burst, -count(SILENCE_SECONDS), count(SILENCE_SECONDS) + burst.length) };
}

/** Plays noise once. It is found in the recording as the loudest stretch, since the latency is unknown. */
async function readLevel(
  play: PlayNoise,
  sampleRateHz: number,
  rangeHz: Range | undefined,
  levelDbfs: number,
  seconds: number = 1,
): Promise<LevelReading> {
  const bandHz = bandWithin(USUAL_BAND_HZ, rangeHz);
  const recording = await play(testNoise(sampleRateHz, bandHz, levelDbfs, seconds), levelDbfs);
  if (isClipped(recording.samples)) throw clippingError();
  // Rumble and hiss outside the noise's band would ask for a level that the sweep does not need.
  const samples = bandLimited(recording, bandHz);
  const length = Math.round((seconds - 2 * FADE_SECONDS) * sampleRateHz);
  let loudest = 0;
  for (let start = 0; start + length <= samples.length; start += Math.round(sampleRateHz / 10)) {
    loudest = Math.max(loudest, rms(samples.subarray(start, start + length)));
  }
  const silence = samples.subarray(0.1 * sampleRateHz, 0.4 * sampleRateHz);
  return {
    levelDbfs,
    inputDbfs: gainToDb(Math.SQRT2 * loudest),
    peakDbfs: gainToDb(peakOf(recording.samples)),
    snrDb: Math.min(MOST_SNR_DB, gainToDb(loudest) - gainToDb(rms(silence))),
  };
}

function unheardError(levelDbfs: number): EvenroomError {
  return new EvenroomError(
    'silence',
    `The microphone did not hear the test noise, even at ${levelDbfs} dBFS. If you heard it, check the input device, ` +
      'its gain and phantom power. If you did not, check the output device and turn the volume up a little.',
  );
}

function warningsAbout({ snrDb, peakDbfs }: LevelReading): string[] {
  if (snrDb >= LOW_SNR_DB + 5) return [];
  const remedy =
    peakDbfs > WANTED_PEAK_DBFS[1] - 3 ? 'Turn the input gain down and the volume up' : 'Turn the volume up';
  return [`The test noise is only ${formatDb(snrDb)} above the room's. ${remedy}, or make the room quieter.`];
}

/**
 * Finds the quietest sweep level that stands well clear of the room's noise, in steps from a very quiet start.
 * It goes by the recording alone, so it needs no sound pressure level.
 * @param rangeHz What the output may play, as for the sweep.
 * @throws EvenroomError with the code `silence` or `clipping`.
 */
export async function checkLevel(
  play: PlayNoise,
  sampleRateHz: number,
  loudestDbfs: number = LOUDEST_CHECKED_DBFS,
  rangeHz?: Range,
): Promise<LevelCheck> {
  for (let levelDbfs = Math.min(FIRST_DBFS, loudestDbfs); ;) {
    const reading = await readLevel(play, sampleRateHz, rangeHz, levelDbfs);
    const { snrDb, peakDbfs } = reading;
    const isHeard = snrDb >= HEARD_SNR_DB;
    const wantedDb = Math.max(WANTED_SNR_DB - snrDb, WANTED_PEAK_DBFS[0] - peakDbfs);
    const allowedDb = Math.min(
      LARGEST_STEP_DB,
      WANTED_PEAK_DBFS[1] - peakDbfs,
      Math.min(loudestDbfs, isHeard ? 0 : LOUDEST_UNHEARD_DBFS) - levelDbfs,
    );
    // Another step is not worth the wait for less than 3 dB.
    const stepDb = Math.floor(Math.min(wantedDb, allowedDb));
    if (stepDb >= 3) levelDbfs += stepDb;
    else if (isHeard) return { ...reading, warnings: warningsAbout(reading) };
    else throw unheardError(levelDbfs);
  }
}

export interface LevelOptions {
  readonly channel: number;
  readonly sampleRateHz: number;
  readonly rangeHz?: Range;
  readonly maxLevelDbfs?: number;
  /** Afterwards the noise is played for this long, for the user to read a meter. */
  readonly holdSeconds?: number;
  /** From dBFS to dB SPL. It is only shown: nothing that keeps the level safe depends on it. */
  readonly spl?: Spl;
}

/** `checkLevel` on one channel of a recorder. */
export async function checkLevelWith(
  recorder: Recorder,
  { channel, sampleRateHz, rangeHz, maxLevelDbfs, holdSeconds, spl }: LevelOptions,
  report: (progress: { stage: string; fraction: number; peakDbfs: number }) => void,
): Promise<LevelCheck & { spl: { levelDb: number; estimated: boolean } | null }> {
  const playing =
    (what: string): PlayNoise =>
    async ({ samples }, levelDbfs) => {
      const stage = `${what} at ${levelDbfs} dBFS`;
      const playback = { sampleRateHz, tracks: [{ channel, samples }] };
      return (await recorder.record(playback, (fraction, peakDbfs) => report({ stage, fraction, peakDbfs })))
        .microphone;
    };
  const found = await checkLevel(playing('Trying noise'), sampleRateHz, maxLevelDbfs, rangeHz);
  const reading = holdSeconds
    ? await readLevel(playing('Read your meter: noise'), sampleRateHz, rangeHz, found.levelDbfs, holdSeconds)
    : found;
  return {
    ...found,
    ...reading,
    spl: spl ? { levelDb: reading.inputDbfs + spl.offsetDb, estimated: spl.estimated } : null,
  };
}
