import fc from 'fast-check';
import { expect, test } from 'vitest';
import { levelOf } from '../../src/formats/codecs/h264/levels.js';
import { CONTAINERS } from '../../src/formats/containers.js';
import { MemorySink } from '../../src/formats/io/memory-sink.js';
import { rolloverLimits, RolloverPolicy, soundBytesOfSlot } from '../../src/pipeline/files/rollover.js';
import { stepFps, slotRateFor } from '../../src/pipeline/session/plan/rates.js';
import { nextDueSlot } from '../../src/pipeline/shared/time/slots.js';
import { FrameStream } from '../../src/threads/screen/frame-stream.js';
import { FIRST_SLOT, stepSequencer } from '../../src/threads/screen/sequencer.js';

const TRACKS = {
  video: { kind: 'video', fourcc: 'MJPG', width: 8, height: 8, depth: 24, rate: { num: 30000, den: 1001 } },
  audio: { kind: 'audio', sampleRate: 11025, channels: 1, sampleBits: 8 },
};
const REAL_EVERY = 7;
const KEYFRAME_EVERY = 20;

const rulesFor = ({ container = 'avi', ...settings }) => ({
  rollover: new RolloverPolicy(rolloverLimits({ ...TRACKS, container }, settings)),
  realEvery: REAL_EVERY,
  keyframeEvery: KEYFRAME_EVERY,
});

/** A made-up codec whose frames hold the picture's number; 0 means "as before". */
async function sequence(pictures, settings, everyFrameIsKey) {
  const parts = [[]];
  let current, last;
  const sequencer = new FrameStream({
    encoder: {
      encode: async (_, keyframe) =>
        (last = { bytes: Buffer.alloc(current.size, current.number), keyframe: keyframe || everyFrameIsKey }),
      get repeat() {
        return everyFrameIsKey ? last : { bytes: Buffer.alloc(9), keyframe: false };
      },
    },
    rules: rulesFor(settings),
    quality: () => 80,
    emit: (frame) => (frame.newPart ? parts.push([frame]) : parts.at(-1).push(frame)),
  });
  for (const [i, { size, slots }] of pictures.entries()) {
    current = { size, number: i + 1 };
    await sequencer.addPicture();
    await sequencer.repeatUntil(sequencer.slots + slots - 1);
  }
  sequencer.finish();
  return parts;
}

test('parts keep their limits, start on a keyframe, end on a real frame, and lose no slot', async () => {
  const pictures = fc.array(
    fc.record({ size: fc.integer({ min: 1, max: 5000 }), slots: fc.integer({ min: 1, max: 25 }) }),
    { minLength: 1, maxLength: 30 },
  );
  const limits = fc.record({
    container: fc.constantFrom('avi', 'mov'),
    maxFileSize: fc.integer({ min: 24_000, max: 160_000 }),
    maxFileDuration: fc.option(fc.integer({ min: 34, max: 2000 }), { nil: undefined }),
  });
  await fc.assert(
    fc.asyncProperty(pictures, limits, fc.boolean(), async (list, settings, everyFrameIsKey) => {
      const shown = [];
      for (const part of await sequence(list, settings, everyFrameIsKey)) {
        const sink = new MemorySink();
        const writer = CONTAINERS[settings.container].createMuxer(sink, TRACKS, { aviVersion: 2 });
        let emptyRun = 0;
        for (const { bytes, keyframe } of part) {
          // An editor shows a new picture from the first of the empty slots before it.
          if (bytes[0] && bytes[0] !== shown.at(-1)) expect((emptyRun * 1001) / 30).toBeLessThanOrEqual(100);
          emptyRun = bytes.length > 0 ? 0 : emptyRun + 1;
          writer.write(0, bytes, keyframe);
          writer.write(1, Buffer.alloc(soundBytesOfSlot(TRACKS, shown.length)), true);
          shown.push(bytes[0] || shown.at(-1));
        }
        writer.finish();
        expect(sink.size).toBeLessThanOrEqual(settings.maxFileSize);
        expect((part.length * 1001) / 30).toBeLessThanOrEqual(settings.maxFileDuration ?? Infinity);
        const kinds = part
          .map(({ bytes, keyframe }) => (keyframe ? 'K' : bytes.length > 0 ? 'r' : '.'))
          .join('');
        expect(kinds).toMatch(/^K(.*[Kr])?$/);
        expect(kinds).not.toContain('.'.repeat(REAL_EVERY));
        expect(kinds).not.toMatch(new RegExp(`[^K]{${KEYFRAME_EVERY}}`));
      }
      expect(shown).toEqual(list.flatMap(({ slots }, i) => Array(slots).fill(i + 1)));
    }),
    { numRuns: 300 },
  );
});

test('a change costs one more real frame only if it follows a long run of empty ones', async () => {
  const [part] = await sequence(
    [3, 6, 1].map((slots) => ({ size: 10, slots })),
    { maxFileSize: 1e6 },
    true,
  );
  expect(part.map(({ bytes }) => bytes[0] ?? '.').join('')).toBe('1..2....23');
});

test('a frame that no file can hold is an error that names the size needed', async () => {
  const pictures = [
    { size: 10, slots: 1 },
    { size: 90_000, slots: 1 },
  ];
  await expect(sequence(pictures, { maxFileSize: 50_000 }, true)).rejects.toThrow(/at least 10[01] kB/);
});

test('whatever the events, each slot is emitted once, and nothing follows a frame that cannot fit', () => {
  const facts = fc.record({ sizeBytes: fc.integer({ min: 1, max: 33_000 }), keyframe: fc.boolean() });
  const slot = fc.record({
    changed: fc.boolean(),
    repeat: facts,
    encoded: facts,
    encoderFails: fc.constantFrom(false, false, true),
  });
  let [failures, parts] = [0, 0];
  fc.assert(
    fc.property(fc.array(slot, { minLength: 1, maxLength: 60, size: 'max' }), (slots) => {
      const rules = rulesFor({ maxFileSize: 40_000 });
      let state = FIRST_SLOT;
      const log = [];
      const step = (event) => {
        const [next, ...commands] = stepSequencer(Object.freeze(state), event, rules);
        state = next;
        log.push(...commands);
        return commands.at(-1);
      };
      for (const { changed, repeat, encoded, encoderFails } of slots) {
        let command = step(changed ? { type: 'changed' } : { type: 'unchanged', ...repeat });
        while (command?.type === 'encode' && !encoderFails)
          command = step({ type: 'encoded', ...encoded, keyframe: encoded.keyframe || command.keyframe });
        expect(rules.rollover.fileBytes(state.part)).toBeLessThanOrEqual(40_000);
      }
      step({ type: 'finish' });
      expect(log.filter(({ type }) => type === 'emit')).toHaveLength(state.slots);
      expect(state.part.nextSlot).toBe(state.slots);
      expect(log.slice(0, -1).map(({ type }) => type)).not.toContain('fail');
      failures += Number(log.at(-1).type === 'fail');
      parts += log.filter(({ newPart }) => newPart).length;
    }),
  );
  expect(Math.min(failures, parts)).toBeGreaterThan(0);
});

test('the sound of all slots adds up with no drift', () => {
  let bytes = 0;
  for (let slot = 0; slot < 30_000; slot++) bytes += soundBytesOfSlot(TRACKS, slot);
  expect(bytes).toBe(11025 * 1001);
});

test('any fps up to the slot rate gets that many slots a second', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 240 }), fc.nat(), (slotRate, pick) => {
      const fps = 1 + (pick % slotRate);
      let count = 0;
      for (let slot = 0; slot < 3 * slotRate; slot = nextDueSlot(slot, fps, slotRate)) count++;
      expect(count).toBe(3 * fps);
    }),
  );
});

test('the TUI leaves room to raise the fps, and steps through the divisors', () => {
  expect([30, 25, 24, 7, 90].map((fps) => slotRateFor({ fps }, true))).toEqual([60, 50, 48, 56, 90]);
  expect(slotRateFor({ fps: 29.97 }, true)).toBe(60000 / 1001);
  expect(slotRateFor({ fps: 30 }, false)).toBe(30);
  const slotRateAt = (width, height, fps) =>
    slotRateFor({ fps }, true, (rate) => levelOf({ width, height }, rate));
  expect([slotRateAt(1280, 720, 30), slotRateAt(1920, 1080, 30), slotRateAt(1920, 1080, 10)]).toEqual([
    60, 30, 30,
  ]);
  expect([stepFps(30, 1, 60), stepFps(30, -1, 60), stepFps(60, 1, 60), stepFps(1, -1, 60)]).toEqual([
    60, 20, 60, 1,
  ]);
});
