export interface Complex {
  readonly re: number;
  readonly im: number;
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function over(a: Complex, b: Complex): Complex {
  const power = b.re ** 2 + b.im ** 2;
  return { re: (a.re * b.re + a.im * b.im) / power, im: (a.im * b.re - a.re * b.im) / power };
}

export function polar(magnitude: number, angleRad: number): Complex {
  return { re: magnitude * Math.cos(angleRad), im: magnitude * Math.sin(angleRad) };
}

export function magnitude({ re, im }: Complex): number {
  return Math.hypot(re, im);
}

export function angleDeg(re: number, im: number): number {
  return (Math.atan2(im, re) * 180) / Math.PI;
}
