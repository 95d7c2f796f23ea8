// Settings of V8 that suit Crestline's two kinds of work. They change no result, and hold for every thread.
import { setFlagsFromString } from 'node:v8';

/**
 * By how many per cent a heap may outgrow what is in use. On a large machine V8 would allow 300. A service holds
 * many sensors, and is kept tight. A file's heap is small, and collecting it that often costs a quarter of the speed.
 */
const HEAP_GROWTH = { service: 20, file: 100 };

/** Node 20 has only the costly optimiser, which takes a third of the time of a short run. These make it do less. */
const LIGHTER_OPTIMISING = ['--max-inlined-bytecode-size-cumulative=150', '--no-turbo-loop-peeling'];

export function tuneEngineFor(work: keyof typeof HEAP_GROWTH): void {
  setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH[work]}`);
  // A few samples outlive a collection, and V8 would then put them all among the old objects, which it seldom frees.
  setFlagsFromString('--no-allocation-site-pretenuring');
  if (work === 'file' && process.versions.node.startsWith('20.')) LIGHTER_OPTIMISING.forEach(setFlagsFromString);
}
