import type { OperatorFunction } from 'rxjs';
import { MS_PER_SECOND } from '../blocks.ts';
import { isSteady, type JudgedWave, type SteadyProfile } from '../segment/judge-steadiness.ts';
import type { WaveBatch } from '../segment/segment.ts';
import { type Stage, staged } from '../stage.ts';
import type { Window } from './window.ts';

/** A profile's fade begins at most this long before its wave, in ms, which bounds how long a window must wait. */
export const MAX_FADE_REACH = 1000;

/** A window, with every steady wave that touches its core, and those known so far in its margins. */
export interface WindowWithWaves {
  readonly window: Window;
  readonly waves: readonly SteadyProfile[];
}

type Input = Window | WaveBatch<JudgedWave>;

/** Holds each window until the waves in it have been solved and judged. The last progress releases them all. */
export function awaitWaves(): OperatorFunction<Input, WindowWithWaves> {
  return staged(() => new WaveAwaiter());
}

class WaveAwaiter implements Stage<Input, WindowWithWaves> {
  private readonly windows: Window[] = [];
  private waves: readonly SteadyProfile[] = [];
  private settledUntil = -Infinity;

  push(input: Input): WindowWithWaves[] {
    if ('waves' in input) {
      for (const wave of input.waves) if (isSteady(wave)) this.waves = [...this.waves, wave];
      this.settledUntil = input.settledUntil;
    } else {
      this.windows.push(input);
    }

    const released: WindowWithWaves[] = [];
    while (this.windows.length > 0) {
      const window = this.windows[0];
      const end = window.nextTime ?? window.core.time[window.core.time.length - 1];
      if (end + MAX_FADE_REACH >= this.settledUntil) break;
      this.windows.shift();
      released.push({ window, waves: this.waves });

      // A solitary wave's tail reaches beyond its segment, by less than the segment's own length.
      const nextBegins = end - window.margin * window.interval * MS_PER_SECOND;
      this.waves = this.waves.filter((wave) => wave.end + (wave.end - wave.start) > nextBegins);
    }
    return released;
  }
}
