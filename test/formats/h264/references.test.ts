/* What long-term frames remember, and what the slower tools leave alone. */
import { expect, test } from 'vitest';
import { decodeOurselves, decodeWithFfmpeg, decodeWithOpenh264, headersOf, md5 } from './decoders.js';
import { panning, PATTERNS, Screen, shifted } from './scenes.js';

/** Shows each window for a second. Returns the bytes that each visit took, once all decoders agree. */
function visit(windows, { keyframeAt = -1 } = {}) {
  const screen = new Screen(320, 192);
  const [frames, expected] = [[], []];
  const sizes = windows.map((window, i) => {
    screen.draw(PATTERNS.colouredText(window));
    for (const timeMs of [1000 * i, 1000 * i + 500]) {
      frames.push(screen.encode({ timeMs, keyframe: timeMs === 1000 * keyframeAt }));
      expected.push(md5(screen.encoder.reconstruction()));
    }
    expect(screen.psnr().luma).toBeGreaterThan(48);
    return frames.at(-1).length + frames.at(-2).length;
  });
  for (const decode of [decodeWithFfmpeg, decodeWithOpenh264, decodeOurselves])
    expect(decode(frames, screen.whole)).toEqual(expected);
  return sizes.map((size) => (size < sizes[0] / 50 ? 'copy' : 'coded')).join(' ');
}

test('each of four windows is coded once', () => {
  expect(visit([0, 1, 2, 3, 1, 0, 3, 2])).toBe('coded coded coded coded copy copy copy copy');
});

test('of more windows than references, taken in turn, some are still remembered', () => {
  const visits = visit([0, 1, 2, 3, 4, 5, 0, 1, 2, 3, 4, 5]).split(' ');
  expect(visits.filter((each) => each === 'copy').length).toBeGreaterThanOrEqual(3);
});

test('a keyframe forgets them all', () => {
  expect(visit([0, 1, 0, 1, 0, 1], { keyframeAt: 3 })).toBe('coded coded copy coded coded copy');
});

test('a background that a window uncovers is a copy', () => {
  const background = PATTERNS.grain(5);
  const screen = new Screen(480, 192).draw(background);
  const wholeBytes = screen.encode({ timeMs: 0 }).length;
  const drag = (x, timeMs) =>
    screen
      .draw(background)
      .draw(shifted(PATTERNS.text(0), x, 0), { x, y: 0, width: 96, height: 192 })
      .encode({ timeMs }).length;
  drag(0, 1000);
  const dragged = Array.from({ length: 24 }, (_, i) => drag(16 * (i + 1), 2000 + 33 * i));
  expect(dragged.reduce((a, b) => a + b)).toBeLessThan(wholeBytes / 10);
});

test('a pan gets CABAC and deblocking unless time is short, and the text beside it stays as it was', () => {
  const film = (isHurried) => {
    const screen = new Screen(320, 192).draw(PATTERNS.text(0));
    const frames = [screen.encode()];
    const textOf = () => md5(screen.encoder.reconstruction().subarray(320 * 112, 320 * 192));
    const text = textOf();
    for (let i = 0; i < 20; i++)
      frames.push(screen.draw(panning(i), { x: 0, y: 0, width: 320, height: 96 }).encode({ isHurried }));
    expect(textOf()).toBe(text);
    expect(decodeWithFfmpeg(frames).at(-1)).toBe(md5(screen.encoder.reconstruction()));
    const headers = headersOf(frames);
    return {
      tools: [headers.pic_parameter_set_id.at(-1), headers.disable_deblocking_filter_idc.at(-1)],
      bytes: Buffer.concat(frames.slice(2)).length,
    };
  };
  const [calm, hurried] = [film(false), film(true)];
  expect([calm.tools, hurried.tools]).toEqual([
    [1, 2],
    [0, 1],
  ]);
  expect(calm.bytes).toBeLessThan(0.7 * hurried.bytes);
});
