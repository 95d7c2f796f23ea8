import { dot } from '../../numerics/arrays.ts';
import { type Branch, evaluate } from '../model/equations.ts';
import type { Shape } from '../model/shape.ts';

/** A point this near a node, beside the node's own |F|, takes the node's values. */
const AT_NODE = 1e-13;

/** In the frame of the wave, in units where gravity and the depth are 1. */
export interface UnitFlow {
  readonly u: number;
  readonly v: number;
  readonly pressure: number;
  /** Zero on the bed, with u = ψ_y. */
  readonly streamFunction: number;
}

/** A node of the surface: F, its weight times ζ_ξ, and there X = W − U and its potential f = ∫X dz. */
interface Node {
  readonly fRe: number;
  readonly fIm: number;
  readonly tangentRe: number;
  readonly tangentIm: number;
  readonly xRe: number;
  readonly xIm: number;
  readonly potentialRe: number;
  readonly potentialIm: number;
}

/**
 * The flow anywhere in the water. X and f are holomorphic, so Cauchy's integral over the surface and its
 * image gives them. Dividing by the same integral of 1 cancels the quadrature's error, right up to the surface.
 */
export class Interior {
  readonly wavenumber: number;
  /** B_b, and ψ on the surface. */
  readonly bernoulliBed: number;
  readonly flux: number;
  private readonly vorticity: number;
  private readonly meanVelocity: number;
  private readonly nodes: readonly Node[];

  constructor(shape: Shape, branch: Branch) {
    const { surface, flow } = evaluate(shape, branch);
    const { weight, evenIntegral, oddIntegral } = surface.grid;
    const valuesOf = (field: readonly { value: number }[]): Float64Array =>
      Float64Array.from(field, ({ value }) => value);
    const [gRe, gIm, tRe, tIm] = [flow.densityRe, flow.densityIm, flow.tangentRe, flow.tangentIm].map(valuesOf);
    const k = surface.wavenumber.value;
    this.wavenumber = k;
    this.vorticity = surface.vorticity.value;
    this.meanVelocity = flow.meanVelocity.value;

    // f is real on the bed, and its mean is the same along the surface. That fixes the constant in Im f.
    const potentialRe = weight.map((_, j) => dot(gRe, evenIntegral[j]) / k);
    const rise = weight.map((_, j) => dot(gIm, oddIntegral[j]) / k);
    const constant = -weight.reduce((sum, w, j) => sum + w * (potentialRe[j] * tIm[j] + rise[j] * tRe[j]), 0);

    this.nodes = [...weight.keys()].flatMap((j) => {
      const squared = tRe[j] ** 2 + tIm[j] ** 2;
      return [-1, 1].map((side) => ({
        fRe: flow.phasorRe[j],
        fIm: side * flow.phasorIm[j],
        tangentRe: (weight[j] * tRe[j]) / 2,
        tangentIm: (side * weight[j] * tIm[j]) / 2,
        xRe: (gRe[j] * tRe[j] + gIm[j] * tIm[j]) / squared,
        xIm: (side * (gIm[j] * tRe[j] - gRe[j] * tIm[j])) / squared,
        potentialRe: side * potentialRe[j],
        potentialIm: rise[j] + constant,
      }));
    });

    const bedModes = valuesOf(flow.bedMode);
    this.bernoulliBed = this.meanVelocity ** 2 + 2 * dot(bedModes, bedModes) + 2 * surface.meanLevel.value;
    this.flux = this.at(0, surface.crest.value).streamFunction;
  }

  /** At x from the crest and y above the mean level. Outside the water the values mean nothing. */
  at(x: number, y: number): UnitFlow {
    const h = y + 1;
    const modulus = Math.exp(-this.wavenumber * h);
    const { xRe, xIm, potentialIm } = this.holomorphicAt(
      modulus * Math.cos(this.wavenumber * x),
      modulus * Math.sin(this.wavenumber * x),
    );

    const u = this.meanVelocity + xRe - this.vorticity * h;
    const v = -xIm;
    const streamFunction = this.meanVelocity * h - (this.vorticity * h ** 2) / 2 + potentialIm;
    const pressure = (this.bernoulliBed - 2 * this.vorticity * streamFunction - u ** 2 - v ** 2) / 2 - y;
    return { u, v, pressure, streamFunction };
  }

  private holomorphicAt(re: number, im: number): Pick<Node, 'xRe' | 'xIm' | 'potentialIm'> {
    const sum = { xRe: 0, xIm: 0, potentialRe: 0, potentialIm: 0, oneRe: 1, oneIm: 0 };
    // Adds (top/bottom) ζ_ξ times the node's values, all conjugated for its image.
    const add = (node: Node, sign: number, topRe: number, topIm: number, bottomRe: number, bottomIm: number): void => {
      const inverse = 1 / (bottomRe ** 2 + bottomIm ** 2);
      const kernelRe = (topRe * bottomRe + topIm * bottomIm) * inverse;
      const kernelIm = (topIm * bottomRe - topRe * bottomIm) * inverse;
      const weightRe = kernelRe * node.tangentRe - kernelIm * sign * node.tangentIm;
      const weightIm = kernelRe * sign * node.tangentIm + kernelIm * node.tangentRe;
      sum.oneRe += weightRe;
      sum.oneIm += weightIm;
      sum.xRe += weightRe * node.xRe - weightIm * sign * node.xIm;
      sum.xIm += weightRe * sign * node.xIm + weightIm * node.xRe;
      sum.potentialRe += weightRe * node.potentialRe - weightIm * sign * node.potentialIm;
      sum.potentialIm += weightRe * sign * node.potentialIm + weightIm * node.potentialRe;
    };

    for (const node of this.nodes) {
      const { fRe, fIm } = node;
      if (Math.abs(re - fRe) + Math.abs(im - fIm) < AT_NODE * (Math.abs(fRe) + Math.abs(fIm))) return node;
      // The surface's kernel is F′/(F − F′), and its image's is Z/(1 − Z) with Z = F F′*.
      add(node, 1, fRe, fIm, re - fRe, im - fIm);
      const zRe = re * fRe + im * fIm;
      const zIm = im * fRe - re * fIm;
      add(node, -1, zRe, zIm, 1 - zRe, -zIm);
    }

    const inverse = 1 / (sum.oneRe ** 2 + sum.oneIm ** 2);
    return {
      xRe: (sum.xRe * sum.oneRe + sum.xIm * sum.oneIm) * inverse,
      xIm: (sum.xIm * sum.oneRe - sum.xRe * sum.oneIm) * inverse,
      potentialIm: (sum.potentialIm * sum.oneRe - sum.potentialRe * sum.oneIm) * inverse,
    };
  }
}
