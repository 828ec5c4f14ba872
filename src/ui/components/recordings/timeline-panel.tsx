import { Box } from 'ink';
import { useRef, type ReactNode } from 'react';
import { plural } from '../../../messages/text.js';
import type { Size } from '../../../screen-data/geometry.js';
import {
  bandsOf,
  contentOf,
  describeResult,
  drawTimeline,
  labelWidthFor,
  rowKinds,
} from '../../draw/editor-timeline.js';
import { columnsOf } from '../../draw/timeline.js';
import type { RecordingsScreen } from '../../state/recordings/recordings-screen.js';
import type { MouseInput } from '../../terminal/mouse.js';
import { Live } from '../live.js';
import { Panel } from '../panel.js';
import { PictureBox } from '../picture-box.js';
import { useUi } from '../ui-context.js';

/** Of the timeline's width, for each notch of the wheel. */
const SCROLL_SHARE = 1 / 8;

type Props = { screen: RecordingsScreen; height: number };

/** A drag on the track or its captions scrubs, and one above them marks a range. A click on an edit chooses it. */
export function BareTimeline({ screen, height }: Props): ReactNode {
  /** The frame at which the marking of a range began. */
  const anchor = useRef<number>(undefined);
  const onMouse = ({ action, x, y, width, height, wheel, shift }: MouseInput): void => {
    const { transport, editor } = screen;
    const { facts } = transport.player;
    if (!facts?.durationMs || action === 'release') return;
    const [column, span] = [x - labelWidthFor(width), width - labelWidthFor(width)];
    const share =
      column <= 0 ? column / span : column >= span - 1 ? (column + 1) / span - 1e-9 : (column + 0.5) / span;
    if (action === 'wheel')
      return shift
        ? transport.window!.scroll(wheel * SCROLL_SHARE)
        : transport.zoom(wheel < 0 ? 1 : -1, share);
    if (action === 'drag')
      return anchor.current === undefined
        ? transport.jump(share)
        : transport.markBetween(anchor.current, share);
    const kinds = rowKinds(height, facts.chapters.length > 0);
    anchor.current = y < kinds.indexOf('track') ? transport.window!.frameAt(share) : undefined;
    const band = bandsOf(screen, facts, kinds[y]!).findLast((each) => {
      const [start, end] = columnsOf(contentOf(screen, facts), each, span);
      return column >= start && column < end;
    });
    if (band) editor.chosen = band.item;
    transport.jump(share);
  };
  return (
    <Live draw={(size) => drawTimeline(screen, size)} onMouse={onMouse} height={height} flexShrink={0} />
  );
}

export function TimelinePanel({
  screen,
  thumbnailRows,
  ...size
}: Props & Size & { thumbnailRows: number }): ReactNode {
  const { transport } = screen;
  // Thumbnails must stand above their times, so the timeline is no wider than they can be.
  const { pictureColumns } = useUi().display;
  const width = Math.min(
    size.width - 4,
    thumbnailRows > 0 ? labelWidthFor(pictureColumns) + pictureColumns : Infinity,
  );
  const chapters = transport.player.facts?.chapters.length;
  const notes = [chapters && plural(chapters, 'chapter'), screen.editor.history && describeResult(screen)];
  return (
    <Panel title="Timeline" note={notes.filter(Boolean).join(' · ')} {...size}>
      <Box flexDirection="column" width={width}>
        {thumbnailRows > 0 && (
          <Box height={thumbnailRows} flexShrink={0} paddingLeft={labelWidthFor(width)}>
            <PictureBox
              picture={(pixels) =>
                transport.window && transport.player.thumbnails(transport.window.range, pixels)
              }
            />
          </Box>
        )}
        <BareTimeline screen={screen} height={size.height - 2 - thumbnailRows} />
      </Box>
    </Panel>
  );
}
