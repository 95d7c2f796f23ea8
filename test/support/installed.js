import { findProgram } from '../../scripts/servers/server.mjs';

/** The path of a program. Without it the test is skipped, or fails in CI. */
export function programOrSkip({ skip }, name) {
  try {
    return findProgram(name, `On Debian: apt-get install ${name}`);
  } catch (error) {
    if (process.env.CI) throw error;
    return skip(error.message);
  }
}
