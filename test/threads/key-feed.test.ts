import { expect, test } from 'vitest';
import { PointerState } from '../../src/pipeline/shared/rings/cursor-records.js';
import { allocateSharedState, attachSharedState } from '../../src/pipeline/shared/state/shared-state.js';
import { addKey } from '../../src/threads/cursor/key-caption.js';
import { KeyFeed } from '../../src/threads/cursor/key-feed.js';

const shortcut = (label) => ({ kind: 'shortcut', label });
const accent = (label) => ({ kind: 'accent', label });
const text = (characters) => [...characters].map((label) => ({ kind: 'text', label }));
const BACKSPACE = { kind: 'editing', label: 'Backspace' };
const UNDO = shortcut('Ctrl+Z');

const spell = (items) =>
  items.map(({ label, count }) => (count > 1 ? `${label} x${count}` : label)).join('|');

test.each([
  [[UNDO, UNDO, UNDO, shortcut('F5'), UNDO], 'Ctrl+Z x3|F5|Ctrl+Z'],
  [[...text('hello you'), BACKSPACE, BACKSPACE, ...text('  ')], 'hello you|Backspace x2|Space x2'],
  [[...text('caf'), accent('´'), ...text('e'), accent('´'), ...text('α')], 'caféά'],
  [[accent('^'), ...text(' '), accent('`'), accent('`'), accent('^'), ...text('q'), accent('¨')], '^`^q¨'],
  [[...'12345'].map((digit) => shortcut(`F${digit}`)), 'F2|F3|F4|F5'],
  [text(`${'a'.repeat(99)}b`), `${'a'.repeat(31)}b`],
])('keys fold into a caption: %#', (keys, caption) => {
  expect(spell(keys.reduce(addKey, []))).toBe(caption);
});

/** A feed on a simulated clock. `turn` is one turn of the cursor thread, and returns what the screen thread knows. */
function feedIn(showKeys, listenToKeys = () => {}) {
  const shared = attachSharedState(allocateSharedState({ maxFrameBytes: 8, audioBytes: 0 }));
  Object.assign(shared.settings, { showKeys, fps: 30 });
  const warnings = [];
  const warn = (_, warning) => warning && warnings.push(warning);
  const feed = new KeyFeed({ plan: {}, shared, warn }, { listenToKeys });
  const screen = new PointerState(shared.cursorRing);
  const turn = (nowMs, presses = [], { held, meanwhile } = {}) => {
    feed.prepare();
    meanwhile?.();
    feed.update({ presses, held }, nowMs);
    return spell(screen.drain().keys);
  };
  return { ...shared, feed, turn, warnings };
}

function recordingIn(mode) {
  const recording = feedIn(mode);
  recording.timeline.run();
  recording.turn(0);
  return recording;
}

test('in the shortcuts mode typing does not reach the ring, nor keep the caption up', () => {
  const { turn, cursorRing } = recordingIn('shortcuts');
  turn(0, [...text('secret'), accent('´'), BACKSPACE]);
  expect(cursorRing.writeOffset).toBe(0);
  expect(turn(0, [UNDO, ...text('secret'), UNDO])).toBe('Ctrl+Z x2');
  expect(turn(1499, text('secret'))).toBe('Ctrl+Z x2');
  expect(turn(1500)).toBe('');
});

test('the caption stays while its key is held, and for two frames at a low rate', () => {
  const { turn, feed, settings } = recordingIn('shortcuts');
  turn(0, [UNDO], { held: UNDO });
  expect([turn(5000, [], { held: UNDO }), feed.dueMs]).toEqual(['Ctrl+Z', 6500]);
  expect([turn(6500), feed.dueMs]).toEqual(['', Infinity]);
  settings.fps = 0.5;
  expect([turn(7000, [UNDO]), feed.dueMs]).toEqual(['Ctrl+Z', 11000]);
});

test('Ctrl+C waits a moment, in which it may end the recording', () => {
  const { turn, feed } = recordingIn('shortcuts');
  expect(turn(0, [shortcut('Ctrl+C')])).toBe('');
  expect(turn(feed.dueMs)).toBe('Ctrl+C');
});

test('keys from before the start or from a pause are dropped, even if they are read afterwards', () => {
  const { turn, timeline } = feedIn('all');
  expect([turn(0), turn(0, text('secret'))]).toEqual(['', '']);
  timeline.run();
  expect([turn(0, text('secret')), turn(0, text('a'))]).toEqual(['', 'a']);
  timeline.pause();
  expect([turn(0, text('secret')), turn(0, text('secret'))]).toEqual(['', '']);
  timeline.run();
  turn(0);
  const pauseAndResume = () => (timeline.pause(), timeline.run());
  expect(turn(0, text('secret'), { meanwhile: pauseAndResume })).toBe('');
  turn(0);
  timeline.skip();
  expect(turn(0, text('b'))).toBe('b');
});

test('a change of mode clears the caption, and drops the keys that may be from the other mode', () => {
  const { turn, settings } = recordingIn('shortcuts');
  expect(turn(0, [UNDO])).toBe('Ctrl+Z');
  settings.showKeys = 'all';
  expect([turn(0, text('secret')), turn(0, text('a'))]).toEqual(['', 'a']);
  expect(turn(0, text('secret'), { meanwhile: () => (settings.showKeys = 'shortcuts') })).toBe('');
});

test('the keyboard is listened to only while keys are shown, and a failure is a warning', () => {
  const calls = [];
  const { turn, settings } = feedIn('none', (request) => calls.push(request !== undefined));
  for (const mode of ['none', 'shortcuts', 'all', 'none', 'none']) turn((settings.showKeys = mode) && 0);
  expect(calls).toEqual([true, false]);

  const broken = feedIn('all', () => {
    throw new Error('No keyboard.');
  });
  broken.turn(0);
  expect(broken.warnings).toEqual([expect.stringContaining('No keyboard.')]);
});
