// The macOS and Windows branches, run on Linux with stand-ins for those systems' own programs.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { colourError } from '../support/measure.js';
import { ffmpeg, frames, image } from '../support/media.js';

const PRETEND = fileURLToPath(new URL('../support/pretend-system.cjs', import.meta.url));
const LINUX_ONLY = /lib(xcb|pulse|dbus|pipewire)/;

const PROGRAMS = {
  darwin: {
    system_profiler: `printf 'Graphics/Displays:\\n  GPU:\\n    Displays:\\n      Side:\\n        Online: Yes\\n      Retina:\\n        Main Display: Yes\\n'`,
    screencapture: 'shift 3; cp "$HOME/red.png" "$1"; [ -z "$2" ] || cp "$HOME/blue.png" "$2"',
  },
  win32: {
    'cmd.exe': `case "$4 $6" in
      /list*) printf '%s\\r\\n' '\\\\.\\DISPLAY1;0;400;200;0;2' '\\\\.\\DISPLAY2;-50;0;50;-160;1';;
      *1) cp "$HOME/red.png" "$4";;
      *) cp "$HOME/blue.png" "$4";;
    esac`,
  },
};

/** A red display of 400x200, and a blue one of 160x100. */
function pretend(system, programs = {}) {
  const desktop = new Desktop();
  mkdirSync(desktop.path('bin'));
  for (const [name, script] of Object.entries({ ...PROGRAMS[system], ffmpeg: 'exit 127', ...programs }))
    writeFileSync(desktop.path('bin', name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  for (const [colour, size] of [
    ['red', '400x200'],
    ['blue', '160x100'],
  ])
    ffmpeg([
      '-f',
      'lavfi',
      '-i',
      `color=${colour}:${size}`,
      '-frames:v',
      1,
      '-update',
      1,
      desktop.path(`${colour}.png`),
    ]);
  writeFileSync(desktop.path('alsa.conf'), 'pcm.absent { type hw card 31 }');
  delete desktop.env.XDG_RUNTIME_DIR;
  Object.assign(desktop.env, {
    PATH: `${desktop.path('bin')}:${desktop.env.PATH}`,
    TMPDIR: desktop.home,
    ALSA_CONFIG_PATH: desktop.path('alsa.conf'),
    NODE_OPTIONS: `--require ${JSON.stringify(PRETEND)}`,
    PRETEND_SYSTEM: system,
  });
  return desktop;
}

const expectColours = (picture, points) => {
  for (const [x, y, colour] of points) expect(colourError(picture.at(x, y), colour)).toBeLessThan(8);
};

const [RED, BLUE, BLACK] = [
  [255, 0, 0],
  [0, 0, 255],
  [0, 0, 0],
];

test.each([
  [
    'darwin',
    'Movies',
    'Library/Preferences/krut-tui',
    { width: 560, height: 200 },
    [
      [9, 9, RED],
      [500, 9, BLUE],
      [500, 190, BLACK],
    ],
  ],
  [
    'win32',
    'Videos',
    'AppData/Roaming/krut-tui/Config',
    { width: 560, height: 250 },
    [
      [9, 9, BLUE],
      [500, 9, BLACK],
      [500, 240, RED],
    ],
  ],
])(
  '%s without ffmpeg: screenshots, its folders, ctl, and nothing of Linux',
  async (system, videos, settings, size, points) => {
    const desktop = pretend(system);
    await desktop.output('config', 'set', 'audio', 'mic');
    const recorder = await desktop.recording();
    const maps = readFileSync(`/proc/${recorder.pid}/maps`, 'utf8');
    expect(maps).toContain('libc.so');
    expect(maps).not.toMatch(LINUX_ONLY);
    expect((await desktop.krut('ctl', 'stop').exited).code).toBe(0);
    const result = await resultOf(recorder);
    expect(result).toMatchObject({
      source: 'screenshot',
      ...size,
      warnings: [expect.stringMatching(system === 'darwin' ? /no microphone/ : /ole32/)],
    });
    expect(result.path.startsWith(desktop.path(videos))).toBe(true);
    expectColours(frames(result.path)[0], points);
    await desktop.krut('config', 'set', 'fps', 10).exited;
    expect(existsSync(desktop.path(settings, 'config.json'))).toBe(true);
  },
);

test('an area at a negative place spans two displays', async () => {
  const desktop = pretend('win32');
  const { monitors } = JSON.parse((await desktop.krut('devices', '--json').exited).stdout);
  expect(monitors).toMatchObject([
    { name: 'DISPLAY2', x: -160, y: -50, primary: false },
    { name: 'DISPLAY1', x: 0, y: 0, primary: true },
  ]);
  await desktop.krut('snapshot', '--area', '40x40-20-20', '-o', 'a.png').exited;
  expectColours(image(desktop.path('a.png')), [
    [19, 0, BLUE],
    [20, 19, BLACK],
    [20, 20, RED],
  ]);
});

test.each([
  [
    'darwin',
    '60x40+410+20',
    '-f avfoundation -framerate 30 -r 30 -capture_cursor 1 -pixel_format bgr0 -i Capture screen 1:none -vf scale=160:100,crop=60:40:10:20',
  ],
  [
    'win32',
    '60x40-100-30',
    '-f gdigrab -framerate 30 -r 30 -draw_mouse 1 -video_size 60x40 -offset_x -100 -offset_y -30 -i desktop',
  ],
])('%s prefers ffmpeg, and gives its device the documented options', async (system, area, options) => {
  const desktop = pretend(system, {
    ffmpeg: `[ "$2" = -devices ] && exec printf ' D  avfoundation A\\n D  gdigrab G\\n'
      echo "$*" > "$HOME/arguments"
      exec /usr/bin/ffmpeg -v error -re -f lavfi -i color=blue:60x40:30 -pix_fmt bgr0 -f rawvideo -`,
  });
  const result = await desktop.record('--area', area, '--duration', 0.5, '--audio', 'none');
  expect(result.source).toBe('ffmpeg');
  expect(readFileSync(desktop.path('arguments'), 'utf8')).toContain(options);
  expectColours(frames(result.path)[0], [[30, 20, BLUE]]);
});

test('a screenshot that macOS refuses is put down to the permission', async () => {
  const desktop = pretend('darwin', {
    screencapture: 'echo could not create image from display >&2; exit 1',
  });
  expect(await desktop.krut('record').exited).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/could not create image.*Privacy & Security > Screen Recording/),
  });
});

test('a display that macOS mirrors is left out', async () => {
  const desktop = pretend('darwin', { screencapture: 'shift 3; cp "$HOME/red.png" "$1"' });
  writeFileSync(
    desktop.path('cg.c'),
    'int CGGetActiveDisplayList(unsigned room, void *ids, unsigned *count) { *count = 1; return 0; }',
  );
  desktop.run('gcc', '-shared', '-o', 'cg.so', 'cg.c');
  desktop.env.CORE_GRAPHICS = desktop.path('cg.so');
  expect((await desktop.json('devices')).monitors).toMatchObject([{ name: 'Retina', width: 400 }]);
  expect(await desktop.record('--duration', 0.3)).toMatchObject({ width: 400, height: 200 });
});

test('on macOS, ffmpeg opens a microphone by its number, and a silent or refused one is put down to the permission', async () => {
  const desktop = pretend('darwin', {
    ffmpeg: `case "$*" in
      *-devices*) echo ' D  avfoundation A';;
      *list_devices*) printf '[AVF @ 0x1] %s\\n' 'AVFoundation audio devices:' '[0] Built-in' '[1] USB: Mic  [uid:7]' >&2;;
      *none:1*) exec /usr/bin/ffmpeg -v error -re -f lavfi -i anullsrc=r=48000 -flush_packets 1 -f f32le -;;
      *) echo 'Failed to create AV capture input device' >&2; exit 1;;
    esac`,
  });
  const args = ['--no-video', '--duration', 1.5, '--audio-backend', 'ffmpeg'];
  const permission = /Privacy & Security > Microphone/;
  expect((await desktop.record(...args, '--audio', 'USB: Mic')).warnings).toEqual([
    expect.stringMatching(permission),
  ]);
  const { code, stderr } = await desktop.krut('record', ...args).exited;
  expect([code, stderr.includes('Failed to create AV'), permission.test(stderr)]).toEqual([1, true, true]);
});
