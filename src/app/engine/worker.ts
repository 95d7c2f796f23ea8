// The entry of a worker thread. It reads the journal itself, and the main thread stores what it reports.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import type { Settings } from '../../settings/schema.ts';
import { Store } from '../../store/store.ts';
import type { Instruction } from './messages.ts';
import { Scheduler } from './scheduler.ts';
import { SiteBook } from './site-book.ts';

/** In ms: how long it works before it reports and listens, and how often it looks for silence. */
const SLICE = 50;
const TICK = 250;
/** With this many reports not yet stored it waits, so that a full disk does not fill the memory. */
const MAX_UNSTORED = 4;

const settings: Settings = workerData;
let sites = await SiteBook.open(settings);
const scheduler = new Scheduler(
  Store.visit(settings.store.path),
  () => sites,
  () => performance.now(),
);
const instructions: Instruction[] = [];
let unstored = 0;
let endWait: (() => void) | undefined;

async function follow(instruction: Instruction): Promise<void> {
  switch (instruction.type) {
    case 'wake':
      for (const sensor of instruction.sensors) scheduler.wake(sensor);
      return;
    case 'revise':
      return scheduler.wake(instruction.revision.sensor).revise(instruction.revision);
    case 'settings': {
      const before = sites;
      sites = await SiteBook.open(instruction.settings);
      return scheduler.restart((sensor) => sites.differs(before, sensor));
    }
    case 'listening':
      return scheduler.setListening(instruction.listening);
    case 'forget':
      for (const sensor of instruction.sensors) scheduler.forget(sensor);
      return;
    case 'stored':
      unstored--;
  }
}

parentPort?.on('message', (instruction: Instruction) => {
  instructions.push(instruction);
  endWait?.();
});

for (let nextTick = 0; ; ) {
  for (const instruction of instructions.splice(0)) await follow(instruction);
  if (performance.now() >= nextTick) {
    scheduler.tick();
    nextTick = performance.now() + TICK;
  }

  if (scheduler.hasWork && unstored < MAX_UNSTORED) {
    scheduler.work(SLICE);
    unstored++;
    parentPort?.postMessage(scheduler.takeReport());
    await nextTurn();
  } else if (instructions.length === 0) {
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, TICK);
      endWait = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
