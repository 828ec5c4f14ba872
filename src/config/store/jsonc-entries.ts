/* Reads a JSON object that people edit by hand, and places each fault in it. */
import { parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import type { KrutError } from '../../messages/errors.js';
import { quoted } from '../../messages/text.js';

/** A file of another kind can be one long token. */
const MAX_QUOTED = 30;
/** Entries that people add to JSON for themselves or their editor. */
export const ANNOTATION = /^(\/\/|_*comment|\$schema$)/i;

/** Builds the error for an offset in the file's text. */
export type Fault = (offset: number, cause: string) => KrutError;

function describeSyntax(text: string, { offset, length, error }: ParseError): string {
  const [number] = /-?\d+(,\d+)+$/.exec(text.slice(0, offset) + /^\d*/.exec(text.slice(offset))![0]) ?? [];
  if (number) return `a number with a comma needs quotes, like "${number}".`;
  if (text[offset] === '#') return 'a comment starts with //, and not with #.';
  const name = printParseErrorCode(error);
  return name === 'InvalidSymbol'
    ? `${quoted(text.slice(offset, offset + Math.min(length, MAX_QUOTED)))} is not JSON, in which names and text need straight double quotes.`
    : `${name.replace(/\B[A-Z]/g, ' $&').toLowerCase()}.`;
}

/** Each entry's name and value. A file that holds only comments has none. */
export function parseEntries(text: string, fault: Fault): [name: Node, value: Node][] {
  const unreadable = text.search(/[\0\ufffd]/);
  if (unreadable >= 0) throw fault(unreadable, 'it is saved in an unknown encoding. Save it as UTF-8.');
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors[0]) throw fault(errors[0].offset, describeSyntax(text, errors[0]));
  if (tree && tree.type !== 'object') throw fault(0, 'it must hold one JSON object.');
  return tree?.children!.map(({ children }) => children as [Node, Node]) ?? [];
}

export function lineAndColumn(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return `line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
}
