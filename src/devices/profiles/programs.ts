import { convolver } from '../fir/format.ts';
import { apoFir, camillaDspFir, easyEffectsFir, ffmpegFir, pipeWireFir, soxFir } from '../fir/programs.ts';
import { apoSystem } from '../routed/apo.ts';
import { bruteFirSystem } from '../routed/brutefir.ts';
import { ffmpegSystem } from '../routed/ffmpeg.ts';
import { pipeWireSystem } from '../routed/pipewire.ts';
import { camillaDspSystem, matrixWav } from '../routed/writers.ts';
import { audioUnitPreset } from '../write/audio-unit.ts';
import { camillaDsp, stepsOf2, stepsSince3 } from '../write/camilladsp.ts';
import { ffmpeg, sox } from '../write/command-lines.ts';
import { bruteFir, impulseWav, roon, tapsText } from '../write/convolvers.ts';
import { easyEffects } from '../write/easyeffects.ts';
import { equalizerApo, filterSettings } from '../write/equalizer-apo.ts';
import { pipeWire } from '../write/pipewire.ts';
import { wavelet } from '../write/wavelet.ts';
import { ANY_BY_HAND, BUTTERWORTH_ONLY, LEVEL_ONLY, NO_TIMING, SECOND_ORDER, type Entry } from './entry.ts';

const CAMILLA = {
  preampDb: { min: -150, max: 150 },
  instructions: [
    'Copy the entries under "filters" and "pipeline" into the same sections of your configuration.',
    'The pipeline counts channels from 0. Steps for left, right and so on go ahead of any mixer, and those for numbered outputs after the last.',
    'Check the result with "camilladsp -c your-config.yml", then reload.',
  ],
  confirmation: 'read',
  evidence: "Follows CamillaDSP's source code and manual. Not tried in the program.",
} as const;

const PIPEWIRE = {
  writer: pipeWire,
  fir: pipeWireFir,
  routed: pipeWireSystem,
  gainDb: { min: -120, max: 20 },
  q: { min: 0.01, max: 10 },
  preampDb: { min: -120, max: 20 },
  coefficients: 'float32',
  instructions: [
    'Put the file in ~/.config/pipewire/pipewire.conf.d/.',
    'Run "systemctl --user restart pipewire".',
    'Choose the new output, whose name starts with Evenroom, in your sound settings.',
  ],
} as const;

const FFMPEG = {
  writer: ffmpeg,
  types: [...SECOND_ORDER, 'biquad'],
  instructions: [
    'Give the text as the filter graph, in quotes: ffmpeg -i in.wav -af "$(cat preset.txt)" out.wav',
    "A position is found by its name in the input's layout, and a number by its place. A channel that the input lacks is passed over.",
  ],
  confirmation: 'run',
} as const;

export const PROGRAMS: readonly Entry[] = [
  {
    id: 'apo',
    label: 'Equalizer APO',
    writer: equalizerApo,
    fir: apoFir,
    routed: apoSystem,
    types: [...SECOND_ORDER, 'biquad'],
    instructions: [
      "Put the file in Equalizer APO's config folder.",
      'Add a line "Include: " with the file\'s name to config.txt.',
      'Remove other filters that were meant for the same loudspeakers.',
    ],
    confirmation: 'read',
    evidence: "Follows Equalizer APO 1.4's source code. Not tried in the program.",
  },
  {
    ...CAMILLA,
    id: 'camilladsp',
    label: 'CamillaDSP 3 and 4',
    writer: camillaDsp(stepsSince3),
    fir: camillaDspFir(stepsSince3),
    routed: camillaDspSystem(stepsSince3, 'F32_LE', true),
  },
  {
    ...CAMILLA,
    id: 'camilladsp-2',
    label: 'CamillaDSP 2',
    writer: camillaDsp(stepsOf2),
    fir: camillaDspFir(stepsOf2),
    routed: camillaDspSystem(stepsOf2, 'FLOAT32LE', false),
  },
  {
    ...PIPEWIRE,
    id: 'pipewire',
    label: 'PipeWire, any version',
    // Before 1.4 a shelf ignores its Q, and a low-pass or high-pass reads it as a resonance in dB.
    types: ['peak', 'lowshelf', 'highshelf', 'bandpass', 'notch', 'allpass'],
    shelfQ: BUTTERWORTH_ONLY,
    otherTypesAsTaps: true,
    confirmation: 'run',
    evidence: 'Played through PipeWire 0.3.65. For later versions it follows their source code.',
  },
  {
    ...PIPEWIRE,
    id: 'pipewire-1.4',
    label: 'PipeWire 1.4 and later',
    types: [...SECOND_ORDER, 'biquad'],
    confirmation: 'read',
    evidence: "Follows PipeWire's source code. An older version loads it, but reads some Qs differently.",
  },
  {
    id: 'easyeffects',
    label: 'EasyEffects',
    writer: easyEffects,
    fir: easyEffectsFir,
    // Two of its 32 are kept for a difference in level between the channels.
    bands: 30,
    types: ['peak', 'lowshelf', 'highshelf', 'lowpass', 'highpass', 'notch'],
    frequencyHz: { min: 10, max: 24_000 },
    gainDb: { min: -35, max: 35 },
    q: { min: 0.1, max: 100 },
    coefficients: 'float32',
    preampDb: { min: -35, max: 0 },
    channels: 2,
    ...NO_TIMING,
    instructions: [
      'Open Presets on the Output page, import the file, and load it.',
      'It replaces the other effects. Leave every band in the mode "APO (DR)": the others read Q differently.',
    ],
    confirmation: 'read',
    evidence: 'Follows the source code of EasyEffects 7 and 8. Not tried in the program.',
  },
  {
    id: 'aunbandeq',
    label: 'Apple AUNBandEQ',
    writer: audioUnitPreset,
    bands: 16,
    types: ['peak'],
    frequencyHz: { min: 20, max: 22_000 },
    gainDb: { min: -96, max: 24 },
    q: { min: 0.05, max: 5 },
    qConvention: 'octaves',
    preampDb: { min: -96, max: 24 },
    channels: 1,
    linked: true,
    ...NO_TIMING,
    instructions: [
      'Put the file in ~/Library/Audio/Presets/Apple/AUNBandEQ.',
      'Insert AUNBandEQ in your player or host, and choose the preset there.',
    ],
    confirmation: 'unconfirmed',
    evidence: "The layout comes from another converter's files. The shelves' shape is unknown, so only peaks are used.",
  },
  {
    id: 'wavelet',
    label: 'Wavelet',
    writer: wavelet,
    types: LEVEL_ONLY,
    channels: 1,
    linked: true,
    ...NO_TIMING,
    instructions: [
      'Copy the file to the phone. In Wavelet open AutoEq, and import it.',
      'Wavelet plays one curve on both channels, and sets the level itself.',
    ],
    confirmation: 'read',
    evidence: "Follows Wavelet's manual, which does not say how the curve becomes a filter. Not tried in the app.",
  },
  {
    id: 'sox',
    label: 'SoX',
    writer: sox,
    fir: soxFir,
    types: [...SECOND_ORDER, 'biquad'],
    channels: 1,
    linked: true,
    instructions: [
      'Put the text after the file names: sox in.wav -e float -b 32 out.wav $(cat preset.txt)',
      'The effects act on every channel alike. To treat one alone, put "remix 1" or "remix 2" before them.',
    ],
    confirmation: 'run',
    evidence: 'Played through SoX 14.4.',
  },
  {
    ...FFMPEG,
    id: 'ffmpeg',
    label: 'FFmpeg 5',
    fir: ffmpegFir('gtype=none:irgain=0.5'),
    routed: ffmpegSystem('gtype=none:irgain=0.5', '-filter_complex_script'),
    evidence: 'Played through FFmpeg 5.1. Version 6 may play taps 6 dB lower.',
  },
  {
    ...FFMPEG,
    id: 'ffmpeg-7',
    label: 'FFmpeg 7 or later',
    fir: ffmpegFir('irnorm=-1'),
    routed: ffmpegSystem('irnorm=-1', '-/filter_complex'),
    evidence: 'Taps were played through FFmpeg 7.1. Bands get the same graph as for version 5.',
  },
  {
    id: 'rew',
    label: 'REW filter settings',
    writer: filterSettings,
    // Every reader makes something else of a shelf in this file.
    types: ['peak'],
    preamp: false,
    channels: 1,
    ...NO_TIMING,
    byHand: ANY_BY_HAND,
    instructions: ['Import it where a program asks for filters exported from REW with the Generic equaliser.'],
    confirmation: 'unconfirmed',
    evidence: 'Modelled on a file from REW 5.18. It is not known whether REW itself reads it.',
  },
];

export const CONVOLVERS: readonly Entry[] = [
  {
    id: 'brutefir',
    label: 'BruteFIR',
    writer: bruteFir,
    fir: convolver(bruteFir),
    routed: bruteFirSystem,
    firTaps: 262_144,
    instructions: [
      'Unpack the zip file, and put your own devices into the input and output blocks of brutefir.conf.',
      'Run "brutefir brutefir.conf" in that folder. The taps are only right at the rate that it names.',
    ],
    confirmation: 'run',
    evidence: 'Played through BruteFIR 1.0o.',
  },
  {
    id: 'roon',
    label: 'Roon',
    writer: roon,
    fir: convolver(roon),
    firTaps: 262_144,
    instructions: [
      'Open MUSE (the DSP engine) for the zone, and add a Convolution filter.',
      'Choose the zip file as it is. Roon picks the filter for the rate of the music.',
    ],
    confirmation: 'read',
    evidence: "Follows Roon's manual. Not tried in the program.",
  },
  {
    id: 'hqplayer',
    label: 'HQPlayer',
    writer: impulseWav,
    fir: convolver(impulseWav),
    sampleRateHz: 352_800,
    firTaps: 524_288,
    channels: 1,
    instructions: [
      'Open Convolution, and choose the file for each channel.',
      'Leave "Gain compensation" at 0 dB: the preamp is part of the filter.',
    ],
    confirmation: 'read',
    evidence: "Follows HQPlayer's manual. Not tried in the program.",
  },
  {
    id: 'wav',
    label: 'Impulse response (WAV)',
    writer: impulseWav,
    fir: convolver(impulseWav),
    firTaps: 1_048_576,
    instructions: [
      'Load it into any convolver that runs at the same rate. Some skip a file of another rate, and some play it out of tune.',
      'Turn off normalisation ("autogain" in EasyEffects): the preamp is part of the filter.',
    ],
    confirmation: 'read',
    evidence: 'A plain 32-bit float WAV file, as Equalizer APO, CamillaDSP and PipeWire read it by their source code.',
  },
  {
    id: 'matrix',
    label: 'Impulse responses of every path (WAV)',
    routed: matrixWav,
    instructions: [
      'Channel "output × inputs + input" holds the path from that input to that output. All count from 0, in the order of the design.',
      'Load it into a matrix convolver that runs at the same rate, with normalisation off: the preamp is part of the filters.',
    ],
    confirmation: 'read',
    evidence: 'A plain 32-bit float WAV file.',
  },
  {
    id: 'taps',
    label: 'Taps as text',
    writer: tapsText,
    fir: { ...convolver(tapsText), keepsBands: true, bandsFormat: 'apo' },
    firTaps: 1_048_576,
    channels: 1,
    instructions: [
      'It has one tap on each line, as CamillaDSP\'s "Raw" and HiFiBerry\'s "apply-fir-filters" take them.',
      'The file holds no rate, so export it at the one that the convolver runs at.',
      "If a file of bands comes with it, they are listed in Equalizer APO's form.",
    ],
    confirmation: 'read',
    evidence: "Follows those programs' manuals.",
  },
];
