import { type Logger, pino } from 'pino';

export type Log = Pick<Logger, 'info' | 'warn' | 'error'>;

/** JSON lines on standard error, or plain sentences if that is a terminal. */
export function createLog(): Log {
  const options = { base: undefined, formatters: { level: (level: string) => ({ level }) } };
  if (!process.stderr.isTTY) return pino(options, process.stderr);
  return pino(options, {
    write: (line) => {
      const { time, level, msg } = JSON.parse(line);
      process.stderr.write(`${new Date(time).toLocaleTimeString()} ${level.padEnd(5)} ${msg}\n`);
    },
  });
}
