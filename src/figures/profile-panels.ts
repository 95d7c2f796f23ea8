import type { Wave } from '../solver/index.ts';
import { COLOURS, element, Panel, rangeOf, rounded } from './svg.ts';
import { waterOutline, waterPanel, xRangeOf } from './wave-view.ts';

const CURVE_POINTS = 400;
/** More dots than this would hide the curve. */
const MAX_DOTS = 300;
const PRESSURE_HEIGHT = 170;

export interface Measured {
  readonly x: readonly number[];
  readonly pressure: readonly number[];
}

function bedPressure(wave: Wave, x: number): number {
  return wave.flowAt(x, -wave.depth)?.pressure ?? Number.NaN;
}

/** The wave's own pressure on the bed, through the measured points if there are any. */
export function pressurePanel(wave: Wave, measured?: Measured): Panel {
  const [from, to] = xRangeOf(wave);
  const x = Array.from({ length: CURVE_POINTS + 1 }, (_, i) => from + ((to - from) * i) / CURVE_POINTS);
  const curve = x.map((at) => bedPressure(wave, at) / 1000);

  const folded = (at: number): number =>
    wave.wavelength ? at - wave.wavelength * Math.floor((at - from) / wave.wavelength) : at;
  const inView = (measured?.x ?? [])
    .map((at, i) => [folded(at), (measured?.pressure[i] ?? 0) / 1000])
    .filter(([at]) => at >= from && at <= to);
  const dots = inView.filter((_, i) => i % Math.ceil(inView.length / MAX_DOTS) === 0);
  const [dotX, dotY] = [0, 1].map((axis) => dots.map((dot) => dot[axis]));

  const title = measured ? 'Pressure on the bed: measured (dots), and under the recovered wave' : 'Pressure on the bed';
  const y = rangeOf([...curve, ...dotY]);
  return new Panel({ title, x: [from, to], y, height: PRESSURE_HEIGHT, xLabel: 'x (m)', yLabel: 'p (kPa)' })
    .level((wave.density * wave.gravity * wave.depth) / 1000)
    .line(x, curve)
    .dots(dotX, dotY, { fill: COLOURS.accent });
}

/** The surface. `exact` is drawn as circles beside it, where the true wave is known. */
export function profilePanel(wave: Wave, exact?: Wave): Panel {
  const figures = `H = ${rounded(wave.height)} m, d = ${rounded(wave.depth)} m, ω = ${rounded(wave.vorticity)} /s`;
  const title = `${exact ? 'Surface: exact (circles) and recovered' : 'Surface'}, ${figures}`;
  const panel = waterPanel(wave, title, Math.max(-wave.depth, rangeOf(wave.eta, 0.15)[0]));
  panel
    .add(element('path', { d: waterOutline(panel, wave), fill: COLOURS.water }))
    .level(0)
    .line(wave.x, wave.eta);
  if (!exact) return panel;

  const sparse = (_: number, i: number): boolean => i % Math.ceil((3 * exact.x.length) / MAX_DOTS) === 0;
  return panel.dots(exact.x.filter(sparse), exact.eta.filter(sparse), { fill: '#fff', stroke: COLOURS.accent });
}
