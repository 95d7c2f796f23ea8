// The solver's inner loops run as WebAssembly with SIMD. The folder assembly has their source, and says what each does.
import { KERNEL_WASM } from './kernel-wasm.ts';

/** Of an array or an object in the kernel's memory. */
export type Address = number;

interface Kernel {
  readonly memory: { readonly buffer: ArrayBuffer };
  doubles(length: number): Address;
  createFourier(size: number, series: Address, re: Address, im: Address): Address;
  toSpectrum(fourier: Address): void;
  toSeries(fourier: Address): void;
  periodogram(fourier: Address, weights: Address, count: number, interval: number, detrends: boolean): number;
  createFreeAndBound(
    fourier: Address,
    headRe: Address,
    headIm: Address,
    wavenumber: Address,
    weights: Address,
  ): Address;
  solveFreeAndBound(
    method: Address,
    bins: number,
    fundamental: number,
    carrierSpeed: number,
    current: number,
    sensorHeight: number,
  ): 0 | 1;
}

/** Node has it, but its types come only with the browser's. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { readonly exports: Kernel };
};

let instance: Kernel | undefined;

/** It is compiled when it is first needed, and each thread has its own. */
export function kernel(): Kernel {
  if (instance) return instance;
  const bytes = Uint8Array.from(atob(KERNEL_WASM), (letter) => letter.charCodeAt(0));
  instance = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
  return instance;
}

/** An array that the kernel can read and write. It is never freed, so it must be kept and used again. */
export class KernelArray {
  readonly address: Address;
  private view: Float64Array = new Float64Array(0);

  constructor(private readonly length: number) {
    this.address = kernel().doubles(length);
  }

  /** It is valid until the kernel next makes an array or an object, as its memory may then move. */
  get values(): Float64Array {
    if (this.view.length === 0) this.view = new Float64Array(kernel().memory.buffer, this.address >>> 0, this.length);
    return this.view;
  }
}
