import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { keyAt } from '../../src/ui/hint-keys.js';
import { listenForKeys } from '../../src/ui/terminal/keys.js';
import { MouseRouter } from '../../src/ui/terminal/mouse.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

function listening() {
  const input = new PassThrough();
  const heard = [];
  listenForKeys(
    input,
    ({ name }) => heard.push(name),
    undefined,
    (report) => report && heard.push(report),
  );
  const send = (text, afterMs = 0) => (vi.advanceTimersByTime(afterMs), input.emit('data', text));
  return { heard, send };
}

const KINDS = [
  [0, 'M', { action: 'press', wheel: 0 }],
  [32, 'M', { action: 'drag', wheel: 0 }],
  [0, 'm', { action: 'release', wheel: 0 }],
  [64, 'M', { action: 'wheel', wheel: -1 }],
  [65, 'M', { action: 'wheel', wheel: 1 }],
  ...[1, 2, 34, 35, 66, 128].map((button) => [button, 'M', undefined]),
  [2, 'm', undefined],
];
const place = fc.integer({ min: -3, max: 999 });
const report = fc
  .record({ kind: fc.constantFrom(...KINDS), x: place, y: place, shift: fc.boolean(), ctrl: fc.boolean() })
  .map(({ kind: [button, end, meaning], ...rest }) => [
    `\x1b[<${button + 4 * +rest.shift + 16 * +rest.ctrl};${rest.x + 1};${rest.y + 1}${end}`,
    meaning && { ...meaning, ...rest },
  ]);
const other = fc.constantFrom(
  ...[...'qM<[;0'].map((key) => [key, key]),
  ['\x1b[A', 'up'],
  ['\x1b[M qr', undefined],
  ['\x1b[<0;1M', undefined],
);

test('reports and keys come out whole and in order, however the reads are cut', () => {
  const cuts = fc.infiniteStream(fc.tuple(fc.integer({ min: 1, max: 30 }), fc.nat(20)));
  fc.assert(
    fc.property(fc.array(fc.oneof(report, other)), cuts, (events, reads) => {
      const { heard, send } = listening();
      let stream = events.map(([text]) => text).join('');
      for (const [length, delayMs] of reads) {
        send(stream.slice(0, length), delayMs);
        if ((stream = stream.slice(length)) === '') break;
      }
      expect(heard).toEqual(events.flatMap(([, meaning]) => meaning ?? []));
    }),
    { seed: 1006, numRuns: 300 },
  );
});

test('a report that stalls anywhere types nothing', () => {
  const text = '\x1b[<0;12;34M';
  for (let at = 1; at < text.length; at++) {
    const { heard, send } = listening();
    send(text.slice(0, at));
    send(text.slice(at), 500);
    // An escape that stays alone for so long cannot be told from the key.
    expect(heard).toEqual([...(at === 1 ? ['esc'] : []), expect.objectContaining({ x: 11, y: 33 })]);
  }
});

test('keys that begin like a report still work after Esc', () => {
  const { heard, send } = listening();
  send('\x1b');
  send('[', 200);
  send('<', 200);
  vi.advanceTimersByTime(2000);
  expect(heard).toEqual(['esc', '[', '<']);
});

test('the innermost box gets a press, and keeps the drag outside it', () => {
  const router = new MouseRouter();
  const got = [];
  const add = (name, depth, x, width) =>
    router.add({
      locate: () => ({ x, y: 0, width, height: 1 }),
      depthAt: (cell) => (cell.x >= x && cell.x < x + width ? depth : undefined),
      receive: (input) => got.push(`${name} ${input.action} ${input.x}/${input.width}`),
    });
  add('inner', 2, 5, 3);
  add('outer', 1, 0, 20);
  const actions = ['press', 'drag', 'release', 'drag', 'wheel'];
  actions.forEach((action, i) => router.route({ action, x: i === 0 ? 6 : 2, y: 0 }));
  expect(got).toEqual(['inner press 1/3', 'inner drag -3/3', 'inner release -3/3', 'outer wheel 2/20']);
});

test.each([
  ['r', ['r'], ['r', 'r', 'r', 'r']],
  ['i o', ['i', 'o'], ['i', undefined, 'o', undefined]],
  ['←→', ['h', 'l', 'left', 'right'], ['left', 'right', undefined, undefined]],
  ['⇧←→', ['shift+left', 'shift+right'], [undefined, 'shift+left', 'shift+right', undefined]],
])('a click on the hint %s means the key under it', (label, keys, meant) => {
  expect([0, 1, 2, 3].map((column) => keyAt({ label, keys }, column))).toEqual(meant);
});
