import { COLOURS, element, figure, Panel, type Range, rangeOf } from '../../figures/svg.ts';
import type { SeaStateQuantity } from '../../model/quantities.ts';
import { median } from '../../solver/numerics/arrays.ts';
import type { Digest } from './digest.ts';

const HEIGHT = 190;
/** The spectrum is drawn down to this many powers of ten below its peak, and out to this multiple of the cut-off. */
const SPECTRUM_VIEW = { decades: 5, cutoffs: 2 };
/** A step this many times the usual one is a gap, and no line is drawn across it. */
const GAP_IN_STEPS = 3;
/** Up to this many sea states are marked with dots as well. */
const MAX_DOTS = 100;
/** The largest unit of which the record has at least three is used for its time axis. */
const TIME_UNITS = [
  { name: 'days', length: 86_400_000 },
  { name: 'hours', length: 3_600_000 },
  { name: 'minutes', length: 60_000 },
  { name: 'seconds', length: 1000 },
];

export class TimeAxis {
  readonly range: Range;
  readonly label: string;
  private readonly unit: number;

  constructor(
    private readonly first: number,
    last: number,
    originName: string,
  ) {
    const { name, length } =
      TIME_UNITS.find((unit) => last - first >= 3 * unit.length) ?? TIME_UNITS[TIME_UNITS.length - 1];
    this.unit = length;
    this.range = rangeOf([0, this.of(last)], 0.01);
    this.label = `${name} from ${originName}`;
  }

  of(time: number): number {
    return (time - this.first) / this.unit;
  }
}

export function surfaceChart({ buckets }: Digest, axis: TimeAxis): string {
  const y = rangeOf(buckets.flatMap(({ lowest, highest }) => [lowest, highest]));
  const title = 'The surface. Suspect samples are orange.';
  const panel = new Panel({ title, x: axis.range, y, height: HEIGHT, xLabel: axis.label, yLabel: 'η (m)' });
  const usualStep = median(buckets.slice(1).map(({ time }, i) => time - buckets[i].time));

  for (const [suspect, stroke] of [
    [false, COLOURS.line],
    [true, COLOURS.accent],
  ] as const) {
    const strokes = buckets.flatMap((bucket, i) => {
      if (bucket.suspect !== suspect) return [];
      // Each reaches back to the one before, so that single samples make a line too.
      const before = bucket.time - buckets[i - 1]?.time < GAP_IN_STEPS * usualStep ? buckets[i - 1] : bucket;
      return panel.path(
        [before.time, bucket.time, bucket.time].map((time) => axis.of(time)),
        [before.highest, bucket.lowest, bucket.highest],
      );
    });
    panel.add(element('path', { d: strokes.join(''), fill: 'none', stroke, 'stroke-width': 0.8 }));
  }
  return figure(title, [panel]);
}

export function largestWaveChart({ excerpt, largestWaves }: Digest): string {
  if (excerpt.length === 0) return '';
  const x = excerpt.map(({ time }) => (time - largestWaves[0].time) / 1000);
  const eta = excerpt.map((sample) => sample.eta);
  const title = 'The highest wave';
  const panel = new Panel({
    title,
    x: rangeOf(x, 0),
    y: rangeOf(eta),
    height: HEIGHT,
    xLabel: 'seconds from its crest',
    yLabel: 'η (m)',
  });
  return figure(title, [panel.level(0).line(x, eta)]);
}

export function spectrumChart({ spectrumSum, seaStates }: Digest): string {
  if (!spectrumSum) return '';
  const cutoff = median(seaStates.map(({ cutoffFrequency }) => cutoffFrequency ?? 0));
  const logs = spectrumSum.density
    .slice(1)
    .map((sum) => Math.log10(Math.max(Number.MIN_VALUE, sum / seaStates.length)));
  const frequency = spectrumSum.frequency.slice(1);
  const top = Math.ceil(rangeOf(logs, 0)[1]);
  const x: Range = [0, Math.min(SPECTRUM_VIEW.cutoffs * cutoff, frequency[frequency.length - 1])];
  const y: Range = [top - SPECTRUM_VIEW.decades, top];

  const title = 'The mean spectrum. Beyond the dashed line the sensor sees no free waves.';
  const panel = new Panel({ title, x, y, height: HEIGHT, xLabel: 'frequency (Hz)', yLabel: 'log₁₀ S (m²/Hz)' });
  panel
    .line(frequency, logs)
    .line([cutoff, cutoff], y, { stroke: COLOURS.accent, 'stroke-width': 1, 'stroke-dasharray': '5 4' });
  return figure(title, [panel]);
}

export function seaStateChart({ seaStates }: Digest, axis: TimeAxis): string {
  if (seaStates.length < 2) return '';
  const x = seaStates.map(({ time }) => axis.of(time));
  const panelOf = (title: string, yLabel: string, names: readonly SeaStateQuantity[]): Panel => {
    const series = names.map((name) => seaStates.map((state) => state[name] ?? Number.NaN));
    const y = rangeOf(series.flat().filter(Number.isFinite));
    const panel = new Panel({ title, x: axis.range, y, height: HEIGHT / 1.5, xLabel: axis.label, yLabel });
    for (const [i, values] of series.entries()) {
      const colour = [COLOURS.line, COLOURS.accent][i];
      const known = (_: number, index: number): boolean => Number.isFinite(values[index]);
      panel.line(x, values, { stroke: colour });
      if (x.length <= MAX_DOTS) panel.dots(x.filter(known), values.filter(known), { fill: colour });
    }
    return panel;
  };
  return figure('The sea state over time', [
    panelOf('Hm0 (blue) and Hmax (orange)', 'm', ['hm0', 'hmax']),
    panelOf('Tp (blue) and Tm01 (orange)', 's', ['tp', 'tm01']),
    panelOf('Mean depth', 'm', ['depth']),
  ]);
}
