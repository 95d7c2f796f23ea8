// What the library's functions share: the check of their options, and their warnings.
import type * as z from 'zod';
import { describeFault, faultsIn, InputError } from '../model/errors.ts';
import type { Result } from '../model/results.ts';
import { LogThrottle } from '../platform/log-throttle.ts';

/** Something that went wrong, and did not end the stream. */
export interface Warning {
  /** `rejected`: a message gave no readings. `refused`: a server will never take a record. */
  readonly kind: 'rejected' | 'refused' | 'unavailable';
  readonly message: string;
  /** What was left out, so that the program can keep it as a dead letter. */
  readonly topic?: string;
  readonly payload?: Uint8Array;
  readonly record?: Result;
}

export interface WarningOptions {
  /** Without it they go to standard error, at most one of each kind a minute. */
  readonly onWarning?: (warning: Warning) => void;
}

/** Paths of PEM files. */
export interface TlsOptions {
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

export function parseOptions<Schema extends z.ZodType>(schema: Schema, options: unknown): z.output<Schema> {
  const { data, error } = schema.safeParse(options);
  if (error) throw new InputError(`The options are faulty: ${faultsIn(error).map(describeFault).join('; ')}.`);
  return data;
}

export function warnOnConsole(): (warning: Warning) => void {
  const throttle = new LogThrottle<Warning>(({ message }, count) => {
    console.warn(count === 1 ? `Crestline: ${message}` : `Crestline, ${count} more times, the last: ${message}`);
  });
  return (warning) => throttle.add(warning.kind, warning);
}

export function unavailable(server: string, problem: string): Warning {
  return { kind: 'unavailable', message: `${server} is not available, and is tried again: ${problem}` };
}
