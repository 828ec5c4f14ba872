/*
 * A sharp preview in a terminal that is being filmed puts a small copy of the screen into the take, where a mask or a
 * redaction that is added later does not cover it. So such a terminal gets half blocks, in which no text can be read.
 */
import { setTimeout } from 'node:timers/promises';
import type { CaptureSession } from '../pipeline/session/capture/capture-session.js';
import type { RecorderCore } from '../pipeline/session/recorder-core.js';
import { TERMINAL_NOT_IN_PICTURE } from '../pipeline/shared/state/own-terminal.js';
import type { Display } from './terminal/display.js';
import type { GraphicsProbe } from './terminal/graphics-probe.js';

/** A terminal answers before it has drawn, and a compositor shows that a frame later. */
const PRESENT_MS = 60;

const mayShowTerminal = (capture: CaptureSession | undefined): boolean =>
  capture?.shared.controls.terminalWindow !== TERMINAL_NOT_IN_PICTURE;

export function withholdImagesWhileFilmed(
  recorder: RecorderCore,
  display: Display,
  probe: GraphicsProbe,
  draw: () => void,
): void {
  const { hooks } = recorder;
  let [isTaking, snapshots] = [false, 0];
  let erased: Promise<unknown> = Promise.resolve();
  const update = (): Promise<unknown> => {
    const hadImages = display.hasGraphics;
    display.withholdsImages = isTaking || snapshots > 0;
    if (hadImages === display.hasGraphics) return erased;
    draw();
    if (hadImages) erased = probe.roundTrip().then(() => setTimeout(PRESENT_MS));
    return erased;
  };
  recorder.hooks = {
    opened: async (capture) => hooks?.opened(capture),
    async beforeStart(capture) {
      isTaking = capture.plan.hasVideo && mayShowTerminal(capture);
      await update();
      await hooks?.beforeStart(capture);
    },
    async beforeSnapshot(capture) {
      const count = Number(mayShowTerminal(capture));
      snapshots += count;
      await update();
      return () => ((snapshots -= count), void update());
    },
  };
  recorder.on('state', (state) => {
    if (state !== 'idle' && state !== 'failed') return;
    isTaking = false;
    void update();
  });
}
