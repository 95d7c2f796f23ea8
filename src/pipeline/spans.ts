/** Spans of time, which are added in order. */
export class Spans {
  private spans: { from: number; to: number }[] = [];

  add(from: number, to: number): void {
    const last = this.spans.at(-1);
    if (last && from <= last.to && from >= last.from) last.to = Math.max(last.to, to);
    else this.spans.push({ from, to });
  }

  /** Whether any lies between two times. */
  touches(start: number, end: number): boolean {
    return this.spans.some(({ from, to }) => from <= end && to >= start);
  }

  forgetBefore(time: number): void {
    if (this.spans[0]?.to < time) this.spans = this.spans.filter(({ to }) => to >= time);
  }
}
