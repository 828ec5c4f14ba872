/* The public interface, with formats/index.ts. What is exported here keeps working in every later release. */
export { KrutError } from './messages/errors.js';
export type { EditOptions } from './library/edit-options.js';
export { exportRecording, type ExportOptions } from './library/export.js';
export type { LiveOptions } from './library/options.js';
export { Recorder, type RecorderEvents, type RecorderOptions } from './library/recorder.js';
export { snapshot, type SnapshotOptions } from './library/snapshot.js';
export { openVirtualScreen, type ScreenRecording, type VirtualScreen } from './library/virtual-screen.js';
export type { FileInfo, Status } from './pipeline/session/public-status.js';
