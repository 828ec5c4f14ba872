/* Wayland's wire format: the object, then the size and the opcode, then the arguments, all in 32-bit words. */
import type { Rect } from '../../../screen-data/geometry.js';

const HEADER_BYTES = 8;

/** A number stands for an int, a uint or an object's id. */
export type WireArgument = number | string;

export interface WaylandMessage {
  object: number;
  opcode: number;
  args: ArgumentReader;
}

const padded = (bytes: number): number => (bytes + 3) & ~3;

/** A string is its length, its text and a zero byte. The length counts that byte. */
const sizeOf = (arg: WireArgument): number =>
  typeof arg === 'number' ? 4 : 4 + padded(Buffer.byteLength(arg) + 1);

export function encodeMessage(object: number, opcode: number, args: readonly WireArgument[]): Buffer {
  const size = args.reduce<number>((sum, arg) => sum + sizeOf(arg), HEADER_BYTES);
  // Only this kind of buffer comes from Node's pool.
  const message = Buffer.allocUnsafe(size).fill(0);
  message.writeUInt32LE(object, 0);
  message.writeUInt16LE(opcode, 4);
  message.writeUInt16LE(message.length, 6);
  let at = HEADER_BYTES;
  for (const arg of args) {
    message.writeUInt32LE(typeof arg === 'number' ? arg >>> 0 : message.write(arg, at + 4) + 1, at);
    at += sizeOf(arg);
  }
  return message;
}

/** Reads a message's arguments in order. Those that are missing read as zero or as empty. */
export class ArgumentReader {
  #at = HEADER_BYTES;

  constructor(private readonly message: Buffer) {}

  int(): number {
    this.#at += 4;
    return this.#at <= this.message.length ? this.message.readInt32LE(this.#at - 4) : 0;
  }

  uint(): number {
    return this.int() >>> 0;
  }

  rect(): Rect {
    return { x: this.int(), y: this.int(), width: this.int(), height: this.int() };
  }

  string(): string {
    const length = Math.min(this.uint(), this.message.length);
    const start = this.#at;
    this.#at += padded(length);
    return this.message.toString('utf8', start, start + length - 1);
  }
}

/** The whole messages at the start of `bytes`, and the bytes after them. Undefined if one has an impossible size. */
export function splitMessages(bytes: Buffer): { messages: WaylandMessage[]; rest: Buffer } | undefined {
  const messages: WaylandMessage[] = [];
  let at = 0;
  while (at + HEADER_BYTES <= bytes.length) {
    const size = bytes.readUInt16LE(at + 6);
    if (size < HEADER_BYTES) return undefined;
    if (at + size > bytes.length) break;
    const args = new ArgumentReader(bytes.subarray(at, at + size));
    messages.push({ object: bytes.readUInt32LE(at), opcode: bytes.readUInt16LE(at + 4), args });
    at += size;
  }
  return { messages, rest: bytes.subarray(at) };
}
