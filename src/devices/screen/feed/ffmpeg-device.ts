/* ffmpeg's screen device on each system. */
import { formatSize, type Rect } from '../../../screen-data/geometry.js';
import type { SourceSettings } from '../screen.js';
import type { PlacedDisplay } from './displays.js';

const DEVICES: Partial<Record<NodeJS.Platform, 'avfoundation' | 'gdigrab'>> = {
  darwin: 'avfoundation',
  win32: 'gdigrab',
};

export const screenDevice = (): 'avfoundation' | 'gdigrab' | 'x11grab' =>
  DEVICES[process.platform] ?? 'x11grab';

function input(display: PlacedDisplay, part: Rect, cursor: number): (string | number)[] {
  const [x, y] = [display.x + part.x, display.y + part.y];
  const region = ['-draw_mouse', cursor, '-video_size', formatSize(part)];
  switch (screenDevice()) {
    case 'x11grab':
      return [...region, '-grab_x', x, '-grab_y', y, '-i', process.env.DISPLAY ?? ''];
    case 'gdigrab':
      return [...region, '-offset_x', x, '-offset_y', y, '-i', 'desktop'];
    case 'avfoundation': {
      // avfoundation captures only whole screens. The scale filter does nothing unless the resolution has changed.
      const cut = `scale=${display.width}:${display.height},crop=${part.width}:${part.height}:${part.x}:${part.y}`;
      return [
        '-capture_cursor',
        cursor,
        '-pixel_format',
        'bgr0',
        '-i',
        `Capture screen ${display.id}:none`,
        '-vf',
        cut,
      ];
    }
  }
}

/**
 * ffmpeg arguments that pipe raw BGRX frames of `part` (in display coordinates), each once, as soon as it is captured.
 *
 * From so short a probe ffmpeg takes the device's clock, a million ticks a second, for its frame rate, and makes copies
 * to fill it. It does so for avfoundation, and for the others from 70 fps. `-r` before the input numbers the frames
 * instead. Unlike `-fps_mode`, which came with ffmpeg 5.1, and `-vsync`, which went with 9, every version has it.
 */
export const grabArguments = (
  display: PlacedDisplay,
  part: Rect,
  { fps, cursor }: SourceSettings,
): (string | number)[] => [
  ...['-probesize', 32, '-f', screenDevice(), '-framerate', fps, '-r', fps],
  ...input(display, part, Number(cursor)),
  ...['-threads', 1, '-pix_fmt', 'bgr0', '-f', 'rawvideo', 'pipe:1'],
];
