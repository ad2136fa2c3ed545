import { importPreset, type ReadPresetOptions } from '../../../src/devices/read/index.ts';
import { cookbookSection } from '../../support/cookbook.ts';

export const fileOf = (text: string, name = 'preset.txt') => ({ name, bytes: new TextEncoder().encode(text) });
/** The miniDSP sample is for 96 kHz. */
export const read = (text: string, options?: ReadPresetOptions) =>
  importPreset(fileOf(text), { ...(/iquad\d/.test(text) && { sampleRateHz: 96_000 }), ...options });

/** Every sample below holds these two bands and nothing else. */
export const BANDS = [
  { type: 'peak', frequencyHz: 47.3, q: 4.1, gainDb: -6.2 },
  { type: 'peak', frequencyHz: 1250, q: 0.9, gainDb: -2.5 },
];

export const SAMPLES = {
  apo: '# Living room\nFilter: ON PK Fc 47.3 Hz Gain -6.2 dB Q 4.1 # the mode\nFilter 2: On PEQ\tFc 1250 Hz Gain -2.5 dB Q 0.9\n',
  rew: `Filter Settings file

Room EQ V5,19
Dated: 03.02.2020 18:20:11

Notes:Sofa, 75 dB
second line of the notes

Equaliser: Generic
Left: 3 Feb
Filter  1: ON  PK       Fc    47,3 Hz  Gain  -6,2 dB  Q  4,10
Filter  2: OFF PK       Fc     300 Hz  Gain   9,0 dB  Q  1,00
Filter  3: ON  Modal    Fc   1.250 Hz  Gain  -2,5 dB  Q  0,90  T60 target   300 ms
Filter  4: ON  None
`,
  table: `Generic
Number\tEnabled\tControl\tType\tFrequency(Hz)\tGain(dB)\tQ\tBandwidth(Hz)\t
1\tTrue\tAuto\tPK\t47.30\t-6.2\t4.100\t11.54\t
2\tFalse\tAuto\tPK\t300.0\t9.0\t1.000\t300\t
3\tTrue\tManual\tPK\t1250.00\t-2.5\t0.900\t1389\t
4\tTrue\tAuto\tNone\t
Compound_filters
1\tTrue\tAuto\tNone\t
`,
  minidsp: [...BANDS.map((band) => cookbookSection(band, 96_000)), [1, 0, 0, 0, 0]]
    .map(([b0, b1, b2, a1, a2], i) => `biquad${i + 1},\nb0=${b0},\nb1=${b1},\nb2=${b2},\na1=${-a1},\na2=${-a2}`)
    .join(',\n'),
  camilladsp: `devices:
  samplerate: 44100
  capture: {type: Alsa, channels: 2}
filters:
  mode: {type: Biquad, parameters: {type: Peaking, freq: 47.3, gain: -6.2, q: 4.1}}
  honk: {type: Biquad, parameters: {type: Peaking, freq: 1250, gain: -2.5, q: 0.9}}
  unused: {type: Gain, parameters: {gain: 20}}
pipeline:
  - {type: Filter, channels: [0, 1], names: [mode, honk]}
  - {type: Filter, channels: [0], names: [unused], bypassed: true}
`,
  sox: 'equalizer 47.3 4.1q -6.2 \\\n  equalizer 1.25k 0.9 -2.5\n',
  ffmpeg: `equalizer=f=47.3:t=q:w=4.1:g=-6.2,equalizer=frequency=1250:width_type=h:width=${1250 / 0.9}:gain=-2.5\n`,
  pipewire: `context.modules = [
  { name = libpipewire-module-filter-chain # the equalizer
    args = { filter.graph = {
      nodes = [
        { type = builtin name = one label = bq_peaking control = { "Freq" = 47.3 "Q" = 4.1 "Gain" = -6.2 } }
        { type = builtin name = two label = bq_peaking control = { "Freq" = 1250 "Q" = 0.9 "Gain" = -2.5 } }
      ]
      links = [ { output = "one:Out" input = "two:In" } ]
    } }
  }
]
`,
  easyeffects: JSON.stringify({
    output: {
      plugins_order: ['equalizer#0'],
      'equalizer#0': {
        'num-bands': 2,
        left: Object.fromEntries(
          BANDS.map(({ frequencyHz, q, gainDb }, i) => [
            `band${i}`,
            { type: 'Bell', mode: 'APO (DR)', frequency: frequencyHz, q, gain: gainDb },
          ]),
        ),
      },
    },
  }),
  mso: `Filters by channel:

Shared sub channel:

FL1: Parametric EQ (RBJ)
Parameter "Center freq (Hz)" = 47.3
Parameter "Boost (dB)" = -6.2
Parameter "Q (RBJ)" = 4.1
"Classic" Q = 5.86

FL2: Parametric EQ (RBJ)
Parameter "Center freq (Hz)" = 1250
Parameter "Boost (dB)" = -2.5
Parameter "Q (RBJ)" = 0.9

End shared sub channel

Final gain and delay/distance settings:
`,
};
