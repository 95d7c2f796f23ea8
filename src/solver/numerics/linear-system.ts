import { dot, plus, sum } from './arrays.ts';
import { memoiseBySize } from './memoise.ts';

/** Most systems are small and come by the thousand. A large one should not keep its memory for good. */
const WORKSPACES_KEPT = 24;
const workspaceOf = memoiseBySize(
  (size) => Array.from({ length: size }, () => new Float64Array(size)),
  WORKSPACES_KEPT,
);

/**
 * Solves a square system for several right-hand sides, by elimination with partial pivoting.
 * It turns each side into its solution. Returns false if it is singular.
 */
export function solveInPlace(matrix: readonly Float64Array[], sides: readonly Float64Array[]): boolean {
  const size = matrix.length;
  const rows = workspaceOf(size);
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) rows[i][j] = matrix[i][j];

  for (let column = 0; column < size; column++) {
    const best = pivotRow(rows, column);
    if (best !== column) swapRows(rows, sides, column, best);

    const pivot = rows[column];
    if (!(Math.abs(pivot[column]) > 0)) return false;
    for (let below = column + 1; below < size; below++) {
      const row = rows[below];
      const factor = row[column] / pivot[column];
      for (let i = column + 1; i < size; i++) row[i] -= factor * pivot[i];
      for (let i = 0; i < sides.length; i++) sides[i][below] -= factor * sides[i][column];
    }
  }

  for (const side of sides) substituteBack(rows, side);
  return sides.every((side) => Number.isFinite(sum(side)));
}

function pivotRow(rows: readonly Float64Array[], column: number): number {
  let best = column;
  for (let row = column + 1; row < rows.length; row++) {
    if (Math.abs(rows[row][column]) > Math.abs(rows[best][column])) best = row;
  }
  return best;
}

function swapRows(rows: Float64Array[], sides: readonly Float64Array[], first: number, second: number): void {
  const row = rows[first];
  rows[first] = rows[second];
  rows[second] = row;
  for (const side of sides) {
    const value = side[first];
    side[first] = side[second];
    side[second] = value;
  }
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
  const matrix: Float64Array[] = [];
  for (let i = 0; i < columns.length; i++) {
    matrix.push(new Float64Array(columns.length));
    for (let j = 0; j <= i; j++) {
      matrix[i][j] = dot(columns[i], columns[j]);
      matrix[j][i] = matrix[i][j];
    }
  }
  return matrix;
}

/** Their right-hand side: the dot product of each column with the target. */
export function projections(columns: readonly Float64Array[], target: Float64Array): Float64Array {
  const products = new Float64Array(columns.length);
  for (let i = 0; i < columns.length; i++) products[i] = dot(columns[i], target);
  return products;
}

/** The multiples of the columns whose sum is nearest to the target, and what is left. Undefined if none is nearest. */
export function leastSquares(
  columns: readonly Float64Array[],
  target: Float64Array,
): { factors: Float64Array; rest: Float64Array } | undefined {
  const factors = projections(columns, target);
  if (!solveInPlace(gram(columns), [factors])) return undefined;
  return { factors, rest: columns.reduce((rest, column, i) => plus(rest, column, -factors[i]), target) };
}
