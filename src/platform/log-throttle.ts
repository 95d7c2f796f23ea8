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
