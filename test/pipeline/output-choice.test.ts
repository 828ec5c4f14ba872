import { expect, test } from 'vitest';
import { OPTION_KEYS, optionOf } from '../../src/config/options.js';
import { DEFAULT_SETTINGS, parseOption, resolveSettings } from '../../src/config/settings.js';
import { chooseOutput } from '../../src/pipeline/files/output-choice.js';
import { refuseUnusedFlags } from '../../src/pipeline/session/plan/unused-flags.js';

/** `codec=tscc output=a.mp4` as settings. */
const parse = (line) =>
  Object.assign({}, ...(line.match(/\S+/g) ?? []).map((pair) => parseOption(...pair.split('='))));

/** The container, codec and any export; or the refusal. */
function outcome(flagLine, storedLine = '') {
  const flags = parse(flagLine);
  const settings = resolveSettings(parse(storedLine), flags);
  try {
    const output = chooseOutput(settings, (key) => key in flags, settings.output === '-');
    refuseUnusedFlags({ settings, flags, output });
    const { container, codec, exportAs, notes } = output;
    return [container, container !== 'wav' && codec, exportAs, notes.length > 0 && 'noted']
      .filter(Boolean)
      .join(' ');
  } catch (error) {
    expect(error.kind).toBe('usage');
    return error.message;
  }
}

test.each([
  ['', '', 'avi h264'],
  ['output=a.mov', '', 'mov h264'],
  ['output=a.MP4', '', 'mp4 h264'],
  ['output=a', 'format=mov', 'mov h264'],
  ['output=a.avi', 'format=mov', 'avi h264'],
  ['output=-', 'format=mov', 'mp4 h264'],
  ['output=a.wav', '', 'wav'],
  ['video=off', 'codec=tscc format=mp4', 'wav'],
  ['output=a.mkv', '', 'avi h264 .mkv'],
  ['output=a.webm', '', 'avi tscc .webm'],
  ['output=a.gif', 'codec=mjpeg', 'avi tscc .gif'],
  ['output=a.gif codec=png', '', 'avi png .gif'],
  ['codec=png output=a.mov', '', 'mov png'],
  ['codec=mjpeg chroma=full', '', 'avi mjpeg'],
  ['depth=8', 'codec=raw', 'avi raw'],
  // A flag beats a stored setting.
  ['output=a.mp4', 'codec=tscc depth=8', 'mp4 h264 noted'],
  ['output=a.mkv', 'codec=tscc', 'avi h264 .mkv noted'],
  ['codec=tscc', 'format=mp4', 'avi tscc noted'],
  ['', 'chroma=full', 'avi h264 noted'],
])('the flags %j over the stored %j give %s', (flags, stored, expected) => {
  expect(outcome(flags, stored)).toBe(expected);
});

test.each([
  ['output=a.mp4 codec=tscc', '', 'MP4 files cannot hold tscc. Record to AVI (.avi), or use --codec h264.'],
  ['format=mp4 codec=png', '', 'Record to AVI (.avi) or QuickTime (.mov)'],
  ['', 'format=mp4 codec=tscc', 'MP4 files cannot hold tscc'],
  ['output=- codec=mjpeg', '', 'MP4 streams cannot hold mjpeg'],
  ['output=a.mkv codec=tscc', '', 'Matroska files cannot hold tscc'],
  ['output=a.webm codec=h264', '', 'leave out --codec'],
  ['output=a.gif codec=rle', '', 'use --codec tscc, png or raw'],
  ['output=a.gif depth=16', '', 'GIF files cannot have --depth 16'],
  ['output=a.mp4 depth=8', 'codec=tscc', 'h264 cannot have --depth 8'],
  ['depth=4', '', '--codec raw'],
  ['chroma=full', '', '--codec mjpeg, tscc'],
  ['format=avi output=-', '', 'does not agree with a stream'],
  ['format=mov output=a.gif', '', "does not agree with the name's .gif"],
  ['codec=tscc quality=50', '', 'tscc is lossless'],
  ['jpegLibrary=sharp', '', 'It is for mjpeg'],
  ['denoise=on audio=system', '', 'No microphone'],
  ['systemGain=3 audio=mic', '', "The desktop's sound is not recorded"],
  ['audio=mic audioSync=off maxLag=20', '', 'It needs --audio-sync'],
  ['replay=5 maxFileSize=1MB', '', 'A replay is saved as one file'],
  ['cameraShape=square', '', 'Add --camera'],
])('the flags %j over the stored %j are refused', (flags, stored, message) => {
  expect(outcome(flags, stored)).toContain(message);
});

const OUTPUTS = ['avi', 'mov', 'mp4', 'mkv', 'webm', 'gif', 'wav', '-'];
const VIDEO = 'avi mov mp4 mkv webm gif -';
const SOUND = 'avi mov mp4 mkv webm wav -';

/** For each option: flags that ask for something with it, and the outputs that obey. All others must refuse. */
const OBEYED_BY = {
  source: ['source=x11', VIDEO],
  share: ['share=window', VIDEO],
  monitor: ['monitor=1', VIDEO],
  area: ['area=9x9', VIDEO],
  window: ['window=Notes', VIDEO],
  scale: ['scale=0.5', VIDEO],
  mask: ['mask=9x9', VIDEO],
  frame: ['frame=on', VIDEO],
  minimise: ['minimise=on', VIDEO],
  followMouse: ['followMouse=on', VIDEO],
  moveLimit: ['moveLimit=0', VIDEO],
  showClicks: ['showClicks=on', VIDEO],
  cursor: ['cursor=black', VIDEO],
  showKeys: ['showKeys=all', VIDEO],
  zoom: ['zoom=2', VIDEO],
  camera: ['camera=c', VIDEO],
  showCamera: ['showCamera=on camera=c', VIDEO],
  cameraCorner: ['cameraCorner=top-left camera=c', VIDEO],
  cameraSize: ['cameraSize=0.5 camera=c', VIDEO],
  cameraShape: ['cameraShape=square camera=c', VIDEO],
  video: ['video=on', VIDEO],
  fps: ['fps=60', 'avi mov mp4 mkv webm -'],
  maxFps: ['maxFps=60', VIDEO],
  playbackFps: ['playbackFps=10', VIDEO],
  quality: ['quality=50', VIDEO],
  codec: ['codec=mjpeg', 'avi mov'],
  chroma: ['chroma=full', 'gif'],
  depth: ['depth=8 codec=tscc', 'avi'],
  keyframeInterval: ['keyframeInterval=2', 'avi mov mp4 mkv -'],
  repeats: ['repeats=empty codec=png', 'avi mov'],
  jpegLibrary: ['jpegLibrary=sharp codec=mjpeg', 'avi mov'],
  audio: ['audio=mic', SOUND],
  audioBackend: ['audioBackend=pulse', 'wav'],
  mute: ['mute=on', 'wav'],
  micGain: ['micGain=6', 'wav'],
  systemGain: ['systemGain=6 audio=both', SOUND],
  denoise: ['denoise=on', 'wav'],
  audioTracks: ['audioTracks=separate audio=both', 'avi mov mp4 mkv webm -'],
  centreMic: ['centreMic=on', 'wav'],
  micChannel: ['micChannel=1', 'wav'],
  sampleRate: ['sampleRate=96000 audio=mic', 'avi mov wav'],
  channels: ['channels=1', 'wav'],
  sampleBits: ['sampleBits=8 audio=mic', 'avi mov wav'],
  audioSync: ['audioSync=on', 'wav'],
  maxLag: ['maxLag=20', 'wav'],
  maxAhead: ['maxAhead=20', 'wav'],
  output: ['', OUTPUTS.join(' ')],
  outputDir: ['outputDir=out', '-'],
  format: ['format=mp4', 'mp4 -'],
  aviVersion: ['aviVersion=1', 'avi'],
  wav: ['wav=on audio=mic', 'avi mov mp4 mkv webm gif wav'],
  overwrite: ['overwrite=on', OUTPUTS.join(' ')],
  maxFileSize: ['maxFileSize=1MB', 'avi mov mp4 wav'],
  maxFileDuration: ['maxFileDuration=1', 'avi mov mp4 wav'],
  delay: ['delay=1', OUTPUTS.join(' ')],
  startAt: ['startAt=9:00', OUTPUTS.join(' ')],
  stopAt: ['stopAt=9:00', OUTPUTS.join(' ')],
  duration: ['duration=1', OUTPUTS.join(' ')],
  keepAwake: ['keepAwake=on', OUTPUTS.join(' ')],
  skipIdle: ['skipIdle=1', VIDEO],
  replay: ['replay=5', 'avi mov mp4'],
};

test.each(OPTION_KEYS.filter((key) => optionOf(key).group !== 'Interface'))(
  '%s is obeyed or refused by each kind of output',
  (key) => {
    const [flags, expected] = OBEYED_BY[key];
    const obeys = (kind) =>
      /^[a-z0-9. ]+$/.test(outcome(`${flags} output=${kind === '-' ? kind : `a.${kind}`}`));
    expect(OUTPUTS.filter(obeys).join(' ')).toBe(expected);
  },
);

test('sound is recorded only if a flag or a stored setting asks for it', () => {
  const audioOf = (flags, stored = '') => resolveSettings(parse(stored), parse(flags)).audio;
  expect([DEFAULT_SETTINGS.audio, audioOf(''), audioOf('', 'audio=system')]).toEqual([
    'none',
    'none',
    'system',
  ]);
  expect([audioOf('video=off'), audioOf('output=a.wav'), audioOf('video=off audio=system')]).toEqual([
    'mic',
    'mic',
    'system',
  ]);
});
