// Where a subwoofer can be tried in a simulated room.
import { EvenroomError } from '../../errors.ts';
import type { SimulatedSystem } from './rooms.ts';

/** Each by its share of the way from the front wall to the rear one, and from the left wall to the right one. */
export const SIMULATED_PLACES = [
  { name: 'Front left corner', along: 0, across: 0 },
  { name: 'Front wall', along: 0, across: 0.5 },
  { name: 'Front right corner', along: 0, across: 1 },
  { name: 'Right wall', along: 0.5, across: 1 },
  { name: 'Rear right corner', along: 1, across: 1 },
  { name: 'Rear wall', along: 1, across: 0.5 },
  { name: 'Rear left corner', along: 1, across: 0 },
  { name: 'Left wall', along: 0.5, across: 0 },
] as const;

const FROM_WALL_M = 0.3;

/** The room with the subwoofer on `channel` carried to a place. Both are counted from 1. */
export function withSubwooferAt<Room extends SimulatedSystem>(room: Room, channel: number, place: number): Room {
  const [source, spot] = [room.sources[channel - 1], SIMULATED_PLACES[place - 1]];
  if (source?.kind !== 'subwoofer') {
    throw new EvenroomError(
      'device-unsupported',
      `Output ${channel} of this simulated room feeds no subwoofer, and nothing else can be moved. Choose one that does.`,
    );
  }
  if (!spot) {
    const choices = SIMULATED_PLACES.map(({ name }, k) => `${k + 1} (${name})`).join(', ');
    throw new EvenroomError('device-unsupported', `The simulated room has no place ${place}. Choose from ${choices}.`);
  }
  const at = (share: number, sizeM: number): number => FROM_WALL_M + share * (sizeM - 2 * FROM_WALL_M);
  const position = [at(spot.along, room.sizeM[0]), at(spot.across, room.sizeM[1]), source.position[2]] as const;
  return { ...room, sources: room.sources.with(channel - 1, { ...source, position }) };
}
