// Truncated power series in a system's states. Their arithmetic gives the Taylor expansion without a derivative.
import { EvenroomError } from '../../../errors.ts';

/** A product of factors, as their letters in order. States are a to z, so "aab" is x₀²x₁; literals are A to Z. */
export type Monomial = string;
/** The coefficient of each monomial. Those left out are zero. */
export type Polynomial = ReadonlyMap<Monomial, number>;

const FIRST_STATE = 'a'.charCodeAt(0);
const FIRST_LITERAL = 'A'.charCodeAt(0);

function letter(first: number, index: number): Monomial {
  if (Number.isInteger(index) && index >= 0 && index < 26) return String.fromCharCode(first + index);
  throw new EvenroomError('too-large', `A system has at most 26 states and 26 literals. Number them from 0 to 25.`);
}

export function monomialOf(states: readonly number[]): Monomial {
  return states.reduce((so, index) => merged(so, letter(FIRST_STATE, index)), '');
}

export function statesIn(monomial: Monomial): number[] {
  return Array.from(monomial, (factor) => factor.charCodeAt(0) - FIRST_STATE).filter((index) => index >= 0);
}

function degreeOf(monomial: Monomial): number {
  let literals = 0;
  while (monomial.charCodeAt(literals) < FIRST_STATE) literals++;
  return monomial.length - literals;
}

/** The product of two monomials. */
export function merged(a: Monomial, b: Monomial): Monomial {
  let [result, i, j] = ['', 0, 0];
  while (i < a.length && j < b.length) result += a.charCodeAt(i) <= b.charCodeAt(j) ? a[i++] : b[j++];
  return result + a.slice(i) + b.slice(j);
}

export function constant(value: number): Polynomial {
  return new Map([['', value]]);
}

export function state(index: number, factor: number = 1): Polynomial {
  return new Map([[monomialOf([index]), factor]]);
}

/** A parameter that is given its value after the expansion, by `evaluated`. It does not count towards the degree. */
export function literal(index: number): Polynomial {
  return new Map([[letter(FIRST_LITERAL, index), 1]]);
}

export function accumulate<Key>(terms: Map<Key, number>, key: Key, value: number): void {
  terms.set(key, (terms.get(key) ?? 0) + value);
}

export function sum(...parts: readonly Polynomial[]): Polynomial {
  const terms = new Map<Monomial, number>();
  for (const part of parts) part.forEach((value, monomial) => accumulate(terms, monomial, value));
  return terms;
}

export function scaled(polynomial: Polynomial, factor: number): Polynomial {
  return new Map(Array.from(polynomial, ([monomial, value]) => [monomial, value * factor]));
}

/** Without the terms above `degree`. */
export function product(degree: number, ...factors: readonly Polynomial[]): Polynomial {
  return factors.reduce((left, right) => {
    const terms = new Map<Monomial, number>();
    for (const [a, p] of left) {
      for (const [b, q] of right) if (degreeOf(a) + degreeOf(b) <= degree) accumulate(terms, merged(a, b), p * q);
    }
    return terms;
  }, constant(1));
}

/** c₀ + c₁z + c₂z² + …, by Horner's rule. With a function's Taylor coefficients it is that function of z. */
export function powerSeries(degree: number, coefficients: readonly number[], z: Polynomial): Polynomial {
  return coefficients.reduceRight<Polynomial>((inner, c) => sum(constant(c), product(degree, inner, z)), new Map());
}

/** 1 / (1 + z), for a z that is zero at rest. */
export function reciprocalOfOnePlus(degree: number, z: Polynomial): Polynomial {
  const signs = Array.from({ length: degree + 1 }, (_, n) => (-1) ** n);
  return powerSeries(degree, signs, z);
}

/** With a number in place of each literal. */
export function evaluated(polynomial: Polynomial, literals: readonly number[]): Polynomial {
  const terms = new Map<Monomial, number>();
  for (const [monomial, coefficient] of polynomial) {
    const named = monomial.slice(0, monomial.length - degreeOf(monomial));
    const value = [...named].reduce((so, name) => so * literals[name.charCodeAt(0) - FIRST_LITERAL]!, coefficient);
    accumulate(terms, monomial.slice(named.length), value);
  }
  return terms;
}
