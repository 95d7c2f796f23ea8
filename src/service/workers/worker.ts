// The entry of a worker thread. It reads the journal itself, and the main thread stores what it reports.
import { workerData } from 'node:worker_threads';
import { SYSTEM_CLOCK } from '../../pipeline/presence.ts';
import { serve } from '../../platform/thread.ts';
import type { Revision } from '../../store/progress.ts';
import { Store } from '../../store/store.ts';
import { type SiteData, SiteRegistry } from '../site-registry.ts';
import { type Report, Scheduler } from './scheduler.ts';

/** How long it works before it reports, in ms. */
const SLICE = 50;

export type Instruction =
  /** `wake`: they have more in the journal. `forget`: another process has them now. */
  | { readonly type: 'wake' | 'forget'; readonly sensors: readonly string[] }
  | { readonly type: 'revise'; readonly revision: Revision }
  | { readonly type: 'settings'; readonly sites: SiteData }
  /** A sensor's silence counts only while its readings could reach the journal. */
  | { readonly type: 'listening'; readonly listening: boolean };

let sites = new SiteRegistry(workerData);
const scheduler = new Scheduler(Store.openShared(sites.data.settings.store.path), () => sites, SYSTEM_CLOCK);

function follow(instruction: Instruction): void {
  switch (instruction.type) {
    case 'wake':
    case 'forget':
      for (const sensor of instruction.sensors) scheduler[instruction.type](sensor);
      return;
    case 'revise':
      scheduler.wake(instruction.revision.sensor).backfills.addRevision(instruction.revision);
      return;
    case 'settings': {
      const before = sites;
      sites = new SiteRegistry(instruction.sites);
      scheduler.restart((sensor) => sites.differs(before, sensor));
      return;
    }
    case 'listening':
      scheduler.setListening(instruction.listening);
  }
}

serve((instructions: readonly Instruction[]): Report => {
  for (const instruction of instructions) follow(instruction);
  return scheduler.work(SLICE);
});
