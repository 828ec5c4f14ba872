import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { newRecordingId } from '../../dist/formats/recording-id.js';
import { Desktop } from '../support/desktop.js';
import { recordMarked } from '../support/marked-movies.js';
import { meanError } from '../support/measure.js';
import { frames } from '../support/media.js';
import { showsFrame, writeAged } from '../support/player.js';
import { Terminal } from '../support/terminal.js';

test('a recording in parts is listed, played, cut to the frame, renamed and deleted, with no ffmpeg', async () => {
  const desktop = new Desktop();
  const out = (name = '') => desktop.path('out', name);
  const recordingId = newRecordingId();
  const parts = [0, 20].map(
    (first) =>
      recordMarked('avi', {
        first,
        frames: 20,
        recordingId,
        chapters: [{ startMs: 200, title: `At ${first}` }],
      }).bytes,
  );
  writeAged(out('talk.avi'), parts[0], 2);
  writeAged(out('talk-002.avi'), parts[1], 1);
  writeAged(out('killed.avi'), recordMarked('avi', { frames: 30, isFinished: false }).bytes, 3);
  writeAged(out('録画\x1b[7m.mp4'), 'garbage', 4);
  writeAged(out('other.webm'), 'foreign', 5);
  mkdirSync(desktop.path('bin'));
  const terminal = await Terminal.open(
    desktop,
    [
      '--source',
      'demo',
      '--area',
      '64x64',
      '--fps',
      '1',
      '--audio',
      'none',
      '--no-preview',
      '--output-dir',
      'out',
    ],
    {
      env: { PATH: desktop.path('bin') },
    },
  );
  terminal.tmux('set', '-s', 'set-clipboard', 'on');
  terminal.press('l');
  await terminal.shows(
    /▸ talk.avi \+1 +00:01 [^]*killed.avi +! 00:01 [^]*録画\\u001b\[7m.mp4 +! +- [^]*other.webm +- /,
  );
  await terminal.shows(/activity [·▁-█]*[▁-█][^]*sound +[▁-█][^]*┬.*┬[^]*At 0 +At 20/);
  await showsFrame(terminal, 0);

  terminal.type(']..i]...o');
  await terminal.shows('in 00:00.280  out 00:01.120  range 00:00.880');
  await showsFrame(terminal, 28);
  terminal.type(',,,,,,,,,,');
  await showsFrame(terminal, 18);
  terminal.press('Space');
  await terminal.shows('There is no sound. No sound server answers');
  await terminal.shows('‖ 00:01.120');
  await showsFrame(terminal, 28);

  terminal.press('s');
  await terminal.shows('Exported ~/out/talk-cut.mp4');
  const wanted = [...frames(out('talk.avi')), ...frames(out('talk-002.avi'))].slice(7, 29);
  const cut = frames(out('talk-cut.mp4'));
  expect(cut).toHaveLength(22);
  // The three frames before the first keyframe are coded again, and the rest are copied.
  for (const [i, { rgb }] of cut.entries())
    expect(meanError(rgb, wanted[i].rgb), `frame ${i}`).toBeLessThanOrEqual(i < 3 ? 3 : 0);

  terminal.resize(40, 10);
  terminal.press('Escape', 'n');
  await terminal.shows('rename ▸ talk');
  terminal.type('killed');
  terminal.press('Enter');
  await terminal.shows(/name\s+is\s+taken/);
  terminal.press('C-u', 'k', 'e', 'p', 't', 'Enter');
  await terminal.shows('Renamed to kept.avi');
  expect([readFileSync(out('kept.avi')), readFileSync(out('kept-002.avi'))]).toEqual(parts);
  terminal.resize(100, 24);
  terminal.press('c');
  await terminal.shows('clipboard');
  expect(terminal.tmux('show-buffer')).toBe(out('kept.avi'));

  terminal.press('D');
  await terminal.shows('Move "kept.avi" with 1 later part');
  // Of these two that come after the question, only the part has the recording's id.
  writeFileSync(out('kept.wav'), 'unrelated');
  writeFileSync(out('kept-003.avi'), parts[1]);
  terminal.press('y');
  await terminal.shows('has changed meanwhile');
  terminal.press('D', 'n', 'D');
  await terminal.shows('with 2 later parts');
  terminal.press('y');
  await terminal.shows('There is no trash here');
  terminal.press('y');
  await terminal.shows('Deleted kept.avi');
  expect(readdirSync(out()).sort()).toEqual([
    'kept.wav',
    'killed.avi',
    'other.webm',
    'talk-cut.mp4',
    '録画\x1b[7m.mp4',
  ]);

  terminal.press('End', 'Space');
  await terminal.shows('Reading a .webm file needs ffmpeg');
  rmSync(out(), { recursive: true });
  await terminal.shows('There are no recordings in ~/out');
  terminal.press('q');
  expect(await terminal.exited()).toEqual({ code: 0, restored: true });
});
