// The API's parameters. The same schemas read each request and describe it in OpenAPI.
import * as z from 'zod';

/** In records. Ten of the surface are a few minutes of an ordinary sensor. */
export const LIMIT = { usual: 10, greatest: 1000 };
/** Today's time in seconds, taken for milliseconds, falls in January 1970. These are the years 2001 to 2286. */
const UNIX_SECONDS = { least: 1e9, greatest: 1e10 };
/** Today's time in microseconds or nanoseconds is beyond this, which is the year 5138. */
const LATEST = 1e14;
const DATE = /^\d{4}-\d\d-\d\d(T.*(Z|[+-]\d\d:\d\d))?$/;

export function time(description: string): z.ZodOptional<z.ZodType<number, string>> {
  return z
    .string()
    .transform((text) => (DATE.test(text) ? Date.parse(text) : Number(text)))
    .refine(Number.isFinite, 'must be milliseconds since 1970, or a date such as 2026-01-05T12:00Z')
    .optional()
    .describe(`${description} It is in milliseconds since 1970, or a date such as 2026-01-05T12:00Z.`);
}

export function count(usual: number, greatest: number): z.ZodDefault<z.ZodType<number>> {
  const error = `must be a whole number from 1 to ${greatest}`;
  return z.coerce.number({ error }).int(error).min(1, error).max(greatest, error).default(usual);
}

export function flag(description: string): z.ZodOptional<z.ZodType<boolean, string>> {
  return z
    .enum(['true', 'false'], { error: 'must be true or false' })
    .transform((text) => text === 'true')
    .optional()
    .describe(description);
}

/** What is probably not what the caller meant, though it has an answer. */
export function doubtsAboutTimes(query: Readonly<Record<string, unknown>>): string[] {
  const [after, from, to, at] = [query.after, query.from, query.to, query.at].map(Number);
  const doubts = Object.entries({ after, from, to, at }).flatMap(([name, value]) => {
    if (value > LATEST) return `"${name}" is thousands of years ahead. Give milliseconds since 1970.`;
    const isSeconds = value >= UNIX_SECONDS.least && value < UNIX_SECONDS.greatest;
    return isSeconds
      ? `"${name}" is in 1970. If it is in seconds, give milliseconds: ${Math.round(1000 * value)}.`
      : [];
  });
  if (from > to) doubts.push('"from" is later than "to".');
  if (after > to) doubts.push('"after" is later than "to".');
  if (query.after !== undefined && query.from !== undefined) doubts.push('"after" is ignored where "from" is given.');
  return doubts;
}
