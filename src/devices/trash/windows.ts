import { promisify } from 'node:util';
import { addressOf, lazy, loadLibrary, type Pointer } from '../system/native/library.js';
import type { Trash } from './trash.js';

const DRIVE_FIXED = 3;
const FO_DELETE = 3;
const FOF_SILENT = 0x4;
const FOF_NOCONFIRMATION = 0x10;
const FOF_ALLOWUNDO = 0x40;
const FOF_NOERRORUI = 0x400;
/** Without it, a file that is too large for the Recycle Bin is deleted for good, unasked. */
const FOF_WANTNUKEWARNING = 0x4000;
const FLAGS = FOF_SILENT | FOF_NOCONFIRMATION | FOF_ALLOWUNDO | FOF_NOERRORUI | FOF_WANTNUKEWARNING;

/** The 64-bit SHFILEOPSTRUCTW. */
const OPERATION = { bytes: 56, wFunc: 8, pFrom: 16, fFlags: 32, fAnyOperationsAborted: 36 };
const MAX_PATH_UNITS = 32_768;

type Operate = (() => number) & {
  async: (operation: Pointer, done: (error: Error | null, result: number) => void) => void;
};

const win32 = lazy(() => {
  const [shell, kernel] = [loadLibrary('shell32.dll'), loadLibrary('kernel32.dll')];
  return {
    // It runs on another thread, since it may wait for an answer to Windows' warning.
    operate: promisify(shell<Operate>('int SHFileOperationW(void *)').async),
    volumeOf: kernel<(path: string, volume: Pointer, units: number) => number>(
      'int GetVolumePathNameW(const char16_t *, void *, uint32_t)',
    ),
    driveType: kernel<(volume: Pointer) => number>('uint32_t GetDriveTypeW(void *)'),
  };
});

/** Network shares and USB sticks have no Recycle Bin. */
function isOnFixedDrive(path: string): boolean {
  const volume = new Uint16Array(MAX_PATH_UNITS);
  return win32().volumeOf(path, volume, volume.length) !== 0 && win32().driveType(volume) === DRIVE_FIXED;
}

async function recycle(path: string): Promise<boolean> {
  // The name follows the structure in one buffer, so that it lives as long as the pointer to it.
  const operation = Buffer.alloc(OPERATION.bytes + 2 * (path.length + 2));
  operation.write(path, OPERATION.bytes, 'utf16le');
  operation.writeUInt32LE(FO_DELETE, OPERATION.wFunc);
  operation.writeBigUInt64LE(addressOf(operation) + BigInt(OPERATION.bytes), OPERATION.pFrom);
  operation.writeUInt16LE(FLAGS, OPERATION.fFlags);
  const result = await win32().operate(operation);
  return result === 0 && operation.readInt32LE(OPERATION.fAnyOperationsAborted) === 0;
}

export const recycleBin: Trash = {
  accepts: (path) => Promise.resolve(isOnFixedDrive(path)),
  take: recycle,
};
