/* Results go to stdout and all else to stderr. Nothing reaches a terminal with its control characters. */
import { printable } from '../config/text.js';

export const EXIT_FAILED = 1;
export const EXIT_USAGE = 2;

const CLEAR_LINE = '\r\x1b[K';
const canRewrite = process.stderr.isTTY && process.env.TERM !== 'dumb';
let progressIsShown = false;

export function clearProgress(): void {
  if (progressIsShown) process.stderr.write(CLEAR_LINE);
  progressIsShown = false;
}

/** A line for the person watching. */
export function tell(line: string): void {
  clearProgress();
  process.stderr.write(`${printable(line)}\n`);
}

/** A terminal rewrites one line; a log gets a new one, so it should be told less often. */
export const PROGRESS_EVERY_MS = canRewrite ? 500 : 5000;

export function showProgress(line: string): void {
  if (!canRewrite) return tell(line);
  process.stderr.write(CLEAR_LINE + printable(line).slice(0, (process.stderr.columns || 80) - 1));
  progressIsShown = true;
}

export function printLine(line: string): void {
  clearProgress();
  process.stdout.write(`${printable(line)}\n`);
}

/** A script gets the exact path. */
export function printPath(path: string): void {
  if (process.stdout.isTTY) printLine(path);
  else process.stdout.write(`${path}\n`);
}

export const printJson = (value: unknown): void => printLine(JSON.stringify(value));

export const warn = (text: string): void => tell(`Warning: ${text}`);

export function printTable(rows: readonly (readonly string[])[], indent = ''): void {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  for (const row of rows)
    printLine(`${indent}${row.map((cell, column) => cell.padEnd(width(column))).join('  ')}`.trimEnd());
}
