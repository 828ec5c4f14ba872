import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportFiles } from '../../dist/pipeline/tools/export/export.js';
import {
  HARD_TITLES,
  MONO,
  NAMES,
  probedChapters,
  probedSound,
  recordMarked,
  toneOf,
  UNTITLED,
} from '../support/marked-movies.js';
import { ffmpeg } from '../support/media.js';
import { movieOf, RECORDING_ID, sampled, signalToNoise } from '../support/mp4.js';
import { run, scratch } from '../support/processes.js';

const chaptersAt = (times, titles = HARD_TITLES) =>
  times.map((startMs, i) => ({ startMs, title: titles[i] }));

/** Two parts of 0.8 s, with chapters at 0.2, 0.6, 0.8, 1 and 1.4 s of the whole. */
function writeParts(folder, container) {
  let previous;
  return [chaptersAt([200, 600]), chaptersAt([0, 200, 600], HARD_TITLES.slice(2))].map((chapters, i) => {
    const { bytes, muxer } = recordMarked(container, {
      first: 20 * i,
      frames: 20,
      chapters,
      previous,
      recordingId: RECORDING_ID,
    });
    previous = muxer;
    writeFileSync(join(folder, `${i}.${container}`), bytes);
    return join(folder, `${i}.${container}`);
  });
}

const UNCUT = chaptersAt([200, 600, 800, 1000, 1400]);
const CUT = { from: 400, to: 1200 };
const AFTER_CUT = chaptersAt([0, 200, 400, 600]);

test.each([
  ['avi', 'mp4', {}, [UNTITLED, ...UNCUT]],
  ['mp4', 'mp4', CUT, AFTER_CUT],
  ['mp4', 'mp4', { quality: 50 }, [UNTITLED, ...UNCUT]],
  ['mp4', 'mkv', {}, UNCUT],
  ['avi', 'webm', CUT, AFTER_CUT],
])(
  '%s parts exported to %s with %j keep their chapters and sound tracks',
  async (container, kind, options, chapters) => {
    const folder = scratch();
    const target = { path: join(folder, `a.${kind}`), ifTaken: 'refuse' };
    const { path } = await exportFiles(writeParts(folder, container), target, options);
    expect(probedChapters(path)).toEqual(chapters);
    expect(probedSound(path)).toEqual(NAMES.map((name, i) => [name, i === 0]));
    if (kind !== 'mp4') return;

    const movie = movieOf(readFileSync(path));
    expect(movie.chapters).toEqual(chapters.filter(({ title }) => title));
    expect(movie.tracks.map(({ facts }) => facts.name)).toEqual([undefined, ...NAMES]);
    const bytes = ffmpeg(['-i', path, '-map', '0:a:2', '-f', 'f32le', '-']);
    const desktop = sampled(toneOf(2), MONO.sampleRate, 8 * (options.from ?? 0), 6000);
    expect(signalToNoise(desktop, new Float32Array(new Uint8Array(bytes).buffer))).toBeGreaterThan(15);
  },
);

test('mpv lists the chapters of a recording, and plays its mix', () => {
  const [path] = writeParts(scratch(), 'mp4');
  const report =
    '--term-playing-msg=${=chapter-list/1/time} ${chapter-list/2/title} of ${chapters}, sound ${=aid}';
  const output = run('mpv', ['--no-config', '--vo=null', '--ao=null', '--frames=1', '--quiet', report, path]);
  expect(output.toString()).toContain(`0.200000 ${HARD_TITLES[1]} of 3, sound 1`);
});
