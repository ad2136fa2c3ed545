import { DEVICE_FAULTS, type DeviceFault } from './faults.ts';

export const MISMATCH_CAUSES = [...DEVICE_FAULTS, 'wrong-phase', 'long-decay', 'moved-microphone', 'unknown'] as const;
export type MismatchCause = (typeof MISMATCH_CAUSES)[number];

export interface Advice {
  readonly title: string;
  readonly finding: string;
  readonly remedy: string;
}

export const ADVICE: Readonly<Record<MismatchCause, Advice>> = {
  'not-loaded': {
    title: 'The preset is not loaded',
    finding: 'The loudspeaker measures as it did without the EQ.',
    remedy:
      'Check that the preset is loaded and not bypassed, and that the sweep plays through the device or program that holds it.',
  },
  'applied-twice': {
    title: 'The preset is applied twice',
    finding: 'Every band has twice its gain.',
    remedy: 'Remove one copy. Look at both input and output, and at an equalizer in the player or the system.',
  },
  'wrong-rate': {
    title: 'The filters run at the wrong sample rate',
    finding: 'The bands have their shape, but not their place.',
    remedy: 'Find the rate at which the device runs its filters, and export again for that rate.',
  },
  'q-convention': {
    title: 'The device reads Q differently',
    finding: 'The bands have their place and gain, but not their width.',
    remedy:
      'Export for this very device, so that Q is converted, or load coefficients in place of frequency, gain and Q.',
  },
  'swapped-channels': {
    title: 'The channels are swapped',
    finding: 'The measurement fits another channel.',
    remedy: 'Check which channel each set of filters is on, and the cables into and out of the device.',
  },
  'missing-crossover': {
    title: 'The crossover is missing',
    finding: 'The loudspeaker gets sound that should be kept from it.',
    remedy:
      'Play nothing loud until it is set. Many devices keep the crossover on a page of its own, apart from the EQ.',
  },
  'wrong-balance': {
    title: 'The balance is off',
    finding: 'Its curve has the right shape, but not the right level.',
    remedy: "Check each channel's gain and the balance control, and measure all channels at one volume.",
  },
  'wrong-polarity': {
    title: 'The polarity is wrong',
    finding: 'Its level is right, but its sound is inverted.',
    remedy: "Check each channel's polarity in the device, and plus and minus on the loudspeaker cables.",
  },
  'missing-delay': {
    title: 'A delay is missing',
    finding: 'The channels arrive as they did without the preset.',
    remedy: "Set each channel's delay in the device. A file of filters alone does not carry it.",
  },
  'wrong-delay': {
    title: 'The delay is wrong',
    finding: 'Its level is right, but not its arrival.',
    remedy: "Check each channel's delay and its unit, and switch off any older setting of distances.",
  },
  'silent-output': {
    title: 'An output is silent',
    finding: 'One of the loudspeakers that should play does not.',
    remedy: "Check its power, its cable and its volume, and the device's routing and mutes.",
  },
  'missing-support': {
    title: 'The bass support is missing',
    finding: 'The bass rings as it does when no other loudspeaker helps.',
    remedy:
      'Load the whole export, with its mixer and every file of taps, and check that the convolution is not bypassed, and that no crossover behind it takes the bass away.',
  },
  'mistimed-support': {
    title: 'The bass support is out of time',
    finding: 'It plays, but not at the moment at which it cancels the ringing.',
    remedy:
      "Keep the delay that the export puts on the other paths, and the taps' leading silence. A convolver that adds latency must delay every path alike.",
  },
  'misrouted-support': {
    title: 'The bass support is on the wrong channels',
    finding: 'It plays, but not from where it should.',
    remedy: "Check the order of the device's channels, which file of taps each path has, and the cables.",
  },
  'long-decay': {
    title: 'The bass rings longer than predicted',
    finding: 'None of the usual faults explains it.',
    remedy:
      'Check that every loudspeaker plays its support, with no crossover, delay or limiter behind the design. If doors or furniture have moved, measure and design again.',
  },
  'wrong-phase': {
    title: 'The phase differs from the prediction',
    finding: 'Its level is right, but no delay or polarity explains its phase.',
    remedy: 'Check the all-pass filters, that the FIR filter is the latest, and any linear-phase mode of the device.',
  },
  'moved-microphone': {
    title: 'The microphone has moved',
    finding: 'The peaks and dips of the room itself have changed, as they do at another place or in loud noise.',
    remedy: 'Leave the microphone where it is now, and measure in quiet once without the EQ and once with it.',
  },
  unknown: {
    title: 'The result differs from the prediction',
    finding: 'None of the usual faults explains it.',
    remedy:
      'Compare the bands in the device with the preset, and switch off tone controls, loudness and any older correction.',
  },
};

export const TOO_MILD = {
  explanation:
    'The result agrees with the prediction, but so might one without the EQ: the preset changes too little against the scatter between the two measurements.',
  remedy:
    'Measure without and with the EQ, and do not touch the microphone in between. Or add a cut of 10 dB as a test, and verify that.',
};

export const TOO_NOISY = 'Turn the volume up or lengthen the sweep, and measure through the design again.';

/** What a match may have missed, to follow "would not show". */
export const LOOKALIKES: Readonly<Record<DeviceFault, string>> = {
  'not-loaded': 'a missing preset',
  'applied-twice': 'a second copy of the preset',
  'wrong-rate': 'a slightly wrong sample rate',
  'q-convention': 'another reading of Q',
  'swapped-channels': 'swapped channels',
  'missing-crossover': 'a missing high-pass or low-pass',
  'wrong-balance': 'a wrong gain',
  'wrong-polarity': "one output's polarity",
  'missing-delay': 'a missing delay',
  'wrong-delay': 'a wrong delay',
  'silent-output': 'a silent output',
  'missing-support': 'missing support',
  'mistimed-support': 'mistimed support',
  'misrouted-support': 'support on the wrong channels',
};

export function verdictTitle({ cause, conclusive }: { cause: MismatchCause | null; conclusive: boolean }): string {
  if (cause !== null) return ADVICE[cause].title;
  return conclusive ? 'The result matches the prediction' : 'The result is not conclusive';
}
