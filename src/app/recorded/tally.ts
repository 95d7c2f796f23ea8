import { QUALITY } from '../../records/quality.ts';
import type {
  Method,
  Result,
  SeaStateRecord,
  SegmentRecord,
  SurfaceRecord,
  WaveRecord,
} from '../../records/results.ts';

function countIn<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

/** Counts what came out of a run on files. */
export class Tally {
  readonly surface = {
    samples: 0,
    suspect: 0,
    /** Those with no η. */
    unknown: 0,
    first: Infinity,
    last: -Infinity,
    methods: new Map<Method, number>(),
  };
  readonly waves = { count: 0, highest: 0, breaking: 0 };
  /** How many of each rule were confirmed. */
  readonly alerts = new Map<string, number>();
  roughest: SeaStateRecord | undefined;
  readonly segments = { periodic: 0, solitary: 0, steady: 0, failures: new Map<string, number>() };

  addResult(result: Result): void {
    if (result.type === 'surface') this.addSurface(result);
    else if (result.type === 'segment') this.addSegment(result);
    else if (result.type === 'wave') this.addWave(result);
    else if (result.type === 'alert' && result.state === 'confirmed') countIn(this.alerts, result.rule);
    else if (result.type === 'sea-state' && (result.hm0 ?? 0) >= (this.roughest?.hm0 ?? 0)) this.roughest = result;
  }

  private addSurface({ time, eta, method, quality }: SurfaceRecord): void {
    const { surface } = this;
    surface.samples += time.length;
    surface.first = Math.min(surface.first, time[0]);
    surface.last = time[time.length - 1];
    for (let i = 0; i < time.length; i++) {
      countIn(surface.methods, method[i]);
      if (eta[i] === null) surface.unknown++;
      else if (quality[i] === QUALITY.suspect) surface.suspect++;
    }
  }

  private addWave({ height, breaking }: WaveRecord): void {
    if (breaking) this.waves.breaking++;
    this.waves.count++;
    this.waves.highest = Math.max(this.waves.highest, height);
  }

  private addSegment({ kind, steady, reason }: SegmentRecord): void {
    this.segments[kind]++;
    if (steady) this.segments.steady++;
    if (reason) countIn(this.segments.failures, reason);
  }
}
