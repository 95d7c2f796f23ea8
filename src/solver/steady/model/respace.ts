import { dot } from '../../numerics/arrays.ts';
import { rootBetween } from '../../numerics/roots.ts';
import { sineSeries } from '../../numerics/series.ts';
import { gridFor, sineCoefficients } from './grid.ts';
import { FIRST_MODE, modeCount, type Shape, type Spacing, TAU } from './shape.ts';

/** The same wave with its nodes placed another way. */
export function respaced(shape: Shape, spacing: Spacing): Shape {
  const grid = gridFor(modeCount(shape));
  const { angle, weight, evenIntegral } = grid;
  const slopeModes = shape.unknowns.subarray(FIRST_MODE);
  const old = shape.spacing;

  // The new ξ − γ sin ξ grows at this rate along the old ξ, but for a constant factor.
  const rate = angle.map((xi) => {
    const steepness = Math.sin(sineSeries(slopeModes, xi)) ** 2;
    const restretch = Math.sqrt((1 + spacing.stretch * steepness) / (1 + old.stretch * steepness));
    return (1 - old.gathering * Math.cos(xi)) * restretch;
  });
  const meanRate = dot(rate, weight);
  const lead = sineCoefficients(
    grid,
    angle.map((xi, j) => dot(rate, evenIntegral[j]) / meanRate - xi),
  );

  const slope = angle.map((xi) => {
    const target = xi - spacing.gathering * Math.sin(xi);
    const oldXi = rootBetween((at) => at + sineSeries(lead, at) - target, 0, Math.PI);
    return sineSeries(slopeModes, oldXi);
  });

  const unknowns = shape.unknowns.slice();
  unknowns[TAU] *= meanRate;
  unknowns.set(sineCoefficients(grid, slope), FIRST_MODE);
  return { unknowns, spacing };
}
