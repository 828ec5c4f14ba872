import type { XConnection } from './connection.js';
import { pair } from './wire.js';

const INTERN_ATOM = 16;
const GET_PROPERTY = 20;
const MAX_PROPERTY_WORDS = 4096;

const known = new WeakMap<XConnection, Record<string, number>>();

export function atom(x: XConnection, name: string): number {
  if (!known.has(x)) known.set(x, {});
  const request = { opcode: INTERN_ATOM, body: [pair(name.length, 0), Buffer.from(name)] };
  return (known.get(x)![name] ??= x.request(request).readUInt32LE(8));
}

/** A window's property and the atom of its type, or undefined if it has none. */
export function readTypedProperty(
  x: XConnection,
  window: number,
  property: number,
): { type: number; bytes: Buffer } | undefined {
  const reply = x.request({ opcode: GET_PROPERTY, body: [window, property, 0, 0, MAX_PROPERTY_WORDS] });
  const type = reply.readUInt32LE(8);
  return type === 0
    ? undefined
    : { type, bytes: reply.subarray(32, 32 + (reply.readUInt32LE(16) * reply[1]!) / 8) };
}

export const readProperty = (x: XConnection, window: number, property: number): Buffer | undefined =>
  readTypedProperty(x, window, property)?.bytes;
