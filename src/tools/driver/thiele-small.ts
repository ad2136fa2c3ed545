import { badOption, EvenroomError } from '../../errors.ts';
import { validate } from '../../validate.ts';
import { formatHz } from '../../wording.ts';
import { coilImpedance, fitCircuit, type CircuitFit, type Impedance } from './impedance.ts';
import { thieleSmallOptionsSchema, type Mounting, type ThieleSmallOptions } from './options.ts';
import {
  airSpring,
  electricalSchema,
  massPerMotor,
  mechanicalSchema,
  movingMassGrams,
  type Electrical,
  type Mechanical,
} from './parameters.ts';
import { disagreements, filledIn } from './sheet.ts';

export interface ThieleSmallFit {
  /** Of the driver by itself, without the box that it was measured in. */
  readonly driver: Electrical & Partial<Mechanical>;
  readonly qts: number;
  readonly mounting: Mounting;
  /** The measurement's fit, and the second one's if there was one. */
  readonly fits: readonly CircuitFit[];
  /** What the curves could not give, and what would. Null if nothing is missing. */
  readonly missing: string | null;
  readonly warnings: readonly string[];
}

type Settings = ReturnType<typeof thieleSmallOptionsSchema.parse>;

/** A port is believed if it takes this much off the error, and the error was worth it. */
const [VENT_GAIN, GOOD_MISS] = [0.6, 0.01];
const [POOR_MISS, USELESS_MISS] = [0.06, 0.25];
/** A smaller change of mass or stiffness magnifies every error of measurement more than tenfold. */
const LEAST_CHANGE = 0.1;

function electricalOf({ circuit }: CircuitFit): Electrical {
  const { reOhm, fsHz, qms, qes } = circuit;
  return { reOhm, leMh: coilImpedance(circuit, 1000).im / (2 * Math.PI), fsHz, qms, qes };
}

/** Kms / Bl². */
function stiffnessPerMotor(driver: Electrical): number {
  return massPerMotor(driver) * (2 * Math.PI * driver.fsHz) ** 2;
}

function isPlausible(fit: CircuitFit): boolean {
  const { tuningHz = fit.circuit.fsHz, ql = 7 } = fit.circuit.vent ?? {};
  const isSeen = tuningHz > fit.rangeHz[0] && tuningHz < fit.rangeHz[1];
  return fit.miss < USELESS_MISS && isSeen && ql > 1 && electricalSchema.safeParse(electricalOf(fit)).success;
}

function fitMounted(impedance: Impedance, { reOhm, rangeHz }: Settings, mounting?: Mounting): CircuitFit {
  const fitAs = (isVented: boolean): CircuitFit => fitCircuit(impedance, { isVented, reOhm, rangeHz });
  let fit = fitAs(mounting === 'vented');
  if (!mounting && fit.miss > GOOD_MISS) {
    const vented = fitAs(true);
    if (vented.miss < VENT_GAIN * fit.miss && isPlausible(vented)) fit = vented;
  }
  if (isPlausible(fit)) return fit;
  throw new EvenroomError(
    'bad-file',
    `"${impedance.name}" does not fit a single driver${mounting === 'vented' ? ' in a vented box' : ''}. ` +
      'Check that it holds ohms and degrees and how the driver was mounted, and measure it without a crossover.',
  );
}

/** Bl is the same in both measurements, so these ratios hold even where the suspension has crept between them. */
function fromChange(
  first: Electrical,
  second: Electrical,
  { addedGrams, testBoxLitres }: Settings,
): Partial<Mechanical> {
  const perMotor = addedGrams ? massPerMotor : stiffnessPerMotor;
  const change = perMotor(second) / perMotor(first) - 1;
  const hasMoved = addedGrams ? second.fsHz < first.fsHz : second.fsHz > first.fsHz;
  if (change < LEAST_CHANGE || !hasMoved) {
    throw badOption(
      `The resonance goes from ${formatHz(first.fsHz)} to ${formatHz(second.fsHz)}, but ` +
        (addedGrams
          ? 'the mass should lower it by a fifth or so. Add more'
          : 'the box should raise it by half or so. Use a smaller one') +
        ', and give the measurement in free air first.',
    );
  }
  return addedGrams ? { mmsGrams: addedGrams / change } : { vasLitres: testBoxLitres! * change };
}

/** Takes a sealed box's air out of the stiffness. Mass, motor and losses stay, so both Qs go with the resonance. */
function outOfBox(boxed: Electrical, known: Partial<Mechanical>, litres?: number): Electrical {
  const mmsGrams = movingMassGrams(boxed, { ...known, vasLitres: undefined });
  let share: number | undefined;
  if (litres && mmsGrams && known.sdCm2)
    share = 1 - airSpring(known.sdCm2, litres) / ((mmsGrams / 1000) * (2 * Math.PI * boxed.fsHz) ** 2);
  else if (litres && known.vasLitres) share = 1 / (1 + known.vasLitres / litres);
  if (share === undefined) {
    throw badOption(
      "One curve cannot tell a sealed box's air from the suspension. Give the box's volume, and Vas, or Sd with Mms or Bl. " +
        'Or fit it as in free air, and predict without a box: the parameters then stand for both together.',
    );
  }
  if (share < 0.02)
    throw badOption("The box's air alone would be stiffer than what was measured. Check its volume, Sd and Mms.");
  const ratio = Math.sqrt(share);
  return { ...boxed, fsHz: boxed.fsHz * ratio, qms: boxed.qms * ratio, qes: boxed.qes * ratio };
}

function whatIsMissing({ mmsGrams, vasLitres, sdCm2 }: Partial<Mechanical>): string | null {
  if (mmsGrams && sdCm2) return null;
  const area = "the cone's area Sd, measured to the middle of the surround";
  if (mmsGrams ?? vasLitres) return `${mmsGrams ? 'Vas and the sound level' : 'Mms and Bl'} also need ${area}.`;
  return (
    'One impedance curve cannot give Mms, Bl or Vas: a heavier cone with a stronger motor has the same curve. ' +
    `Measure again with an added mass or in a sealed test box, or give one of them from the data sheet${sdCm2 ? '' : `. Also give ${area}`}.`
  );
}

function remarksOn({ name, phaseDeg }: Impedance, { miss, rangeHz, circuit }: CircuitFit): string[] {
  const lowestHz = circuit.vent ? circuit.vent.tuningHz / 2 : circuit.fsHz / 1.5;
  return [
    miss > POOR_MISS &&
      `The model misses "${name}" by ${(100 * miss).toFixed(0)} %, so its figures are rough. Look for rattles, leaks or noise.`,
    rangeHz[0] > lowestHz &&
      `The fit of "${name}" starts at ${formatHz(rangeHz[0])}, so part of the resonance is unseen. Measure from ${formatHz(lowestHz)} or lower for firmer figures.`,
    !phaseDeg && `"${name}" has no phase, which leaves Le less certain.`,
  ].filter((remark) => remark !== false);
}

/** Thiele-Small parameters from an impedance, and from a second one with an added mass or in a test box. */
export function fitThieleSmall(impedances: readonly Impedance[], given: ThieleSmallOptions = {}): ThieleSmallFit {
  const options = validate(thieleSmallOptionsSchema, given, 'An option of the fit');
  const { addedGrams, testBoxLitres, boxLitres } = options;
  const changes = [addedGrams, testBoxLitres].filter((change) => change !== undefined).length;
  if (changes > 1 || impedances.length !== 1 + changes)
    throw badOption("Give one impedance, or two together with either the added mass or the test box's volume.");
  if (changes > 0 && (options.mounting ?? 'free') !== 'free')
    throw badOption('An added mass or a test box is compared with the driver in free air. Measure that first.');

  const fits = impedances.map((impedance) => fitMounted(impedance, options, changes > 0 ? 'free' : options.mounting));
  const [first, second] = fits.map(electricalOf) as [Electrical, Electrical?];
  const { vent } = fits[0]!.circuit;
  // A volume given for a curve with one peak can only be a sealed box's.
  const mounting = options.mounting ?? (vent ? 'vented' : boxLitres && !second ? 'sealed' : 'free');
  const stated = mechanicalSchema.partial().parse(options);
  const isStated = (stated.mmsGrams ?? stated.blTm ?? stated.vasLitres) !== undefined;
  const known = second
    ? { sdCm2: stated.sdCm2, ...fromChange(first, second, options) }
    : { ...stated, ...(vent && boxLitres && !isStated && { vasLitres: vent.stiffnessRatio * boxLitres }) };
  const driver = filledIn(mounting === 'sealed' ? outOfBox(first, known, boxLitres) : first, known);
  const missing = whatIsMissing(driver);
  return {
    driver,
    qts: 1 / (1 / driver.qms + 1 / driver.qes),
    mounting,
    fits,
    missing:
      missing && vent && !boxLitres && !isStated
        ? `${missing} The vented box's volume would do in place of a second measurement.`
        : missing,
    warnings: [...fits.flatMap((fit, i) => remarksOn(impedances[i]!, fit)), ...disagreements(stated, driver)],
  };
}
