import type { RefusedRecords, RejectedMessages } from '../../model/api.ts';
import { fill, find, fromTemplate, getJson } from './dom.ts';
import { counted, when } from './words.ts';

/** So many of the latest are fetched, and of those with one reason the newest is shown. */
const FETCHED = 20;
/** In ms. */
const REFRESH_EVERY = 5000;
const SHOWN_CHARACTERS = 300;

interface Letter {
  readonly received: number;
  /** A topic, or a sink. */
  readonly place: string;
  readonly reason: string;
  readonly content: string;
}

/** Messages that could not be read, and records that a sink refused, each with its reason. */
export class DeadLetters {
  private fetchedAt = -Infinity;
  private shown: string | undefined;

  constructor(private readonly section: HTMLElement) {}

  async refresh(): Promise<void> {
    if (performance.now() - this.fetchedAt < REFRESH_EVERY) return;
    const [rejected, refused] = await Promise.all([
      getJson<RejectedMessages>('rejected', { limit: FETCHED }),
      getJson<RefusedRecords>('refused', { limit: FETCHED }),
    ]);
    this.fetchedAt = performance.now();
    const letters: Letter[] = [
      ...rejected.latest.map(({ topic, payload, ...letter }) => ({ ...letter, place: topic, content: payload })),
      ...refused.latest.map(({ sink, body, ...letter }) => ({ ...letter, place: `for ${sink}`, content: body })),
    ];
    const counts = [
      rejected.count > 0 && `${counted(rejected.count, 'message')} could not be read.`,
      refused.count > 0 && `A sink has refused ${counted(refused.count, 'record')}.`,
    ];
    this.section.hidden = letters.length === 0;
    fill(this.section, { counts: counts.filter(Boolean).join(' ') });
    this.showLetters(letters.filter((one, i) => letters.findIndex(({ reason }) => reason === one.reason) === i));
  }

  private showLetters(letters: readonly Letter[]): void {
    const version = JSON.stringify(letters);
    if (version === this.shown) return;
    this.shown = version;
    const items = letters.map(({ received, place, reason, content }) => {
      const item = fromTemplate('letter');
      fill(item, { reason, where: `${when(received)} · ${place}`, content: content.slice(0, SHOWN_CHARACTERS) });
      return item;
    });
    find(this.section, 'ol').replaceChildren(...items);
  }
}
