import { badOption } from '../../errors.ts';
import { validate } from '../../validate.ts';
import {
  airSpring,
  driverSchema,
  driverSheetSchema,
  electricalSchema,
  mechanicsOf,
  movingMassGrams,
  type Driver,
  type DriverSheet,
  type Electrical,
  type Mechanical,
} from './parameters.ts';

/** What each parameter is called on a data sheet, and its unit. */
export const PARAMETER_NAMES = {
  reOhm: ['Re', 'Ω'],
  leMh: ['Le', 'mH'],
  fsHz: ['Fs', 'Hz'],
  qms: ['Qms', ''],
  qes: ['Qes', ''],
  sdCm2: ['Sd', 'cm²'],
  mmsGrams: ['Mms', 'g'],
  blTm: ['Bl', 'T·m'],
  vasLitres: ['Vas', 'l'],
} as const satisfies Record<keyof DriverSheet, readonly [name: string, unit: string]>;

/** Data sheets round, and differ on the air load, by up to about this ratio. */
const SHEET_SLACK = 1.15;

/** With all that follows from what is known. */
export function filledIn(electrical: Electrical, known: Partial<Mechanical>): Electrical & Partial<Mechanical> {
  const { sdCm2 } = known;
  const mmsGrams = movingMassGrams(electrical, known);
  if (mmsGrams === undefined) return { ...electrical, sdCm2, vasLitres: known.vasLitres };
  const { blTm, kmsNPerM } = mechanicsOf({ ...electrical, mmsGrams });
  return { ...electrical, sdCm2, mmsGrams, blTm, vasLitres: sdCm2 ? airSpring(sdCm2, kmsNPerM) : known.vasLitres };
}

/** Mms, Bl and Vas say one thing three times, so a slip in one of them shows. */
export function disagreements(given: Partial<Mechanical>, used: Partial<Mechanical>): string[] {
  return (['mmsGrams', 'blTm', 'vasLitres'] as const).flatMap((key) => {
    const [stated, implied, [name, unit]] = [given[key], used[key], PARAMETER_NAMES[key]];
    if (!stated || !implied || Math.max(stated / implied, implied / stated) < SHEET_SLACK) return [];
    return `${name} is given as ${stated} ${unit}, but the other figures make it ${Number(implied.toPrecision(3))} ${unit}, which is used. Check them and their units.`;
  });
}

/** What a prediction still needs, by the names on a data sheet. */
export function missingFrom(sheet: DriverSheet): string[] {
  const needed = [...electricalSchema.keyof().options, 'sdCm2'] as const;
  return [
    ...needed.filter((key) => sheet[key] === undefined).map((key) => PARAMETER_NAMES[key][0]),
    ...((sheet.mmsGrams ?? sheet.blTm ?? sheet.vasLitres) === undefined ? ['one of Mms, Bl and Vas'] : []),
  ];
}

/** What is typed comes first. A typed Mms, Bl or Vas replaces all three, since each implies the others. */
export function overridden(sheet: DriverSheet, typed: DriverSheet): DriverSheet {
  const isRescaled = (typed.mmsGrams ?? typed.blTm ?? typed.vasLitres) !== undefined;
  const kept = isRescaled ? { ...sheet, mmsGrams: undefined, blTm: undefined, vasLitres: undefined } : sheet;
  return { ...kept, ...Object.fromEntries(Object.entries(typed).filter(([, value]) => value !== undefined)) };
}

export function completeDriver(given: DriverSheet): { driver: Driver; warnings: string[] } {
  const sheet = validate(driverSheetSchema, given, 'The driver');
  const missing = missingFrom(sheet);
  if (missing.length > 0) {
    throw badOption(
      `The driver lacks ${missing.join('; ')}. Take what is missing from its data sheet, or fit its impedance.`,
    );
  }
  const whole = filledIn(electricalSchema.parse(sheet), sheet);
  return { driver: validate(driverSchema, whole, 'The driver'), warnings: disagreements(sheet, whole) };
}
