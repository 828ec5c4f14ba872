/*
 * A sharp preview in a terminal that is being filmed puts a small copy of the screen into the take, where a mask or a
 * redaction that is added later does not cover it. So such a terminal gets half blocks, in which no text can be read.
 */
import { setTimeout } from 'node:timers/promises';
import type { RecorderCore } from '../pipeline/session/recorder-core.js';
import { TERMINAL_NOT_IN_PICTURE } from '../pipeline/shared/state/own-terminal.js';
import type { Display } from './terminal/display.js';
import type { GraphicsProbe } from './terminal/graphics-probe.js';

/** A terminal answers before it has drawn, and a compositor shows that a frame later. */
const PRESENT_MS = 60;

export function withholdImagesWhileFilmed(
  recorder: RecorderCore,
  display: Display,
  probe: GraphicsProbe,
  draw: () => void,
): void {
  const { hooks } = recorder;
  recorder.hooks = {
    opened: async (capture) => hooks?.opened(capture),
    async beforeStart(capture) {
      const hadImages = display.hasGraphics;
      display.withholdsImages =
        capture.plan.hasVideo && capture.shared.controls.terminalWindow !== TERMINAL_NOT_IN_PICTURE;
      if (hadImages && display.withholdsImages) {
        draw();
        await probe.roundTrip();
        await setTimeout(PRESENT_MS);
      }
      await hooks?.beforeStart(capture);
    },
  };
  recorder.on('state', (state) => {
    if (state === 'idle' || state === 'failed') display.withholdsImages = false;
  });
}
