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

/** In ms. */
const QUIET_PERIOD = 60_000;

/** Reports the first of a kind of event at once, and the rest as one count a minute, so that a flood cannot fill the log. */
export class LogThrottle<Event> {
  private readonly recent = new Map<string, { latest: Event; count: number; timer: NodeJS.Timeout }>();

  constructor(private readonly report: (latest: Event, count: number) => void) {}

  add(kind: string, event: Event, count = 1): void {
    const entry = this.recent.get(kind);
    if (entry) {
      entry.latest = event;
      entry.count += count;
      return;
    }
    this.report(event, count);
    this.keepQuiet(kind, event);
  }

  /** Reports what has been held back. */
  close(): void {
    for (const { latest, count, timer } of this.recent.values()) {
      clearTimeout(timer);
      if (count > 0) this.report(latest, count);
    }
    this.recent.clear();
  }

  private keepQuiet(kind: string, latest: Event): void {
    const timer = setTimeout(() => {
      this.recent.delete(kind);
      if (entry.count === 0) return;
      this.report(entry.latest, entry.count);
      this.keepQuiet(kind, entry.latest);
    }, QUIET_PERIOD).unref();
    const entry = { latest, count: 0, timer };
    this.recent.set(kind, entry);
  }
}
