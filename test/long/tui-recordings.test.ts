import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { newRecordingId } from '../../dist/formats/recording-id.js';
import { Desktop } from '../support/desktop.js';
import { recordMarked } from '../support/marked-movies.js';
import { amplitudeAt } from '../support/measure.js';
import { expectFinished, ffmpeg } from '../support/media.js';
import { showsFrame, writeAged } from '../support/player.js';
import { pollEvery, until } from '../support/processes.js';
import { Terminal } from '../support/terminal.js';

const ARGS = ['--source', 'demo', '--area', '64x64', '--fps', '5', '--no-preview', '-o', 'out/live.avi'];

/** Returns an environment in which the first export waits until it is cancelled. */
function holdFirstExport(desktop) {
  mkdirSync(desktop.path('bin'));
  const hold = 'case "$*" in *libvpx*) mkdir "$HOME/held" 2>/dev/null && exec sleep 200; esac';
  writeFileSync(desktop.path('bin/ffmpeg'), `#!/bin/sh\n${hold}\nPATH=\${PATH#*:} exec ffmpeg "$@"\n`, {
    mode: 0o755,
  });
  return { PATH: `${desktop.path('bin')}:${process.env.PATH}` };
}

test('the list plays sound, exports and repairs, and leaves a recording in progress alone', async () => {
  const desktop = await new Desktop().withSound({ mic: false });
  const out = (name = '') => desktop.path('out', name);
  writeAged(out('own.avi'), recordMarked('avi', { frames: 40, isFinished: false }).bytes, 1);
  const encoding = ['-map', '0:v', '-map', '0:a:1', '-c:v', 'libx264', '-qp', 1, '-c:a', 'flac', '-r', 25];
  ffmpeg(['-i', out('own.avi'), ...encoding, desktop.path('foreign.mkv')]);
  writeAged(out('foreign.mkv'), readFileSync(desktop.path('foreign.mkv')), 2);
  const env = holdFirstExport(desktop);
  writeFileSync(desktop.path('bin/xdg-open'), '#!/bin/sh\necho "$1" > "$HOME/opened"\n', { mode: 0o755 });
  writeFileSync(desktop.path('opened'), '');
  const listening = ['-d', 'speakers.monitor', '--format=float32le', '--rate=8000', '--channels=1'];
  const heard = [];
  desktop
    .start('parec', [...listening, '--latency-msec=50'])
    .child.stdout.on('data', (data) => heard.push(data));
  await until('the speakers to be listened to', () => heard.length > 0);
  /** The loudest that this pitch has been for a tenth of a second. */
  const loudest = (hz) => {
    const bytes = new Uint8Array(Buffer.concat(heard));
    const samples = new Float32Array(bytes.buffer, 0, bytes.length >> 2);
    const tenth = (_, i) => amplitudeAt(samples.subarray(800 * i, 800 * (i + 1)), hz, 8000);
    return Math.max(0, ...Array.from({ length: samples.length / 800 }, tenth));
  };
  const terminal = await Terminal.open(desktop, ARGS, { env });

  // The first sound track plays, whether it is ours or another encoder's.
  terminal.press('l', 'Space');
  await terminal.shows('‖ 00:01.560');
  await showsFrame(terminal, 39);
  await pollEvery(200, 'the first track to be heard', () => loudest(300) > 0.2);
  expect(loudest(710)).toBeLessThan(0.1);
  terminal.press('Down', '5', '.');
  await showsFrame(terminal, 21);
  terminal.press('0', 'Space');
  await terminal.shows('‖ 00:01.560');
  await showsFrame(terminal, 39);
  await pollEvery(200, 'the sound that ffmpeg decodes to be heard', () => loudest(710) > 0.2);

  terminal.press('Up', 'Enter');
  await until(
    'the player to be opened',
    () => readFileSync(desktop.path('opened'), 'utf8') === `${out('own.avi')}\n`,
  );
  terminal.press('e');
  terminal.type('webm');
  terminal.press('Enter');
  await terminal.shows(/Exporting own.webm: \d+ %[^]*E cancel/);
  await until('ffmpeg to be started', () => existsSync(desktop.path('held')));
  terminal.press('D');
  await terminal.shows('A copy of "own.avi" is being made');
  terminal.press('e');
  terminal.type('gif 50kB');
  terminal.press('Enter');
  await terminal.shows('Exporting own.gif is queued');
  terminal.press('E');
  await terminal.shows('Exported ~/out/own.gif');
  expect(statSync(out('own.gif')).size).toBeLessThanOrEqual(50e3);
  terminal.press('f');
  await terminal.shows('Repaired as ~/out/own-repaired.avi');
  expectFinished(out('own-repaired.avi'));
  expect(readdirSync(out()).sort()).toEqual(['foreign.mkv', 'own-repaired.avi', 'own.avi', 'own.gif']);

  // A recording in progress cannot be changed, and does not hear the player.
  terminal.press('r');
  await terminal.shows(/RECORDING[^]*live.avi/);
  terminal.press('l', 'Home');
  await terminal.shows(/▸ live.avi +● +REC/);
  for (const key of 'Dxnfy') {
    terminal.press(key);
    await terminal.shows('"live.avi" is being recorded');
    terminal.press('c');
    await terminal.shows('clipboard');
  }
  terminal.press('Down', '9', 'Space');
  await terminal.shows('It plays without sound');
  await terminal.shows('‖ 00:01.560');
  terminal.press('r', 'Up');
  await terminal.shows(/▸ live.avi +\d\d:\d\d/);
  expectFinished(desktop.path('out/live.avi'));
});

test('a repair of one part says that the others are still needed, and q does not drop an export unasked', async () => {
  const desktop = new Desktop();
  const recordingId = newRecordingId();
  writeAged(desktop.path('out/a.avi'), recordMarked('avi', { frames: 10, recordingId }).bytes, 2);
  writeAged(
    desktop.path('out/a-002.avi'),
    recordMarked('avi', { frames: 10, recordingId, isFinished: false }).bytes,
    1,
  );
  const terminal = await Terminal.open(desktop, ARGS, { env: holdFirstExport(desktop) });
  terminal.press('l');
  await terminal.shows(/▸ a.avi \+1/);
  terminal.press('f');
  await terminal.shows(/a-002-repaired.avi. That is 1 of 2 parts/);
  terminal.press('e');
  terminal.type('webm');
  terminal.press('Enter');
  await terminal.shows(/Exporting a.*webm/);
  terminal.press('q');
  await terminal.shows('press q again to cancel it and quit');
  terminal.press('q');
  expect((await terminal.exited()).code).toBe(0);
  expect(readdirSync(desktop.path('out')).sort()).toEqual(['a-002-repaired.avi', 'a-002.avi', 'a.avi']);
});
