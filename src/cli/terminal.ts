/* Results go to stdout and all else to stderr. Control characters are escaped before they reach a terminal. */
import { printable } from '../messages/text.js';

export const EXIT_FAILED = 1;
export const EXIT_USAGE = 2;

const CLEAR_LINE = '\r\x1b[K';
const canRewrite = process.stderr.isTTY && process.env.TERM !== 'dumb';
let progressIsShown = false;

export function clearProgress(): void {
  if (progressIsShown) process.stderr.write(CLEAR_LINE);
  progressIsShown = false;
}

/** Prints a status line to stderr. */
export function tell(line: string): void {
  clearProgress();
  process.stderr.write(`${printable(line)}\n`);
}

/** On a terminal one line is rewritten. In a log each update adds a line, so updates are rarer. */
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

/** The path is escaped only on a terminal, so that scripts get it exactly. */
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
