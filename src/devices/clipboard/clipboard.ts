import { KrutError } from '../../messages/errors.js';

/** Puts files, given by absolute paths, on the clipboard. They stay there after this process has ended. */
export type CopyFiles = (paths: readonly string[]) => Promise<void>;

/** Too short fails on a busy machine. Too long keeps the user waiting for a desktop that is frozen. */
export const COPY_TIMEOUT_MS = 20_000;

export const noAnswer = (): KrutError =>
  new KrutError('The clipboard does not answer. Check that the desktop is not frozen or locked.');
