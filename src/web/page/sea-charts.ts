import type UPlot from 'uplot';
import type { SeaStateRecord } from '../../model/results.ts';
import { axis, colour, FROM_ZERO, line, newPlot } from './plot.ts';

/** The spectrum is shown to this many times the cutoff frequency. */
const BEYOND_SIGHT = 1.3;

export class SpectrumChart {
  private readonly plot: UPlot;

  constructor(container: HTMLElement) {
    this.plot = newPlot(container, {
      scales: { x: { time: false }, y: FROM_ZERO },
      axes: [axis({ label: 'Frequency (Hz)', size: 30 }), axis({ label: 'm²/Hz', size: 48 })],
      series: [{}, line('steady', { fill: colour('water') })],
    });
  }

  show(state: SeaStateRecord | undefined): void {
    const frequency =
      state?.spectrum.frequency.filter((at) => at <= BEYOND_SIGHT * (state.cutoffFrequency ?? Infinity)) ?? [];
    this.plot.setData([frequency, state?.spectrum.density.slice(0, frequency.length) ?? []]);
  }
}

export type SeaStateFigures = Pick<SeaStateRecord, 'time' | 'hm0' | 'hmax' | 'tp'>;

/** Wave heights and the peak period over time. A click opens that time. */
export class HistoryChart {
  private readonly plot: UPlot;

  constructor(container: HTMLElement, onPick: (time: number) => void) {
    this.plot = newPlot(container, {
      scales: { y: FROM_ZERO, period: FROM_ZERO },
      axes: [
        axis({ size: 44, space: 80 }),
        axis({ label: 'Height (m)', size: 48 }),
        axis({ label: 'Tp (s)', scale: 'period', side: 1, size: 36, grid: { show: false } }),
      ],
      series: [{}, line('steady'), line('suspect'), line('muted', { scale: 'period', width: 1.25, dash: [5, 4] })],
    });
    this.plot.over.addEventListener('click', ({ offsetX }) => {
      if (this.plot.data[0].length > 0) onPick(this.plot.posToVal(offsetX, 'x'));
    });
  }

  show(states: readonly SeaStateFigures[]): void {
    const column = (name: keyof SeaStateFigures): (number | null)[] => states.map((state) => state[name]);
    this.plot.setData([states.map(({ time }) => time), column('hm0'), column('hmax'), column('tp')]);
  }
}
