import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blankPicture, wordsOf } from '../../src/formats/codecs/picture.js';
import { bufferOf } from '../../src/formats/io/copy.js';
import { FrameBuffer } from '../../src/pipeline/picture/frame-buffer.js';
import { RedrawGate } from '../../src/pipeline/session/recording.js';
import { ECHO_MS, SKIP_IDLE_TITLE, TERMINAL_UNKNOWN } from '../../src/pipeline/shared/state/own-terminal.js';
import { contains, subtract } from '../../src/screen-data/geometry.js';
import { ChangeJudge } from '../../src/threads/screen/change-judge.js';

const AREA = { x: 10, y: 20, width: 80, height: 60 };
const TERMINAL = { x: 0, y: 30, width: 60, height: 36 };
const COVER = { x: 40, y: 40, width: 40, height: 10 };
const IN_TERMINAL = { x: 20, y: 35 };
const [NOTHING, BOTH] = [false, true].map((is) => ({ isActivity: is, needsPreview: is }));
const sprite = (x, isPassive) => ({
  x,
  y: 0,
  width: 8,
  height: 8,
  isPassive,
  pixels: new Uint32Array(64).fill(-1),
});

/** A desktop with our terminal on it. Every capture is of the whole area, as under some compositors. */
function desktop() {
  const screen = blankPicture(AREA);
  const frameBuffer = new FrameBuffer(blankPicture(AREA));
  const state = {
    nowMs: 0,
    inputMs: -Infinity,
    sprites: [sprite(0, false)],
    place: { visible: subtract(TERMINAL, [COVER]), size: TERMINAL, title: SKIP_IDLE_TITLE },
    controls: { previewWidth: 40, terminalWindow: 7, terminalColumnsPerRow: 80 / 24 },
    counters: {},
  };
  const judge = new ChangeJudge(
    { ...state, clock: { now: () => state.nowMs }, settings: { fps: 30 } },
    { placeOf: () => state.place, msSinceInput: () => state.nowMs - state.inputMs },
    true,
  );
  const change = (point, afterMs = 5000, height = 1) => {
    state.nowMs += afterMs;
    for (let row = 0; point && row < height; row++)
      wordsOf(screen)[(point.y + row - AREA.y) * AREA.width + point.x - AREA.x] ^= 0x808080;
    const patches = [{ ...AREA, bytes: bufferOf(screen.pixels), stride: 4 * AREA.width }];
    const verdict = judge.judge(
      { area: AREA, patches, sprites: state.sprites, frameSprites: [] },
      frameBuffer,
    );
    frameBuffer.update(patches, AREA, state.sprites);
    return verdict;
  };
  change();
  change();
  return { state, judge, change };
}

test('one pixel counts unless it is on the uncovered part of our terminal, even under the pointer', () => {
  const { state, change } = desktop();
  const points = fc.record({ x: fc.integer({ min: 10, max: 89 }), y: fc.integer({ min: 20, max: 79 }) });
  fc.assert(
    fc.property(points, (point) => {
      const isOurs = contains(TERMINAL, point) && !contains(COVER, point);
      expect(change(point)).toEqual(isOurs ? NOTHING : BOTH);
    }),
    { examples: [[{ x: 12, y: 22 }], [COVER], [IN_TERMINAL]] },
  );
  expect(state.counters.ignoresTerminal).toBe(1);
});

test('a window that leaves our terminal counts, and so does the pointer; a camera only needs a preview', () => {
  const { state, change } = desktop();
  state.place = { ...state.place, visible: [TERMINAL] };
  expect([change(COVER), change(COVER)]).toEqual([BOTH, NOTHING]);
  state.sprites = [sprite(1, false)];
  expect(change(IN_TERMINAL)).toEqual(BOTH);
  state.sprites = [...state.sprites, sprite(50, true)];
  expect(change(IN_TERMINAL)).toEqual({ isActivity: false, needsPreview: true });
});

test.each([
  ['another tab', ({ place }) => (place.title = 'vim')],
  ['tmux', ({ controls }) => (controls.terminalColumnsPerRow = 0)],
  ['a split', ({ controls }) => (controls.terminalColumnsPerRow = 40 / 24)],
])('with %s our window counts as activity, and each input there earns one preview', (_, share) => {
  const { state, change } = desktop();
  share(state);
  expect(change(IN_TERMINAL)).toEqual({ isActivity: true, needsPreview: false });
  expect(state.counters.ignoresTerminal).toBe(0);
  state.inputMs = state.nowMs + 1;
  expect([change(IN_TERMINAL), change(IN_TERMINAL)].map(({ needsPreview }) => needsPreview)).toEqual([
    true,
    false,
  ]);
});

test('what looks like a blink counts if it follows an input', () => {
  const { state, change } = desktop();
  const blink = () => change({ x: 80, y: 70 }, 500, 8).isActivity;
  expect([blink(), blink(), blink()]).toEqual([true, false, false]);
  state.inputMs = state.nowMs + 450;
  expect([blink(), blink()]).toEqual([true, false]);
});

test('where the terminal cannot be found, a change just after a preview delays the next', () => {
  const { state, judge, change } = desktop();
  state.controls.terminalWindow = TERMINAL_UNKNOWN;
  const previewMs = state.nowMs;
  change(IN_TERMINAL, 100);
  expect(judge.echoDelayMs(previewMs)).toBe(2000);
  change(IN_TERMINAL, ECHO_MS);
  expect(judge.echoDelayMs(previewMs)).toBe(0);
});

test('a gated display is redrawn while the user is active, and never because of itself', () => {
  const timing = fc.record({
    tickMs: fc.integer({ min: 20, max: 500 }),
    echoMs: fc.nat(ECHO_MS),
    busyMs: fc.integer({ min: 2000, max: 9000 }),
  });
  fc.assert(
    fc.property(timing, ({ tickMs, echoMs, busyMs }) => {
      const gate = new RedrawGate(0);
      const redraws = [0];
      for (let nowMs = tickMs; nowMs < 15_000; nowMs += tickMs) {
        const echoes = redraws.map((ms) => ms + echoMs).filter((ms) => ms <= nowMs);
        const lastActivityMs = Math.max(Math.min(nowMs, busyMs), ...echoes);
        if (gate.mayRedraw({ nowMs, lastActivityMs, captureGapMs: 33 })) redraws.push(nowMs);
      }
      expect(redraws.length).toBeGreaterThanOrEqual(busyMs / 1000);
      expect(redraws.at(-1)).toBeLessThanOrEqual(busyMs + tickMs);
    }),
  );
});
