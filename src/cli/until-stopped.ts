/** Resolves at the first SIGINT or SIGTERM. Later ones are ignored, as npm passes on a Ctrl-C that has already come. */
export function untilStopped(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve());
  });
}
