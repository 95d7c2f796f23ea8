import { setFlagsFromString } from 'node:v8';

/**
 * By how many per cent a heap may outgrow what is in use. On a large machine V8 would allow 300. A service holds
 * many sensors, and is kept tight. A file's heap is small, and collecting it that often costs a quarter of the speed.
 */
const HEAP_GROWTH = { service: 20, file: 100 };

export function limitHeapGrowth(work: keyof typeof HEAP_GROWTH): void {
  setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH[work]}`);
}
