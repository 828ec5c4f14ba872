import { Box } from 'ink';
import type { ReactNode } from 'react';
import { clamp, type Size } from '../../screen-data/geometry.js';
import type { View } from '../state/controller.js';
import { AreaView } from './area-view.js';
import { Dashboard } from './dashboard.js';
import { FormView } from './form-view.js';
import { Header, TALL_HEADER } from './header.js';
import { HelpView } from './help-view.js';
import { HintBar } from './hint-bar.js';
import { messageLines } from './message-area.js';
import { RecordingsView } from './recordings/recordings-view.js';
import { UiContext, useUi, type Ui } from './ui-context.js';

function Body({ view, ...size }: Size & { view: View }): ReactNode {
  const { recordings } = useUi().ui;
  if (size.height < 3) return null;
  if (view.name === 'help') return <HelpView view={view} {...size} />;
  if (view.name === 'form') return <FormView form={view.form} {...size} />;
  if (view.name === 'area') return <AreaView editor={view.editor} {...size} />;
  if (recordings) return <RecordingsView screen={recordings} {...size} />;
  return <Dashboard {...size} />;
}

export function App({ ui, display }: Ui): ReactNode {
  const { width, height } = display.size;
  const isRoomy = height >= 36 && width >= 80 && display.capabilities.unicode;
  const headerRows = isRoomy && !ui.recordings ? TALL_HEADER : 1;
  const messages = messageLines(ui, width, clamp(height - 5, 1, 5));
  const bodyRows = Math.max(0, height - headerRows - messages.length - 1);
  return (
    <UiContext value={{ ui, display }}>
      <Box flexDirection="column" width={width} height={height}>
        <Header width={width} height={headerRows} />
        <Box height={bodyRows} flexDirection="column" flexShrink={0} overflow="hidden">
          <Body view={ui.view} width={width} height={bodyRows} />
        </Box>
        {messages}
        <HintBar width={width} />
      </Box>
    </UiContext>
  );
}
