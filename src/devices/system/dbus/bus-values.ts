/* The D-Bus values that the portal takes and gives. */
import koffi from 'koffi';
import { dbus } from './libdbus.js';

/** A number is sent as a uint32. */
type Plain = string | number | boolean;

export class ObjectPath {
  constructor(readonly path: string) {}
}

/** Entries that are undefined are left out. */
export type Dictionary = Record<string, Plain | undefined>;
export type Argument = Plain | ObjectPath | Dictionary;

/** Room for a DBusMessageIter. */
const newCursor = (): Buffer => Buffer.alloc(128);
const code = (letter: string): number => letter.charCodeAt(0);
const letterOf = (value: Plain): string =>
  typeof value === 'string' ? 's' : typeof value === 'number' ? 'u' : 'b';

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

function write(cursor: Buffer, value: Argument): void {
  if (value instanceof ObjectPath) dbus().writeText(cursor, code('o'), [value.path]);
  else if (typeof value === 'string') dbus().writeText(cursor, code('s'), [value]);
  else if (typeof value !== 'object')
    dbus().writeNumber(cursor, code(letterOf(value)), Uint32Array.of(Number(value)));
  else {
    inside(cursor, 'a', '{sv}', (list) => {
      for (const [key, each] of Object.entries(value)) {
        if (each === undefined) continue;
        inside(list, 'e', null, (entry) => {
          write(entry, key);
          inside(entry, 'v', letterOf(each), (variant) => write(variant, each));
        });
      }
    });
  }
}

export function writeArguments(message: bigint, values: readonly Argument[]): void {
  const cursor = newCursor();
  dbus().beginWriting(message, cursor);
  for (const value of values) write(cursor, value);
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
