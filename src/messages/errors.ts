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

export const threadFault = (what: string): KrutError =>
  new KrutError(`${what}. This is a fault in krut-tui: please report it.`);

export function toKrutError(error: unknown): KrutError {
  if (error instanceof KrutError) return error;
  return new KrutError(error instanceof Error ? error.message : String(error));
}

/** The `ENOENT`-like code of a system error. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
