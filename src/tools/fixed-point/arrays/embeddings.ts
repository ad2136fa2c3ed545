// Between Roesser's model and those of Fornasini and Marchesini. See structures/sensitivity.ts for the source.
import { Matrix } from 'ml-matrix';
import { transposed, type StateSpace } from '../../solvers/state-space.ts';
import { joinBlocks } from '../../solvers/matrices.ts';
import type { ArrayFilterOf, TwoAxisFilter } from './description.ts';

/** Eq. 6: both blocks of states hold the one local state, a step behind along either axis. */
function embedded(a1: Matrix, a2: Matrix, b: number[], c1: number[], c2: number[], d: number): StateSpace {
  return {
    a: joinBlocks([a1, a2].map(() => [a1, a2])),
    b: Matrix.columnVector([...b, ...b]),
    c: Matrix.rowVector([...c1, ...c2]),
    d: new Matrix([[d]]),
    orders: [b.length, b.length],
  };
}

export function toRoesser(filter: TwoAxisFilter): StateSpace {
  if (filter.model === 'roesser') {
    const { a, b, c, d, orders } = filter;
    return { a: new Matrix(a), b: Matrix.columnVector(b), c: Matrix.rowVector(c), d: new Matrix([[d]]), orders };
  }
  const [a1, a2] = [new Matrix(filter.a1), new Matrix(filter.a2)];
  return filter.model === 'fornasini-marchesini'
    ? transposed(embedded(a1.transpose(), a2.transpose(), filter.c, filter.b1, filter.b2, filter.d))
    : embedded(a1, a2, filter.b, filter.c1, filter.c2, filter.d);
}

/** Eq. 39: the second model, with as many states as Roesser's. */
export function toFornasiniMarchesini({ a, b, c, d, orders }: StateSpace): ArrayFilterOf<'fornasini-marchesini'> {
  const rowsOf = (matrix: Matrix, isFirst: boolean): number[][] =>
    matrix.to2DArray().map((row, i) => (i < orders[0]! === isFirst ? row : row.map(() => 0)));
  return {
    model: 'fornasini-marchesini',
    a1: rowsOf(a, true),
    a2: rowsOf(a, false),
    b1: rowsOf(b, true).flat(),
    b2: rowsOf(b, false).flat(),
    c: c.getRow(0),
    d: d.get(0, 0),
  };
}
