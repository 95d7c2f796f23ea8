import { COLOURS, element, figure, Panel, type Range, rangeOf } from '../../figures/svg.ts';
import type { SeaStateQuantity } from '../../model/quantities.ts';
import type { Transect } from '../../model/transect.ts';
import { median } from '../../solver/numerics/arrays.ts';
import { type Digest, GAP_IN_STEPS } from './digest.ts';
import type { TimeAxis } from './time-axis.ts';

const HEIGHT = 190;
/** The spectrum is drawn down to this many powers of ten below its peak, and out to this multiple of the cut-off. */
const SPECTRUM_VIEW = { decades: 5, cutoffs: 2 };
/** Up to this many sea states are all marked with dots. Of more, only those that no line reaches are. */
const MAX_DOTS = 100;
/** For the sensors of an array. People with any common kind of colour blindness can tell the first six apart. */
const SENSOR_COLOURS = [COLOURS.line, COLOURS.accent, '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000', '#888'];

/** A quantity of one sensor's sea states, to draw against time. */
interface Series {
  readonly digest: Digest;
  readonly name: SeaStateQuantity;
  readonly colour: string;
}

export function colourOf(sensor: number): string {
  return SENSOR_COLOURS[sensor % SENSOR_COLOURS.length];
}

export function surfaceChart({ buckets }: Digest, axis: TimeAxis): string {
  const y = rangeOf(buckets.flatMap(({ lowest, highest }) => [lowest, highest]));
  const title = 'The surface. Suspect samples are orange.';
  const panel = new Panel({ title, ...axis.axes, y, height: HEIGHT, yLabel: 'η (m)' });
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
    y: rangeOf(eta.filter(Number.isFinite)),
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

/** No line crosses a time that no sea state describes, such as a dry spell or the wait between two bursts. */
function drawSeries(panel: Panel, axis: TimeAxis, { digest: { seaStates }, name, colour }: Series): void {
  const points = seaStates.flatMap((state, i) => {
    const point = { x: axis.of(state.time), y: state[name] ?? Number.NaN };
    return state.start > seaStates[i - 1]?.time ? [{ ...point, y: Number.NaN }, point] : [point];
  });
  const isKnown = (i: number): boolean => Number.isFinite(points[i]?.y);
  const isAlone = (i: number): boolean => !isKnown(i - 1) && !isKnown(i + 1);
  const dots = points.filter((_, i) => isKnown(i) && (seaStates.length <= MAX_DOTS || isAlone(i)));
  const columnsOf = (some: typeof points): [number[], number[]] => [some.map(({ x }) => x), some.map(({ y }) => y)];
  panel.line(...columnsOf(points), { stroke: colour }).dots(...columnsOf(dots), { fill: colour });
}

function panelOverTime(title: string, yLabel: string, series: readonly Series[], axis: TimeAxis): Panel {
  const values = series.flatMap(({ digest, name }) => digest.seaStates.flatMap((state) => state[name] ?? []));
  const panel = new Panel({ title, ...axis.axes, y: rangeOf(values), height: HEIGHT / 1.5, yLabel });
  for (const one of series) drawSeries(panel, axis, one);
  return panel;
}

export function seaStateChart(digest: Digest, axis: TimeAxis): string {
  if (digest.seaStates.length < 2) return '';
  const seriesOf = (...names: SeaStateQuantity[]): Series[] =>
    names.map((name, i) => ({ digest, name, colour: colourOf(i) }));
  const hasDatum = digest.seaStates.some(({ level }) => level !== null);
  return figure('The sea state over time', [
    panelOverTime('Hm0 (blue) and Hmax (orange)', 'm', seriesOf('hm0', 'hmax'), axis),
    panelOverTime('Tp (blue) and Tm01 (orange)', 's', seriesOf('tp', 'tm01'), axis),
    panelOverTime('Mean depth', 'm', seriesOf('depth'), axis),
    ...(hasDatum ? [panelOverTime('Mean level on the datum', 'm', seriesOf('level'), axis)] : []),
  ]);
}

export function comparisonChart(sensors: readonly Omit<Series, 'name'>[], axis: TimeAxis): string {
  if (sensors.every(({ digest }) => digest.seaStates.length === 0)) return '';
  const seriesOf = (name: SeaStateQuantity): Series[] => sensors.map((sensor) => ({ ...sensor, name }));
  return figure("Each sensor's sea state over time", [
    panelOverTime('Hm0, in the colours of the table above', 'm', seriesOf('hm0'), axis),
    panelOverTime('Tp', 's', seriesOf('tp'), axis),
    panelOverTime('Mean depth', 'm', seriesOf('depth'), axis),
  ]);
}

export function transectChart({ stations }: Transect): string {
  const known = stations.flatMap(({ distance, hm0 }) => (hm0 === null ? [] : { distance, hm0 }));
  const [x, y] = [known.map(({ distance }) => distance), known.map(({ hm0 }) => hm0)];
  const title = 'Hm0 along the line';
  const axes = { x: rangeOf(x), y: rangeOf([0, ...y]), xLabel: 'Distance (m)', yLabel: 'm' };
  const panel = new Panel({ title, ...axes, height: HEIGHT / 1.5 });
  return figure(title, [panel.line(x, y).dots(x, y, { fill: COLOURS.line })]);
}
