/* The components that are redrawn on every tick: figures, preview, meters and desktop map. */
import type { BoxProps } from 'ink';
import { useLayoutEffect, useRef, type ReactNode } from 'react';
import type { SoundStatus } from '../../pipeline/session/capture/status.js';
import type { Preview } from '../../pipeline/shared/state/preview.js';
import { formatSize, type Size } from '../../screen-data/geometry.js';
import { describeClock } from '../describe.js';
import { drawMap } from '../draw/map.js';
import { drawMeter, isSteady } from '../draw/meter.js';
import { figuresBeat, isRecordingInView, previewBeat } from '../pace.js';
import type { MouseHandler } from '../terminal/mouse.js';
import { Live } from './live.js';
import { PictureBox } from './picture-box.js';
import { useUi } from './ui-context.js';

/** Draws again only when `key` differs from the last call's. Each render makes a new one, and so draws afresh. */
function lastDrawing(): (key: string, draw: () => string[]) => string[] {
  let last: { key: string; lines: string[] } | undefined;
  return (key, draw) => (last = key === last?.key ? last : { key, lines: draw() }).lines;
}

/** Lines that show the clock, or figures that change with it. They need no render, and all change at one moment. */
export function Figures({ draw, ...box }: { draw: (size: Size) => string[] } & BoxProps): ReactNode {
  const { ui } = useUi();
  const remember = lastDrawing();
  return <Live draw={(size) => remember(figuresBeat(ui), () => draw(size))} flexShrink={0} {...box} />;
}

export function PreviewPicture(): ReactNode {
  const { ui } = useUi();
  const { recorder } = ui.controls;
  const last = useRef<{ box: string; beat: number; preview: Preview }>(undefined);
  useLayoutEffect(() => () => void recorder.preview(), [recorder]);
  const hasNone = ui.controls.obstacle !== undefined || ui.status?.hasVideo === false;
  const picture = (pixels: Size): Preview | undefined => {
    const [box, preview] = [formatSize(pixels), recorder.preview(pixels)];
    const beat = previewBeat(ui);
    if (preview && (beat !== last.current?.beat || box !== last.current.box))
      last.current = { box, beat, preview };
    // The last picture stays while new threads start, so that nothing blinks.
    return !hasNone && last.current?.box === box ? last.current.preview : undefined;
  };
  return <PictureBox picture={picture} note={hasNone ? 'no picture' : ''} />;
}

export function Meters(): ReactNode {
  const { ui } = useUi();
  let shown: { sound: SoundStatus; clock: string; lines: string[] } | undefined;
  const draw = ({ width }: Size): string[] => {
    const [sound, clock] = [ui.status?.sound, describeClock(ui)];
    if (!sound) return [];
    // While recording, a steady level is redrawn only together with the clock.
    if (isRecordingInView(ui) && clock === shown?.clock && isSteady(shown.sound, sound)) return shown.lines;
    const note = ui.controls.settings.mute ? 'muted' : sound.signal ? undefined : 'no signal';
    const lines = [drawMeter('L', sound.left, width, note), drawMeter('R', sound.right, width, note)];
    shown = { sound, clock, lines };
    return lines;
  };
  return <Live draw={draw} height={2} flexShrink={0} />;
}

export function DesktopMap(box: BoxProps & { onMouse?: MouseHandler }): ReactNode {
  const { ui } = useUi();
  const remember = lastDrawing();
  const draw = (size: Size): string[] => {
    const { status, view } = ui;
    const { desktop, area } = view.name === 'area' ? view.editor : (status ?? {});
    if (!desktop?.monitors.length) return [];
    return remember(JSON.stringify([desktop, area, status?.pointer, size]), () =>
      drawMap(desktop, area, status?.pointer, size),
    );
  };
  return <Live draw={draw} {...box} />;
}
