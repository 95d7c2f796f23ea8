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
