import type { Flow } from '../../model/api.ts';
import { fill, find, svg } from './dom.ts';
import { length, measure, speed, when } from './words.ts';

/** In the units of its view box. */
const BOX = { width: 600, height: 250, sky: 14, longestArrow: 26, head: 5 };

/** A wave's profile, with arrows for the water's velocity. */
export function showFlow(section: HTMLElement, flow: Flow | null): void {
  const segment = flow?.segment;
  const fastest = Math.max(0, ...(flow?.velocities ?? []).map(({ u, v }) => Math.hypot(u, v)));
  const fit = segment?.steady ? 'steady' : 'the nearest steady wave';
  fill(section, {
    wave: segment
      ? `${segment.kind}, ${fit}, at ${when(segment.crestTime ?? segment.peakTime)}`
      : 'No wave has been solved here. Each comes about a minute after it has passed.',
    bernoulli: measure(segment?.bernoulliSurface, 4, 'm²/s²'),
    height: length(segment?.height),
    period: measure(segment?.period, 3, 's'),
    length: length(segment?.wavelength),
    fastest: speed(fastest || null, 2),
    misfit: measure(segment?.misfit && 100 * segment.misfit, 2, '%'),
  });
  find(section, 'svg').replaceChildren(...(flow ? shapesOf(flow, fastest) : []));
}

function shapesOf({ segment: { profile, depth, crest }, velocities }: Flow, fastest: number): SVGElement[] {
  if (!profile) return [];
  const [least, greatest] = [Math.min(...profile.x), Math.max(...profile.x)];
  const left = (x: number): number => (BOX.width * (x - least)) / (greatest - least);
  const top = (y: number): number => BOX.sky + ((BOX.height - BOX.sky) * ((crest ?? 0) - y)) / ((crest ?? 0) + depth);
  const surface = `M${profile.x.map((x, i) => `${left(x)} ${top(profile.eta[i])}`).join('L')}`;

  const arrows = velocities.map(({ x, y, u, v }) => {
    const half = (BOX.longestArrow * Math.hypot(u, v)) / fastest / 2;
    const head = Math.min(BOX.head, half);
    const transform = `translate(${left(x)} ${top(y)}) rotate(${(-180 * Math.atan2(v, u)) / Math.PI})`;
    return svg('path', {
      class: 'arrow',
      transform,
      d: `M${-half} 0H${half}m${-head} ${-head / 2}L${half} 0l${-head} ${head / 2}`,
    });
  });
  return [
    svg('path', { class: 'water', d: `${surface}V${BOX.height}H0Z` }),
    svg('path', { class: 'level', d: `M0 ${top(0)}H${BOX.width}` }),
    svg('path', { class: 'surface', d: surface }),
    ...arrows,
  ];
}
