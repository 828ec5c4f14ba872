import { SNAPSHOT_KEYS } from '../config/options.js';
import { parseValue, resolveSettings } from '../config/settings.js';
import { size } from '../config/values.js';
import type { Snapshot } from '../pipeline/files/saved-files.js';
import { saveSnapshot } from '../pipeline/tools/snapshot.js';
import { formatSize, type Size } from '../screen-data/geometry.js';
import { readOptions, type Options } from './options.js';

const KEYS = [...SNAPSHOT_KEYS, 'snapshotFormat'] as const;

export interface SnapshotOptions extends Pick<Options, (typeof KEYS)[number]> {
  /** Shrinks the picture to fit this size. */
  thumbnail?: Size | string;
}

/** Saves one picture of the screen. The extension of `output` picks PNG, JPEG, WebP or GIF. */
export async function snapshot({ thumbnail, ...options }: SnapshotOptions = {}): Promise<Snapshot> {
  const fit =
    thumbnail === undefined
      ? undefined
      : parseValue(size, typeof thumbnail === 'string' ? thumbnail : formatSize(thumbnail), 'thumbnail');
  const flags = readOptions(options, KEYS);
  return saveSnapshot(resolveSettings({}, flags), { thumbnail: fit, flags });
}
