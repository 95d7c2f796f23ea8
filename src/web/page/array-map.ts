import { fill, find, svg } from './dom.ts';
import { healthOf, type Situation } from './health.ts';
import { ago, bearing, speed } from './words.ts';

/** In the units of its view box. */
const BOX = { width: 320, height: 200, margin: 48 };
const LABEL = { width: 64, height: 24, below: 30 };
const ARROW = 'M0 -22V18M-8 8L0 20L8 8';

/** The sensors from above, with north up, and the way that the waves come. */
export function showMap(section: HTMLElement, situation: Situation): void {
  const { sensors, now } = situation;
  const placed = sensors.flatMap((summary) => (summary.place ? { ...summary, ...summary.place } : []));
  section.hidden = placed.length < 2;
  if (section.hidden) return;

  const [easts, norths] = [placed.map(({ east }) => east), placed.map(({ north }) => north)];
  const middle = (values: number[]): number => (Math.min(...values) + Math.max(...values)) / 2;
  const fit = (values: number[], length: number): number =>
    (length - 2 * BOX.margin) / (Math.max(...values) - Math.min(...values) || 1e-9);
  const scale = Math.min(fit(easts, BOX.width - BOX.margin), fit(norths, BOX.height));
  const labelled: { x: number; y: number }[] = [];
  const marks = placed.map((summary) => {
    const x = (BOX.width + BOX.margin) / 2 + scale * (summary.east - middle(easts));
    const y = BOX.height / 2 - scale * (summary.north - middle(norths));
    const dot = svg('circle', { cx: x, cy: y, r: 7, 'data-tone': healthOf(summary, situation).tone });
    // Of sensors that lie close together, one has its name shown, and the others have theirs under the pointer.
    const isCrowded = labelled.some(
      (other) => Math.abs(other.x - x) < LABEL.width && Math.abs(other.y - y) < LABEL.height,
    );
    if (!isCrowded) labelled.push({ x, y });
    const label = isCrowded ? [] : [svg('text', { x, y: y + LABEL.below, 'text-anchor': 'middle' }, summary.sensor)];
    return svg('g', {}, svg('title', {}, summary.sensor), dot, ...label);
  });

  const states = placed.flatMap(({ seaState }) => seaState ?? []).sort((a, b) => b.time - a.time);
  const state = states.find(({ direction }) => direction !== null) ?? states.at(0);
  const arrow = svg('path', {
    class: 'way',
    d: ARROW,
    transform: `translate(36 100) rotate(${state?.direction ?? 0})`,
  });
  find(section, 'svg').replaceChildren(
    svg('text', { x: 8, y: 16 }, '↑ N'),
    ...(typeof state?.direction === 'number' ? [arrow] : []),
    ...marks,
  );
  fill(section, {
    direction: bearing(state?.direction),
    spread: typeof state?.spread === 'number' ? `${Math.round(state.spread)}°` : '–',
    measured: speed(state?.measuredCelerity),
    model: speed(state?.modelCelerity),
    age: state ? ago(state.time, now) : 'These come with the first sea state.',
    note: state?.arrayNote ?? '',
  });
}
