/* What the main thread and the screen thread agree on about the terminal that we run in. */

/** Values of `controls.terminalWindow` besides a window's id. */
export const TERMINAL_UNKNOWN = 0;
export const TERMINAL_NOT_IN_PICTURE = -1;

/** The TUI's title between recordings. */
export const PLAIN_TITLE = 'krut-tui';

/**
 * The TUI's title while it records with `--skip-idle`. It holds no clock, since task bars show it. A window with
 * another title is showing another tab.
 */
export const SKIP_IDLE_TITLE = 'krut-tui is recording';

/** A change on the screen this soon after we wrote to the terminal may be what we wrote. */
export const ECHO_MS = 400;
