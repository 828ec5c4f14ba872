/** `usage` is a wrong option or value; `no-display` lets the TUI offer the demo source. */
export type ErrorKind = 'usage' | 'no-display' | 'failure';

/** An error whose message names the cause and the remedy, and is shown as it is. */
export class KrutError extends Error {
  override name = 'KrutError';

  constructor(
    message: string,
    readonly kind: ErrorKind = 'failure',
  ) {
    super(message);
  }
}

export const usageError = (message: string): KrutError => new KrutError(message, 'usage');

export const TOO_MANY_FILES =
  'the limit on open files is reached. Raise it, as with "ulimit -n 1024", and try again.';

/** A worker that cannot start passes on the system's code in its message alone. */
const isOutOfFiles = (message: string): boolean => /\bE[MN]FILE\b/.test(message);
const outOfFiles = (): KrutError => new KrutError(`Cannot go on: ${TOO_MANY_FILES}`);

export const threadFault = (what: string): KrutError =>
  isOutOfFiles(what)
    ? outOfFiles()
    : new KrutError(`${what}. This is a fault in krut-tui: please report it.`);

export function toKrutError(error: unknown): KrutError {
  if (error instanceof KrutError) return error;
  const message = error instanceof Error ? error.message : String(error);
  return isOutOfFiles(message) ? outOfFiles() : new KrutError(message);
}

/** The `ENOENT`-like code of a system error. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
