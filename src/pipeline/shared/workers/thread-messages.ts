import type { Desktop } from '../../../devices/screen/screen.js';
import type { SoundSourceInfo } from '../../../devices/sound/sound.js';
import type { Picture } from '../../../formats/codecs/picture.js';
import type { ErrorKind } from '../../../messages/errors.js';
import type { Rect } from '../../../screen-data/geometry.js';
import type { RecordedFile } from '../../files/saved-files.js';
import type { SharedStateMemory } from '../state/shared-state.js';

/** The names of the capture method and the encoder, for display. */
export interface MethodNames {
  method: string;
  encoder: string;
}

/** From a worker to the main thread. Pixels and samples are never copied this way. */
export type Report =
  | { type: 'ready'; methods?: MethodNames }
  | { type: 'warning'; topic: string; text: string | undefined }
  | { type: 'desktop'; desktop: Desktop }
  | { type: 'soundSources'; sources: readonly SoundSourceInfo[] }
  | { type: 'lost'; reason: string }
  /** The answer to `stillsWanted`, in shared memory. */
  | { type: 'still'; area: Rect; picture: Picture }
  | { type: 'file'; file: RecordedFile; finished: boolean; isSidecar?: boolean }
  /** The writer runs without a file, for a replay buffer or a pipe. */
  | { type: 'armed' }
  /** The answer to `savesWanted` up to this count. There is no path if nothing had been recorded yet. */
  | { type: 'replaySaved'; count: number; path: string | undefined }
  | { type: 'failed'; message: string; kind: ErrorKind }
  | { type: 'done' };

export interface ThreadData<Slice> {
  plan: Slice;
  memory: SharedStateMemory;
  /** For the screen thread: the result of `ScreenAccess.handle`. */
  handle: unknown;
}
