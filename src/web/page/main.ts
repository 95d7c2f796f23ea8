import type { SurfaceRecord } from '../../records/results.ts';
import type { SensorSummary } from '../../records/summary.ts';
import { find, SensorCard } from './card.ts';

/** In ms. */
const POLL_INTERVAL = 1000;

const cards = new Map<string, SensorCard>();

async function getJson<Body>(path: string): Promise<Body> {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`${path} answered ${response.status}`);
  return response.json();
}

async function refreshCard(summary: SensorSummary): Promise<void> {
  const card = cards.get(summary.sensor) ?? new SensorCard(summary.sensor, find(document, 'main'));
  cards.set(summary.sensor, card);
  card.update(summary, await getJson<SurfaceRecord[]>(`api/sensors/${summary.sensor}/surface?after=${card.newest}`));
}

async function poll(): Promise<void> {
  const notice = find(document, '#notice');
  try {
    const summaries = await getJson<SensorSummary[]>('api/sensors');
    find(document, '#empty').hidden = summaries.length > 0;
    await Promise.all(summaries.map(refreshCard));
    notice.hidden = true;
  } catch (error) {
    notice.textContent = `Crestline does not answer, so this page is out of date (${error}).`;
    notice.hidden = false;
  }
  setTimeout(poll, POLL_INTERVAL);
}

function animate(before: number): void {
  requestAnimationFrame((now) => {
    for (const card of cards.values()) card.advance(now - before);
    animate(now);
  });
}

animate(performance.now());
await poll();
