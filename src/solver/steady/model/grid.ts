import { dot } from '../../numerics/arrays.ts';
import { memoiseBySize } from '../../numerics/memoise.ts';

/**
 * The nodes ξ_j = πj/2M from the crest to the trough, for M modes. The wave is symmetric, so they
 * stand for the paper's 4M nodes over a whole wavelength.
 */
export interface Grid {
  readonly modes: number;
  readonly nodes: number;
  /** ξ */
  readonly angle: Float64Array;
  /** The trapezoid rule for the mean of an even function. */
  readonly weight: Float64Array;
  /** `sine[n][j]` is sin nξ_j. */
  readonly sine: readonly Float64Array[];
  /** Row j gives the spectral ∫₀^ξ_j of an odd function from its values at the nodes. */
  readonly oddIntegral: readonly Float64Array[];
  /** The same for an even function. */
  readonly evenIntegral: readonly Float64Array[];
}

export const gridFor = memoiseBySize((modes): Grid => {
  const intervals = 2 * modes;
  const nodes = intervals + 1;
  const spacing = Math.PI / intervals;
  const table = (entry: (row: number, column: number) => number): Float64Array[] =>
    Array.from({ length: nodes }, (_, row) => new Float64Array(nodes).map((_, column) => entry(row, column)));

  const angle = new Float64Array(nodes).map((_, j) => j * spacing);
  const weight = new Float64Array(nodes).map((_, j) => (j === 0 || j === intervals ? 0.5 : 1) / intervals);
  const sine = table((n, j) => Math.sin(n * j * spacing));
  const cosine = table((n, j) => Math.cos(n * j * spacing));

  const oddIntegral = table((to, from) => {
    let sum = 0;
    for (let n = 1; n < intervals; n++) sum += (sine[from][n] * (1 - cosine[to][n])) / n;
    return 2 * weight[from] * sum;
  });
  const evenIntegral = table((to, from) => {
    let sum = 0;
    for (let n = 1; n < intervals; n++) sum += (cosine[from][n] * sine[to][n]) / n;
    return weight[from] * (to * spacing + 2 * sum);
  });

  return { modes, nodes, angle, weight, sine, oddIntegral, evenIntegral };
});

/** The first M sine coefficients of an odd function, from its values at the nodes. */
export function sineCoefficients({ modes, sine }: Grid, values: Float64Array): Float64Array {
  return new Float64Array(modes).map((_, i) => dot(values, sine[i + 1]) / modes);
}
