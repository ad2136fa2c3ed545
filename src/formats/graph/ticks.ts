import { significant, type GraphAxis } from '../../analyze/graph.ts';

export interface Tick {
  readonly value: number;
  /** A tick without one has only a faint line. */
  readonly label?: string;
}

function tickLabel(value: number, unit: string | undefined): string {
  if (unit === 'Hz' && value >= 1000) return `${significant(value / 1000, 10)}k`;
  const isExtreme = value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e6);
  return (isExtreme ? value.toExponential() : String(value)).replaceAll('-', '−');
}

/** Round values. Degrees get multiples of 45. */
function evenTicks({ range: [low, high], unit }: GraphAxis, most: number): Tick[] {
  const least = (high - low) / most;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step =
    unit === '°' && least > 10
      ? 45 * 2 ** Math.max(0, Math.ceil(Math.log2(least / 45)))
      : decade * ([1, 2, 5].find((digit) => digit * decade >= least) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => {
    const value = significant((first + i) * step, 12) + 0;
    return { value, label: tickLabel(value, unit) };
  });
}

const DIGITS = [1, 2, 3, 4, 5, 6, 7, 8, 9];

function decadeTicks({ range: [low, high], unit }: GraphAxis, most: number): Tick[] {
  const perDecade = most / Math.log10(high / low);
  // On a short axis the step from 100 to 200 is much of its length, and it may end within that step.
  const between = high / low > 30 || perDecade < 6 ? [] : perDecade >= 9 ? [1.2, 1.5] : [1.5];
  const labelled = [...between, ...(perDecade >= 12 ? DIGITS : perDecade >= 2.2 ? [1, 2, 5] : [1])];
  const ticks: Tick[] = [];
  const stride = Math.ceil(1 / perDecade);
  for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high) + 1e-9; power += stride) {
    for (const digit of perDecade >= 1 ? [1, ...between, ...DIGITS.slice(1)] : [1]) {
      const value = Number(`${digit}e${power}`);
      if (value < low * (1 - 1e-9) || value > high * (1 + 1e-9)) continue;
      ticks.push(labelled.includes(digit) ? { value, label: tickLabel(value, unit) } : { value });
    }
  }
  return ticks;
}

/** Ticks for an axis of that many pixels, whose labels are about `spacing` apart or more. */
export function ticksOf(axis: GraphAxis, pixels: number, spacing: number): Tick[] {
  const [low, high] = axis.range;
  if (!(high > low && Number.isFinite(high - low)) || (axis.scale === 'log' && low <= 0)) return [];
  const most = Math.max(2, pixels / spacing);
  if (axis.scale === 'linear') return evenTicks(axis, most);
  return high / low < 4 ? evenTicks(axis, most / 1.5) : decadeTicks(axis, most);
}
