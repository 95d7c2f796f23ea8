import type UPlot from 'uplot';
import type { NamedTransect } from '../../model/api.ts';
import type { Station } from '../../model/transect.ts';
import { fill, find, fromTemplate } from './dom.ts';
import { axis, colour, FROM_ZERO, line, newPlot } from './plot.ts';
import { units } from './preferences.ts';
import { ago, inUnits, length, level, measure } from './words.ts';

/** The sea along one line: a chart of the height and the flux, over a table of every figure. */
export class TransectCard {
  readonly element = fromTemplate('transect');
  private readonly plot: UPlot;
  private time = 0;

  constructor() {
    const dotted = (name: string, scale: string): UPlot.Series =>
      line(name, { scale, points: { show: true, size: 7, fill: colour(name) } });
    this.plot = newPlot(find(this.element, '.chart'), {
      scales: { x: { time: false }, y: FROM_ZERO, flux: FROM_ZERO },
      axes: [
        axis({ label: `Distance along the line (${units})`, size: 30 }),
        axis({ label: `Hm0 (${units})`, size: 48 }),
        axis({ label: 'Flux (kW/m)', scale: 'flux', side: 1, size: 44, grid: { show: false } }),
      ],
      series: [{}, dotted('steady', 'y'), dotted('suspect', 'flux')],
    });
  }

  show({ array, time, stations }: NamedTransect, now: number): void {
    this.time = time;
    this.showAge(now);
    fill(this.element, { array });
    this.plot.setData([
      stations.map(({ distance }) => inUnits(distance) ?? 0),
      stations.map(({ hm0 }) => inUnits(hm0)),
      stations.map(({ energyFlux }) => kilo(energyFlux)),
    ]);
    find(this.element, 'tbody').replaceChildren(...stations.map(rowOf));
  }

  showAge(now: number): void {
    fill(this.element, { age: ago(this.time, now) });
  }
}

function kilo(value: number | null): number | null {
  return value === null ? null : value / 1000;
}

function rowOf(station: Station): HTMLElement {
  const { sensor, distance, depth, hm0, energyFlux, fluxLoss, breakingShare } = station;
  const row = document.createElement('tr');
  const cells = [
    sensor,
    `${inUnits(distance)?.toFixed(0)} ${units}`,
    length(depth),
    length(hm0),
    measure(kilo(energyFlux), 3, 'kW/m'),
    measure(fluxLoss, 2, 'W/m²'),
    level(station.level),
    typeof breakingShare === 'number' ? `${Math.round(100 * breakingShare)} %` : '–',
  ];
  for (const text of cells) row.insertCell().textContent = text;
  return row;
}
