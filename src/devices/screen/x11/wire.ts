/* The X11 wire format, in this machine's (little-endian) byte order. */
import type { Rect } from '../../../screen-data/geometry.js';

export interface Request {
  opcode: number;
  /** The second byte: an extension's minor opcode, or a core request's one small argument. */
  detail?: number;
  /** 32-bit words, then any text, which is padded. */
  body: readonly (number | Uint8Array)[];
}

/** Two 16-bit fields in one word. */
export const pair = (first: number, second: number): number => (first & 0xffff) | (second << 16);

export const rectWords = ({ x, y, width, height }: Rect): number[] => [pair(x, y), pair(width, height)];

export const readRect = (bytes: Buffer, at: number): Rect => ({
  x: bytes.readInt16LE(at),
  y: bytes.readInt16LE(at + 2),
  width: bytes.readUInt16LE(at + 4),
  height: bytes.readUInt16LE(at + 6),
});

export const paddedTo4 = (size: number): number => (size + 3) & ~3;

/** Writes the request into `target` and returns its size. libxcb fills in the opcode and the length. */
export function encodeRequest({ detail = 0, body }: Request, target: Buffer): number {
  let at = target.writeUInt32LE(detail << 8, 0);
  for (const field of body) {
    if (typeof field === 'number') at = target.writeUInt32LE(field >>> 0, at);
    else {
      target.fill(0, at, at + paddedTo4(field.length)).set(field, at);
      at += paddedTo4(field.length);
    }
  }
  return at;
}

/** An event's type, without the bit that marks it as sent by a client. */
export const eventType = (event: Buffer): number => event[0]! & 0x7f;

/** The type of extension events that may be longer than 32 bytes. */
export const GENERIC_EVENT = 35;
