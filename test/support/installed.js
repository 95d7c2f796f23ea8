import { findProgram } from '../../scripts/servers/server.mjs';

/** Skips the test for want of a tool, or fails it in CI. */
export function missing({ skip }, howToGet) {
  if (process.env.CI) throw new Error(howToGet);
  skip(howToGet);
}

export function programOrSkip(context, name) {
  try {
    return findProgram(name, `On Debian: apt-get install ${name}`);
  } catch (error) {
    return missing(context, error.message);
  }
}
