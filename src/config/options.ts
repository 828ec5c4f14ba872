/* The one table of options. Flags, help, stored settings, the settings screen and the docs all come from it. */
import { closest } from 'fastest-levenshtein';
import { KEY_MODES } from '../screen-data/key-press.js';
import { hotkey } from './hotkey.js';
import {
  byteSize,
  choice,
  clockTime,
  decibels,
  decimal,
  duration,
  integer,
  name,
  rectangle,
  rectangles,
  scale,
  toggle,
  type ValueType,
} from './values.js';

export const GROUPS = ['Screen', 'Camera', 'Video', 'Sound', 'Files', 'Time', 'Interface'] as const;

export interface Option<T = unknown> {
  group: (typeof GROUPS)[number];
  type: ValueType<NonNullable<T>>;
  default: T;
  /** The value's name in help. An option without one is a switch. */
  placeholder?: string;
  help: string;
  /** What happens without a value, for an option whose default is none. */
  unset?: string;
  short?: string;
  /** The flag may be given several times. Its values add up, also with the stored ones, which `--no-NAME` drops. */
  repeatable?: true;
  /** Takes effect during a recording. */
  live?: true;
  /** Of a hotkey: what it does, for the desktop's list of shortcuts. */
  purpose?: string;
  /** Concerns one run, so it is never stored. */
  transient?: true;
}

type Details = Omit<Option, 'group' | 'type' | 'default'>;

/** The group and the details stay in the row's type, so that `LiveKey` can follow from the table. */
const option = <T extends NonNullable<unknown>, G extends Option['group'], D extends Details>(
  group: G,
  type: ValueType<T>,
  fallback: NoInfer<T>,
  details: D,
): Option<T> & { group: G } & D => ({ group, type, default: fallback, ...details });

const optional = <T extends NonNullable<unknown>>(
  group: Option['group'],
  type: ValueType<T>,
  details: Details & { unset: string },
): Option<T | undefined> => ({ group, type, default: undefined, ...details });

export const CURSOR_STYLES = ['native', 'black', 'white', 'yellow', 'none', 'later'] as const;
export type CursorStyle = (typeof CURSOR_STYLES)[number];

export const ALL_KEYS_WARNING = 'Every key that you press is shown in the recording, passwords too.';
const CORNERS = ['bottom-right', 'bottom-left', 'top-left', 'top-right'] as const;

export const MAX_ZOOM = 8;
export const MAX_GAIN_DB = 30;
/** Of a file. A time-lapse may take pictures far more seldom. */
export const MIN_FPS = 0.1;
const MIN_TIME_LAPSE_FPS = 0.001;
export const MAX_FPS = 240;
/** Sound that is further than this from the clock is always mended, since video waits for it in bounded memory. */
export const MAX_SOUND_ERROR_MS = 400;

const WEEK_MS = 7 * 24 * 3_600_000;
const fps = decimal(MIN_FPS, MAX_FPS, { fps: 1 });
const soundError = duration(5, MAX_SOUND_ERROR_MS, 1);

const globalKey = (letter: string, purpose: string): Option<string> =>
  option('Interface', hotkey, `ctrl+alt+${letter}`, {
    placeholder: 'KEYS',
    help: `desktop-wide key to ${purpose}, or none`,
    purpose,
    live: true,
  });

const soundBackends = choice('auto', 'pulse', 'wasapi', 'webaudio', 'ffmpeg');
/** Version 1 settings may have `portaudio`, whose devices `webaudio` reads. */
const soundBackend: typeof soundBackends = {
  ...soundBackends,
  parse: (text) => soundBackends.parse(text.replace(/portaudio/i, 'webaudio')),
};

export const OPTIONS = {
  source: option(
    'Screen',
    choice('auto', 'x11', 'wayland', 'wlroots', 'gdi', 'ffmpeg', 'screenshot', 'demo'),
    'auto',
    {
      placeholder: 'NAME',
      help: 'where pictures come from; demo is a built-in test picture',
    },
  ),
  share: option('Screen', choice('last', 'monitor', 'window'), 'last', {
    placeholder: 'KIND',
    help: "on Wayland, choose a monitor or a window anew in the desktop's dialog",
    transient: true,
  }),
  monitor: optional('Screen', name('a name or number from "krut-tui devices", or all', 'all'), {
    placeholder: 'NAME|N',
    help: 'take one monitor, or all',
    unset: 'whole desktop',
  }),
  area: optional('Screen', rectangle, {
    placeholder: 'WxH+X+Y',
    help: 'take a rectangle of the desktop',
    unset: 'whole desktop',
  }),
  window: optional('Screen', name("a window's id, or a part of its title"), {
    placeholder: 'ID|TITLE',
    help: 'take one window, even while others cover it',
    unset: 'whole desktop',
    transient: true,
  }),
  scale: optional('Screen', scale, {
    placeholder: 'FACTOR|WxH',
    help: 'shrink the picture by a factor, to fit a size, or to a height like 720p',
    unset: 'full size',
  }),
  mask: optional('Screen', rectangles, {
    placeholder: 'WxH+X+Y',
    help: 'black out this part of the desktop; masks add up, also with stored ones',
    unset: 'none',
    repeatable: true,
  }),
  frame: option('Screen', toggle, true, { help: 'mark the area with a frame on the desktop', live: true }),
  minimise: option('Screen', toggle, false, {
    help: 'minimise this terminal while recording; stop with the desktop-wide key or "krut-tui ctl stop"',
  }),
  followMouse: option('Screen', toggle, false, { help: 'move the area after the pointer', live: true }),
  moveLimit: option('Screen', decimal(0, 1, { '%': 0.01 }), 0.6, {
    placeholder: 'N',
    help: 'how far the pointer strays before the area follows; 0 is the centre, 1 the edge',
    live: true,
  }),
  showClicks: option('Screen', toggle, false, { help: 'mark mouse clicks with a ring', live: true }),
  cursor: option('Screen', choice(...CURSOR_STYLES), 'native', {
    placeholder: 'STYLE',
    help: 'how the pointer is drawn; later leaves it out, and an export draws it, smoothed',
    live: true,
  }),
  showKeys: option('Screen', choice(...KEY_MODES), 'none', {
    placeholder: 'KIND',
    help: 'caption the keys that are pressed; shortcuts leaves out plain typing, and all shows passwords too',
    live: true,
  }),
  zoom: option('Screen', decimal(1, MAX_ZOOM, { x: 1, '%': 0.01 }), 1, {
    placeholder: 'N',
    help: 'magnify the picture around the pointer',
    live: true,
    transient: true,
  }),

  camera: optional('Camera', name('a camera from "krut-tui devices", a video file, or none', 'none'), {
    placeholder: 'DEVICE|FILE',
    help: 'show a camera, or a video file in a loop, in a corner; needs ffmpeg',
    unset: 'none',
  }),
  showCamera: option('Camera', toggle, true, { help: 'show the camera', live: true, transient: true }),
  cameraCorner: option('Camera', choice(...CORNERS), 'bottom-right', {
    placeholder: 'CORNER',
    help: 'where the camera is shown',
    live: true,
  }),
  cameraSize: option('Camera', decimal(0.1, 0.6, { '%': 0.01 }), 0.25, {
    placeholder: 'N',
    help: "the camera's side, as a share of the picture's shorter side",
  }),
  cameraShape: option('Camera', choice('round', 'square'), 'round', {
    placeholder: 'SHAPE',
    help: "the camera's outline",
    live: true,
  }),

  video: option('Video', toggle, true, {
    help: 'record pictures; sound alone goes to a WAV file',
  }),
  fps: option('Video', decimal(MIN_TIME_LAPSE_FPS, MAX_FPS, { fps: 1 }), 30, {
    placeholder: 'N',
    help: 'pictures taken per second; below 0.1 it needs --playback-fps',
    live: true,
  }),
  maxFps: optional('Video', fps, {
    placeholder: 'N',
    help: "the file's frame rate; automatic is --fps, or in the TUI a multiple up to 60 if that keeps the H.264 level",
    unset: 'automatic',
  }),
  playbackFps: optional('Video', fps, {
    placeholder: 'N',
    help: 'pictures played per second; above --fps is time-lapse, below is slow motion',
    unset: 'same as --fps',
  }),
  quality: option('Video', integer(1, 100, { '%': 1 }), 80, {
    placeholder: 'N',
    help: 'picture quality of mjpeg, h264, GIF and WebM, 1 to 100',
    live: true,
  }),
  codec: option('Video', choice('h264', 'mjpeg', 'tscc', 'png', 'raw', 'rle'), 'h264', {
    placeholder: 'NAME',
    help: 'h264 is the smallest and cheapest, and tscc is lossless',
  }),
  chroma: option('Video', choice('half', 'full'), 'half', {
    placeholder: 'KIND',
    help: 'resolution of colour in mjpeg; full (4:4:4) keeps coloured text sharp, and is larger',
  }),
  depth: optional('Video', choice(4, 8, 16, 24), {
    placeholder: 'BITS',
    help: 'bits per pixel, for tscc and raw',
    unset: "the codec's highest",
  }),
  keyframeInterval: option('Video', duration(1, 600_000), 30_000, {
    placeholder: 'TIME',
    help: 'longest time between whole pictures in tscc, rle and h264; shorter seeks faster, longer is smaller',
  }),
  repeats: option('Video', choice('empty', 'full'), 'empty', {
    placeholder: 'KIND',
    help: 'how mjpeg, png and raw store an unchanged frame; full is larger, for editors that drop empty frames',
  }),
  jpegLibrary: option('Video', choice('auto', 'builtin', 'turbojpeg', 'sharp'), 'auto', {
    placeholder: 'NAME',
    help: "JPEG encoder; auto takes the system's libturbojpeg if it is there, and else builtin",
  }),

  audio: option(
    'Sound',
    name(
      'mic, system, both, none or a name from "krut-tui devices"',
      'mic',
      'system',
      'both',
      'none',
      'demo',
    ),
    'none',
    {
      placeholder: 'SOURCE',
      help: 'mic, system (what the desktop plays), both, none, a device name, or demo for a test tone; the TUI and --no-video take mic',
    },
  ),
  audioBackend: option('Sound', soundBackend, 'auto', {
    placeholder: 'NAME',
    help: 'sound system; auto is pulse on Linux, wasapi on Windows, and webaudio on macOS or with ALSA alone',
  }),
  mute: option('Sound', toggle, false, { help: 'record silence', live: true, transient: true }),
  micGain: option('Sound', decibels(MAX_GAIN_DB), 0, {
    placeholder: 'DB',
    help: 'make the microphone louder or quieter; a limiter keeps it from clipping',
    live: true,
  }),
  systemGain: option('Sound', decibels(MAX_GAIN_DB), 0, {
    placeholder: 'DB',
    help: "the same for the desktop's sound",
    live: true,
  }),
  denoise: option('Sound', toggle, false, { help: 'take steady noise out of the microphone' }),
  audioTracks: option('Sound', choice('mixed', 'separate'), 'mixed', {
    placeholder: 'KIND',
    help: 'with --audio both, separate adds the microphone and the desktop as tracks after the mix',
  }),
  centreMic: option('Sound', toggle, true, {
    help: 'put a microphone that is on one channel only in the centre, and add up the inputs of one that has more than two',
  }),
  micChannel: optional('Sound', integer(1, 32), {
    placeholder: 'N',
    help: 'take only this input of the microphone or interface',
    unset: 'all',
  }),
  sampleRate: option('Sound', integer(8000, 192_000, { hz: 1, k: 1000, khz: 1000 }), 48_000, {
    placeholder: 'HZ',
    help: 'samples per second',
  }),
  channels: option('Sound', choice(1, 2), 2, { placeholder: 'N', help: 'mono or stereo' }),
  sampleBits: option('Sound', choice(8, 16), 16, { placeholder: 'N', help: 'bits per sample' }),
  audioSync: option('Sound', toggle, true, { help: 'stretch and shrink sound to hold it to the clock' }),
  maxLag: option('Sound', soundError, 50, {
    placeholder: 'MS',
    help: 'sound further behind the clock is mended at once with silence',
  }),
  maxAhead: option('Sound', soundError, 50, {
    placeholder: 'MS',
    help: 'sound further ahead of the clock is mended at once with a cut',
  }),

  output: optional('Files', name('a file name'), {
    short: 'o',
    placeholder: 'FILE',
    help: 'file to write: .mp4, .avi, .mov or .wav, or with ffmpeg .webm, .mkv or .gif',
    unset: 'a timestamp name',
    transient: true,
  }),
  outputDir: optional('Files', name('a folder'), {
    placeholder: 'DIR',
    help: 'folder for files that are not named',
    unset: 'your Videos folder',
  }),
  format: option('Files', choice('avi', 'mov', 'mp4'), 'avi', {
    placeholder: 'NAME',
    help: 'container, for a name without an extension',
  }),
  aviVersion: option('Files', choice(1, 2), 2, {
    placeholder: 'N',
    help: '1 keeps each part plain AVI 1.0 under 1 GiB, for old players',
  }),
  wav: option('Files', toggle, false, { help: 'also write the sound to a WAV file beside the movie' }),
  overwrite: option('Files', toggle, false, { help: 'replace the file if it exists', transient: true }),
  maxFileSize: option('Files', byteSize(50e3, 200e9), 4e9, {
    placeholder: 'SIZE',
    help: 'go on in a new file before this size; MB is 10^6 bytes, MiB 2^20',
  }),
  maxFileDuration: optional('Files', duration(100, WEEK_MS), {
    placeholder: 'TIME',
    help: 'go on in a new file at this length',
    unset: 'no limit',
  }),

  delay: optional('Time', duration(0, WEEK_MS), {
    placeholder: 'TIME',
    help: 'count down before starting',
    unset: 'none',
  }),
  startAt: optional('Time', clockTime, {
    placeholder: 'HH:MM',
    help: 'start at this time of day',
    unset: 'at once',
    transient: true,
  }),
  stopAt: optional('Time', clockTime, {
    placeholder: 'HH:MM',
    help: 'stop at this time of day',
    unset: 'never',
    transient: true,
  }),
  duration: optional('Time', duration(1, WEEK_MS), {
    placeholder: 'TIME',
    help: 'stop after recording this long',
    unset: 'until stopped',
  }),
  keepAwake: option('Time', toggle, true, {
    help: 'hold off the screen saver and idle suspend while recording; never with --skip-idle or --replay',
  }),
  skipIdle: optional('Time', duration(100, 3_600_000), {
    placeholder: 'TIME',
    help: 'shorten still, silent stretches to this',
    unset: 'keep them',
  }),
  replay: optional('Time', duration(1000, 3_600_000), {
    placeholder: 'TIME',
    help: 'keep only this much, until saved',
    unset: 'keep all',
    transient: true,
  }),

  preview: option('Interface', toggle, true, { help: 'show the area in the terminal', live: true }),
  indicator: option('Interface', toggle, true, {
    help: 'show a dot in the tray while recording, on Wayland and for toggle',
  }),
  snapshotFormat: option('Interface', choice('png', 'jpg', 'webp', 'gif'), 'png', {
    placeholder: 'NAME',
    help: 'format of snapshots that are not named',
    live: true,
  }),
  exportFormat: option('Interface', choice('mp4', 'webm', 'gif'), 'mp4', {
    placeholder: 'NAME',
    help: 'what the export key makes',
    live: true,
  }),
  hotkeyRecord: globalKey('r', 'start and stop'),
  hotkeyPause: globalKey('p', 'pause and resume'),
  hotkeySnapshot: globalKey('s', 'take a snapshot'),
  hotkeyFollow: globalKey('f', 'toggle follow-mouse'),
  hotkeyReplay: globalKey('b', 'save the replay'),
  hotkeyZoom: globalKey('z', 'zoom in and out'),
  hotkeyMark: globalKey('m', 'mark a chapter'),
};

export type OptionKey = keyof typeof OPTIONS;
export const OPTION_KEYS = Object.keys(OPTIONS) as OptionKey[];

/** The options that the threads follow during a recording. Each is a number, a switch or a choice. */
export type LiveKey = {
  [Key in OptionKey]: (typeof OPTIONS)[Key] extends {
    live: true;
    group: 'Screen' | 'Camera' | 'Video' | 'Sound';
  }
    ? Key
    : never;
}[OptionKey];

export type HotkeyOption = Extract<OptionKey, `hotkey${string}`>;
export const HOTKEY_OPTIONS = OPTION_KEYS.filter((key): key is HotkeyOption => key.startsWith('hotkey'));

/** An option with its value type hidden, for code that treats all alike. */
export const optionOf = (key: OptionKey): Option => OPTIONS[key];

export const STORED_KEYS = OPTION_KEYS.filter((key) => !optionOf(key).transient);

/** Those that a snapshot takes, from the command line or the library. */
export const SNAPSHOT_KEYS = [
  'source',
  'share',
  'monitor',
  'area',
  'window',
  'mask',
  'cursor',
  'quality',
  'output',
  'outputDir',
  'overwrite',
] as const;

export const LIVE_KEYS = OPTION_KEYS.filter(
  (key) => optionOf(key).live && optionOf(key).group !== 'Interface',
) as LiveKey[];

/** `maxFileSize` is `max-file-size` on the command line and in the settings file. */
export const optionName = (key: OptionKey): string =>
  key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** The option of this name, in any letter case, with or without its dashes. */
export function findOption(text: string): OptionKey | undefined {
  const plain = text.toLowerCase().replace(/[-_\s]/g, '');
  return OPTION_KEYS.find((key) => key.toLowerCase() === plain);
}

/** The one of `keys` that a misspelt name is nearest to. */
export function suggestOption(text: string, keys: readonly OptionKey[]): OptionKey {
  return findOption(closest(text.toLowerCase(), keys.map(optionName)))!;
}

/** The default, as help, lists and docs state it. */
export function describeDefault(key: OptionKey): string {
  const { type, default: fallback, unset } = optionOf(key);
  return fallback === undefined || fallback === null ? (unset ?? '') : type.format(fallback);
}
