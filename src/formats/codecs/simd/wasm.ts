/* Loads the modules that scripts/build-wasm.js compiles. */
import { readFileSync } from 'node:fs';
import { FormatError } from '../../format-error.js';

/** A `WebAssembly.Memory` that threads share. */
export interface WasmMemory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

/** A `WebAssembly.Module`. */
export type WasmModule = object;

type Imports = Record<string, Record<string, unknown>>;

/** TypeScript declares this API only together with the DOM. It is missing under `node --jitless`. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => WasmModule;
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => WasmMemory;
  Instance: new (module: WasmModule, imports: Imports) => { exports: unknown };
};

const PAGE_BYTES = 2 ** 16;
/** 2 GiB, as the modules declare, so that every address is a positive 32-bit number. */
const MAX_PAGES = 2 ** 15;

/** For instances that only measure. */
let onePage: WasmMemory | undefined;
const modules = new Map<string, WasmModule>();

function compile(name: string): WasmModule {
  // The path is the same from src, which the tests import, and from dist.
  const bytes = readFileSync(new URL(`../../../../dist/wasm/${name}.wasm`, import.meta.url));
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    throw new FormatError(
      'This codec needs WebAssembly with SIMD, which this processor or this Node lacks. Record to AVI with --codec mjpeg or tscc.',
      { cause },
    );
  }
}

/** Compiles once for each thread. All instances of a module share its optimised code. */
export function loadModule(name: string): WasmModule {
  if (!modules.has(name)) modules.set(name, compile(name));
  return modules.get(name)!;
}

/** It starts with one page, for the module's constants. Address space is taken for all of `maxBytes`. */
export function createMemory(maxBytes: number): WasmMemory {
  const maximum = Math.min(MAX_PAGES, Math.ceil(maxBytes / PAGE_BYTES));
  try {
    return new WebAssembly.Memory({ initial: 1, maximum, shared: true });
  } catch (cause) {
    throw new FormatError(
      'WebAssembly gets no address space. Lift `ulimit -v`, or start Node.js 20.15 or later with --disable-wasm-trap-handler.',
      { cause },
    );
  }
}

/** New pages are zero, and take no memory until they are written. */
export function growTo(memory: WasmMemory, sizeBytes: number): void {
  try {
    memory.grow(Math.max(0, Math.ceil((sizeBytes - memory.buffer.byteLength) / PAGE_BYTES)));
  } catch (cause) {
    throw new FormatError(
      `This codec cannot get the ${Math.ceil(sizeBytes / 1e6)} MB that it needs. Use a smaller picture.`,
      { cause },
    );
  }
}

/** Each instance has its own globals. It writes the module's constants again, so nothing may change those. */
export function instantiate<Exports>(module: WasmModule, memory: WasmMemory, imports: Imports = {}): Exports {
  return new WebAssembly.Instance(module, { ...imports, env: { memory } }).exports as Exports;
}

/** An instance with a memory of just the size that `layOut` returns. That is called twice, and must touch no memory. */
export function instantiateSized<Exports>(
  module: WasmModule,
  layOut: (wasm: Exports) => number,
  imports?: Imports,
): { wasm: Exports; memory: WasmMemory } {
  const memory = createMemory(layOut(instantiate(module, (onePage ??= createMemory(PAGE_BYTES)), imports)));
  const wasm = instantiate<Exports>(module, memory, imports);
  growTo(memory, layOut(wasm));
  return { wasm, memory };
}
