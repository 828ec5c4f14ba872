/* NAL units (7.3.1) in the byte stream format (annex B), and the few that are written without WebAssembly. */

/** nal_unit_type (table 7-1). */
export const NAL_TYPE = { slice: 1, idrSlice: 5, sei: 6, sps: 7, pps: 8 } as const;

const START_CODE = Buffer.of(0, 0, 1);
const EMULATION_PREVENTION = Buffer.of(0, 0, 3);
/** nal_ref_idc, in its place in the header byte. */
const IS_REFERENCE = 3 << 5;

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export const nalType = (unit: Uint8Array): number => unit[0]! & 0x1f;

/** Views of the units, without start codes or padding. None is empty. */
export function splitNalUnits(bytes: Uint8Array): Buffer[] {
  const stream = asBuffer(bytes);
  const units = [];
  for (let at = stream.indexOf(START_CODE); at >= 0;) {
    const start = at + START_CODE.length;
    at = stream.indexOf(START_CODE, start);
    let end = at < 0 ? stream.length : at;
    while (end > start && stream[end - 1] === 0) end--;
    if (end > start) units.push(stream.subarray(start, end));
  }
  return units;
}

/** Copies a unit's RBSP into `target`, which is at least as long as the unit. Returns its length. */
export function copyRbsp(unit: Uint8Array, target: Uint8Array): number {
  const bytes = asBuffer(unit);
  let length = 0;
  for (let from = 1; from < bytes.length;) {
    const found = bytes.indexOf(EMULATION_PREVENTION, from);
    const end = found < 0 ? bytes.length : found + 2;
    target.set(bytes.subarray(from, end), length);
    length += end - from;
    from = end + 1;
  }
  return length;
}

/** u(n), as binary digits. */
export const u = (count: number, value: number): string => value.toString(2).padStart(count, '0');

/** ue(v) (9.1). */
export const ue = (value: number): string => u(2 * (value + 1).toString(2).length - 1, value + 1);

/** se(v) (9.1.1). */
export const se = (value: number): string => ue(value > 0 ? 2 * value - 1 : -2 * value);

/** A unit with its start code, from the binary digits of its syntax elements. */
export function nalUnit(type: number, elements: string[]): Buffer {
  const bytes = [0, ...START_CODE, type === NAL_TYPE.sei ? type : IS_REFERENCE | type];
  for (const digits of `${elements.join('')}1`.match(/.{1,8}/g)!) {
    const byte = parseInt(digits.padEnd(8, '0'), 2);
    if (byte <= 3 && bytes.at(-1) === 0 && bytes.at(-2) === 0) bytes.push(3);
    bytes.push(byte);
  }
  return Buffer.from(bytes);
}
