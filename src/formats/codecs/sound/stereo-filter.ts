/* The resampler's filter for stereo, in SIMD. Every recording with sound runs it on each sample. */
import { copyInto } from '../../io/copy.js';
import { createMemory, growTo, instantiate, loadModule, type WasmMemory } from '../simd/wasm.js';

/** What simd/assembly/resampler/index.ts exports. */
interface FilterExports {
  /** The first address that is free. */
  heapEnd(): number;
  /** Makes `count` frames, from the input's frame `start` on and `step` apart. `taps` is a multiple of 4. */
  filter(
    weights: number,
    taps: number,
    phases: number,
    input: number,
    start: number,
    step: number,
    output: number,
    count: number,
  ): void;
}

/** A row of `taps` weights for each of `phases + 1` places from one input frame to the next. */
export interface Polyphase {
  weights: Float32Array;
  taps: number;
  phases: number;
}

/** Several times what the longest block of sound takes. */
const MAX_MEMORY_BYTES = 64e6;

let loaded: { wasm: FilterExports; memory: WasmMemory; holds?: Polyphase } | null | undefined;

/** Once for each thread. Null where WebAssembly cannot run. */
function load(): typeof loaded {
  try {
    const [module, memory] = [loadModule('resampler'), createMemory(MAX_MEMORY_BYTES)];
    return { wasm: instantiate<FilterExports>(module, memory), memory };
  } catch {
    return null;
  }
}

const bytesOf = (samples: Float32Array): Uint8Array =>
  new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);

/** Fills `target`. Returns false, having done nothing, if it cannot run this filter here. */
export function filterStereo(
  filter: Polyphase,
  samples: Float32Array,
  start: number,
  step: number,
  target: Float32Array,
): boolean {
  const { weights, taps, phases } = filter;
  if (taps % 4 !== 0) return false;
  if (loaded === undefined) loaded = load();
  if (!loaded) return false;
  const { wasm, memory } = loaded;
  const weightsAt = wasm.heapEnd();
  const inputAt = weightsAt + weights.byteLength;
  const outputAt = inputAt + samples.byteLength;
  if (outputAt + target.byteLength > memory.buffer.byteLength) growTo(memory, outputAt + target.byteLength);
  const bytes = Buffer.from(memory.buffer);
  if (loaded.holds !== filter) copyInto(bytes, weightsAt, bytesOf(weights));
  loaded.holds = filter;
  copyInto(bytes, inputAt, bytesOf(samples));
  wasm.filter(weightsAt, taps, phases, inputAt, start, step, outputAt, target.length / 2);
  bytes.copy(bytesOf(target), 0, outputAt, outputAt + target.byteLength);
  return true;
}
