import type { Diagnosis } from '../backend.js';
import { describeDesktop } from '../screen.js';
import { XConnection } from './connection.js';
import { openComposite, openDamage, openFixes, openInput, openRandr } from './extensions.js';
import { ImageReader } from './image-reader.js';
import { LayoutReader } from './layout.js';

const WITHOUT_EXTENSION = {
  'MIT-SHM': 'Frames are copied over the socket, which is slow. Run on the machine that has the display.',
  DAMAGE: 'Every frame is compared whole, which costs more CPU.',
  XFIXES: "The pointer's real shape is unknown, and a plain arrow is drawn.",
  RANDR: 'The monitors cannot be told apart.',
  XInputExtension: 'Clicks and keys cannot be shown.',
  Composite: '--window is refused.',
};

/** Which of the X server's optional features work from here. Throws if the screen cannot be recorded at all. */
export function diagnoseX11(): Diagnosis {
  return XConnection.use((x) => {
    const images = new ImageReader(x, { width: 1, height: 1 });
    images.close();
    const works: Record<string, boolean> = {
      'MIT-SHM': images.usesSharedMemory,
      DAMAGE: openDamage(x) !== undefined,
      XFIXES: openFixes(x) !== undefined,
      RANDR: openRandr(x) !== undefined,
      XInputExtension: openInput(x) !== undefined,
      Composite: openComposite(x) !== undefined,
    };
    return {
      summary: `${process.env.DISPLAY}, ${describeDesktop(new LayoutReader(x).read())}`,
      hasPointer: true,
      windowFault: works.Composite ? undefined : 'The X server lacks Composite. Use --area.',
      features: Object.entries(WITHOUT_EXTENSION).map(([name, loss]) => ({
        name,
        fault: works[name] ? undefined : `${loss} Start the X server with +extension ${name}.`,
      })),
    };
  });
}
