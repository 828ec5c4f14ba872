/* D-Bus values, to and from those of JavaScript. */
import koffi from 'koffi';
import { dbus } from './libdbus.js';

/** A value with its D-Bus signature. A structure is an array of its fields. */
export class Typed {
  constructor(
    readonly signature: string,
    readonly value: unknown,
  ) {}
}

/** Entries that are undefined are left out. */
export type Dictionary = { [key: string]: Argument | undefined };
/** A number is sent as a uint32, and a dictionary as `a{sv}`. */
export type Argument = string | number | boolean | Typed | Dictionary;

/** Room for a DBusMessageIter. */
const newCursor = (): Buffer => Buffer.alloc(128);
const code = (letter: string): number => letter.charCodeAt(0);
const SIGNATURES: Record<string, string> = { string: 's', number: 'u', boolean: 'b', object: 'a{sv}' };
const typed = (value: unknown): Typed =>
  value instanceof Typed ? value : new Typed(SIGNATURES[typeof value]!, value);

/** `sa{sv}` gives `s` and `a{sv}`. */
function completeTypes(signature: string): string[] {
  const types = [''];
  let depth = 0;
  for (const letter of signature) {
    types[types.length - 1] += letter;
    depth += Number('({'.includes(letter)) - Number(')}'.includes(letter));
    if (depth === 0 && letter !== 'a') types.push('');
  }
  return types.slice(0, -1);
}

function inside(
  cursor: Buffer,
  letter: string,
  signature: string | null,
  fill: (inner: Buffer) => void,
): void {
  const inner = newCursor();
  dbus().openContainer(cursor, code(letter), signature, inner);
  fill(inner);
  dbus().closeContainer(cursor, inner);
}

function write(cursor: Buffer, { signature, value }: Typed): void {
  const letter = signature[0]!;
  if (letter === 'v') {
    const content = typed(value);
    inside(cursor, letter, content.signature, (variant) => write(variant, content));
  } else if (letter === 'a') {
    const element = signature.slice(1);
    const items = element.startsWith('{')
      ? Object.entries(value as Dictionary).filter(([, each]) => each !== undefined)
      : (value as Iterable<unknown>);
    inside(cursor, letter, element, (list) => {
      for (const item of items) write(list, new Typed(element, item));
    });
  } else if ('({'.includes(letter)) {
    inside(cursor, letter === '(' ? 'r' : 'e', null, (fields) =>
      completeTypes(signature.slice(1, -1)).forEach((type, i) =>
        write(fields, new Typed(type, (value as unknown[])[i])),
      ),
    );
  } else if ('so'.includes(letter))
    // libdbus aborts the process on text that is not UTF-8, such as half a surrogate pair.
    dbus().writeText(cursor, code(letter), [Buffer.from(value as string).toString()]);
  else dbus().writeNumber(cursor, code(letter), Uint32Array.of(Number(value)));
}

export function writeArguments(message: bigint, values: readonly Argument[]): void {
  const cursor = newCursor();
  dbus().beginWriting(message, cursor);
  for (const value of values) write(cursor, typed(value));
}

function read(cursor: Buffer, letter: string): unknown {
  if ('aerv'.includes(letter)) {
    const inner = newCursor();
    dbus().enter(cursor, inner);
    const isDictionary = dbus().typeAt(inner) === code('e');
    const items = readAll(inner);
    return letter === 'v'
      ? items[0]
      : isDictionary
        ? Object.fromEntries(items as [string, unknown][])
        : items;
  }
  const value = Buffer.alloc(8);
  dbus().readBasic(cursor, value);
  if ('sog'.includes(letter)) return koffi.decode(value, 'const char *');
  return letter === 'u' ? value.readUInt32LE() : 'ihb'.includes(letter) ? value.readInt32LE() : undefined;
}

function readAll(cursor: Buffer): unknown[] {
  const values = [];
  for (let type; (type = dbus().typeAt(cursor)) !== 0; dbus().next(cursor))
    values.push(read(cursor, String.fromCharCode(type)));
  return values;
}

/** Structures come as arrays. A file descriptor comes as a copy, which the caller owns. */
export function readArguments(message: bigint): unknown[] {
  const cursor = newCursor();
  return dbus().beginReading(message, cursor) ? readAll(cursor) : [];
}
