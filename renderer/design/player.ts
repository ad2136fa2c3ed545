import { planAudition } from '../../src/analyze/audition.ts';
import { loudnessSpectrum } from '../../src/analyze/loudness.ts';
import { EvenroomError } from '../../src/errors.ts';
import type { Preset } from '../../src/filters/preset.ts';
import { refuseIfTooLarge } from '../../src/formats/file.ts';
import { refuseMusicOnTweeter } from '../measure/sound.ts';

/** The user's own music, in a loop, through a preset or past it. */
export interface Player {
  /** Takes effect at once, with a short crossfade. */
  route(preset: Preset, withEq: boolean): void;
  play(): Promise<void>;
  pause(): void;
  close(): void;
}

const CROSSFADE_SECONDS = 0.03;
const FADE_IN_SECONDS = 0.6;
/** Filters shift phase, which can lift the peaks of a loud master even where they lift no frequency. */
const HEADROOM_GAIN = 0.5;

export async function openPlayer(file: File, sampleRateHz: number): Promise<Player> {
  refuseIfTooLarge(file.name, file.size);
  await refuseMusicOnTweeter();
  const context = new AudioContext({ sampleRate: Math.min(sampleRateHz, 96_000) });
  await context.suspend();
  const buffer = await context.decodeAudioData(await file.arrayBuffer()).catch(() => {
    void context.close();
    throw new EvenroomError('bad-file', `"${file.name}" cannot be played. Choose a WAV, FLAC, MP3 or Ogg file.`);
  });
  const spectra = [0, 1].map((side) =>
    loudnessSpectrum({
      sampleRateHz: context.sampleRate,
      samples: new Float64Array(buffer.getChannelData(side % buffer.numberOfChannels)),
    }),
  );
  const source = new AudioBufferSourceNode(context, { buffer, loop: true });
  const stereo = source.connect(new GainNode(context, { channelCount: 2, channelCountMode: 'explicit' }));
  const master = new GainNode(context, { gain: 0 });
  master.connect(context.destination);
  source.start();
  let fadeOutLast: (() => void) | undefined;

  return {
    route(preset, withEq) {
      const plan = planAudition(preset, spectra);
      const splitter = stereo.connect(new ChannelSplitterNode(context, { numberOfOutputs: 2 }));
      const merger = new ChannelMergerNode(context, { numberOfInputs: 2 });
      plan.withEq.forEach(({ gain, biquads }, side) => {
        // BiquadFilterNode's shelves ignore Q, so the coefficients are given outright.
        const sections = (withEq ? biquads : []).map(([b0, b1, b2, a1, a2]) =>
          context.createIIRFilter([b0, b1, b2], [1, a1, a2]),
        );
        const first: AudioNode = splitter.connect(
          new GainNode(context, { gain: withEq ? gain : plan.withoutEqGain }),
          side,
        );
        sections.reduce((last: AudioNode, section) => last.connect(section), first).connect(merger, 0, side);
      });
      const fader = new GainNode(context, { gain: 0 });
      merger.connect(fader).connect(master);
      fader.gain.setTargetAtTime(1, context.currentTime, CROSSFADE_SECONDS);
      fadeOutLast?.();
      fadeOutLast = () => {
        fader.gain.setTargetAtTime(0, context.currentTime, CROSSFADE_SECONDS);
        setTimeout(() => (stereo.disconnect(splitter), fader.disconnect()), 10_000 * CROSSFADE_SECONDS);
      };
    },
    async play() {
      const now = context.currentTime;
      master.gain
        .cancelScheduledValues(now)
        .setValueAtTime(0, now)
        .linearRampToValueAtTime(HEADROOM_GAIN, now + FADE_IN_SECONDS);
      await context.resume();
    },
    pause: () => void context.suspend(),
    close: () => void context.close(),
  };
}
