// Two versions of a loop that run in step, of which one is heard.
import type { Version } from '../../../src/analyze/blind-test.ts';
import { dbToGain } from '../../../src/signal/decibels.ts';

export type Loops = Readonly<Record<Version, readonly Float32Array<ArrayBuffer>[]>>;

export interface Player {
  /** Loops of the same length go on from the same place. */
  load(loops: Loops): void;
  select(version: Version): void;
  setVolume(volumeDb: number): void;
  play(): Promise<void>;
  pause(): void;
  close(): void;
}

/** Time constants. Seven of them leave less than −60 dB. */
const SWITCH_SECONDS = 0.005;
const FADE_IN_SECONDS = 0.2;
const VOLUME_SECONDS = 0.05;
const SETTLED = 7;

/** @param context Suspended. */
export function openPlayer(context: AudioContext): Player {
  const gain = (): GainNode => new GainNode(context, { gain: 0 });
  const [fader, volume] = [gain(), gain()];
  fader.connect(volume).connect(context.destination);
  let voices: { version: Version; source: AudioBufferSourceNode; gate: GainNode }[] = [];
  let [selected, startedAt]: [Version, number] = ['withEq', 0];
  let stopping: ReturnType<typeof setTimeout> | undefined;

  function glide({ gain }: GainNode, to: number, seconds: number, at: number = context.currentTime): void {
    gain.cancelScheduledValues(at).setTargetAtTime(to, at, seconds);
  }

  /** Returns when it is silent. */
  function hush(): number {
    for (const { gate } of voices) glide(gate, 0, SWITCH_SECONDS);
    return context.currentTime + SETTLED * SWITCH_SECONDS;
  }

  // Every switch goes through silence, even to the same version: a crossfade would be heard only between two that differ.
  function select(version: Version): void {
    selected = version;
    const silentAt = hush();
    for (const voice of voices) glide(voice.gate, Number(voice.version === version), SWITCH_SECONDS, silentAt);
  }

  function pause(andThen: () => Promise<void>): void {
    glide(fader, 0, SWITCH_SECONDS);
    clearTimeout(stopping);
    stopping = setTimeout(andThen, 2000 * SETTLED * SWITCH_SECONDS);
  }

  return {
    load(loops) {
      const [at, { length }] = [hush(), loops.withEq[0]!];
      if (voices[0]?.source.buffer!.length !== length) startedAt = at;
      for (const { source, gate } of voices) {
        source.onended = () => gate.disconnect();
        source.stop(at);
        // Nothing ends while the clock stands still.
        if (context.state !== 'running') gate.disconnect();
      }
      voices = (['withEq', 'withoutEq'] as const).map((version) => {
        const buffer = context.createBuffer(loops[version].length, length, context.sampleRate);
        loops[version].forEach((samples, channel) => buffer.copyToChannel(samples, channel));
        const [source, gate] = [new AudioBufferSourceNode(context, { buffer, loop: true }), gain()];
        source.connect(gate).connect(fader);
        return { version, source, gate };
      });
      // On a whole sample, or the browser would interpolate and dull the treble. And late enough for both to start as one.
      const onSample = (seconds: number): number => Math.round(seconds * context.sampleRate) / context.sampleRate;
      const startAt = onSample(context.currentTime + SETTLED * SWITCH_SECONDS);
      const offset = onSample(Math.max(0, startAt - startedAt) % (length / context.sampleRate));
      for (const { source } of voices) source.start(startAt, offset);
      select(selected);
    },
    select,
    setVolume: (volumeDb) => glide(volume, dbToGain(volumeDb), VOLUME_SECONDS),
    async play() {
      clearTimeout(stopping);
      glide(fader, 1, FADE_IN_SECONDS);
      await context.resume();
    },
    pause: () => pause(() => context.suspend()),
    close: () => pause(() => context.close()),
  };
}
