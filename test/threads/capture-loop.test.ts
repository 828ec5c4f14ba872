import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  missedBefore,
  slotOfCapture,
  slotOfLastPicture,
  slotsAtEnd,
  START,
  stepLoop,
  wakeTimeMs,
} from '../../src/threads/screen/capture-loop.js';

/** As the grabber does, to hand frames to the writer. */
const FLUSH_MS = 400;

/**
 * Runs the loop on a simulated clock, against a screen that changes at the times in `changes`. Each capture takes
 * `costMs`. Returns the number of changes that each slot shows, and what the loop did.
 */
function simulate({
  changes,
  slotRate,
  fps,
  limitMs,
  costMs = 0.5,
  pauses = [],
  isRefining = false,
  stopMs = limitMs,
}) {
  const film = [];
  const captures = [];
  let [state, nowMs, shown, wakes] = [START, 0, 0, 0];
  const timing = () => ({
    elapsedMs: Math.min(nowMs, stopMs),
    limitMs,
    slotRate,
    fps,
    filledSlots: film.length,
  });
  const onScreen = () => changes.filter((ms) => ms <= nowMs).length;
  const repeatUntil = (slot) => {
    while (film.length < slot) film.push(shown);
  };
  const step = (event) => {
    const [next, action] = stepLoop(Object.freeze(state), event, timing());
    state = next;
    if (action?.type === 'repeat') {
      repeatUntil(action.untilSlot);
      step({ type: 'repeated' });
    }
    if (action?.type !== 'capture') return;
    const [startedMs, seen] = [nowMs, onScreen()];
    nowMs += costMs;
    const slot = slotOfCapture(action.dueSlot, startedMs, timing());
    captures.push({ slot, startedMs, filledSlots: film.length });
    repeatUntil(slot);
    const isNewPicture = seen !== shown || film.length === 0;
    film.push((shown = seen));
    step({ type: 'captured', dueSlot: action.dueSlot, slot, isNewPicture, hasChanges: onScreen() !== shown });
  };

  const pausedWith = [];
  for (const pending = pauses.toSorted((a, b) => a - b); nowMs < stopMs; wakes++) {
    // The recording's clock stands still in a pause, so here it takes no time.
    if (pending[0] <= nowMs) {
      pending.shift();
      step({ type: 'paused' });
      pausedWith.push({ nowMs, filledSlots: film.length });
    }
    step({ type: 'woke', hasChanges: onScreen() !== shown });
    const nextChangeMs = state.mode === 'idle' ? (changes[shown] ?? Infinity) : Infinity;
    const untilMs = Math.min(
      wakeTimeMs(state, timing(), isRefining),
      nextChangeMs,
      nowMs + FLUSH_MS,
      stopMs,
      pending[0] ?? Infinity,
    );
    nowMs = Math.max(nowMs, untilMs) + 0.01;
  }
  const lastSlot = slotOfLastPicture(timing());
  if (lastSlot !== undefined && onScreen() !== shown) {
    repeatUntil(lastSlot);
    film.push((shown = onScreen()));
  }
  repeatUntil(slotsAtEnd(timing()));
  return { film, captures, wakes, pausedWith };
}

const time = fc.double({ min: 0, max: 4000, noNaN: true });
const scenes = fc
  .record({
    changes: fc.array(time, { maxLength: 150, size: 'max' }).map((times) => times.sort((a, b) => a - b)),
    slotRate: fc.constantFrom(60, 30, 30000 / 1001, 12),
    divisor: fc.constantFrom(1, 1, 2, 3, 6),
    limitMs: fc.integer({ min: 1, max: 4000 }),
    pauses: fc.array(time, { maxLength: 3 }),
  })
  .map((scene) => ({ ...scene, fps: scene.slotRate / scene.divisor }));

test('the film has the recorded length and no slot is filled twice, however slow a capture is', () => {
  fc.assert(
    fc.property(scenes, fc.integer({ min: 1, max: 300 }), (scene, costMs) => {
      const { film, captures } = simulate({ ...scene, costMs });
      expect(film).toHaveLength(Math.ceil((scene.limitMs * scene.slotRate) / 1000 - 1e-7));
      expect(captures[0].slot).toBe(0);
      expect(captures.filter(({ slot, filledSlots }) => slot < filledSlots)).toEqual([]);
    }),
  );
});

test('a change shows within two frames, and never before its own slot', () => {
  let checked = 0;
  fc.assert(
    fc.property(scenes, (scene) => {
      const { film } = simulate(scene);
      const slotMs = 1000 / scene.slotRate;
      const changesBy = (ms) => scene.changes.filter((each) => each <= ms).length;
      film.forEach((shown, slot) => {
        expect(shown).toBeLessThanOrEqual(changesBy((slot + 1) * slotMs + 1));
        expect(shown).toBeGreaterThanOrEqual(changesBy(slot * slotMs - 1000 / scene.fps - slotMs));
      });
      checked += film.at(-1);
    }),
  );
  expect(checked).toBeGreaterThan(1000);
});

test('a stop ends the film on the screen as it is, at the cost of one slot at most', () => {
  fc.assert(
    fc.property(scenes, (scene) => {
      const stopMs = scene.limitMs;
      const changes = scene.changes.filter((ms) => ms <= stopMs);
      const { film } = simulate({ ...scene, changes, stopMs, limitMs: Infinity });
      expect(film.at(-1)).toBe(changes.length);
      expect(film.length).toBeLessThanOrEqual(Math.ceil((stopMs * scene.slotRate) / 1000) + 1);
    }),
  );
});

test('a time limit ends the film on the last change too, unless the last slot has a picture of its own', () => {
  fc.assert(
    fc.property(scenes, fc.double({ min: 0, max: 1, noNaN: true }), (scene, share) => {
      const changes = [...scene.changes.filter((ms) => ms < scene.limitMs - 50), scene.limitMs - 50 * share];
      const { film, captures } = simulate({ ...scene, changes });
      fc.pre(captures.at(-1).slot < film.length - 1);
      expect(film.at(-1)).toBe(changes.length);
    }),
  );
});

test('no more pictures are captured than the fps allows', () => {
  fc.assert(
    fc.property(scenes, (scene) => {
      const { captures } = simulate({ ...scene, pauses: [] });
      const frames = captures.map(({ slot }) => Math.floor(slot / scene.divisor));
      expect(frames).toEqual([...new Set(frames)]);
      expect(frames.length).toBeLessThanOrEqual(scene.changes.length + 1);
    }),
  );
});

test.each([false, true])(
  'an animation at our own rate loses no frame to jitter (refining: %s)',
  (isRefining) => {
    fc.assert(
      fc.property(
        fc.array(fc.double({ min: -4, max: 4, noNaN: true }), { minLength: 90, maxLength: 90 }),
        (jitter) => {
          const changes = jitter.map((ms, frame) => ((frame + 1) * 1000) / 30 + ms);
          const { film } = simulate({ changes, slotRate: 30, fps: 30, limitMs: 3100, isRefining });
          expect(new Set(film).size).toBeGreaterThanOrEqual(90);
        },
      ),
    );
  },
);

test('a still screen is captured once, and wakes the thread only to hand over frames', () => {
  const { captures, wakes } = simulate({ changes: [], slotRate: 60, fps: 60, limitMs: 10_000 });
  expect(captures).toHaveLength(1);
  expect(wakes).toBeLessThanOrEqual(10_000 / FLUSH_MS + 2);
});

test('while the encoder refines a still picture, the thread wakes once in each slot, and captures nothing', () => {
  const { captures, wakes } = simulate({
    changes: [],
    slotRate: 30,
    fps: 30,
    limitMs: 1000,
    isRefining: true,
  });
  expect([captures.length, wakes]).toEqual([1, 30]);
});

test('at a pause every slot that is over has its frame, so that a replay can be saved', () => {
  fc.assert(
    fc.property(scenes, time, (scene, pauseMs) => {
      const { pausedWith } = simulate({ ...scene, limitMs: 5000, pauses: [pauseMs] });
      const [{ nowMs, filledSlots }] = pausedWith;
      expect(filledSlots).toBeGreaterThanOrEqual(Math.floor((nowMs * scene.slotRate) / 1000));
    }),
  );
});

test('pictures are owed for the time that repeats were held up, and none for a sleep', () => {
  const idle = { mode: 'idle', captureSlot: 3, pictureSlot: 3 };
  const at = (elapsedMs) => ({ elapsedMs, limitMs: Infinity, slotRate: 30, fps: 30, filledSlots: 10 });
  const missedFrom = (repeatedMs) =>
    missedBefore(60, stepLoop(idle, { type: 'repeated' }, at(repeatedMs))[0], at(2000));
  expect([missedFrom(320), missedFrom(1990)]).toEqual([60, 10]);
});
