import type { FileBatch } from '../ingest/files/pressure-file.ts';
import type { Notice } from '../records/notices.ts';
import { QUALITY, type Result, type SegmentRecord, type SurfaceRecord } from '../records/results.ts';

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
    steady: 0,
    suspect: 0,
    depthSum: 0,
    first: Infinity,
    last: -Infinity,
    crest: -Infinity,
  };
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
    else this.addSegment(result);
  }

  private addSurface({ time, eta, depth, method, quality }: SurfaceRecord): void {
    const { surface } = this;
    surface.samples += time.length;
    surface.first = Math.min(surface.first, time[0]);
    surface.last = time[time.length - 1];
    for (let i = 0; i < time.length; i++) {
      surface.depthSum += depth[i];
      if (method[i] === 'steady') surface.steady++;
      if (quality[i] === QUALITY.good) surface.crest = Math.max(surface.crest, eta[i]);
      else surface.suspect++;
    }
  }

  private addSegment({ kind, steady, reason }: SegmentRecord): void {
    this.segments[kind]++;
    if (steady) this.segments.steady++;
    if (reason) countIn(this.segments.failures, reason);
  }
}
