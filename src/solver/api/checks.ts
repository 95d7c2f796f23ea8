/** Input that is malformed. Its message names the cause. */
export class WaveInputError extends Error {
  override readonly name = 'WaveInputError';
}

export const DEFAULT_GRAVITY = 9.81;
export const DEFAULT_DENSITY = 1025;

export function finite(name: string, value: unknown): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  throw new WaveInputError(`${name} must be a finite number, but is ${shown(value)}.`);
}

export function positive(name: string, value: unknown): number {
  if (finite(name, value) > 0) return finite(name, value);
  throw new WaveInputError(`${name} must be positive, but is ${value}.`);
}

export function shown(value: unknown): string {
  if (value === undefined) return 'missing';
  return typeof value === 'string' ? JSON.stringify(value) : String(value);
}

export function checkKind(kind: unknown): void {
  if (kind === 'periodic' || kind === 'solitary') return;
  throw new WaveInputError(`kind must be "periodic" or "solitary", but is ${shown(kind)}.`);
}

interface CountLimits {
  readonly least: number;
  readonly greatest: number;
}

/** Pressures at places or times, which must increase. `axis` is the name under which the user gave those. */
export function pressureSeries(
  axis: string,
  positions: ArrayLike<number>,
  pressures: ArrayLike<number>,
  limits: CountLimits,
): [position: Float64Array, pressure: Float64Array] {
  const position = numbersIn(axis, positions, limits);
  const pressure = numbersIn('pressure', pressures, limits);
  if (position.length !== pressure.length) {
    throw new WaveInputError(
      `${axis} has ${position.length} values and pressure has ${pressure.length}. They must pair up.`,
    );
  }
  const i = position.findIndex((at, index) => at <= position[index - 1]);
  if (i >= 0) {
    throw new WaveInputError(
      `${axis} must increase, but ${axis}[${i}] is ${position[i]}, after ${position[i - 1]}. Sort the points.`,
    );
  }
  return [position, pressure];
}

function numbersIn(
  name: string,
  values: ArrayLike<number> | undefined,
  { least, greatest }: CountLimits,
): Float64Array {
  if (typeof values !== 'object' || typeof values?.length !== 'number') {
    throw new WaveInputError(`${name} must be an array of numbers.`);
  }
  if (values.length < least || values.length > greatest) {
    throw new WaveInputError(`${name} has ${values.length} points. Give from ${least} to ${greatest}.`);
  }
  return Float64Array.from(values, (value, i) => finite(`${name}[${i}]`, value));
}
