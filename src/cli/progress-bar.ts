const WIDTH = 30;
/** In ms. Short work shows no bar. */
const FIRST_DRAW = 500;
const REDRAW = 100;
const CLEAR_LINE = '\r\x1b[K';

/** Draws on standard error, if that is a terminal. */
export class ProgressBar {
  private readonly began = performance.now();
  private nextDraw = this.began + FIRST_DRAW;
  private done = 0;

  constructor(
    private readonly total: number,
    private readonly output: Pick<NodeJS.WriteStream, 'isTTY' | 'write'> = process.stderr,
  ) {}

  readonly advance = (amount: number): void => {
    this.done += amount;
    const now = performance.now();
    if (!this.output.isTTY || now < this.nextDraw) return;
    this.nextDraw = now + REDRAW;

    const share = Math.min(1, this.done / this.total);
    const secondsLeft = Math.ceil((((now - this.began) / 1000) * (1 - share)) / share);
    const bar = '█'.repeat(Math.floor(share * WIDTH)).padEnd(WIDTH, '░');
    this.output.write(`${CLEAR_LINE}${bar} ${Math.floor(100 * share)} %, ${secondsLeft} s left`);
  };

  /** Clears the bar when the work ends, however it ends. */
  async during<Value>(work: Promise<Value>): Promise<Value> {
    try {
      return await work;
    } finally {
      if (this.output.isTTY) this.output.write(CLEAR_LINE);
    }
  }
}
