import type { z } from 'zod';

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
