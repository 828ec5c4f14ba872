import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import koffi from 'koffi';
import { expect, test } from 'vitest';
import { pointToUpright, rectToUpright } from '../../src/devices/screen/transform.js';
import { BufferMaps } from '../../src/devices/screen/wayland/buffer-maps.js';
import { checkMasks } from '../../src/devices/screen/wayland/mask-check.js';
import { PictureReader } from '../../src/devices/screen/wayland/picture-reader.js';
import { AUDIT_AFTER_MS, PictureWriter } from '../../src/devices/screen/wayland/picture-writer.js';
import { WaylandScreen } from '../../src/devices/screen/wayland/screen-source.js';
import { SharedPicture } from '../../src/devices/screen/wayland/shared-picture.js';
import { readBuffer } from '../../src/devices/screen/wayland/stream-buffer.js';
import { LAYOUTS, offeredFormats, parseFormat } from '../../src/devices/screen/wayland/stream-params.js';
import { createWakeFd } from '../../src/devices/system/native/libc.js';
import { applyMasks } from '../../src/pipeline/picture/masks.js';
import { later, scratch } from '../support/processes.js';

const SIZE = { width: 12, height: 9 };
const WHOLE = { x: 0, y: 0, ...SIZE };
const FORMAT = { ...SIZE, layout: 'BGRx' };
const kept = [];

/** The address of C memory that holds these bytes or words. */
function place(content) {
  const bytes = Buffer.isBuffer(content) ? content : Buffer.from(Int32Array.from(content).buffer);
  const memory = Buffer.alloc(bytes.length + 128);
  bytes.copy(memory);
  kept.push(memory);
  return koffi.address(memory);
}
const halves = (address) => [Number(address & 0xffffffffn), Number(address >> 32n)];

/** A struct spa_buffer. `metas` are words, by type. `memory` is bytes, or a descriptor with an offset and a length. */
function spaBuffer(memory, chunk, metas = {}) {
  // The flags are 0, as from the wlroots portal, and a descriptor comes with an address that must not be read.
  const data = Buffer.isBuffer(memory)
    ? [1, 0, -1, -1, 0, memory.length, ...halves(place(memory)), ...halves(place(chunk))]
    : [2, 0, memory.fd, 0, memory.offset, memory.length, 8, 0, ...halves(place(chunk))];
  const list = Object.entries(metas).flatMap(([type, words]) => [
    type,
    4 * words.length,
    ...halves(place(words)),
  ]);
  return place([list.length / 4, 1, ...halves(place(list)), ...halves(place(data))]);
}

const rect = fc
  .tuple(fc.nat(11), fc.nat(8), fc.integer({ min: 1, max: 14 }), fc.integer({ min: 1, max: 11 }))
  .map(([x, y, width, height]) => ({ x, y, width, height }));
const regions = (rects) => rects.flatMap(({ x, y, width, height }) => [x, y, width, height]);
const holds = ({ x, y, width, height }, px, py) => px >= x && px < x + width && py >= y && py < y + height;

const header = (sequence, flags = 0, seconds = 0n) => [
  flags,
  0,
  ...halves(seconds * 10n ** 9n),
  0,
  0,
  sequence,
  0,
];
const CORNER = { x: 1, y: 2, width: 3, height: 4 };

/** A picture of one grey, whose damage names only `CORNER`. */
const grey = (level, sequence, metas = {}, chunkFlags = 0) =>
  readBuffer(
    spaBuffer(Buffer.alloc(432, level), [0, 432, 48, chunkFlags], {
      1: header(sequence),
      3: regions([CORNER]),
      ...metas,
    }),
    FORMAT,
  );

/** As KWin sends it: old pixels at their full size, in a chunk that is flagged corrupted. */
const pointerOnly = (sequence) => grey(99, sequence, { 5: [1, 0, sequence, 6, 0, 0, 0] }, 1);

const memory = SharedPicture.allocate();

/** Both ends of an empty shared picture. Allocating one for each run would take most of the tests' time. */
function share() {
  new Uint8Array(memory.head, 0, 100).fill(0);
  const shared = new SharedPicture(memory);
  const [writer, reader] = [new PictureWriter(shared), new PictureReader(shared)];
  const send = (buffers, all = buffers) => writer.take(buffers, () => all, 0);
  const pixelsOf = (level) => {
    reader.update();
    return reader.frame.bytes.filter((byte) => byte === level).length / 4;
  };
  return { shared, writer, reader, send, pixelsOf };
}

test('any layout, stride, crop, transform, damage and loss gives the picture, and every change is reported', () => {
  const step = fc.record({
    rects: fc.array(rect, { minLength: 1, maxLength: 3 }),
    tells: fc.constantFrom(true, true, false),
    fate: fc.constantFrom('dropped', 'queued', 'written', 'read', 'read'),
  });
  fc.assert(
    fc.property(
      fc.constantFrom(...LAYOUTS.values()),
      fc.tuple(fc.nat(9), fc.nat(9)),
      fc.oneof(fc.constant(WHOLE), rect),
      fc.nat(7),
      fc.array(step),
      (layout, [padding, offset], crop, transform, steps) => {
        const stride = SIZE.width * layout.length + padding;
        const truth = new Uint32Array(SIZE.width * SIZE.height);
        const { reader, send } = share();
        const size = { width: Math.min(crop.width, 12 - crop.x), height: Math.min(crop.height, 9 - crop.y) };
        const [seen, wanted] = [0, 1].map(() => new Uint32Array(size.width * size.height));
        const batch = [];
        steps.forEach(({ rects, tells, fate }, n) => {
          const bytes = Buffer.alloc(offset + stride * SIZE.height);
          truth.forEach((_, i) => {
            const [x, y] = [i % 12, Math.floor(i / 12)];
            if (rects.some((each) => holds(each, x, y))) truth[i] = (0x10305 * (n + 1) + i) & 0xffffff;
            [...'BGR'].forEach((channel, at) => {
              bytes[offset + y * stride + x * layout.length + layout.indexOf(channel)] = truth[i] >> (8 * at);
            });
          });
          if (fate === 'dropped') return;
          const damage = [...(tells ? regions(rects) : []), 0, 0, 0, 0];
          const metas = { 1: header(n), 2: regions([crop]), 3: damage, 8: [transform] };
          batch.push(
            readBuffer(spaBuffer(bytes, [offset, bytes.length, stride, 0], metas), { ...SIZE, layout }),
          );
          if (fate !== 'queued') send(batch.splice(0));
          if (fate !== 'read') return;
          const changes = reader.takeChanges();
          expect(reader.frame.rect).toEqual(rectToUpright({ x: 0, y: 0, ...size }, size, transform));
          seen.forEach((_, i) => {
            const from = { x: i % size.width, y: Math.floor(i / size.width) };
            const { x, y } = pointToUpright(from, size, transform);
            const at = y * reader.frame.rect.width + x;
            wanted[at] = truth[(crop.y + from.y) * 12 + crop.x + from.x];
            if (changes.some((each) => holds(each, x, y)))
              seen[at] = reader.frame.bytes.readUInt32LE(4 * at) & 0xffffff;
          });
          expect(seen.join()).toBe(wanted.join());
        });
      },
    ),
  );
});

test.each([
  ['the next picture', () => [grey(2, 1)], 12],
  ['a picture after many with only the pointer', () => [...[1, 2, 3, 4, 5].map(pointerOnly), grey(2, 6)], 12],
  ['a picture after a gap', () => [grey(2, 2)], 108],
  ['a picture after a gap and the pointer', () => [pointerOnly(2), grey(2, 3)], 108],
  ['a picture after a corrupted one', () => [grey(3, 1, { 1: header(1, 2) }), grey(2, 2)], 108],
  ['a picture that is flagged discontinuous', () => [grey(2, 1, { 1: header(1, 1) })], 108],
  ['a picture with no header', () => [grey(2, 1, { 1: [] })], 108],
  ['a picture with a new transform', () => [grey(2, 1, { 8: [2] })], 108],
])('of %s, the damage or else the whole is copied', (_, buffers, pixels) => {
  const { send, pixelsOf } = share();
  for (const buffer of [grey(1, 0), ...buffers()]) send([buffer]);
  expect([pixelsOf(2), pixelsOf(1)]).toEqual([pixels, 108 - pixels]);
});

test('only what really changed wakes a reader, however far behind it is', () => {
  const { send, reader, pixelsOf } = share();
  send([grey(1, 0)]);
  expect(reader.takeChanges()).toEqual([WHOLE]);
  send([grey(1, 5)]);
  expect(reader.isPending).toBe(false);
  send([grey(2, 6)]);
  expect([reader.isPending, reader.takeChanges(), reader.isPending]).toEqual([true, [CORNER], false]);
  send([grey(3, 8)]);
  for (let n = 9; n < 300; n++) send([grey(4 + (n % 2), n)]);
  expect([pixelsOf(3), pixelsOf(5)]).toEqual([96, 12]);
});

test('the last picture is found in its buffer if it was dropped and only the pointer followed', () => {
  const { send, reader, pixelsOf } = share();
  send([grey(1, 0)]);
  send([pointerOnly(4)], [pointerOnly(3), grey(3, 2), pointerOnly(4), grey(2, 1), grey(1, 0)]);
  expect([pixelsOf(3), reader.pointer.position]).toEqual([108, { x: 4, y: 6 }]);
});

test('a last picture that never comes is read from its buffer, once it is overdue', () => {
  const { send, writer, pixelsOf } = share();
  const all = [grey(3, 2), grey(1, 0), grey(2, 1)];
  send([all[1]]);
  send([], all);
  expect(pixelsOf(1)).toBe(108);
  writer.take([], () => all, writer.waitMs);
  expect([pixelsOf(3), writer.waitMs]).toEqual([12, AUDIT_AFTER_MS]);
  writer.auditIfDue(Infinity);
  expect(writer.waitMs).toBeGreaterThan(AUDIT_AFTER_MS);
});

test('where no buffer is numbered, the dropped picture with the latest time is found within 1.1 s', () => {
  const stamped = (n) => grey(n, 0, { 1: header(0, 0, BigInt(n)) });
  const pointer = grey(99, 0, { 1: header(0, 0, 7n), 5: [1, 0, 3, 6, 0, 0, 0] }, 1);
  const orders = fc.shuffledSubarray([1, 2, 3, 4, 5, 6], { minLength: 6 });
  fc.assert(
    fc.property(orders, fc.boolean(), (order, isPointerDelivered) => {
      const { send, writer, pixelsOf } = share();
      send([stamped(1)]);
      send([], [stamped(1)]);
      const all = [...order.map(stamped), pointer];
      if (isPointerDelivered) send([pointer], all);
      else for (let nowMs = 0; (nowMs += writer.waitMs) <= 1100;) writer.take([], () => all, nowMs);
      expect(pixelsOf(6)).toBe(108);
    }),
  );
});

test("wrong damage is corrected from the compositor's buffer with no new picture, and then ignored", () => {
  const { send, writer, pixelsOf } = share();
  send([grey(1, 0), grey(1, 1)]);
  send([grey(1, 2)]);
  expect(writer.auditIfDue(AUDIT_AFTER_MS)).toBe(false);
  send([grey(2, 3)]);
  expect([writer.auditIfDue(AUDIT_AFTER_MS - 1), pixelsOf(2)]).toEqual([false, 12]);
  expect([writer.auditIfDue(AUDIT_AFTER_MS), pixelsOf(2)]).toEqual([true, 108]);
  send([grey(3, 4)]);
  expect(pixelsOf(3)).toBe(108);
});

test('a descriptor is mapped whatever the flags say, never past its end, and not read once it is unmapped', () => {
  const path = join(scratch(), 'buffer');
  writeFileSync(path, Buffer.concat([Buffer.alloc(5000, 1), Buffer.alloc(432, 7)]));
  const [fd, maps] = [openSync(path, 'r'), new BufferMaps()];
  later(() => closeSync(fd));
  const read = (offset, n) => {
    const metas = { 1: header(n), 3: regions([CORNER]) };
    return readBuffer(spaBuffer({ fd, offset, length: 432 }, [0, 432, 48, 0], metas), FORMAT, maps);
  };
  const { send, writer, pixelsOf } = share();
  send([read(5000, 0)]);
  send([read(0, 1)]);
  expect(read(5001, 2)).toEqual({});
  writer.forgetBuffers();
  maps.release();
  expect([writer.auditIfDue(AUDIT_AFTER_MS), pixelsOf(7)]).toEqual([false, 96]);
});

test('the pointer and its shape are cropped and turned with the picture, also for a later reader', () => {
  const { send, shared } = share();
  const cursor = [1, 0, 5, 6, 1, 0, 28, 12, 2, 1, 8, 20, 0x11, 0x22];
  send([grey(1, 0, { 2: [2, 1, 10, 8], 5: cursor, 8: [1] })]);
  const reader = new PictureReader(shared);
  reader.update();
  expect(reader.pointer).toEqual({
    position: { x: 2, y: 3 },
    shape: { width: 1, height: 2, hotspot: { x: 0, y: 1 }, pixels: Uint32Array.of(0x11, 0x22) },
  });
});

test('a picture that a mask has blackened is whole again after a refresh, and a window is located at its new size', () => {
  const { send } = share();
  send([grey(1, 0, { 8: [0] })]);
  const screen = new WaylandScreen({ memory, changeFd: createWakeFd(), kind: 'window' }, WHOLE);
  later(() => screen.close());
  const greys = () => [...new Set(screen.grab([CORNER])[0].bytes)];
  applyMasks(screen.grab([WHOLE]), [WHOLE]);
  expect(greys()).toEqual([0]);
  screen.refresh();
  expect(greys()).toEqual([1]);
  send([grey(2, 1, { 2: [0, 0, 11, 9], 8: [0] })]);
  expect(screen.window.locate()).toEqual({ ...WHOLE, width: 11 });
});

test('a mask is refused unless it is known which way is up, and it lies on the upright picture', () => {
  const check = (masks, transform, isUpright) => () =>
    checkMasks(masks, { ...SIZE, transform }, { isUpright });
  const low = { x: 0, y: 10, width: 5, height: 5 };
  expect(check([CORNER], undefined, false)).toThrow('which way up');
  expect(check([CORNER], 8, true)).toThrow('which way up');
  expect(check([CORNER, low], 0, false)).toThrow(
    'The mask 5x5+0+10 lies outside what is shared, which is 12x9',
  );
  for (const passes of [check([], 8, false), check([CORNER], undefined, true), check([low], 1, false)])
    expect(passes).not.toThrow();
});

test("a mask in slurp's form is refused unless logical pixels are known to be real ones", () => {
  const check = (logicalRect) => () =>
    checkMasks([{ ...CORNER, isLogical: true }], { ...SIZE, transform: 0 }, { isUpright: true, logicalRect });
  expect(check(WHOLE)).not.toThrow();
  for (const place of [undefined, { ...WHOLE, x: 12 }, { ...WHOLE, width: 8, height: 6 }])
    expect(check(place)).toThrow(`The mask "1,2 3x4" is in slurp's logical pixels`);
});

test('a buffer with only a pointer gives its place and shape, and no picture', () => {
  const cursor = [1, 0, 5, 6, 1, 0, 28, 11, 2, 1, 8, 20, 0x80332211, 0];
  expect(
    readBuffer(spaBuffer(Buffer.alloc(432), [0, 0, 48, 0], { 5: cursor }), { ...SIZE, layout: 'BGRx' }),
  ).toEqual({
    pointer: {
      position: { x: 5, y: 6 },
      shape: { width: 2, height: 1, hotspot: { x: 1, y: 0 }, pixels: Uint32Array.of(0x80112233, 0) },
    },
  });
});

test('sizes that lie never lead outside the buffer', () => {
  const word = fc.oneof(fc.integer({ min: -2, max: 60 }), fc.integer());
  /** Right words with a few wrong ones among them, and perhaps cut short. */
  const damaged = (right) =>
    fc
      .tuple(
        fc.array(fc.tuple(fc.nat(right.length - 1), word), { maxLength: 2 }),
        fc.oneof(fc.constant(99), fc.nat(30)),
      )
      .map(([edits, length]) => Object.assign([...right], Object.fromEntries(edits)).slice(0, length));
  const chunk = damaged([0, 4 * SIZE.width * SIZE.height, 4 * SIZE.width, 0]).filter(
    ({ length }) => length === 4,
  );
  const bgra = [...LAYOUTS].find(([, layout]) => layout === 'BGRA')[0];
  const cursor = damaged([1, 0, 3, 3, 0, 0, 28, bgra, 2, 2, 8, 20, 1, 1, 1, 1]);
  const seen = { frames: 0, shapes: 0 };
  fc.assert(
    fc.property(
      chunk,
      damaged([1, 1, 5, 5]),
      damaged([0, 0, 4, 4, 2, 2, 3, 3]),
      cursor,
      (chunk, crop, damage, cursor) => {
        const buffer = readBuffer(spaBuffer(Buffer.alloc(500, 7), chunk, { 2: crop, 3: damage, 5: cursor }), {
          ...SIZE,
          layout: 'BGRx',
        });
        const { send, reader: picture } = share();
        send([buffer, buffer]);
        picture.update();
        const hasFrame = picture.frame.bytes.length > 0;
        if (hasFrame) expect([...new Set(picture.frame.bytes)]).toEqual([7]);
        if (picture.pointer.shape) expect(picture.pointer.shape.pixels.length).toBeLessThan(16);
        seen.frames += Number(hasFrame);
        seen.shapes += Number(picture.pointer.shape !== undefined);
      },
    ),
    { numRuns: 1000 },
  );
  expect(Math.min(seen.frames, seen.shapes)).toBeGreaterThan(100);
});

test('a format is read from a choice, and one that is cut short is refused or right', () => {
  const pod = offeredFormats(60);
  const format = { layout: 'BGRx', width: 1920, height: 1080 };
  expect(parseFormat(pod)).toEqual(format);
  for (let words = 0; words < pod.length; words++)
    expect([undefined, format]).toContainEqual(parseFormat(pod.subarray(0, words)));
});
