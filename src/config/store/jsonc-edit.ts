/*
 * Changes one entry of a JSON object in its text, and keeps every comment. jsonc-parser's own `modify` deletes the
 * comments around an entry that it removes.
 */
import { createScanner, parseTree, type Node } from 'jsonc-parser';

const endOf = ({ offset, length }: Node): number => offset + length;

const splice = (text: string, from: number, to: number, inserted = ''): string =>
  text.slice(0, from) + inserted + text.slice(to);

const newlineOf = (text: string): string => /\r\n?|\n/.exec(text)?.[0] ?? '\n';

/** The spaces and tabs before `offset`. */
const blanksBefore = (text: string, offset: number): string => /[ \t]*$/.exec(text.slice(0, offset))![0];

const startsLine = (text: string, offset: number): boolean => /[\r\n][ \t]*$/.test(text.slice(0, offset));

/** The text with spaces in place of its comments, so that offsets hold in both. */
function withoutComments(text: string): string {
  const scanner = createScanner(text, true);
  let code = '';
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    code =
      code.padEnd(scanner.getTokenOffset()) + text.slice(scanner.getTokenOffset(), scanner.getPosition());
  }
  return code;
}

function commaAfter(code: string, entry: Node): number | undefined {
  const gap = /^\s*(?=,)/.exec(code.slice(endOf(entry)))?.[0];
  return gap === undefined ? undefined : endOf(entry) + gap.length;
}

function remove(text: string, code: string, entry: Node, previous: Node | undefined): string {
  const ownComma = commaAfter(code, entry);
  const end = ownComma === undefined ? endOf(entry) : ownComma + 1;
  // What differs from the code is a comment.
  const rest = text.slice(entry.offset, end).replace(/[^]/g, (unit, i: number) => {
    return unit === code[entry.offset + i] && /\S/.test(unit) ? '' : unit;
  });
  const restOfLine = /^[ \t]*(\r\n?|\n)/.exec(text.slice(end))?.[0];
  const edited =
    !rest.trim() && restOfLine && startsLine(text, entry.offset)
      ? splice(text, entry.offset - blanksBefore(text, entry.offset).length, end + restOfLine.length)
      : splice(text, entry.offset, end, rest.trim() && rest);
  const danglingComma = ownComma === undefined && previous ? commaAfter(code, previous) : undefined;
  return danglingComma === undefined ? edited : splice(edited, danglingComma, danglingComma + 1);
}

function append(text: string, code: string, object: Node, entry: string): string {
  const last = object.children!.at(-1);
  const newline = newlineOf(text);
  const indent = last && startsLine(text, last.offset) ? blanksBefore(text, last.offset) : '\t';
  const brace = endOf(object) - 1;
  const line = `${startsLine(text, brace) ? '' : newline}${indent}${entry}${newline}`;
  const edited = splice(text, brace - blanksBefore(text, brace).length, brace, line);
  return last && commaAfter(code, last) === undefined
    ? splice(edited, endOf(last), endOf(last), ',')
    : edited;
}

/**
 * `text` with the entry set, or removed if `value` is undefined. `text` must hold a valid object, or only comments.
 * An entry whose name passes `isSame` keeps its spelling and its place.
 */
export function withEntry(
  text: string,
  name: string,
  value: string | number | readonly string[] | undefined,
  isSame = (other: string): boolean => other === name,
): string {
  const [code, tree] = [withoutComments(text), parseTree(text, [], { allowTrailingComma: true })];
  if (!tree) {
    const newline = newlineOf(text);
    const comments = text.trim() && text.trimEnd() + newline;
    return withEntry(`${comments}{}${newline}`, name, value, isSame);
  }
  const entries = tree.children!;
  const [kept, duplicate] = entries.filter(({ children }) => isSame(String(children![0]!.value)));
  const surplus = value === undefined ? kept : duplicate;
  if (surplus)
    return withEntry(remove(text, code, surplus, entries[entries.indexOf(surplus) - 1]), name, value, isSame);
  if (value === undefined) return text;
  if (!kept) return append(text, code, tree, `${JSON.stringify(name)}: ${JSON.stringify(value)}`);
  const old = kept.children![1]!;
  return splice(text, old.offset, endOf(old), JSON.stringify(value));
}
