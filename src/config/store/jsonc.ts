/* JSON as people write it by hand: with trailing commas, and with comments in the styles of JavaScript and of shells. */
import { createRequire } from 'node:module';
import type * as Jsonc from 'jsonc-parser';
import { quoted } from '../../messages/text.js';

export interface ParsedJsonc {
  /** The text with spaces in place of its comments, so that offsets hold in both. */
  code: string;
  tree?: Jsonc.Node | undefined;
  error?: { offset: number; cause: string } | undefined;
}

/** Strings are matched too, so that a `#` or `//` inside one starts no comment. */
const STRING_OR_COMMENT = /"(?:[^"\\\r\n]|\\.)*"?|(?:#|\/\/)[^\r\n]*|\/\*[^]*?\*\//g;

/** A file of another kind can be one long token. */
const MAX_QUOTED = 30;

export function parseJsonc(text: string): ParsedJsonc {
  const code = text.replace(STRING_OR_COMMENT, (token) =>
    token.startsWith('"') ? token : token.replace(/[^\r\n]/g, ' '),
  );
  if (code.trim() === '') return { code };
  // Loaded on use: most runs have no settings file.
  const jsonc = createRequire(import.meta.url)('jsonc-parser') as typeof Jsonc;
  const errors: Jsonc.ParseError[] = [];
  const tree = jsonc.parseTree(code, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (!first) return { code, tree };
  const { offset, length, error } = first;
  const name = jsonc.printParseErrorCode(error);
  const cause =
    name === 'InvalidSymbol'
      ? `${quoted(code.slice(offset, offset + Math.min(length, MAX_QUOTED)))} is not JSON, in which names and text need straight double quotes`
      : name.replace(/\B[A-Z]/g, ' $&').toLowerCase();
  return { code, tree, error: { offset, cause } };
}
