// A driver's small-signal parameters and its box, as builders state them and in SI units.
import * as z from 'zod';

/** Of air at 20 °C. */
export const AIR_KG_PER_M3 = 1.204;
/** ρc². */
const AIR_BULK_PA = 141_800;

/** What an impedance curve can give. */
export const electricalSchema = z.object({
  reOhm: z.number().min(0.2).max(1000),
  /** The coil's reactance at 1 kHz, as an inductance. */
  leMh: z.number().min(0).max(50),
  fsHz: z.number().min(5).max(5000),
  qms: z.number().min(0.1).max(100),
  qes: z.number().min(0.05).max(50),
});
export type Electrical = z.output<typeof electricalSchema>;

/** What it cannot. With the cone's area, any one of the others settles the rest. */
export const mechanicalSchema = z.object({
  sdCm2: z.number().min(0.1).max(10_000),
  mmsGrams: z.number().min(0.01).max(5000),
  blTm: z.number().min(0.1).max(100),
  vasLitres: z.number().min(0.001).max(10_000),
});
export type Mechanical = z.output<typeof mechanicalSchema>;

export const driverSchema = electricalSchema.extend(mechanicalSchema.pick({ sdCm2: true, mmsGrams: true }).shape);
export type Driver = z.output<typeof driverSchema>;

/** A driver as a data sheet or a fit gives it, perhaps in part. */
export const driverSheetSchema = electricalSchema.extend(mechanicalSchema.shape).partial();
export type DriverSheet = z.output<typeof driverSheetSchema>;

export const litresSchema = z
  .number({ error: ({ input }) => (input === undefined ? "expected the box's volume" : undefined) })
  .min(0.01)
  .max(10_000);

export const boxSchema = z.object({
  litres: litresSchema,
  /** Of the port. A box without it is sealed. */
  tuningHz: z.number().min(5).max(500).optional(),
  /** A vented box's losses, all taken as leaks. */
  ql: z.number().min(1).max(100).default(7),
});
export type Box = z.output<typeof boxSchema>;

/** The stiffness, in N/m, that a volume of air opposes a cone with. The same formula turns a stiffness into Vas. */
export function airSpring(sdCm2: number, litres: number): number {
  return (AIR_BULK_PA * (sdCm2 * 1e-4) ** 2) / (litres * 1e-3);
}

/** Mms / Bl², in kg per (T·m)². An impedance fixes this ratio, and neither of its terms. */
export function massPerMotor({ reOhm, fsHz, qes }: Electrical): number {
  return qes / (2 * Math.PI * fsHz * reOhm);
}

export interface Mechanics {
  readonly blTm: number;
  readonly kmsNPerM: number;
  readonly rmsKgPerS: number;
}

export function mechanicsOf(driver: Electrical & Pick<Driver, 'mmsGrams'>): Mechanics {
  const [massKg, omega] = [driver.mmsGrams / 1000, 2 * Math.PI * driver.fsHz];
  return {
    blTm: Math.sqrt(massKg / massPerMotor(driver)),
    kmsNPerM: massKg * omega ** 2,
    rmsKgPerS: (massKg * omega) / driver.qms,
  };
}

/** From the first that is known of Mms, Bl, and Vas with Sd. */
export function movingMassGrams(electrical: Electrical, known: Partial<Mechanical>): number | undefined {
  const { mmsGrams, blTm, vasLitres, sdCm2 } = known;
  if (mmsGrams !== undefined) return mmsGrams;
  if (blTm !== undefined) return 1000 * massPerMotor(electrical) * blTm ** 2;
  if (vasLitres === undefined || sdCm2 === undefined) return undefined;
  return (1000 * airSpring(sdCm2, vasLitres)) / (2 * Math.PI * electrical.fsHz) ** 2;
}
