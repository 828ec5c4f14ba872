/* A flag is obeyed or refused. This is the table of what each option needs in order to have an effect. It is pure. */
import { optionName, type OptionKey } from '../../../config/options.js';
import { DEFAULT_SETTINGS, formatOption, hasCamera, type Settings } from '../../../config/settings.js';
import { unsupported, whyFixed, type SourceAbilities } from '../../../devices/screen/abilities.js';
import { whyOffDesktop } from '../../../devices/screen/area.js';
import { aacFormatFor } from '../../../formats/codecs/aac/format.js';
import { CODECS } from '../../../formats/codecs/codecs.js';
import { CONTAINERS } from '../../../formats/containers.js';
import { usageError } from '../../../messages/errors.js';
import type { Rect } from '../../../screen-data/geometry.js';
import { keepsPointerTrack, type Output } from '../../files/output-choice.js';

export interface Circumstances {
  settings: Settings;
  /** The options that were given for this run. */
  flags: Partial<Settings>;
  output: Output;
  /** Once the devices are known: the kinds of sound that are recorded. */
  sound?: readonly ('mic' | 'system' | 'demo')[];
  screen?: { abilities: SourceAbilities; area: Rect; bounds: Rect };
}

/** Returns why the option has no effect, with the remedy, or something false if it has one. */
type Need = (circumstances: Circumstances) => string | false | undefined;

const OPUS_SAMPLE_RATE = 48_000;
const MAX_GIF_FPS = 50;

const isSoundAlone = ({ container }: Output): boolean => !CONTAINERS[container].hasVideo;

const video: Need = ({ output }) =>
  isSoundAlone(output) && 'It needs video, and a WAV file holds sound alone.';

const camera: Need = ({ settings }) => !hasCamera(settings) && 'There is no camera. Add --camera.';

const source =
  (key: 'followMouse' | 'cursor' | 'showClicks' | 'showKeys'): Need =>
  ({ settings, screen }) =>
    screen && unsupported(settings, screen.abilities)[key];

const pointerTrack: Need = ({ settings, output }) =>
  settings.cursor === 'later' &&
  !keepsPointerTrack(output) &&
  'Only an H.264 file keeps the pointer for later. Record to AVI, MOV or MP4 with --codec h264, and export that.';

const roomToMove: Need = ({ settings, screen }) => {
  const fault = screen && whyFixed(screen.area, screen.bounds, settings.window !== undefined);
  return fault && `${fault} Choose a smaller --area, or use --zoom.`;
};

/** A window may reach beyond the desktop. */
const onDesktop: Need = ({ flags, settings, screen }) =>
  screen && settings.window === undefined && whyOffDesktop(flags.mask, screen.bounds);

const holdsSound: Need = ({ settings, output }) =>
  output.exportAs === '.gif' && !settings.wav && 'GIF files hold no sound. Add --wav, or name an MP4 file.';

const sound: Need = (circumstances) =>
  holdsSound(circumstances) ||
  ((circumstances.settings.audio === 'none' || circumstances.sound?.length === 0) &&
    'No sound is recorded. Add --audio mic, system or both.');

/** Until the devices are known, a name of one may be of either kind. */
const lacks = ({ settings, sound }: Circumstances, kind: 'mic' | 'system', ...standIns: string[]): boolean =>
  sound
    ? !sound.some((each) => each === kind || standIns.includes(each))
    : settings.audio === (kind === 'mic' ? 'system' : 'mic');

const microphone =
  (...standIns: string[]): Need =>
  (circumstances) =>
    lacks(circumstances, 'mic', ...standIns) && 'No microphone is recorded. Use --audio mic or --audio both.';

const desktopSound: Need = (circumstances) =>
  lacks(circumstances, 'system') &&
  "The desktop's sound is not recorded. Use --audio system or --audio both.";

const hasOnlyCompressedSound = ({ output, settings }: Circumstances): boolean =>
  !settings.wav && (output.exportAs !== undefined || CONTAINERS[output.container].hasAacSound === true);

const pcmDepth: Need = (circumstances) =>
  circumstances.settings.sampleBits !== DEFAULT_SETTINGS.sampleBits &&
  hasOnlyCompressedSound(circumstances) &&
  `${circumstances.output.title} hold compressed sound. Add --wav, or record to AVI or QuickTime.`;

const storableRate: Need = (circumstances) => {
  const { settings, output } = circumstances;
  const stored = output.exportAs === '.webm' ? OPUS_SAMPLE_RATE : aacFormatFor(settings).sampleRate;
  return (
    stored !== settings.sampleRate &&
    hasOnlyCompressedSound(circumstances) &&
    `${output.title} cannot have that rate. Use ${stored}, add --wav, or record to AVI or QuickTime.`
  );
};

const twoSources: Need = ({ settings, sound }) =>
  (settings.audio !== 'both' || (sound !== undefined && sound.length < 2)) && 'It needs --audio both.';

const tracks: Need = ({ output }) =>
  (isSoundAlone(output) || output.exportAs === '.gif') &&
  'A WAV file holds one track. Record to AVI, QuickTime or MP4.';

const soundSync: Need = ({ settings }) => !settings.audioSync && 'It needs --audio-sync.';

const lossy: Need = ({ output }) =>
  !output.exportAs &&
  !CODECS[output.codec].hasLiveQuality &&
  `${output.codec} is lossless. Leave it out, or use --codec h264.`;

const codec =
  (test: (circumstances: Circumstances) => boolean, codecs: string): Need =>
  (circumstances) =>
    !test(circumstances) && `It is for ${codecs}. Leave it out, or choose that with --codec.`;

const keptAsRecorded: Need = ({ output }) =>
  output.exportAs !== undefined &&
  CODECS[output.codec].isLossless &&
  `${output.title} are encoded after the recording. Record to AVI, QuickTime or MP4.`;

const gifRate: Need = ({ settings, output }) =>
  output.exportAs === '.gif' &&
  (settings.playbackFps ?? settings.fps) > MAX_GIF_FPS &&
  `GIF files play at up to ${MAX_GIF_FPS} fps. Use that, or name an MP4 file.`;

const file: Need = ({ output }) =>
  output.isPipe && 'A stream is not a file. Leave it out, or name a file with -o.';

const rollsOver: Need = ({ settings, output }) =>
  settings.replay !== undefined
    ? 'A replay is saved as one file. Leave out one of it and --replay.'
    : output.exportAs &&
      `${output.title} are made whole, after the recording. Record to AVI, QuickTime or MP4, or use "export --max-size".`;

/** Some values ask for nothing: the default of these options does. */
const unlessDefault =
  (key: OptionKey, ...needs: Need[]): Need =>
  (circumstances) =>
    circumstances.settings[key] !== DEFAULT_SETTINGS[key] && firstUnmet(needs, circumstances);

/** Its type has each new option state its needs. The clashes of container, codec, depth and chroma are `chooseOutput`'s. */
const NEEDS: Record<Exclude<OptionKey, `hotkey${string}`>, Need[]> = {
  source: [
    (circumstances) => !['auto', 'demo'].includes(circumstances.settings.source) && video(circumstances),
  ],
  share: [
    unlessDefault('share', video),
    ({ settings }) =>
      settings.share === 'monitor' &&
      settings.window !== undefined &&
      '--window asks for a window. Leave out one of them.',
  ],
  monitor: [video],
  area: [video],
  window: [video],
  scale: [video],
  mask: [video, onDesktop],
  frame: [
    video,
    ({ screen }) =>
      screen &&
      !screen.abilities.hasFrame &&
      `The ${screen.abilities.name} source cannot draw on the desktop.`,
  ],
  minimise: [video],
  followMouse: [video, source('followMouse'), roomToMove],
  moveLimit: [
    video,
    ({ screen }) => screen && unsupported({ followMouse: true }, screen.abilities).followMouse,
  ],
  showClicks: [video, source('showClicks')],
  cursor: [video, source('cursor'), pointerTrack],
  showKeys: [video, source('showKeys')],
  zoom: [unlessDefault('zoom', video)],

  camera: [video],
  showCamera: [video, camera],
  cameraCorner: [video, camera],
  cameraSize: [video, camera],
  cameraShape: [video, camera],

  video: [video],
  fps: [video, gifRate],
  maxFps: [video],
  playbackFps: [video, gifRate],
  quality: [video, lossy],
  codec: [video],
  chroma: [
    video,
    codec(
      ({ settings, output }) =>
        settings.chroma === 'full' || output.exportAs === '.webm' || !CODECS[output.codec].isLossless,
      'mjpeg',
    ),
  ],
  depth: [video],
  keyframeInterval: [video, keptAsRecorded],
  repeats: [
    video,
    keptAsRecorded,
    codec(
      ({ settings, output }) => settings.repeats === 'full' || !CODECS[output.codec].hasCheapRepeat,
      'mjpeg, png and raw',
    ),
  ],
  jpegLibrary: [
    unlessDefault(
      'jpegLibrary',
      video,
      codec(({ output }) => output.codec === 'mjpeg', 'mjpeg'),
    ),
  ],

  audio: [holdsSound],
  audioBackend: [unlessDefault('audioBackend', sound)],
  mute: [sound],
  micGain: [unlessDefault('micGain', sound, microphone('demo'))],
  systemGain: [unlessDefault('systemGain', sound, desktopSound)],
  denoise: [sound, microphone()],
  audioTracks: [unlessDefault('audioTracks', twoSources, tracks)],
  centreMic: [sound, microphone()],
  micChannel: [sound, microphone()],
  sampleRate: [sound, storableRate],
  channels: [sound],
  sampleBits: [sound, pcmDepth],
  audioSync: [sound],
  maxLag: [sound, soundSync],
  maxAhead: [sound, soundSync],

  output: [],
  outputDir: [
    ({ flags, output }) =>
      flags.output !== undefined && !output.isPipe && '-o names the file. Put the folder in that name.',
  ],
  format: [video],
  aviVersion: [
    ({ output }) =>
      (output.container !== 'avi' || output.exportAs) && `It is for AVI, and these are ${output.title}.`,
  ],
  wav: [file, sound],
  overwrite: [],
  maxFileSize: [file, rollsOver],
  maxFileDuration: [file, rollsOver],

  delay: [],
  startAt: [],
  stopAt: [],
  duration: [],
  keepAwake: [
    ({ settings }) =>
      (settings.skipIdle ?? settings.replay) !== undefined &&
      'With --skip-idle or --replay the screen must be able to lock.',
  ],
  skipIdle: [video],
  replay: [
    video,
    file,
    ({ output }) =>
      output.exportAs &&
      'A replay is saved as AVI, QuickTime or MP4. Name one of those, and export it afterwards.',
  ],

  preview: [],
  indicator: [],
  snapshotFormat: [],
  exportFormat: [],
};

function firstUnmet(needs: readonly Need[], circumstances: Circumstances): string | undefined {
  for (const need of needs) {
    const fault = need(circumstances);
    if (fault) return fault;
  }
  return undefined;
}

/** A sentence on why this option's value has no effect, if it has none. */
export function whyUnused(key: OptionKey, circumstances: Circumstances): string | undefined {
  const value = circumstances.settings[key];
  // What is turned off is never missed, but there is nothing to unmute without sound.
  if (value === undefined || value === 'none' || (value === false && key !== 'mute')) return undefined;
  const fault = firstUnmet((NEEDS as Partial<Record<OptionKey, Need[]>>)[key] ?? [], circumstances);
  const flag =
    typeof value === 'boolean'
      ? `--${value ? '' : 'no-'}${optionName(key)}`
      : `--${optionName(key)} ${formatOption(key, { ...circumstances.settings, ...circumstances.flags })}`;
  return fault && `${flag} would have no effect. ${fault}`;
}

export function refuseUnusedFlags(circumstances: Circumstances): void {
  for (const [key, value] of Object.entries(circumstances.flags)) {
    const fault = value !== undefined && whyUnused(key as OptionKey, circumstances);
    if (fault) throw usageError(fault);
  }
}
