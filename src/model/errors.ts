import type * as z from 'zod';

/** A fault in what the user gave: a file, a flag, a message or the settings. Its message names the remedy. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** A file is sound, but cannot be read without the flag that the message names. */
export class FlagNeeded extends InputError {}

export function messageOf(error: unknown): string {
  // Node reports a refused connection to a name with several addresses as an empty aggregate.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  // A native module's error is a plain object once it has crossed from a thread.
  const { message, code } = Object(error);
  return String(message ?? code ?? error);
}

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'it does not exist',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of its path is a file',
  EEXIST: 'a file has that name',
  EACCES: 'permission is denied',
  EROFS: 'the disk is read-only',
};

/** An InputError if the fault lies in the path that the user gave, and the error itself otherwise. */
export function fileError(action: string, path: string, error: unknown): unknown {
  const fault = FILE_FAULTS[(error as { code?: string }).code ?? ''];
  return fault ? new InputError(`Cannot ${action} ${path}: ${fault}. Check the path.`) : error;
}

export interface Fault {
  /** Such as `sinks.kafka.brokers[0]`. Empty for the whole value. */
  readonly path: string;
  readonly message: string;
}

export function pathText(path: readonly PropertyKey[]): string {
  const steps = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return steps.join('').replace(/^\./, '');
}

/** Every fault that a schema found, each with its own path. */
export function faultsIn(error: z.ZodError): Fault[] {
  return error.issues.flatMap((issue): Fault[] => {
    if (issue.code === 'unrecognized_keys') {
      return issue.keys.map((key) => ({ path: pathText([...issue.path, key]), message: 'unknown key' }));
    }
    const message = issue.code === 'invalid_key' ? issue.issues[0].message : issue.message;
    return [{ path: pathText(issue.path), message: message.replace(/^Invalid (input|option): /, '') }];
  });
}

export function describeFault({ path, message }: Fault): string {
  return path ? `${path}: ${message}` : message;
}
