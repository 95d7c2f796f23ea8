import { InputError, messageOf } from '../../../model/errors.ts';

/** A library reports a damaged file by whatever error it runs into. */
export function asDamage(kind: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const reason = messageOf(error).split('\n')[0].slice(0, 200);
  return new InputError(
    `it is ${kind}, but damaged, cut short or of a kind that is not read (${reason}). Copy it again, or save it as CSV`,
  );
}

export async function guarded<Result>(kind: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw asDamage(kind, error);
  }
}

export function sizeText(bytes: number): string {
  return bytes >= 2 ** 30 ? `${Number((bytes / 2 ** 30).toFixed(1))} GiB` : `${Math.round(bytes / 2 ** 20)} MiB`;
}
