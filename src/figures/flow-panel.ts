import { ticks } from 'd3-array';
import { contours } from 'd3-contour';
import type { FlowPoint, Wave } from '../solver/index.ts';
import { COLOURS, element, type Panel, PLOT_WIDTH, pixels, rangeOf, rounded, text } from './svg.ts';
import { waterOutline, waterPanel } from './wave-view.ts';

/** In pixels. */
const CELL = 5;
const ARROW = { everyCells: 10, longest: 30, head: 4 };
/** The grid reaches this many cells beyond the water, so that contours run right up to the surface. */
const FRINGE = 3;
const STREAMLINES = 14;
const SPEED_BANDS = 8;
/** Lightness of the slowest and the fastest band, in percent. */
const SHADES = { slow: 96, fast: 58 };

/** The flow at the centres of a grid of cells that overlaps the panel by the fringe. */
class FlowGrid {
  readonly columns = Math.ceil(PLOT_WIDTH / CELL) + 2 * FRINGE;
  readonly rows: number;
  readonly inWater: readonly (FlowPoint | undefined)[];
  private readonly extended: readonly (FlowPoint | undefined)[];

  constructor(
    wave: Wave,
    private readonly panel: Panel,
  ) {
    this.rows = Math.ceil(panel.axes.height / CELL) + 2 * FRINGE;
    this.inWater = Array.from({ length: this.columns * this.rows }, (_, cell) => wave.flowAt(...this.placeOf(cell)));
    this.extended = this.inWater;
    for (let pass = 0; pass < FRINGE; pass++) this.extended = this.widened(this.extended);
  }

  pixelOf(cell: number): [number, number] {
    return [CELL * ((cell % this.columns) + 0.5 - FRINGE), CELL * (Math.floor(cell / this.columns) + 0.5 - FRINGE)];
  }

  /** Path data around the region where a quantity is at least the threshold. */
  contour(quantity: (flow: FlowPoint) => number, threshold: number): string {
    const values = this.extended.map((flow) => (flow ? quantity(flow) : -Infinity));
    const rings = contours().size([this.columns, this.rows]).contour(values, threshold).coordinates.flat();
    const point = (position: number[]): string => position.map((cells) => pixels(CELL * (cells - FRINGE))).join(' ');
    return rings.map((ring) => `M${ring.map(point).join('L')}Z`).join('');
  }

  private placeOf(cell: number): [number, number] {
    const { x, y, height } = this.panel.axes;
    const [left, top] = this.pixelOf(cell);
    return [x[0] + ((x[1] - x[0]) * left) / PLOT_WIDTH, y[1] - ((y[1] - y[0]) * top) / height];
  }

  /** Gives each empty cell the flow of a neighbour, with ψ carried on by dψ = u dy − v dx. */
  private widened(cells: readonly (FlowPoint | undefined)[]): (FlowPoint | undefined)[] {
    return cells.map((flow, cell) => {
      const source = [cell + this.columns, cell - this.columns, cell - 1, cell + 1].find((other) => cells[other]);
      const near = source === undefined ? undefined : cells[source];
      if (flow || !near || source === undefined) return flow;
      const [[x, y], [fromX, fromY]] = [this.placeOf(cell), this.placeOf(source)];
      return { ...near, streamFunction: near.streamFunction + near.u * (y - fromY) - near.v * (x - fromX) };
    });
  }
}

const speedOf = ({ u, v }: FlowPoint): number => Math.hypot(u, v);
const streamOf = ({ streamFunction }: FlowPoint): number => streamFunction;

/** The velocity in the frame of the wave: its speed in shades, with arrows, streamlines and stagnation points. */
export function flowPanel(wave: Wave): Panel {
  const marked = wave.stagnationPoints.length > 0 ? ', and stagnation points' : '';
  const panel = waterPanel(wave, `Flow in the frame of the wave: speed, streamlines${marked}`, -wave.depth);
  const grid = new FlowGrid(wave, panel);
  const flows = grid.inWater.filter((flow) => flow !== undefined);
  const speeds = rangeOf(flows.map(speedOf), 0);

  const bands = [speeds[0], ...ticks(...speeds, SPEED_BANDS)];
  const shade = (band: number): string =>
    `hsl(202, 62%, ${Math.round(SHADES.slow + ((SHADES.fast - SHADES.slow) * band) / (bands.length - 1))}%)`;
  const shading = bands.map((speed, band) =>
    element('path', { d: grid.contour(speedOf, band === 0 ? 0 : speed), fill: shade(band) }),
  );

  const streamline = (value: number, stroke: string, width: number): string =>
    element('path', { d: grid.contour(streamOf, value), fill: 'none', stroke, 'stroke-width': width });
  const [least, greatest] = rangeOf(flows.map(streamOf), 0);
  const streamlines = Array.from({ length: STREAMLINES }, (_, i) =>
    streamline(least + ((greatest - least) * (i + 0.5)) / STREAMLINES, COLOURS.line, 0.8),
  );
  const saddles = wave.stagnationPoints.filter(({ kind }) => kind === 'saddle');
  const dividing = [
    ...new Set(saddles.map(({ x, y }) => (y > -wave.depth ? (wave.flowAt(x, y)?.streamFunction ?? 0) : 0))),
  ];

  const field = [
    ...shading,
    ...streamlines,
    ...dividing.map((value) => streamline(value, COLOURS.accent, 1.5)),
    arrows(grid, panel, speeds[1]),
  ];
  const markers = wave.stagnationPoints.map(({ x, y }) =>
    element('circle', {
      cx: panel.left(x),
      cy: panel.top(y),
      r: 6,
      fill: COLOURS.accent,
      stroke: '#fff',
      'stroke-width': 1.5,
    }),
  );
  return panel
    .add(element('clipPath', { id: 'water' }, element('path', { d: waterOutline(panel, wave) })))
    .add(element('g', { 'clip-path': 'url(#water)' }, field.join('')))
    .line(wave.x, wave.eta)
    .add(
      ...markers,
      key(
        bands.map((_, band) => shade(band)),
        speeds[0],
        speeds[1],
      ),
    );
}

/** They follow the streamlines as drawn, so they lean with a stretched axis. */
function arrows(grid: FlowGrid, panel: Panel, topSpeed: number): string {
  const chosen = (cell: number): boolean =>
    [cell % grid.columns, Math.floor(cell / grid.columns)].every(
      (index) => index % ARROW.everyCells === ARROW.everyCells - 2,
    );
  const strokes = grid.inWater.flatMap((flow, cell) => {
    if (!flow || !chosen(cell)) return [];
    const angle = Math.atan2(panel.top(flow.v) - panel.top(0), panel.left(flow.u) - panel.left(0));
    const half = (ARROW.longest * speedOf(flow)) / topSpeed / 2;
    const [x, y] = grid.pixelOf(cell);
    const d = `M${pixels(-half)} 0H${pixels(half)}m${-ARROW.head} ${-ARROW.head / 2}l${ARROW.head} ${ARROW.head / 2}l${-ARROW.head} ${ARROW.head / 2}`;
    return element('path', { d, transform: `translate(${x} ${y}) rotate(${pixels((180 * angle) / Math.PI)})` });
  });
  return element('g', { fill: 'none', stroke: COLOURS.ink }, strokes.join(''));
}

function key(shades: readonly string[], slowest: number, fastest: number): string {
  const swatches = shades.map((fill, i) => element('rect', { x: 8 + 11 * i, y: 8, width: 11, height: 10, fill }));
  return (
    swatches.join('') + text(`${rounded(slowest, 2)} to ${rounded(fastest, 2)} m/s`, { x: 8, y: 33, 'font-size': 12 })
  );
}
