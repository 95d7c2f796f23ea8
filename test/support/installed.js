import { findProgram } from '../../scripts/servers/server.mjs';

/** Skips the test for want of a tool, or fails it in CI. */
export function missing({ skip }, howToGet) {
  if (process.env.CI) throw new Error(howToGet);
  skip(howToGet);
}

export function programOrSkip(context, name, howToGet = `On Debian: apt-get install ${name}`) {
  try {
    return findProgram(name, howToGet);
  } catch (error) {
    return missing(context, error.message);
  }
}
