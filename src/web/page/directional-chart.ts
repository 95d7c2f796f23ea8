import type { SeaStateRecord } from '../../model/results.ts';
import { fill, find, svg } from './dom.ts';
import { bearing, length, measure } from './words.ts';

/** In the units of its view box, whose middle is the origin. */
const RADIUS = 100;
/** In seconds. */
const RINGS = [20, 10, 5];
/** As a share of the highest density: less is not drawn. */
const FAINTEST = 0.005;
const COMPASS = ['N', 'E', 'S', 'W'];

function pointAt(radius: number, degrees: number): [number, number] {
  const angle = (Math.PI * degrees) / 180;
  return [radius * Math.sin(angle), -radius * Math.cos(angle)];
}

/** E(f, θ) as a rose: the energy lies on the side that it comes from, with the longest waves in the middle. */
export function showDirections(section: HTMLElement, state: SeaStateRecord | undefined): void {
  section.hidden = !state?.directionalSpectrum;
  if (!state?.directionalSpectrum) return;
  const { frequency, direction, density } = state.directionalSpectrum;
  const [band, sector] = [frequency[1] - frequency[0] || 0, direction[1] - direction[0]];
  const scale = RADIUS / (frequency[frequency.length - 1] + band / 2);
  const highest = Math.max(...density.flat());

  const cells = density.flatMap((row, i) =>
    row.flatMap((value, j) => {
      if (value < FAINTEST * highest) return [];
      const [inner, outer] = [-0.5, 0.5].map((side) => scale * (frequency[i] + side * band));
      const [from, to] = [-0.5, 0.5].map((side) => direction[j] + side * sector);
      const points = [pointAt(inner, from), pointAt(outer, from), pointAt(outer, to), pointAt(inner, to)].join(' ');
      return svg('polygon', { points, opacity: Math.sqrt(value / highest) });
    }),
  );
  const rings = RINGS.filter((period) => scale / period <= RADIUS).flatMap((period) => [
    svg('circle', { r: scale / period }),
    svg('text', { x: scale / period + 2, y: 3 }, `${period} s`),
  ]);
  const points = COMPASS.map((name, i) => {
    const [x, y] = pointAt(RADIUS + 11, 90 * i);
    return svg('text', { x, y: y + 3, 'text-anchor': 'middle' }, name);
  });
  find(section, 'svg').replaceChildren(...cells, svg('circle', { r: RADIUS }), ...rings, ...points);

  const systemOf = (hm0?: number | null, tp?: number | null, from?: number | null): string =>
    hm0 ? `${length(hm0)}, ${measure(tp, 3, 's')}, ${bearing(from)}` : '–';
  fill(section, {
    swell: systemOf(state.swellHm0, state.swellTp, state.swellDirection),
    windSea: systemOf(state.windSeaHm0, state.windSeaTp, state.windSeaDirection),
    reflection: state.reflection?.toFixed(2) ?? '–',
  });
}
