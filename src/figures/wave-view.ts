import type { Wave } from '../solver/index.ts';
import { clamp } from '../solver/numerics/arrays.ts';
import { Panel, PLOT_WIDTH, type Range, rangeOf, rounded } from './svg.ts';

/** A solitary wave is shown out to where it has fallen to this share of its height. */
const VISIBLE_SHARE = 2e-4;
/** In pixels. Between these, a picture of the water is to scale. */
const HEIGHT_RANGE = { least: 200, greatest: 480 };

export function xRangeOf(wave: Wave): Range {
  const visible = wave.x.filter((_, i) => wave.kind === 'periodic' || wave.eta[i] > VISIBLE_SHARE * wave.height);
  return rangeOf(visible, 0);
}

/** Axes in metres from `bottom` to just over the crest, to scale where that fits. */
export function waterPanel(wave: Wave, title: string, bottom: number): Panel {
  const x = xRangeOf(wave);
  const y: Range = [bottom, rangeOf([bottom, wave.crest])[1]];
  const toScale = (PLOT_WIDTH * (y[1] - y[0])) / (x[1] - x[0]);
  const height = clamp(toScale, HEIGHT_RANGE.least, HEIGHT_RANGE.greatest);
  const yLabel = height === toScale ? 'y (m)' : `y (m), scaled × ${rounded(height / toScale, 2)}`;
  return new Panel({ title, x, y, height, xLabel: 'x (m)', yLabel });
}

/** Path data around the water. */
export function waterOutline(panel: Panel, { x, eta, depth }: Wave): string {
  return `${panel.path([x[0], ...x, x[x.length - 1]], [-depth, ...eta, -depth])}Z`;
}
