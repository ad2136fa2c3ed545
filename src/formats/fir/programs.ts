// Programs that load taps from files, which a few lines of their own configuration point to.
import { stringify } from 'yaml';
import type { FirPreset } from '../../filters/fir.ts';
import type { NamedFile } from '../file.ts';
import { textOf } from '../text.ts';
import { PIPEWIRE_CHANNELS } from '../vocabulary.ts';
import { MUSIC_RATES_HZ } from '../write/convolvers.ts';
import { commentLines } from '../write/format.ts';
import { sinkArguments } from '../write/pipewire.ts';
import { eachChannel, outputTaps, textFile, wavFile, type FirFormat } from './format.ts';

const wavName = (rate: number | string): string => `evenroom-${rate}.wav`;

function wavsOf(presets: readonly FirPreset[]): NamedFile[] {
  return presets.map((preset) => wavFile(wavName(preset.sampleRateHz), preset, outputTaps(preset, 2)));
}

const fromSource = (label: string): Pick<FirFormat, 'label' | 'confirmation' | 'evidence'> => ({
  label,
  confirmation: 'read',
  evidence: "Follows the program's source code. Not tried in the program.",
});

/** It skips a file of another rate without a word, so each rate gets its own. */
const equalizerApo: FirFormat = {
  id: 'apo',
  ...fromSource('Equalizer APO'),
  otherRatesHz: MUSIC_RATES_HZ,
  instructions: [
    "Unpack the zip file into Equalizer APO's config folder.",
    'Add the line "Include: evenroom.txt" to config.txt.',
  ],
  write(presets) {
    const [preset] = presets;
    const numbers = outputTaps(preset, 2).map((_, slot) => slot + 1);
    const lines = [
      ...commentLines(preset),
      ...(preset.channels[0]!.name === undefined ? [] : [`Channel: ${numbers.join(' ')}`]),
      ...presets.flatMap(({ sampleRateHz }) => [
        `If: sampleRate == ${sampleRateHz}`,
        `Convolution: ${wavName(sampleRateHz)}`,
        'EndIf:',
      ]),
    ];
    return { files: [textFile('evenroom.txt', textOf(lines)), ...wavsOf(presets)] };
  },
};

/** It ignores the rate inside a file, so the rate is part of the name. */
function camillaDsp(id: string, label: string, select: (slot: number) => object): FirFormat {
  return {
    id,
    ...fromSource(label),
    otherRatesHz: MUSIC_RATES_HZ,
    instructions: [
      'Unpack the zip file beside your configuration.',
      'Copy the filters and the pipeline steps of evenroom.yml into that configuration.',
    ],
    write(presets) {
      const names = outputTaps(presets[0], 2).map((_, slot) => `evenroom_fir_${slot + 1}`);
      const filter = (channel: number): object => ({
        type: 'Conv',
        parameters: { type: 'Wav', filename: wavName('$samplerate$'), channel },
      });
      const fragment = {
        filters: Object.fromEntries(names.map((name, slot) => [name, filter(slot)])),
        pipeline: names.map((name, slot) => ({ type: 'Filter', ...select(slot), names: [name] })),
      };
      return {
        files: [
          textFile('evenroom.yml', [...commentLines(presets[0]), stringify(fragment)].join('\n')),
          ...wavsOf(presets),
        ],
      };
    },
  };
}

const pipeWire: FirFormat = {
  id: 'pipewire',
  ...fromSource('PipeWire'),
  otherRatesHz: MUSIC_RATES_HZ,
  instructions: [
    'Unpack the zip file into a folder, and put its full path in place of FOLDER in evenroom.conf.',
    'Move evenroom.conf to ~/.config/pipewire/pipewire.conf.d/, restart PipeWire, and choose Evenroom as the output.',
  ],
  write(presets) {
    const positions = PIPEWIRE_CHANNELS.slice(0, outputTaps(presets[0], 2).length);
    const filename = presets.map(({ sampleRateHz }) => `FOLDER/${wavName(sampleRateHz)}`);
    const args = {
      ...sinkArguments(presets[0], positions.length),
      'filter.graph': {
        nodes: positions.map((name, channel) => ({
          type: 'builtin',
          label: 'convolver',
          name,
          config: { filename, channel },
        })),
        inputs: positions.map((name) => `${name}:In`),
        outputs: positions.map((name) => `${name}:Out`),
      },
    };
    const modules = JSON.stringify([{ name: 'libpipewire-module-filter-chain', args }], null, 2);
    return {
      files: [
        textFile('evenroom.conf', textOf([...commentLines(presets[0]), `context.modules = ${modules}`])),
        ...wavsOf(presets),
      ],
    };
  },
};

const easyEffects: FirFormat = {
  id: 'easyeffects',
  ...fromSource('EasyEffects'),
  // It would take four for the paths from each input to each output.
  mostChannels: 2,
  instructions: [
    'Add the Convolver, and import the file under Impulses. Export it at the rate that PipeWire runs at.',
    'Turn Autogain off: the preamp is part of the filter.',
  ],
  write: ([preset]) => ({ files: [wavFile('evenroom.irs', preset, outputTaps(preset, 2))] }),
};

/** SoX takes the middle tap for time zero, so as many zeros go first. */
const sox: FirFormat = {
  id: 'sox',
  label: 'SoX',
  instructions: [
    'Run "sox in.wav out.wav rate RATE fir FILE", with the rate that the file names in its first line.',
    'A file acts on all channels. For left and right, split them with "remix" and join them with "sox -M".',
  ],
  confirmation: 'run',
  evidence: 'Played through SoX 14.4.2.',
  write: ([preset]) => ({
    files: eachChannel(preset).map(([stem, { channels, sampleRateHz }]) => {
      const taps = Array.from(channels[0]!.taps, (tap) => tap.toExponential(8));
      const text =
        textOf([`# ${sampleRateHz} Hz`, ...commentLines(preset)]) + '0\n'.repeat(taps.length - 1) + textOf(taps);
      return textFile(`${stem}.txt`, text);
    }),
  }),
};

/** FFmpeg normalises the taps unless told not to, which changed with version 7. Version 5 then still doubles them. */
function ffmpeg(
  id: string,
  unchanged: string,
  standing: Pick<FirFormat, 'label' | 'confirmation' | 'evidence'>,
): FirFormat {
  return {
    id,
    ...standing,
    instructions: ['Unpack the zip file.', 'In that folder, run: ffmpeg -i in.wav -af "$(cat evenroom.txt)" out.wav'],
    write([preset]) {
      const taps = outputTaps(preset);
      const graph = [
        'amovie=evenroom.wav[taps]',
        `[in]aformat=sample_fmts=fltp:sample_rates=${preset.sampleRateHz}[sound]`,
        `[sound][taps]afir=${unchanged}:irfmt=${taps.length === 1 ? 'mono' : 'input'}[out]`,
      ];
      return { files: [textFile('evenroom.txt', `${graph.join(';')}\n`), wavFile('evenroom.wav', preset, taps)] };
    },
  };
}

export const PROGRAM_FORMATS: readonly FirFormat[] = [
  equalizerApo,
  camillaDsp('camilladsp', 'CamillaDSP 3 and 4', (slot) => ({ channels: [slot] })),
  camillaDsp('camilladsp-2', 'CamillaDSP 2', (slot) => ({ channel: slot })),
  pipeWire,
  easyEffects,
  sox,
  ffmpeg('ffmpeg', 'gtype=none:irgain=0.5', {
    label: 'FFmpeg 5',
    confirmation: 'run',
    evidence: 'Played through FFmpeg 5.1. Version 6 may play it 6 dB lower.',
  }),
  ffmpeg('ffmpeg-7', 'irnorm=-1', fromSource('FFmpeg 7 or later')),
];
