// The logs here have the form that ffmpeg's libavdevice prints.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { avfoundation } from '../../src/devices/camera/avfoundation.js';
import { dshow, parseDshowList } from '../../src/devices/camera/dshow.js';
import { findCamera, parseProbe } from '../../src/devices/camera/find.js';
import { listVideoNodes } from '../../src/devices/camera/v4l2.js';
import { later, scratch } from '../support/processes.js';

function ffmpegSays(lines: string[], prefix: string, newline = '\n'): void {
  const folder = scratch();
  writeFileSync(join(folder, 'log'), lines.map((line) => `[${prefix}] ${line}${newline}`).join(''));
  writeFileSync(join(folder, 'ffmpeg'), `#!/bin/sh\ncat "${folder}/log" >&2; exit 1\n`, { mode: 0o755 });
  vi.stubEnv('PATH', `${folder}:${process.env.PATH}`);
  later(() => vi.unstubAllEnvs());
}

test('V4L2 cameras are listed in order, without their metadata nodes', async () => {
  const folder = scratch();
  for (const [node, index, name] of [
    ['video10', 0, 'Loopback'],
    ['video2', 0, 'HD Webcam'],
    ['video3', 1, 'HD Webcam'],
    ['v4l-subdev0', 0, 'Sensor'],
  ]) {
    mkdirSync(join(folder, node));
    writeFileSync(join(folder, node, 'index'), `${index}\n`);
    writeFileSync(join(folder, node, 'name'), `${name}\n`);
  }
  expect(await listVideoNodes(folder)).toEqual([
    { name: '/dev/video2', description: 'HD Webcam' },
    { name: '/dev/video10', description: 'Loopback' },
  ]);
  expect(await listVideoNodes(join(folder, 'none'))).toEqual([]);
});

test('an AVFoundation camera is opened by its index, and a screen or a microphone is no camera', async () => {
  ffmpegSays(
    [
      'AVFoundation video devices:',
      '[0] FaceTime HD Camera',
      '[1] 4K Cam: Front  [uid:0x14200000046d085b] [serial:8F3A]',
      '[2] Capture screen 0  [uid:1]',
      'AVFoundation audio devices:',
      '[0] MacBook Pro Microphone',
    ],
    'AVFoundation indev @ 0x7f8e1c',
  );
  expect((await avfoundation.list()).map(({ name }) => name)).toEqual([
    'FaceTime HD Camera',
    '4K Cam: Front',
  ]);
  expect((await avfoundation.inputs('4K Cam: Front', 270))[0].join(' ')).toBe(
    '-f avfoundation -framerate 30 -video_size 640x480 -pixel_format uyvy422 -i 1:none',
  );
  expect(await avfoundation.inputs('2', 270)).toEqual([]);
});

test('a DirectShow camera is opened by its unique name, and two of one name are told apart', async () => {
  ffmpegSays(
    [
      ...['"USB Camera" (video)', '  Alternative name "@device_pnp_a"'],
      ...['"USB Camera" (video, audio)', '  Alternative name "@device_pnp_b"'],
      ...['"OBS Virtual Camera" (none)', '  Alternative name "@device_sw_c"'],
      ...['"Microphone (Realtek(R) Audio)" (audio)', '  Alternative name "@device_cm_d"'],
    ],
    'dshow @ 000001f2a1b2',
    '\r\n',
  );
  const names = (await dshow.list()).map(({ name }) => name);
  expect(names).toEqual(['USB Camera', 'USB Camera #2', 'OBS Virtual Camera']);
  expect((await dshow.inputs('USB Camera #2', 600)).map((input) => input.join(' '))).toEqual([
    '-f dshow -framerate 30 -video_size 1280x720 -i video=@device_pnp_b',
    '-f dshow -framerate 30 -video_size 640x480 -i video=@device_pnp_b',
    '-f dshow -i video=@device_pnp_b',
  ]);
  expect(await dshow.inputs('USB Camera:audio=Microphone', 600)).toEqual([]);
});

test("ffmpeg 4's DirectShow list is read too", () => {
  const lines = [
    ...['DirectShow video devices (some may be both)', ' "Webcam"', '    Alternative name "@device_pnp_a"'],
    ...['DirectShow audio devices', ' "Line In"', '    Alternative name "@device_cm_b"'],
  ];
  expect(parseDshowList(lines.map((line) => `[dshow @ 01] ${line}\n`).join(''))).toEqual([
    { name: 'Webcam', id: '@device_pnp_a' },
  ]);
});

test("a file's length is read, and a song's cover is no video", () => {
  const log = (format: string, duration: string, stream: string): string =>
    `Input #0, ${format}, from 'file:/a':\n  Duration: ${duration}, bitrate: N/A\n  Stream #0:0[0x1](und): ${stream}\n`;
  expect(parseProbe(log('mov,mp4', '01:02:03.50', 'Video: h264'))).toEqual({
    durationMs: 3_723_500,
    isStill: false,
  });
  expect(parseProbe(log('png_pipe', 'N/A', 'Video: png'))).toEqual({ durationMs: undefined, isStill: true });
  expect(parseProbe(log('mp3', '00:03:00.00', 'Video: mjpeg (attached pic)'))).toBeUndefined();
});

test.each(['missing.mp4', '-version', 'pipe:0', 'concat:a.mp4|b.mp4', '/'])(
  '%s is neither a camera nor a file',
  async (name) => {
    await expect(findCamera(name)).rejects.toThrow(/no camera or video file.*krut-tui devices/);
  },
);
