// Each starts a recorder of the whole screen, with the pointer, and returns its process and file.
import { existsSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { DEFAULT_SETTINGS } from '../dist/config/settings.js';
import { BIN } from '../test/support/desktop.js';
import { ffmpeg } from '../test/support/media.js';
import { childrenOf, pollEvery, until } from '../test/support/processes.js';
import { XTERM_FONT } from './programs.js';
import { WARM_UP_SECONDS } from './witness.js';

/** x264's default. */
const X264_KEYFRAME_FRAMES = 250;

const interruptible = (process, path, keyframeSeconds) => ({
  process,
  path,
  keyframeSeconds,
  finish: () => process.kill('SIGINT'),
});

const krutTo =
  (file, ...args) =>
  (desktop, { fps, program = BIN }) => {
    const common = ['record', '-o', file, '--fps', String(fps), '--max-file-size', '200GB'];
    const recorder = desktop.start(process.execPath, [program, ...common, ...args]);
    return interruptible(recorder, desktop.path(file), DEFAULT_SETTINGS.keyframeInterval / 1000);
  };

const krut = (...args) => krutTo('krut.avi', '--audio', 'none', ...args);

/** Keys, zoom and a camera. The camera is a file of what a USB webcam sends: noisy MJPEG at 640x480 and 30 fps. */
function withDemoAids(desktop, options) {
  const camera = desktop.path('camera.avi');
  const picture = 'mandelbrot=640x480:rate=30:end_scale=2,gblur=sigma=3,noise=alls=6:allf=t';
  ffmpeg(['-y', '-f', 'lavfi', '-i', picture, '-t', 3, '-c:v', 'mjpeg', '-q:v', 4, camera]);
  return krut('--codec', 'h264', '--show-keys', 'all', '--zoom', '2', '--camera', camera)(desktop, options);
}

/** The TUI with default settings, in an xterm that is on the recorded screen and clear of the scenes' changes. */
const tuiInXterm = (desktop, { fps, program = BIN }) => {
  const window = ['-geometry', '110x32+800+300', '-tn', 'xterm-256color', ...XTERM_FONT];
  const command = [process.execPath, program, '-o', 'krut.avi', '--fps', String(fps)];
  const xterm = desktop.start('xterm', [...window, '-e', ...command]);
  const ctl = (verb) => desktop.start(process.execPath, [program, 'ctl', verb]).exited;
  return {
    process: xterm,
    path: desktop.path('krut.avi'),
    keyframeSeconds: DEFAULT_SETTINGS.keyframeInterval / 1000,
    begin: () => pollEvery(1000, 'the TUI to record', async () => (await ctl('start')).code === 0),
    finish: () => process.kill(childrenOf(xterm.pid)[0], 'SIGINT'),
  };
};

const x264 =
  (preset) =>
  (desktop, { fps, size }) => {
    const input = [
      '-f',
      'x11grab',
      '-framerate',
      String(fps),
      '-video_size',
      size,
      '-i',
      desktop.env.DISPLAY,
    ];
    const output = ['-c:v', 'libx264', '-preset', preset, '-pix_fmt', 'yuv420p', 'x264.mkv'];
    const recorder = desktop.start('ffmpeg', ['-nostdin', '-v', 'error', ...input, ...output]);
    return interruptible(recorder, desktop.path('x264.mkv'), X264_KEYFRAME_FRAMES / fps);
  };

function simpleScreenRecorder(desktop, { fps, hasSound = false }) {
  const container = hasSound ? 'mp4' : 'mkv';
  const path = desktop.path(`ssr.${container}`);
  const sections = {
    global: { nvidia_disable_flipping: 'no' },
    welcome: { skip_page: true },
    input: {
      video_area: 'screen',
      video_area_screen: 0,
      video_frame_rate: fps,
      video_record_cursor: true,
      audio_enabled: hasSound,
      audio_backend: 'pulseaudio',
      audio_pulseaudio_source: 'microphone',
    },
    output: {
      file: path,
      add_timestamp: false,
      separate_files: false,
      container,
      audio_codec: 'aac',
      audio_kbit_rate: 128,
      video_codec: 'h264',
      video_h264_crf: 23,
      video_h264_preset: 'ultrafast',
    },
    record: { hotkey_enable: false, show_recording_area: false },
  };
  const lines = Object.entries(sections).flatMap(([name, values]) => [
    `[${name}]`,
    ...Object.entries(values).map((entry) => entry.join('=')),
  ]);
  writeFileSync(desktop.path('ssr.conf'), lines.join('\n'));
  const process = desktop.start('simplescreenrecorder', [
    `--settingsfile=${desktop.path('ssr.conf')}`,
    '--start-hidden',
    '--start-recording',
    '--no-systray',
  ]);
  return {
    process,
    path,
    keyframeSeconds: X264_KEYFRAME_FRAMES / fps,
    finish: () => process.child.stdin.write('record-save\nquit\n'),
  };
}

/** It has no frame rate, and takes a frame whenever the screen changes. */
const wfRecorder =
  (...args) =>
  (desktop, { fps }) => {
    const recorder = desktop.start('wf-recorder', [...args, '-f', 'wf.mp4']);
    return interruptible(recorder, desktop.path('wf.mp4'), X264_KEYFRAME_FRAMES / fps);
  };

const RECORDERS = {
  // Its defaults are x264 ultrafast at CRF 20, in 4:4:4 colour.
  // In version 0.3 the picture drifts by a part of a pixel from left to right, which lowers its PSNR.
  'wf-recorder': wfRecorder(),
  'wf-recorder-420': wfRecorder('--force-yuv'),
  mp4: krutTo('krut.mp4', '--audio', 'none'),
  ssr: simpleScreenRecorder,
  'x264-ultrafast': x264('ultrafast'),
  'x264-veryfast': x264('veryfast'),
  h264: krut('--codec', 'h264'),
  // For the scenes that are one window.
  'h264-window': krut('--codec', 'h264', '--window', 'scene'),
  // What a plain install gets, whether or not this system has libturbojpeg.
  mjpeg: krut('--codec', 'mjpeg', '--jpeg-library', 'builtin'),
  'mjpeg-turbo': krut('--codec', 'mjpeg', '--jpeg-library', 'turbojpeg'),
  'mjpeg-sharp': krut('--codec', 'mjpeg', '--jpeg-library', 'sharp'),
  'ssr-sound': (desktop, options) => simpleScreenRecorder(desktop, { ...options, hasSound: true }),
  'mp4-sound': krutTo('krut.mp4', '--audio', 'mic'),
  'demo-aids': withDemoAids,
  tui: tuiInXterm,
  tscc: krut('--codec', 'tscc'),
  'h264-via-ffmpeg': krut('--codec', 'h264', '--source', 'ffmpeg'),
};

/** `other:NAME` is that recorder as the built checkout in `--other` has it. */
export function recorderNamed(name) {
  const recorder = RECORDERS[name.replace(/^other:/, '')];
  if (!recorder) throw new Error(`There is no recorder ${name}. Use ${Object.keys(RECORDERS).join(', ')}.`);
  if (!name.startsWith('other:')) return recorder;
  return (desktop, options) =>
    recorder(desktop, { ...options, program: resolve(options.other, 'dist/cli/main.cjs') });
}

/** Starts a recorder, and waits until its start no longer shows in what it uses. */
export async function warmedUp(name, desktop, options) {
  const recorder = recorderNamed(name)(desktop, options);
  await recorder.begin?.();
  await until(
    () => `${name} to start: ${recorder.process.stderr}`,
    () => existsSync(recorder.path),
  );
  await setTimeout(WARM_UP_SECONDS * 1000);
  return recorder;
}
