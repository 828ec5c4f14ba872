// A whole session as a user meets it: stop, drops and memory with sound, and the cost of the idle TUI.
import { existsSync, rmSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { Desktop, resultOf } from '../test/support/desktop.js';
import { cleanUp, until } from '../test/support/processes.js';
import { Terminal } from '../test/support/terminal.js';
import { cpuPercent, machine, peakMb, printHead, printRow } from './usage.js';

const SECONDS = 20;

async function krutRecording(desktop, name, ...args) {
  const recorder = await desktop.recording(...args);
  const [cpu] = await cpuPercent([recorder.pid], SECONDS);
  const peak = peakMb(recorder.pid);
  const stoppedMs = Date.now();
  recorder.kill('SIGINT');
  const { frames, path } = await resultOf(recorder);
  printRow(
    `krut-tui, ${name}`,
    Date.now() - stoppedMs,
    `${frames.dropped} of ${frames.total}`,
    cpu.toFixed(0),
    peak.toFixed(0),
  );
  rmSync(path);
}

async function ffmpegRecording(desktop) {
  const inputs = [
    '-f',
    'x11grab',
    '-framerate',
    '30',
    '-i',
    desktop.env.DISPLAY,
    '-f',
    'pulse',
    '-i',
    'microphone',
  ];
  const ffmpeg = desktop.start('ffmpeg', [
    '-nostdin',
    ...inputs,
    '-preset',
    'ultrafast',
    '-pix_fmt',
    'yuv420p',
    '-c:a',
    'pcm_s16le',
    'peer.mkv',
  ]);
  await until('ffmpeg to start', () => existsSync(desktop.path('peer.mkv')));
  const [cpu] = await cpuPercent([ffmpeg.pid], SECONDS);
  const peak = peakMb(ffmpeg.pid);
  const stoppedMs = Date.now();
  ffmpeg.kill('SIGINT');
  await ffmpeg.exited;
  printRow('ffmpeg, x264 ultrafast', Date.now() - stoppedMs, '', cpu.toFixed(0), peak.toFixed(0));
}

async function idleInterface(desktop, sceneName, size) {
  const terminal = await Terminal.open(desktop, [], { size });
  await setTimeout(4000);
  const [cpu] = await cpuPercent([terminal.pid], 10);
  printRow(sceneName, size.join('x'), cpu.toFixed(1), peakMb(terminal.pid).toFixed(0));
  await terminal.close();
}

try {
  const desktop = await (await new Desktop().withScreen('1920x1080x24')).withSound();
  await desktop.scene('tone', 'room');
  const video = await desktop.scene('desk', 'video');
  console.log(`1920x1080 at 30 fps with sound and a 720p video playing, on ${machine()}\n`);
  printHead('recorder', 'stop ms', 'dropped', 'CPU %', 'peak MB');
  await krutRecording(desktop, 'MP4', '--audio', 'mic', '--format', 'mp4');
  await krutRecording(desktop, 'MJPEG', '--audio', 'mic', '--codec', 'mjpeg', '--jpeg-library', 'builtin');
  await ffmpegRecording(desktop);

  console.log('\nThe TUI, not recording, with meters and preview\n');
  printHead('screen', 'terminal', 'CPU %', 'peak MB');
  for (const size of [
    [80, 24],
    [160, 50],
  ])
    await idleInterface(desktop, 'video', size);
  await video.stop();
  await desktop.scene('desk', 'typing');
  for (const size of [
    [80, 24],
    [160, 50],
  ])
    await idleInterface(desktop, 'typing', size);
} finally {
  await cleanUp();
}
