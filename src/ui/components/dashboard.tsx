import { Box } from 'ink';
import type { ReactNode } from 'react';
import { clamp, type Size } from '../../screen-data/geometry.js';
import { DetailsPanel } from './details-panel.js';
import { Panel } from './panel.js';
import { PreviewPanel, SavedPanel } from './panels.js';
import { Summary, summaryRows } from './summary.js';
import { useUi } from './ui-context.js';

const MIN_TWO_COLUMNS = 72;
const MIN_ROWS = { preview: 6, saved: 3, details: 10 };
/** The map needs no more, and the rest goes to the list. */
const MAX_DETAILS_ROWS = 22;

/** The list of files. While the details are shown, they come first. */
function Side({ width, height }: Size): ReactNode {
  const { showsDetails } = useUi().ui;
  const fitsBoth = height >= MIN_ROWS.details + MIN_ROWS.saved;
  const shared = fitsBoth ? Math.min(MAX_DETAILS_ROWS, height - MIN_ROWS.saved) : height;
  const detailRows = showsDetails ? shared : 0;
  return (
    <Box flexDirection="column">
      {detailRows > 0 && <DetailsPanel width={width} height={detailRows} />}
      {detailRows < height && <SavedPanel width={width} height={height - detailRows} />}
    </Box>
  );
}

/** The preview and the side, next to each other if there is the width for it. */
function Panels({ width, height }: Size): ReactNode {
  const { controls, showsDetails } = useUi().ui;
  if (height < MIN_ROWS.saved) return null;
  const isWide = width >= MIN_TWO_COLUMNS;
  const sideRows = isWide ? 0 : showsDetails ? MIN_ROWS.details : MIN_ROWS.saved;
  if (!controls.settings.preview || height - sideRows < MIN_ROWS.preview)
    return <Side width={width} height={height} />;
  if (isWide) {
    // The picture takes the width that it can fill at 16:9.
    const previewWidth = clamp(
      Math.round(((height - 2) * 32) / 9) + 2,
      30,
      width - clamp(width >> 2, 40, 60),
    );
    return (
      <Box>
        <PreviewPanel width={previewWidth} height={height} />
        <Side width={width - previewWidth} height={height} />
      </Box>
    );
  }
  const previewRows = Math.min(height - sideRows, Math.round(((width - 2) * 9) / 32) + 2);
  return (
    <>
      <PreviewPanel width={width} height={previewRows} />
      <Side width={width} height={height - previewRows} />
    </>
  );
}

export function Dashboard({ width, height }: Size): ReactNode {
  const { ui } = useUi();
  const rows = summaryRows(ui);
  if (ui.showsDetails && height < rows + MIN_ROWS.details)
    return <DetailsPanel width={width} height={height} />;
  const hasBorder = width >= MIN_TWO_COLUMNS && height >= rows + 2 + MIN_ROWS.details;
  return (
    <Box flexDirection="column">
      {hasBorder ? (
        <Panel
          title={ui.controls.isLive ? 'This recording' : 'Next recording'}
          note={ui.showsDetails ? '' : 'v details'}
          width={width}
          height={rows + 2}
        >
          <Summary width={width - 4} height={rows} />
        </Panel>
      ) : (
        <Box paddingX={1}>
          <Summary width={width - 2} height={height} />
        </Box>
      )}
      <Panels width={width} height={height - rows - (hasBorder ? 2 : 0)} />
    </Box>
  );
}
