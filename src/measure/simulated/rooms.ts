// The rooms that can be measured without hardware.
import type { Point, RectangularRoom } from '../modal.ts';
import type { Woofer } from './woofer.ts';

/** A peak or a dip in a loudspeaker's own response. */
export type Colouration = readonly [centreHz: number, q: number, gainDb: number];

export interface SimulatedSource {
  readonly name: string;
  /** A `driver` has no crossover. */
  readonly kind: 'loudspeaker' | 'subwoofer' | 'driver';
  readonly position: Point;
  /** What moves the most. In a tweeter that is the dome. */
  readonly woofer: Woofer;
  readonly colourations?: readonly Colouration[];
  /** Where a driver's treble ends. */
  readonly topHz?: number;
  readonly gainDb?: number;
  /** Of its own electronics, or of an acoustic centre behind the baffle. */
  readonly delayMs?: number;
  /** A sweep starts here, unless it is given a range. */
  readonly safeAboveHz?: number;
}

export interface SimulatedSystem extends RectangularRoom {
  /** In the order of the output channels. */
  readonly sources: readonly SimulatedSource[];
  readonly seats: readonly { readonly name: string; readonly position: Point }[];
}

export interface SimulatedRoom extends SimulatedSystem {
  readonly name: string;
  /** What selects it in place of a sound card. */
  readonly device: string;
  /** The id of the layout that has its outputs. The living room is measured as a plain pair. */
  readonly layout?: string;
}

const SHARED = { electricalQ: 0.85, mechanicalQ: 4, asymmetry: 0.4 };
const BOOKSHELF: Woofer = { ...SHARED, resonanceHz: 52, fullScaleMm: 14, motorMm: 7, suspensionMm: 9 };
const SUBWOOFER: Woofer = { ...SHARED, resonanceHz: 28, fullScaleMm: 18, motorMm: 22, suspensionMm: 28 };
const TOWER: Woofer = { ...SHARED, resonanceHz: 44, fullScaleMm: 12, motorMm: 10, suspensionMm: 13 };
const DOME: Woofer = { ...SHARED, resonanceHz: 720, fullScaleMm: 0.5, motorMm: 0.6, suspensionMm: 0.8 };

const bookshelf = {
  kind: 'loudspeaker',
  woofer: BOOKSHELF,
  colourations: [
    [950, 1.6, 3],
    [2900, 1.2, -2.5],
  ],
} as const;
const subwoofer = { kind: 'subwoofer', woofer: SUBWOOFER } as const;

/** A living room with a 2.2 system and a sofa. */
export const SIMULATED_ROOM: SimulatedRoom = {
  name: 'Simulated room',
  device: 'simulated',
  sizeM: [5.2, 4.1, 2.6],
  absorption: 0.24,
  sources: [
    { ...bookshelf, name: 'Left', position: [0.7, 0.95, 1] },
    { ...bookshelf, name: 'Right', position: [0.7, 2.95, 1] },
    { ...subwoofer, name: 'Front subwoofer', position: [0.3, 0.35, 0.25] },
    { ...subwoofer, name: 'Rear subwoofer', position: [4.85, 3.4, 0.25] },
  ],
  seats: [
    { name: 'Main seat', position: [3.55, 1.95, 1.05] },
    { name: 'Left seat', position: [3.6, 1.45, 1.05] },
    { name: 'Right seat', position: [3.6, 2.45, 1.05] },
    { name: 'Leaning forward', position: [3.25, 1.9, 1.1] },
    { name: 'Leaning back', position: [3.8, 2.05, 0.95] },
  ],
};

const tower = {
  kind: 'loudspeaker',
  woofer: TOWER,
  colourations: [
    [620, 1.4, 2],
    [3600, 1.5, 2.5],
  ],
} as const;
const centre = { ...bookshelf, woofer: { ...BOOKSHELF, resonanceHz: 68 }, gainDb: -2 } as const;
const surround = {
  kind: 'loudspeaker',
  woofer: { ...BOOKSHELF, resonanceHz: 92, fullScaleMm: 9 },
  colourations: [[1500, 1.3, 3.5]],
  gainDb: -3,
} as const;

/** Three kinds of loudspeaker at unlike distances, and a second subwoofer that is quieter and late. */
export const SIMULATED_CINEMA: SimulatedRoom = {
  name: 'Simulated cinema',
  device: 'simulated-cinema',
  layout: '5.2',
  sizeM: [5.9, 4.7, 2.45],
  absorption: 0.3,
  sources: [
    { ...tower, name: 'Left', position: [0.75, 1.15, 1] },
    { ...tower, name: 'Right', position: [0.75, 3.6, 1] },
    { ...centre, name: 'Centre', position: [0.55, 2.35, 0.75] },
    { ...subwoofer, name: 'Subwoofer 1', position: [0.35, 0.4, 0.25] },
    { ...surround, name: 'Rear left', position: [4.7, 0.35, 1.45] },
    { ...surround, name: 'Rear right', position: [4.85, 4.35, 1.45] },
    { ...subwoofer, name: 'Subwoofer 2', position: [5.5, 3.7, 0.25], gainDb: -2, delayMs: 2.5 },
  ],
  seats: [
    { name: 'Main seat', position: [3.75, 2.25, 1.05] },
    { name: 'Left seat', position: [3.8, 1.65, 1.05] },
    { name: 'Right seat', position: [3.8, 2.85, 1.05] },
    { name: 'Leaning forward', position: [3.4, 2.4, 1.1] },
    { name: 'Leaning back', position: [4.1, 2.1, 0.95] },
    { name: 'Left, forward', position: [3.45, 1.85, 0.95] },
    { name: 'Right, forward', position: [3.5, 2.75, 1.15] },
    { name: 'Left, back', position: [4.05, 1.75, 1.15] },
    { name: 'Right, back', position: [4.1, 2.65, 1] },
  ],
};

const woofer = {
  kind: 'driver',
  woofer: TOWER,
  colourations: [
    [1100, 0.6, 2.5],
    [4600, 3, 6],
  ],
  topHz: 5200,
  delayMs: 0.09,
} as const;
const tweeter = {
  kind: 'driver',
  woofer: DOME,
  colourations: [
    [3300, 1.4, -1.5],
    [12_000, 1, 2],
  ],
  topHz: 21_000,
  gainDb: 4,
  safeAboveHz: 500,
} as const;

/** A damped studio with a pair of two-way loudspeakers whose drivers each have an amplifier. */
export const SIMULATED_TWO_WAY: SimulatedRoom = {
  name: 'Simulated two-way',
  device: 'simulated-two-way',
  layout: '2-way',
  sizeM: [5, 4.3, 2.8],
  absorption: 0.42,
  sources: [
    { ...woofer, name: 'Left woofer', position: [1.15, 1.25, 1.1] },
    { ...woofer, name: 'Right woofer', position: [1.15, 3.05, 1.1] },
    { ...tweeter, name: 'Left tweeter', position: [1.15, 1.25, 1.25] },
    { ...tweeter, name: 'Right tweeter', position: [1.15, 3.05, 1.25] },
  ],
  seats: [
    { name: 'Main seat', position: [2.85, 2.15, 1.22] },
    { name: 'Left seat', position: [2.9, 1.75, 1.22] },
    { name: 'Right seat', position: [2.9, 2.55, 1.22] },
  ],
};

export const SIMULATED_ROOMS: readonly SimulatedRoom[] = [SIMULATED_ROOM, SIMULATED_CINEMA, SIMULATED_TWO_WAY];

export function simulatedRoomOn(device: string | undefined): SimulatedRoom | undefined {
  return SIMULATED_ROOMS.find((room) => room.device === device);
}
