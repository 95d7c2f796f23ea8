import type UPlot from 'uplot';
import type { SeaStateRecord } from '../../model/results.ts';
import { axis, colour, FROM_ZERO, line, newPlot } from './plot.ts';
import { units } from './preferences.ts';
import { LENGTH_UNIT } from './words.ts';

/** The spectrum is shown to this many times the cutoff frequency. */
const BEYOND_SIGHT = 1.3;

export class SpectrumChart {
  private readonly plot: UPlot;

  constructor(container: HTMLElement) {
    this.plot = newPlot(container, {
      scales: { x: { time: false }, y: FROM_ZERO },
      axes: [axis({ label: 'Frequency (Hz)', size: 30 }), axis({ label: `${units}²/Hz`, size: 48 })],
      series: [{}, line('steady', { fill: colour('water') })],
    });
  }

  show(state: SeaStateRecord | undefined): void {
    const frequency =
      state?.spectrum.frequency.filter((at) => at <= BEYOND_SIGHT * (state.cutoffFrequency ?? Infinity)) ?? [];
    const density = state?.spectrum.density.slice(0, frequency.length) ?? [];
    this.plot.setData([frequency, density.map((value) => value / LENGTH_UNIT ** 2)]);
  }
}
