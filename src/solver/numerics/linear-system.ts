import { dot, plus } from './arrays.ts';

/**
 * Solves a square system for several right-hand sides, by elimination with partial pivoting.
 * It turns each side into its solution. Returns false if it is singular.
 */
export function solveInPlace(matrix: readonly Float64Array[], sides: readonly Float64Array[]): boolean {
  const size = matrix.length;
  const copy = new Float64Array(size * size);
  const rows = matrix.map((row, i) => {
    copy.set(row, i * size);
    return copy.subarray(i * size, (i + 1) * size);
  });

  for (let column = 0; column < size; column++) {
    const best = pivotRow(rows, column);
    swap(rows, column, best);
    for (const side of sides) swap(side, column, best);

    const pivot = rows[column];
    if (!(Math.abs(pivot[column]) > 0)) return false;
    for (let below = column + 1; below < size; below++) {
      const row = rows[below];
      const factor = row[column] / pivot[column];
      for (let i = column + 1; i < size; i++) row[i] -= factor * pivot[i];
      for (const side of sides) side[below] -= factor * side[column];
    }
  }

  for (const side of sides) substituteBack(rows, side);
  return sides.every((side) => side.every(Number.isFinite));
}

function pivotRow(rows: readonly Float64Array[], column: number): number {
  let best = column;
  for (let row = column + 1; row < rows.length; row++) {
    if (Math.abs(rows[row][column]) > Math.abs(rows[best][column])) best = row;
  }
  return best;
}

function swap<Item>(items: { [index: number]: Item }, first: number, second: number): void {
  const held = items[first];
  items[first] = items[second];
  items[second] = held;
}

function substituteBack(rows: readonly Float64Array[], side: Float64Array): void {
  for (let row = rows.length - 1; row >= 0; row--) {
    let sum = side[row];
    for (let i = row + 1; i < rows.length; i++) sum -= rows[row][i] * side[i];
    side[row] = sum / rows[row][row];
  }
}

/** The matrix of the normal equations: the dot product of each column with each. */
export function gram(columns: readonly Float64Array[]): Float64Array[] {
  const matrix = columns.map(() => new Float64Array(columns.length));
  for (let i = 0; i < columns.length; i++) {
    for (let j = 0; j <= i; j++) {
      matrix[i][j] = dot(columns[i], columns[j]);
      matrix[j][i] = matrix[i][j];
    }
  }
  return matrix;
}

/** The multiples of the columns whose sum is nearest to the target, and what is left. Undefined if none is nearest. */
export function leastSquares(
  columns: readonly Float64Array[],
  target: Float64Array,
): { factors: Float64Array; rest: Float64Array } | undefined {
  const factors = Float64Array.from(columns, (column) => dot(column, target));
  if (!solveInPlace(gram(columns), [factors])) return undefined;
  return { factors, rest: columns.reduce((rest, column, i) => plus(rest, column, -factors[i]), target) };
}
