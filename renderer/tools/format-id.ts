import * as z from 'zod';
import { EXPORT_FORMATS } from '../../src/devices/write/index.ts';

export const exportFormatIdSchema = z.enum(EXPORT_FORMATS.map(({ id }) => id));
