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
    // On arrays this short, a loop is faster than `fill`.
    for (let i = 0; i < this.gradient.length; i++) this.gradient[i] = 0;
    return this;
  }

  /** Becomes the unknown with this index. */
  setUnknown(value: number, index: number): this {
    this.set(value);
    this.gradient[index] = 1;
    return this;
  }

  /** Becomes `factor × left × right`, in one pass. */
  setProduct(left: Dual, right: Dual, factor = 1): this {
    const target = this.gradient;
    const fromLeft = left.gradient;
    const fromRight = right.gradient;
    const byLeft = factor * right.value;
    const byRight = factor * left.value;
    for (let i = 0; i < target.length; i++) target[i] = byLeft * fromLeft[i] + byRight * fromRight[i];
    this.value = byRight * right.value;
    return this;
  }

  /** Becomes a function of one other, given its value and its derivative there. */
  setFunctionOf(other: Dual, value: number, derivative: number): this {
    const target = this.gradient;
    const source = other.gradient;
    for (let i = 0; i < target.length; i++) target[i] = derivative * source[i];
    this.value = value;
    return this;
  }

  /** Becomes `factor × other`. */
  setMultiple(other: Dual, factor = 1): this {
    return this.setFunctionOf(other, factor * other.value, factor);
  }

  /** Becomes Σ weights[i] × terms[i]. */
  setWeightedSum(terms: readonly Dual[], weights: Float64Array): this {
    this.set(0);
    let i = 0;
    for (; i + 3 < terms.length; i += 4) {
      this.dependsOnFour(
        terms[i],
        weights[i],
        terms[i + 1],
        weights[i + 1],
        terms[i + 2],
        weights[i + 2],
        terms[i + 3],
        weights[i + 3],
      );
    }
    for (; i < terms.length; i++) this.dependsOn(terms[i], weights[i]);
    for (i = 0; i < terms.length; i++) this.value += weights[i] * terms[i].value;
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

  /** The same for four, in the innermost loops. */
  dependsOnFour(a: Dual, byA: number, b: Dual, byB: number, c: Dual, byC: number, d: Dual, byD: number): this {
    const target = this.gradient;
    const fromA = a.gradient;
    const fromB = b.gradient;
    const fromC = c.gradient;
    const fromD = d.gradient;
    for (let i = 0; i < target.length; i++)
      target[i] += byA * fromA[i] + byB * fromB[i] + byC * fromC[i] + byD * fromD[i];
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
