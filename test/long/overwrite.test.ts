import { lstatSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Recorder } from '../../dist/index.js';
import { Journal } from '../../dist/pipeline/files/journal.js';
import { Desktop, resultOf } from '../support/desktop.js';
import { decodeAll, expectFinished, probe, recordFor } from '../support/media.js';
import { later, until } from '../support/processes.js';

const DEMO = ['--source', 'demo', '--area', '320x180+0+0', '--overwrite'];

/** `name` is a link to an old file in the folder `store`. */
function withOldFile(name) {
  const desktop = new Desktop();
  const [link, real] = [desktop.path(name), desktop.path('store', name)];
  mkdirSync(desktop.path('store'));
  writeFileSync(real, 'old');
  symlinkSync(`store/${name}`, link);
  const state = () => ({
    isLink: lstatSync(link).isSymbolicLink(),
    isOld: readFileSync(real, 'latin1') === 'old',
    stored: readdirSync(desktop.path('store')).sort(),
  });
  return { desktop, link, real, state };
}

function libraryRecorder(options) {
  const recorder = new Recorder({ source: 'demo', area: '320x180+0+0', overwrite: true, ...options });
  later(() => recorder.abort());
  const runs = () => until('a few frames', () => recorder.status.elapsedSeconds > 0.2);
  return { recorder, runs };
}

test('an abort leaves the old file, and the next recording replaces it', async () => {
  const { link, real, state } = withOldFile('a.avi');
  const { recorder, runs } = libraryRecorder({ output: link });
  await recorder.start();
  await runs();
  await Promise.all([recorder.stop(), recorder.abort()]);
  expect(state()).toEqual({ isLink: true, isOld: true, stored: ['a.avi'] });
  await recorder.start();
  await runs();
  expect([await recorder.stop(), recorder.files]).toMatchObject([[{ path: link }], [{ path: link }]]);
  expect(state()).toEqual({ isLink: true, isOld: false, stored: ['a.avi'] });
  expectFinished(real);
});

test('a replay replaces the old file when it is saved, and an abort keeps it', async () => {
  const { link, real, state } = withOldFile('a.mp4');
  const { recorder, runs } = libraryRecorder({ output: link, replay: '1s' });
  await recorder.start();
  await runs();
  expect(state().isOld).toBe(true);
  recorder.saveReplay();
  await until('the replay', () => recorder.files.length > 0);
  expect(recorder.files).toMatchObject([{ path: link }]);
  await recorder.abort();
  expect(state()).toEqual({ isLink: true, isOld: false, stored: ['a.mp4'] });
  decodeAll(real);
});

test('a kill leaves the old file whole, and the journal finds the new one', async () => {
  const { desktop, state } = withOldFile('a.avi');
  const draft = desktop.path('store/a.partial.avi');
  const recorder = await desktop.recording(...DEMO, '-o', 'a.avi');
  await recordFor(draft, 0.3);
  recorder.kill('SIGKILL');
  expect((await recorder.exited).stderr).toContain(`Writing ${draft}`);
  expect(state()).toEqual({ isLink: true, isOld: true, stored: ['a.avi', 'a.partial.avi'] });
  expect(new Journal(desktop.path('.local/state/krut-tui/unfinished')).cutOffFiles()).toMatchObject([
    { path: draft },
  ]);
});

test('a recording that an error cuts short is kept beside the old file', async () => {
  const { desktop, state } = withOldFile('a.avi');
  await desktop.withScreen('64x48x24');
  const recorder = await desktop.recording('--audio', 'none', '--overwrite', '-o', 'a.avi');
  await recordFor(desktop.path('store/a.partial.avi'), 0.1);
  await desktop.xServer.stop();
  const { path, error } = await resultOf(recorder, 1);
  expect(error).toContain(`kept as "${path}", and has not replaced`);
  expect(state()).toEqual({ isLink: true, isOld: true, stored: ['a.avi', 'a.partial.avi'] });
  expectFinished(path);
});

test('an .mkv name gets our own H.264, through its link, and no AVI file is left', async () => {
  const { desktop, link, real, state } = withOldFile('a.mkv');
  const { files } = await desktop.record(...DEMO, '-o', 'a.mkv', '--audio', 'demo', '--duration', 0.5);
  expect(files).toMatchObject([{ path: link, frames: 15 }]);
  expect(state()).toEqual({ isLink: true, isOld: false, stored: ['a.mkv'] });
  expect(readdirSync(desktop.home).filter((name) => name.startsWith('a.'))).toEqual(['a.mkv']);
  expect(probe(real)).toMatchObject({
    video: { profile: 'Main' },
    audio: { codec_name: 'aac' },
  });
});
