import type { Finding } from '../app/service/check.ts';

/** Prints a line for each part, and throws if any has a problem. */
export function printFindings(findings: readonly Finding[], verdict: string): void {
  for (const { part, problem } of findings) {
    process.stdout.write(problem === undefined ? `ok    ${part}\n` : `FAIL  ${part}: ${problem}\n`);
  }
  const failed = findings.filter(({ problem }) => problem !== undefined).map(({ part }) => part);
  if (failed.length > 0)
    throw new Error(`${verdict}: ${failed.join(', ')}. Start what is down, or correct its address.`);
}
