// A fitting problem and the memory to work on it. Levels are natural logarithms of power. A band is four numbers in a
// flat array: its kind (0 a peak, 1 a low shelf, −1 a high one), ln tan(π f0 / fs), ln A with A = 10^(dB/40), and ln Q.
import { Row } from './lanes';

export type Numbers = StaticArray<f64>;

export const STRIDE = 4;
export const PLACE = 1;
export const GAIN = 2;
export const WIDTH = 3;

/** The limit on a peak's Q is a table of this many steps across the places that a peak may take. */
export const WIDTH_STEPS = 64;

export class ErrorSurface {
  // For each point: tan²(π f / fs), the level wanted, its weight and the most that is allowed.
  tanSquared: Row;
  desired: Row;
  weight: Row;
  ceiling: Row;

  /** For each kind from −1, the lowest and the highest place, gain and width. */
  limits: Numbers = new StaticArray<f64>(18);
  /** A tighter limit for cuts, and then for boosts. */
  mostWidths: Numbers = new StaticArray<f64>(2 * (WIDTH_STEPS + 1)).fill(1e9);

  // What `evaluate` leaves behind.
  boosts: Row;
  cuts: Row;
  level: Row;
  error: Row;
  cancelled: Row;

  // What `linearise` leaves behind. The Jacobian has a row of `rowLength` for each unknown.
  rowLength: i32;
  rowScale: Row;
  /** The slopes of a change of the overall level. */
  levelRow: Row;
  residual: Row;
  jacobian: Row;
  normal: Numbers;
  gradient: Numbers;

  sections: Numbers;
  trial: Numbers;
  factor: Numbers;
  step: Numbers;
  /** The limit that each unknown rests on: −1, 1 or none. */
  resting: Numbers;
  trialResting: Numbers;
  /** Linearisations so far: the measure of effort, which unlike time is the same on every machine. */
  iterations: i32 = 0;

  shapes: StaticArray<Shape>;
  shapeCount: i32 = 0;
  spare: Row;
  answers: Numbers;

  constructor(
    /** A multiple of four. */
    public points: i32,
    mostBands: i32,
    mostShapes: i32,
    public freeLevel: bool,
    public overshootWeight: f64,
    public gainCost: f64,
    /** As a ratio of powers. */
    public mostCancelled: f64,
  ) {
    const unknowns = 3 * mostBands;
    this.tanSquared = zeros(points);
    this.desired = zeros(points);
    // Padding weighs next to nothing, yet can be divided by.
    this.weight = new StaticArray<f32>(points).fill(1e-20);
    this.ceiling = new StaticArray<f32>(points).fill(Infinity);
    this.boosts = zeros(points);
    this.cuts = zeros(points);
    this.level = zeros(points);
    this.error = zeros(points);
    this.cancelled = zeros(points);
    this.rowLength = 2 * points;
    this.rowScale = zeros(points);
    this.levelRow = zeros(points);
    this.residual = zeros(2 * points);
    this.jacobian = zeros(unknowns * 2 * points);
    this.normal = new StaticArray<f64>(unknowns * unknowns);
    this.gradient = new StaticArray<f64>(unknowns);
    this.sections = new StaticArray<f64>(STRIDE * mostBands);
    this.trial = new StaticArray<f64>(STRIDE * mostBands);
    this.factor = new StaticArray<f64>(unknowns * unknowns);
    this.step = new StaticArray<f64>(unknowns);
    this.resting = new StaticArray<f64>(unknowns);
    this.trialResting = new StaticArray<f64>(unknowns);
    this.shapes = new StaticArray<Shape>(mostShapes);
    this.spare = zeros(points);
    this.answers = new StaticArray<f64>(max(mostBands, (STRIDE + 1) * SHORTLIST));
  }
}

/** How many of the shapes that match the error best get the costlier second look. */
export const SHORTLIST = 8;

/** A band that could be added. */
export class Shape {
  /** Outside these points its level is negligible. */
  from: i32 = 0;
  to: i32 = 0;
  energy: f64 = 0;
  /** What it would take off the cost, at first sight. */
  worth: f64 = 0;

  constructor(
    public kind: f64,
    public place: f64,
    public width: f64,
    public mayBoost: bool,
    /** Per unit of ln A, for a small gain. */
    public level: Row,
  ) {}
}

export function zeros(length: i32): Row {
  return new StaticArray<f32>(length);
}

/** Takes over the memory of the one before it. */
export function createErrorSurface(
  points: i32,
  mostBands: i32,
  mostShapes: i32,
  freeLevel: bool,
  overshootWeight: f64,
  gainCost: f64,
  mostCancelled: f64,
): ErrorSurface {
  heap.reset();
  return new ErrorSurface(
    (points + 3) & ~3,
    mostBands,
    mostShapes,
    freeLevel,
    overshootWeight,
    gainCost,
    mostCancelled,
  );
}

export function setPoint(
  surface: ErrorSurface,
  i: i32,
  tanSquared: f32,
  desired: f32,
  weight: f32,
  ceiling: f32,
): void {
  surface.tanSquared[i] = tanSquared;
  surface.desired[i] = desired;
  surface.weight[i] = weight;
  surface.ceiling[i] = ceiling;
}

/** Where the lower limit of a field stands in `limits`. The upper one follows it. */
export function limitIndex(kind: f64, field: i32): i32 {
  return 6 * (<i32>kind + 1) + 2 * (field - 1);
}

export function setLimits(surface: ErrorSurface, kind: f64, field: i32, low: f64, high: f64): void {
  surface.limits[limitIndex(kind, field)] = low;
  surface.limits[limitIndex(kind, field) + 1] = high;
}

export function setMostWidth(surface: ErrorSurface, step: i32, ofCut: f64, ofBoost: f64): void {
  surface.mostWidths[step] = ofCut;
  surface.mostWidths[WIDTH_STEPS + 1 + step] = ofBoost;
}

export function sectionsOf(surface: ErrorSurface): Numbers {
  return surface.sections;
}
