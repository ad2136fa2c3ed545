import * as z from 'zod';
import { DEVICES, takesBands } from '../../src/devices/profiles/index.ts';

export const FORMAT_CHOICES = DEVICES.filter(takesBands).map(({ id, label }) => [id, label] as const);
export const exportFormatIdSchema = z.enum(FORMAT_CHOICES.map(([id]) => id));
