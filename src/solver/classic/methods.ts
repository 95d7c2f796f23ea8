import type { HeadWindow, WindowSurface } from '../head-window.ts';
import { fourierOf, type Spectrum, scaled } from '../numerics/fourier.ts';
import { burialOf } from '../water.ts';

/**
 * The gain G is rolled off as G/(1 + (G/limit)⁴), which peaks at 0.57 of the limit and then falls to zero.
 * Beyond that, the head holds more noise and bound harmonics than free waves. Bonneton and Lannes's formula
 * makes its own harmonics, so it must be given fewer.
 */
const ROLL_OFF = { linear: 17.5, bonnetonLannes: 7.5 };
/** The weakly dispersive formula holds for long waves alone. It fades out about this frequency, in √(g/d). */
const WEAK_DISPERSION_LIMIT = 2.6;
const WEAK_DISPERSION_FADE_POWER = 16;
/** Under deep sand the gain would outgrow that fade, so it is held where linear theory's peaks. */
const GREATEST_SAND_GAIN = 10;

export function withGains({ head }: HeadWindow, gains: Float64Array): WindowSurface {
  return { eta: scaled(head, (bin) => gains[bin] ?? 0), gains };
}

/** Takes the head for the surface. */
export function hydrostaticSurface(window: HeadWindow): WindowSurface {
  return withGains(window, new Float64Array(window.head.re.length).fill(1));
}

/** Undoes the decay with depth of linear waves, on the water's current and shear. */
export function linearSurface(window: HeadWindow, limit = ROLL_OFF.linear): WindowSurface {
  const { freeWaves } = window;
  const gains = freeWaves.gain.map((gain, bin) => (freeWaves.passing[bin] * gain) / (1 + (gain / limit) ** 4));
  return withGains(window, gains);
}

export function bonnetonLannesSurface(window: HeadWindow): WindowSurface {
  return withNonlinearTerm(window, linearSurface(window, ROLL_OFF.bonnetonLannes));
}

/**
 * The same correction on h − (d² − z²)/(2gd) ∂²h/∂t². It knows of no current or shear, and takes every wave for a
 * long one on its way through the sand.
 */
export function weaklyDispersiveSurface(window: HeadWindow): WindowSurface {
  const height = Math.max(0, window.unitWater.sensorHeight);
  const gains = window.head.re.map((_, bin) => {
    const frequency = window.unitFrequency(bin);
    const throughSand = Math.min(GREATEST_SAND_GAIN, Math.exp(frequency * burialOf(window.unitWater)));
    const gain = throughSand * (1 + ((1 - height ** 2) * frequency ** 2) / 2);
    return gain / (1 + (frequency / WEAK_DISPERSION_LIMIT) ** WEAK_DISPERSION_FADE_POWER);
  });
  return withNonlinearTerm(window, withGains(window, gains));
}

/** η − ∂_t(η ∂_t η)/g, which is η − ∂_t²(η²)/2g. */
function withNonlinearTerm(window: HeadWindow, { eta, gains }: WindowSurface): WindowSurface {
  // Twice the points, so that the square does not fold back.
  const fourier = fourierOf(2 * window.size);
  const square = fourier.toSpectrum(fourier.toSeries(eta).map((value) => value ** 2));
  const corrected: Spectrum = scaled(square, (bin) => window.unitFrequency(bin) ** 2 / (2 * window.depth));
  for (let bin = 0; bin < eta.re.length; bin++) {
    corrected.re[bin] += eta.re[bin];
    corrected.im[bin] += eta.im[bin];
  }
  return { eta: corrected, gains };
}
