import type { FileBatch } from '../ingest/files/pressure-file.ts';
import type { Notice } from '../records/notices.ts';
import {
  type Method,
  QUALITY,
  type Result,
  type SeaStateRecord,
  type SegmentRecord,
  type SurfaceRecord,
  type WaveRecord,
} from '../records/results.ts';

function countIn<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

/** Counts what went into a run on files, and what came out. */
export class Tally {
  readings = 0;
  unreadableRows = 0;
  firstUnreadable: string | undefined;
  readonly notices = new Map<Notice, number>();

  readonly surface = {
    samples: 0,
    suspect: 0,
    depthSum: 0,
    first: Infinity,
    last: -Infinity,
    methods: new Map<Method, number>(),
  };
  readonly waves = { count: 0, highest: 0 };
  roughest: SeaStateRecord | undefined;
  readonly segments = { periodic: 0, solitary: 0, steady: 0, failures: new Map<string, number>() };

  addBatch({ readings, unreadable }: FileBatch): void {
    this.readings += readings.time.length;
    this.unreadableRows += unreadable.length;
    this.firstUnreadable ??= unreadable[0];
  }

  addNotice(notice: Notice): void {
    countIn(this.notices, notice);
  }

  addResult(result: Result): void {
    if (result.type === 'surface') this.addSurface(result);
    else if (result.type === 'segment') this.addSegment(result);
    else if (result.type === 'wave') this.addWave(result);
    else if ((result.hm0 ?? 0) >= (this.roughest?.hm0 ?? 0)) this.roughest = result;
  }

  private addSurface({ time, depth, method, quality }: SurfaceRecord): void {
    const { surface } = this;
    surface.samples += time.length;
    surface.first = Math.min(surface.first, time[0]);
    surface.last = time[time.length - 1];
    for (let i = 0; i < time.length; i++) {
      surface.depthSum += depth[i];
      countIn(surface.methods, method[i]);
      if (quality[i] !== QUALITY.good) surface.suspect++;
    }
  }

  private addWave({ height }: WaveRecord): void {
    this.waves.count++;
    this.waves.highest = Math.max(this.waves.highest, height);
  }

  private addSegment({ kind, steady, reason }: SegmentRecord): void {
    this.segments[kind]++;
    if (steady) this.segments.steady++;
    if (reason) countIn(this.segments.failures, reason);
  }
}
