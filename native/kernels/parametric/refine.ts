import { factorise, solve } from './cholesky';
import { evaluate, linearise } from './cost';
import { GAIN, ErrorSurface, limitIndex, Numbers, PLACE, STRIDE, WIDTH, WIDTH_STEPS } from './error-surface';

/** Above the rounding error of the single-precision equations. */
export const LEAST_DAMPING = 2e-7;

function mostPeakWidth(surface: ErrorSurface, place: f64, gain: f64): f64 {
  const low = surface.limits[limitIndex(0, PLACE)];
  const position = (WIDTH_STEPS * (place - low)) / (surface.limits[limitIndex(0, PLACE) + 1] - low + 1e-9);
  const index = <i32>position + (gain > 0 ? WIDTH_STEPS + 1 : 0);
  return (
    surface.mostWidths[index] +
    (position - Math.floor(position)) * (surface.mostWidths[index + 1] - surface.mostWidths[index])
  );
}

/** Moves sections inside their limits, and notes in `resting` which limit each unknown touches. */
function confine(surface: ErrorSurface, sections: Numbers, count: i32, resting: Numbers): void {
  for (let k = 0, first = 0; k < count; k++, first += STRIDE) {
    const kind = sections[first];
    for (let field = PLACE; field <= WIDTH; field++) {
      const low = surface.limits[limitIndex(kind, field)];
      const isPeakWidth = kind === 0 && field === WIDTH;
      let high = surface.limits[limitIndex(kind, field) + 1];
      if (isPeakWidth) high = min(high, mostPeakWidth(surface, sections[first + PLACE], sections[first + GAIN]));
      const value = sections[first + field];
      resting[3 * k + field - 1] = value <= low ? -1 : value >= high ? 1 : 0;
      sections[first + field] = min(high, max(low, value));
    }
  }
}

function copy(to: Numbers, from: Numbers, length: i32): void {
  memory.copy(changetype<usize>(to), changetype<usize>(from), length << 3);
}

/** Leaves the step in `surface.step`, and returns the fall in cost that it promises. */
function solveStep(surface: ErrorSurface, size: i32, damping: f64): f64 {
  const step = surface.step;
  const gradient = surface.gradient;
  copy(surface.factor, surface.normal, size * size);
  for (let p = 0; p < size; p++) {
    const isHeld = surface.resting[p] * gradient[p] < 0;
    surface.factor[p * (size + 1)] += isHeld ? 1e20 : damping;
    step[p] = -gradient[p];
  }
  if (!factorise(surface.factor, size)) return 0;
  solve(surface.factor, size, step);
  let promised: f64 = 0;
  for (let p = 0; p < size; p++) promised += step[p] * (damping * step[p] - gradient[p]);
  return promised;
}

/**
 * Levenberg-Marquardt on all of `surface.sections` at once. Returns their cost. An unknown that presses against its limit
 * is held still for that step. The damping follows Nielsen's rule (Madsen, Nielsen and Tingleff, "Methods for
 * non-linear least squares problems").
 */
export function refine(surface: ErrorSurface, count: i32, mostIterations: i32, tolerance: f64, costToBeat: f64): f64 {
  const sections = surface.sections;
  const trial = surface.trial;
  const size = 3 * count;
  confine(surface, sections, count, surface.resting);
  copy(trial, sections, STRIDE * count);
  let cost = evaluate(surface, sections, count);
  let relativeDamping = 0.1;
  for (let iteration = 0; iteration < mostIterations && count > 0; iteration++) {
    linearise(surface, sections, count);
    let fall: f64 = 0;
    for (let attempt = 0; attempt < 6 && !(fall > 0); attempt++) {
      const promised = solveStep(surface, size, relativeDamping * (cost + 10 * LEAST_DAMPING));
      if (promised > 0) {
        for (let p = 0; p < size; p++) trial[p + p / 3 + 1] = sections[p + p / 3 + 1] + surface.step[p];
        confine(surface, trial, count, surface.trialResting);
        fall = cost - evaluate(surface, trial, count);
      }
      const surprise = (2 * fall) / promised - 1;
      relativeDamping *= fall > 0 ? max(0.2, 1 - surprise * surprise * surprise) : <f64>((<i32>4) << attempt);
    }
    if (!(fall > 0)) break;
    copy(sections, trial, STRIDE * count);
    copy(surface.resting, surface.trialResting, size);
    cost -= fall;
    if (fall < tolerance * cost || (iteration >= 1 && cost - 8 * fall > costToBeat)) break;
  }
  return cost;
}

export function iterationsOf(surface: ErrorSurface): i32 {
  return surface.iterations;
}
