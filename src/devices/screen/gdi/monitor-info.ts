/* Turns the MONITORINFOEXW structures of Windows into a desktop. */
import { enclose, sameRect } from '../../../screen-data/geometry.js';
import type { Desktop, Monitor } from '../screen.js';

export const MONITOR_INFO_BYTES = 104;
const [RECT_AT, FLAGS_AT, NAME_AT] = [4, 36, 40];
const MONITORINFOF_PRIMARY = 1;

function parseMonitor(info: Buffer): Monitor {
  const edge = (index: number): number => info.readInt32LE(RECT_AT + 4 * index);
  const [device] = info.toString('utf16le', NAME_AT).split('\0');
  return {
    name: device!.replace(/^\\\\\.\\/, ''),
    primary: (info.readUInt32LE(FLAGS_AT) & MONITORINFOF_PRIMARY) !== 0,
    x: edge(0),
    y: edge(1),
    width: edge(2) - edge(0),
    height: edge(3) - edge(1),
  };
}

/** The origin is the primary monitor's top left, so others may be at negative places. Undefined if there are none. */
export function parseDesktop(infos: readonly Buffer[]): Desktop | undefined {
  const monitors = infos
    .map(parseMonitor)
    .filter(({ width, height }) => width > 0 && height > 0)
    .sort((a, b) => a.x - b.x || a.y - b.y || Number(b.primary) - Number(a.primary))
    // A mirroring driver adds an invisible monitor in the place of a real one.
    .filter((monitor, i, all) => all.findIndex((each) => sameRect(each, monitor)) === i);
  if (!monitors[0]) return undefined;
  const { x, y, width, height } = monitors.reduce(enclose, monitors[0]);
  return { bounds: { x, y, width, height }, monitors };
}
