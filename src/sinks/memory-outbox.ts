import { type Outbox, RESULTS_PER_BATCH } from './delivery.ts';

/** What waits for a sink where there is no store, or where the store cannot be written. */
export class MemoryOutbox<Item> implements Outbox<Item> {
  private readonly waiting: Item[] = [];
  private onEmpty: (() => void) | undefined;

  constructor(
    readonly addDeadLetter: (item: Item, reason: string) => void,
    private readonly batchSize = RESULTS_PER_BATCH,
  ) {}

  get size(): number {
    return this.waiting.length;
  }

  add(item: Item): void {
    this.waiting.push(item);
  }

  peek(): ReturnType<Outbox<Item>['peek']> {
    const items = this.waiting.slice(0, this.batchSize);
    const markDelivered = (): void => {
      this.waiting.splice(0, items.length);
      if (this.size === 0) this.onEmpty?.();
    };
    return items.length > 0 ? { items, markDelivered } : undefined;
  }

  upcoming(): Item[] {
    return [...this.waiting.slice(0, RESULTS_PER_BATCH), ...this.waiting.slice(RESULTS_PER_BATCH).slice(-1)];
  }

  async whenEmpty(): Promise<void> {
    if (this.size === 0) return;
    await new Promise<void>((resolve) => {
      this.onEmpty = resolve;
    });
  }
}
