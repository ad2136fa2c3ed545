import type { ChannelName } from '../filters/channels.ts';
import type { Notice } from '../notice.ts';
import type { HandSetting } from './by-hand.ts';
import type { TapsFile } from './fir/taps-file.ts';
import type { Latency, Load } from './routed/load.ts';
import type { MixLoss } from './routed/writers.ts';
import type { BandsFile } from './write/bands-file.ts';

interface Saveable {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly extension: string;
  /** Set where each channel has a file of its own. */
  readonly channel?: ChannelName;
  /** Set where each block of the device has one, as in "output 3 crossover". */
  readonly block?: string;
}

/** Of a whole system's file for a program. */
export interface Running {
  readonly load?: Load;
  readonly latency?: Latency;
  /** Beyond the preamp. Only Equalizer APO has any. */
  readonly mixLosses?: readonly MixLoss[];
}

/** Where the file is not text, `text` describes it. */
export type ExportedBands = Saveable & BandsFile & Running & { readonly isText: boolean };
export type ExportedTaps = Saveable & TapsFile;
export type ExportedFile = ExportedBands | ExportedTaps;

/** A file with its share of what there is to set and to say. */
export type Part<File> = File & { readonly byHand: readonly HandSetting[]; readonly notices: readonly Notice[] };
