import { dot } from './arrays.ts';

/**
 * A value with its gradient. The solver states each partial derivative beside the formula that it
 * belongs to, and this class applies the chain rule. Instances are reused, so nothing is allocated.
 */
export class Dual {
  value = 0;
  readonly gradient: Float64Array;

  constructor(unknownCount: number) {
    this.gradient = new Float64Array(unknownCount);
  }

  /** Starts over from a constant. */
  set(value: number): this {
    this.value = value;
    this.gradient.fill(0);
    return this;
  }

  /** Becomes the unknown with this index. */
  setUnknown(value: number, index: number): this {
    this.set(value);
    this.gradient[index] = 1;
    return this;
  }

  /** Becomes Σ weights[i] × terms[i]. */
  setWeightedSum(terms: readonly Dual[], weights: Float64Array): this {
    this.set(0);
    for (let i = 0; i < terms.length; i++) this.add(terms[i], weights[i]);
    return this;
  }

  /** States ∂this/∂other. The value stays as it is. */
  dependsOn(other: Dual, partial: number): this {
    const target = this.gradient;
    const source = other.gradient;
    for (let i = 0; i < target.length; i++) target[i] += partial * source[i];
    return this;
  }

  /** States two partial derivatives in one pass, which is faster than two. */
  dependsOnBoth(first: Dual, byFirst: number, second: Dual, bySecond: number): this {
    const target = this.gradient;
    const firstSource = first.gradient;
    const secondSource = second.gradient;
    for (let i = 0; i < target.length; i++) target[i] += byFirst * firstSource[i] + bySecond * secondSource[i];
    return this;
  }

  /** Adds `factor × other`. */
  add(other: Dual, factor: number): this {
    this.value += factor * other.value;
    return this.dependsOn(other, factor);
  }

  /** Adds `factor × left × right`. */
  addProduct(left: Dual, right: Dual, factor = 1): this {
    this.value += factor * left.value * right.value;
    return this.dependsOnBoth(left, factor * right.value, right, factor * left.value);
  }

  /** The first-order change in the value when the unknowns move by `step`. */
  changeAlong(step: Float64Array): number {
    return dot(this.gradient, step);
  }
}

export function duals(length: number, unknownCount: number): Dual[] {
  return Array.from({ length }, () => new Dual(unknownCount));
}
