import { spawnSync } from 'node:child_process';
import { findProgram } from '../../scripts/servers/server.mjs';
import { inRepository } from './files.js';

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

/** The first Python that has some modules. `.ci/run` installs those that Debian lacks in .cache. */
export function pythonWith(context, modules, howToGet) {
  const candidates = [inRepository('.cache/python/bin/python'), '/usr/bin/python3', 'python3'];
  const python = candidates.find((name) => spawnSync(name, ['-c', `import ${modules}`]).status === 0);
  return python ?? missing(context, `Python cannot import ${modules}. Get them with: ${howToGet}`);
}
