import { type Logger, pino } from 'pino';

export type Log = Pick<Logger, 'info' | 'warn' | 'error'>;

/** JSON lines on standard error, or plain sentences if that is a terminal. Each message passes through `hide`. */
export function createLog(hide: (message: string) => string): Log {
  const options = {
    base: undefined,
    formatters: { level: (level: string) => ({ level }) },
    serializers: { msg: hide },
  };
  if (!process.stderr.isTTY) return pino(options, process.stderr);
  return pino(options, {
    write: (line) => {
      const { time, level, msg } = JSON.parse(line);
      process.stderr.write(`${new Date(time).toLocaleTimeString()} ${level.padEnd(5)} ${msg}\n`);
    },
  });
}

/** Makes a function that logs a part's loss of its server, and its return. */
export function connectionLogger(log: Log, part: string): (problem: string | undefined) => void {
  return (problem) => {
    if (problem === undefined) log.info({ part }, `${part} is connected.`);
    else log.warn({ part }, `${part} is not available, and is tried again: ${problem}`);
  };
}
