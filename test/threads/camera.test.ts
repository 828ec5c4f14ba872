import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { findCamera } from '../../src/devices/camera/find.js';
import { FrameExchange } from '../../src/devices/system/native/frame-exchange.js';
import { playDevice } from '../../src/threads/camera/camera-loop.js';
import { OutageWarnings } from '../../src/threads/camera/outage-warnings.js';
import { PicturePacer } from '../../src/threads/camera/picture-pacer.js';
import { PictureSender } from '../../src/threads/camera/picture-sender.js';
import { playFile } from '../../src/threads/camera/play-file.js';
import { Sleeper } from '../../src/threads/camera/sleeper.js';
import { CameraFeed } from '../../src/threads/screen/camera-feed.js';
import { ffmpeg } from '../support/media.js';
import { later, scratch } from '../support/processes.js';

const FORMAT = { side: 16, fps: 10 };
const FILE = { kind: 'file', path: '/a.mp4', durationMs: 60_000, isStill: false };

test.each(['linux', 'darwin'])(
  'on %s a file that is shown late starts at that time, and loops without losing a picture',
  async (platform) => {
    vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
    later(() => vi.restoreAllMocks());
    // Five pictures, each a lighter grey.
    const path = join(scratch(), 'a:b -c.mkv');
    const greys = Buffer.concat([0, 1, 2, 3, 4].map((n) => Buffer.alloc(32 * 16, 50 * n)));
    const raw = ['-f', 'rawvideo', '-pix_fmt', 'gray', '-s', '32x16', '-r', 10, '-i', '-'];
    ffmpeg([...raw, '-c:v', 'ffv1', path], greys);
    const timeline = { elapsedMs: 1300, running: true, ended: false };
    const shown: number[] = [];
    const thread = { plan: FORMAT, shared: { timeline, settings: { showCamera: true } } };
    const player = new PicturePacer(thread, new Sleeper(), (picture) => {
      timeline.ended = shown.push(Math.round(picture[0] / 50)) === 14;
      timeline.elapsedMs += 100;
    });
    expect(await playFile(player, timeline, await findCamera(path), FORMAT)).toBeUndefined();
    expect(shown.join('')).toBe('34012340123401');
  },
);

test("a file follows the recording's time, and skips ahead if it cannot keep up", async () => {
  const timeline = { elapsedMs: 0, running: false, skipping: false };
  const starts: string[] = [];
  const run = (args, { untilDueMs }) => {
    if (starts.push(args.slice(2, 4).join(' ')) > 1) return { outcome: 'unwanted' };
    expect([untilDueMs(0), untilDueMs(1)]).toEqual([0, Infinity]);
    Object.assign(timeline, { running: true, elapsedMs: 20 });
    expect(untilDueMs(1)).toBe(30);
    timeline.elapsedMs = 1000;
    expect(untilDueMs(1)).toBe(0);
    timeline.elapsedMs = 63_000;
    return { outcome: untilDueMs(2), pictures: 2 };
  };
  await playFile({ run }, timeline, FILE, FORMAT);
  expect(starts).toEqual(['-stream_loop -1', '-ss 3.000']);
});

test.each([
  ['Could not set video options', 0, 2, /ffmpeg stopped \(Could not set video options\)/],
  ['it broke', 9, 1, /ffmpeg stopped \(it broke\)/],
  ['ioctl(VIDIOC_STREAMON): Device or resource busy', 0, 1, /another program/],
  ['Could not run graph (sometimes caused by a device already in use by other application)', 0, 1, /another/],
  [undefined, 9, 1, /not connected/],
  ['ioctl(VIDIOC_DQBUF): No such device', 9, 1, /not connected/],
  ['Cannot open video device /dev/video0: Permission denied', 0, 1, /refused. Remedy/],
])('another mode of a camera is tried only where it may help: %s', async (cause, pictures, runs, fault) => {
  let count = 0;
  const run = () => (count++, { outcome: 'exited', pictures, cause });
  const system = { inputs: () => [['a'], ['b']], permissionRemedy: 'Remedy.' };
  expect(await playDevice({ run }, system, { name: 'camera' }, FORMAT)).toMatch(fault);
  expect(count).toBe(runs);
});

test('an outage is told once, and so is its end', () => {
  const said: unknown[] = [];
  const warnings = new OutageWarnings('cam', (text) => said.push(text));
  warnings.gotPicture(0, undefined);
  warnings.failed('it is not connected.', 5000);
  warnings.failed('another program is using it.', 6000);
  for (const ms of [7000, 8000, 18_000, 19_000]) warnings.gotPicture(ms, ms);
  expect(said).toEqual([
    expect.stringMatching(/"cam" at 00:05: it is not connected/),
    'The camera is back at 00:07.',
    undefined,
  ]);
});

test('the screen thread gets only the newest picture, and is not woken for one that has not changed', () => {
  let wakes = 0;
  const shared = {
    cameraPictures: FrameExchange.allocate({ width: 2, height: 2 }),
    counters: {},
    settings: { showCamera: true },
    screenWake: { wakeDeviceWait: () => wakes++ },
  };
  const [sender, feed] = [new PictureSender(shared), new CameraFeed({ plan: { cameraSide: 2 }, shared })];
  const send = (value: number) => sender.send(Buffer.alloc(16, value));
  const next = () => [feed.hasNewPicture(), feed.newestPicture()?.pixels[3]];
  expect(next()).toEqual([false, undefined]);
  [1, 2, 3].forEach(send);
  expect(next()).toEqual([true, 0x03030303]);
  send(3);
  expect([...next(), wakes]).toEqual([false, 0x03030303, 3]);
  sender.clear();
  expect(next()).toEqual([true, undefined]);
  send(3);
  expect(next()).toEqual([true, 0x03030303]);
  shared.settings.showCamera = false;
  expect([next(), next()]).toEqual([
    [true, undefined],
    [false, undefined],
  ]);
});
