// The part that each loudspeaker plays in the crossover tool.
import * as z from 'zod';
import { positionOf } from '../filters/channels.ts';

export const taskSchema = z.enum(['subwoofer', 'drivers', 'channels']);
export type Task = z.output<typeof taskSchema>;
/** What a loudspeaker is in a task. For channels it is the name of its output. */
export type Role = string;
export const UNUSED: Role = '';

export const DRIVERS = ['Woofer', 'Midrange', 'Tweeter'];
export const ROLES: Readonly<Record<Task, readonly Role[]>> = {
  subwoofer: ['Subwoofer', 'Main', 'All together'],
  drivers: [...DRIVERS, 'All together'],
  channels: ['L', 'R', 'C', 'RL', 'RR', 'SL', 'SR'],
};

export const TOGETHER: Role = 'All together';
/** The first that fits a loudspeaker's name is its role, until the user says otherwise. */
const GUESSES: Readonly<Record<Task, readonly (readonly [RegExp, Role])[]>> = {
  subwoofer: [
    [/^(?:L|left)\W*(?:[+&]|and)\W*(?:R|right)$/i, 'Main'],
    [/\band\b|\+|both|sum|together/i, TOGETHER],
    [/sub|lfe|^sw\d/i, 'Subwoofer'],
    [/^(?:left|right)$|main/i, 'Main'],
  ],
  drivers: [
    [/\band\b|\+|both|sum|together/i, TOGETHER],
    [/tweet/i, 'Tweeter'],
    [/^woof|[^b]woof/i, 'Woofer'],
    [/mid/i, 'Midrange'],
  ],
  channels: [],
};

export function guessedRole(task: Task, name: string): Role | undefined {
  const position = ROLES[task].find((role) => role === positionOf(name));
  return position ?? GUESSES[task].find(([pattern]) => pattern.test(name))?.[1];
}
