// In units where gravity and the depth are 1.
import type { HeadWindow } from '../head-window.ts';
import { addMultiple, clamp } from '../numerics/arrays.ts';
import { fourierOf, powerOfTwoFrom, type Spectrum, scaled } from '../numerics/fourier.ts';
import { gaussianFilter, runningMaximum } from '../numerics/periodic-filters.ts';

/** The longest step. It draws the sharpest crest that a sensor can show with about five points. */
const MAX_STEP = 1 / 3;
/** It bounds the work for a slow sensor under a film of water. */
const MAX_UPSAMPLING = 64;
/** A crest, with its front and its back, lies within this time of its top. */
const CREST_REACH = 3;
/** What is decided for a crest fades in and out over about this time. */
const CREST_FADE = 1;

/** A window's head, resampled to a step that suits the depth, whatever the sensor's own rate. */
export class FineHead {
  readonly points: number;
  readonly step: number;
  readonly values: Float64Array;

  constructor(readonly window: HeadWindow) {
    const duration = (2 * Math.PI) / window.unitFrequency(1);
    // A window whose mean level is under the bed has no time scale, and only the hydrostatic reading is made of it.
    const wanted = window.depth > 0 ? duration / MAX_STEP : window.size;
    this.points = powerOfTwoFrom(Math.min(wanted, MAX_UPSAMPLING * window.size));
    this.step = duration / this.points;
    this.values = this.toSeries(window.head);
  }

  /** From a spectrum in metres. */
  toSeries(spectrum: Spectrum): Float64Array {
    return addMultiple(new Float64Array(this.points), fourierOf(this.points).seriesOf(spectrum), 1 / this.window.depth);
  }

  /** To a spectrum in metres. */
  toSpectrum(series: Float64Array): Spectrum {
    return scaled(fourierOf(this.points).toSpectrum(series), () => this.window.depth);
  }

  /** The values, kept between the sensor's samples on either side. A front of one or two samples makes them ring. */
  withoutRinging(): Float64Array {
    const { values, points } = this;
    const stride = Math.max(1, points / this.window.size);
    return values.map((value, i) => {
      const first = i - (i % stride);
      const [before, after] = [values[first], values[(first + stride) % points]];
      return clamp(value, Math.min(before, after), Math.max(before, after));
    });
  }

  /** Spreads each peak of a series over the whole of the crest that it belongs to. */
  envelopeOf(series: Float64Array): Float64Array {
    return gaussianFilter(CREST_FADE / this.step)(runningMaximum(series, Math.round(CREST_REACH / this.step)));
  }
}
