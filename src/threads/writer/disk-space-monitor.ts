import { dirname } from 'node:path';
import { fileSizeLimit, freeBytesNow } from '../../devices/system/files/disk.js';
import type { KrutError } from '../../messages/errors.js';
import { formatBytes } from '../../messages/text.js';
import { errorFor } from '../../pipeline/files/file-errors.js';
import { RESERVE_BYTES } from '../../pipeline/files/names.js';
import { RateMeter } from '../../pipeline/shared/time/rate-meter.js';

/** Recording stops when the space left holds only this many seconds, since that much may still be in the rings. */
const STOP_SECONDS = 1;
const WARN_SECONDS = 60;

export interface SpaceCheck {
  warning?: string;
  stop?: KrutError;
}

/** Predicts when the disk will fill up, or the file will reach the system's size limit. */
export class DiskSpaceMonitor {
  readonly #rate = new RateMeter(5000);
  readonly #sizeLimit: number;

  constructor(maxFileSize: number) {
    const limit = fileSizeLimit();
    // Rollover keeps below a higher limit by itself.
    this.#sizeLimit = limit < maxFileSize ? limit : Infinity;
  }

  check(
    nowMs: number,
    totalBytes: number,
    part: { path: string; sizeBytes: number },
    indexBytes: number,
  ): SpaceCheck {
    const bytesPerSecond = this.#rate.add(nowMs, totalBytes) ?? 0;
    // The name may be a link to another disk, or have been moved away.
    const onDisk = freeBytesNow(part.path) ?? freeBytesNow(dirname(part.path)) ?? Infinity;
    const inFile = this.#sizeLimit - part.sizeBytes;
    const room = Math.min(onDisk - RESERVE_BYTES, inFile) - indexBytes;
    const isDisk = onDisk - RESERVE_BYTES < inFile;
    if (room > WARN_SECONDS * bytesPerSecond) return {};
    const cause = isDisk
      ? 'The disk is nearly full'
      : `The system allows files of only ${formatBytes(this.#sizeLimit)}`;
    const warning = `${cause}: less than a minute of recording fits. It will stop, and be saved, when there is no more room.`;
    return {
      warning,
      stop:
        room > STOP_SECONDS * bytesPerSecond ? undefined : errorFor(isDisk ? 'ENOSPC' : 'EFBIG', part.path),
    };
  }
}
