import koffi from 'koffi';
import { lazy } from '../../system/native/library.js';
import type { Desktop } from '../screen.js';
import { MONITOR_INFO_BYTES, parseDesktop } from './monitor-info.js';
import { user32, withDpiAwareness, type Handle } from './win32.js';

const CONTINUE = 1;
const monitorEnumProc = lazy(() =>
  koffi.pointer(koffi.proto('int', ['void *', 'void *', 'void *', 'void *'])),
);

/** The monitors in real pixels. Undefined if there are none, as for a moment while they are switched. */
export function readDesktop(): Desktop | undefined {
  const { enumDisplayMonitors, getMonitorInfo } = user32();
  const infos: Buffer[] = [];
  const callback = koffi.register((monitor: Handle) => {
    const info = Buffer.alloc(MONITOR_INFO_BYTES);
    info.writeUInt32LE(info.length);
    if (getMonitorInfo(monitor, info)) infos.push(info);
    return CONTINUE;
  }, monitorEnumProc());
  try {
    withDpiAwareness(() => enumDisplayMonitors(null, null, callback, null));
  } finally {
    koffi.unregister(callback);
  }
  return parseDesktop(infos);
}
