export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i]!;
  return sum;
}

export function mean(values: ArrayLike<number>): number {
  return sumOf(values) / values.length;
}

/** A copy without its mean. */
export function centred(values: Float64Array): Float64Array {
  const offset = mean(values);
  return values.map((value) => value - offset);
}

export function rms(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i]! ** 2;
  return Math.sqrt(sum / values.length);
}

export function standardDeviation(values: Float64Array): number {
  return rms(centred(values));
}

/** The value below which `share` of the values lie. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  const position = share * (sorted.length - 1);
  const below = sorted[Math.floor(position)]!;
  return below + (position % 1) * (sorted[Math.ceil(position)]! - below);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

export function indexOfMax(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i]! > values[best]!) best = i;
  return best;
}

export function maxOf(values: ArrayLike<number>): number {
  return values[indexOfMax(values)]!;
}

/** Where the magnitude is largest. */
export function peakIndex(samples: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < samples.length; i++) if (Math.abs(samples[i]!) > Math.abs(samples[best]!)) best = i;
  return best;
}

export function peakOf(samples: ArrayLike<number>): number {
  return Math.abs(samples[peakIndex(samples)] ?? 0);
}

export function roundTo(value: number, decimals: number): number {
  return Number(value.toFixed(decimals)) + 0;
}
