import { lazy } from '../../devices/system/native/library.js';
import { processLimit } from '../../devices/system/processes/process-limit.js';
import { loadModule } from '../../formats/codecs/simd/wasm.js';

/** The encoder's 10 GB, and room for the threads. Trying it would take that space from the real encoder. */
const ADDRESS_SPACE_BYTES = 16e9;

/** Whether this process has the WebAssembly and the address space that our H.264 encoder needs. */
export const canEncodeH264 = lazy((): boolean => {
  try {
    loadModule('h264-encoder');
  } catch {
    return false;
  }
  return processLimit('address space') >= ADDRESS_SPACE_BYTES;
});
