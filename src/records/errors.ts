/** A fault in what the user gave: a file, a flag, a message or the settings. Its message names the remedy. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** A file is sound, but cannot be read without the flag that the message names. */
export class FlagNeeded extends InputError {}

export function messageOf(error: unknown): string {
  // Node reports a refused connection to a name with several addresses as an empty aggregate.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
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
