import type { Settings } from '../../config/settings.js';
import type { OpenScreen } from '../../devices/screen/access.js';
import type { Rect } from '../../screen-data/geometry.js';
import type { Target } from '../files/names.js';
import type { RecordedFile, Snapshot } from '../files/saved-files.js';
import type { Still } from './capture/capture-session.js';

/** The one-off jobs that a recorder hands to `pipeline/tools`. */
export interface RecorderTools {
  /** Throws if an export to this target is already known to fail. */
  checkExport(target: Target): Promise<void>;
  /** Returns the files that remain after the export. */
  exportRecording(
    files: readonly RecordedFile[],
    target: Target,
    options: {
      quality?: number;
      keepsRate: boolean;
      signal: AbortSignal;
      onProgress: (share: number) => void;
    },
  ): Promise<RecordedFile[]>;
  /** Indexes a file whose writer died. */
  finishInPlace(path: string): Promise<RecordedFile>;
  saveSnapshot(
    settings: Settings,
    options: {
      running: { area: Rect; startArea: Rect; windowId: number | undefined } | undefined;
      held: OpenScreen | undefined;
      signal: AbortSignal;
    },
  ): Promise<Snapshot>;
  saveStill(still: Still, settings: Settings): Promise<Snapshot>;
}
