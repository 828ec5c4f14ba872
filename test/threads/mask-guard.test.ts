import { expect, test } from 'vitest';
import { MaskGuard } from '../../src/threads/screen/mask-guard.js';

/** Whether the picture is black after each answer, which is a time and whether the masks fit then. */
function blackAfter(...answers) {
  let nowMs = 0;
  const guard = new MaskGuard({ shared: { clock: { now: () => nowMs } }, warn() {} });
  return answers.map(([atMs, doMasksFit]) => {
    nowMs = atMs;
    guard.update(doMasksFit);
    return guard.isBlack;
  });
}

test.each([
  ['at once', 100],
  ['after a stalled compositor or a pause', 5000],
])('the picture is black for a second from when the masks are seen to fit again: %s', (_, backMs) => {
  expect(
    blackAfter([0, true], [10, false], [backMs, true], [backMs + 999, true], [backMs + 1000, true]),
  ).toEqual([false, true, true, true, false]);
});
