import { execFileSync } from 'node:child_process';
import { accessSync, constants, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { DEFAULT_SETTINGS, hasCamera, mergeSettings } from '../../config/settings.js';
import { SettingsStore } from '../../config/store/store.js';
import { findCamera } from '../../devices/camera/find.js';
import { cameraSystem } from '../../devices/camera/systems.js';
import { describeHotkeys, noHotkeysAdvice } from '../../devices/hotkeys/desktop-hotkeys.js';
import { hasTray } from '../../devices/notices/tray-icon.js';
import { abilitiesOf, unsupported } from '../../devices/screen/abilities.js';
import {
  chooseBackend,
  isTestPattern,
  SCREEN_BACKENDS,
  type BackendName,
} from '../../devices/screen/backends.js';
import type { Diagnosis } from '../../devices/screen/backend.js';
import { describeDesktop } from '../../devices/screen/screen.js';
import { findSoundSystem, type SoundSystem } from '../../devices/sound/sound-systems.js';
import { chooseSources } from '../../devices/sound/source-choice.js';
import { freeBytes } from '../../devices/system/files/disk.js';
import { turboJpegFault } from '../../devices/system/native/turbojpeg.js';
import { loadSharp } from '../../formats/codecs/load-sharp.js';
import { loadJpegModule } from '../../formats/codecs/mjpeg/simd-jpeg.js';
import { KrutError, toKrutError } from '../../messages/errors.js';
import { formatBytes, plural, quoted } from '../../messages/text.js';
import { errorFor, writeError } from '../../pipeline/files/file-errors.js';
import { outputFolder } from '../../pipeline/files/names.js';
import { desktopOf } from '../../pipeline/tools/desktop.js';
import { RESERVE_BYTES } from '../files/names.js';

/** `fail` means that nothing can be recorded; `warn`, that something is lost. */
type Verdict = 'ok' | 'warn' | 'fail';

interface Finding {
  check: string;
  status: Verdict;
  detail: string;
}

const LOW_DISK_BYTES = 1e9;
function fault(message: string): never {
  throw new KrutError(message);
}

async function checkFolder(folder: string): Promise<string> {
  let existing = folder;
  // On Windows even the root may be missing: a drive that is not there.
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  try {
    accessSync(`${existing}/.`, constants.W_OK);
  } catch (error) {
    throw writeError(error, folder);
  }
  if (((await freeBytes(existing)) ?? Infinity) < RESERVE_BYTES) throw errorFor('ENOSPC', folder);
  return folder;
}

async function checkSharp(): Promise<string> {
  try {
    const sharp = loadSharp();
    await sharp({ create: { width: 1, height: 1, channels: 3, background: 'black' } })
      .jpeg()
      .toBuffer();
    return `libvips ${sharp.versions.vips}`;
  } catch {
    return fault(
      'It does not load. WebP and GIF need it, and so does reading MJPEG and PNG video if there is no ffmpeg. Install krut-tui again, without --omit=optional.',
    );
  }
}

function checkFfmpeg(): string {
  try {
    return execFileSync('ffmpeg', ['-version'], { encoding: 'utf8', stdio: 'pipe', timeout: 5000 }).split(
      ' Copyright',
    )[0]!;
  } catch {
    return fault(
      "It is missing. Recording and editing work without it; for a camera, MKV, WebM and other programs' codecs, install the package ffmpeg.",
    );
  }
}

/** It does not open a camera, which would turn on its light. */
async function checkCamera(name: string): Promise<string> {
  const source = await findCamera(name);
  if (source.kind === 'file') return source.path;
  if ((await cameraSystem().inputs(source.name, 0)).length === 0)
    fault(`${quoted(name)} is not connected. Plug it in, or choose another from "krut-tui devices".`);
  return source.name;
}

/** This desktop's column of the table in docs/platforms.md. */
function desktopFeatures(
  source: BackendName,
  { hasPointer, windowFault, pickFault }: Diagnosis,
): [string, () => string | Promise<string>][] {
  const backend = SCREEN_BACKENDS[source];
  const lacking = unsupported(
    { followMouse: true, showClicks: true, showKeys: 'all' },
    abilitiesOf(source, backend, hasPointer),
  );
  const unless =
    (cause: string | false | undefined, how = 'works') =>
    () =>
      cause ? fault(cause) : how;
  const { pick, findWindow, needsConsent } = backend;
  const indicator = async (): Promise<string> =>
    (await hasTray())
      ? 'a dot in the tray'
      : needsConsent
        ? "the desktop's own"
        : 'no tray; toggle shows a notice as it starts';
  return [
    ['hotkeys', async () => (await describeHotkeys()) ?? fault(noHotkeysAdvice())],
    [
      '--select',
      unless(pickFault ?? (!pick && !needsConsent && `The ${source} source has no picker. Use --area.`)),
    ],
    [
      '--window',
      unless(
        windowFault ?? (!findWindow && !needsConsent && `The ${source} source has no windows. Use --area.`),
        needsConsent ? "chosen in the desktop's dialog" : 'works',
      ),
    ],
    ['--follow-mouse', unless(lacking.followMouse)],
    ['--show-clicks', unless(lacking.showClicks)],
    ['--show-keys', unless(lacking.showKeys)],
    ...(process.platform === 'linux' ? [['indicator', indicator] as [string, typeof indicator]] : []),
  ];
}

/** Checks all that a recording needs, in the order that it would need it. */
export async function checkSystem(): Promise<Finding[]> {
  const findings: Finding[] = [];
  /** `probe` returns what it found, or throws the fault and its remedy. */
  const check = async (
    name: string,
    ifFaulty: Verdict,
    probe: () => string | Promise<string>,
  ): Promise<boolean> => {
    try {
      findings.push({ check: name, status: 'ok', detail: await probe() });
    } catch (error) {
      findings.push({ check: name, status: ifFaulty, detail: toKrutError(error).message });
    }
    return findings.at(-1)!.status === 'ok';
  };

  let settings = DEFAULT_SETTINGS;
  await check('settings', 'fail', async () => {
    const store = new SettingsStore();
    settings = mergeSettings(settings, await store.read());
    return existsSync(store.path) ? store.path : 'none stored';
  });
  let display: { source: BackendName; diagnosis: Diagnosis } | undefined;
  await check('display', 'fail', async () => {
    const source = chooseBackend(isTestPattern(settings.source) ? 'auto' : settings.source);
    const { diagnose, openPointer } = SCREEN_BACKENDS[source];
    const diagnosis = (await diagnose?.()) ?? {
      summary: `through ${source}, ${describeDesktop(await desktopOf(source))}`,
      hasPointer: openPointer !== undefined,
    };
    display = { source, diagnosis };
    return diagnosis.summary;
  });
  for (const feature of display?.diagnosis.features ?? [])
    await check(feature.name, 'warn', () => (feature.fault ? fault(feature.fault) : 'works'));
  if (display)
    for (const [name, probe] of desktopFeatures(display.source, display.diagnosis))
      await check(name, 'warn', probe);
  const hasWasm = await check('WebAssembly', 'warn', () => (loadJpegModule(), 'SIMD works'));
  await check('libturbojpeg', 'warn', () => {
    const cause = turboJpegFault();
    if (cause && !hasWasm) fault(`${cause} Without it recording costs several times the CPU.`);
    return cause ? 'not used; the built-in JPEG encoder is' : 'loads';
  });
  await check('sharp', turboJpegFault() && !hasWasm ? 'fail' : 'warn', checkSharp);
  let sound: SoundSystem;
  const findSound = (): string => {
    sound = findSoundSystem(settings.audioBackend);
    return `${sound.name}, ${plural(sound.sources.length, 'source')}`;
  };
  if (await check('sound server', 'warn', findSound)) {
    for (const audio of new Set(['mic', 'system', settings.audio].filter((each) => each !== 'none'))) {
      await check(`audio ${audio}`, 'warn', () =>
        chooseSources(audio, sound.sources, sound.name)
          .map(({ description }) => description)
          .join(' and '),
      );
    }
  }
  const folder = outputFolder(settings);
  if (await check('output folder', 'fail', () => checkFolder(folder))) {
    const free = await freeBytes(folder);
    const room = free === undefined ? 'not known' : `${formatBytes(free)} free`;
    await check('disk space', 'warn', () =>
      (free ?? Infinity) < LOW_DISK_BYTES
        ? fault(`Only ${room}. Free some, or set output-dir to another disk.`)
        : room,
    );
  }
  await check('ffmpeg', 'warn', checkFfmpeg);
  if (hasCamera(settings)) await check('camera', 'warn', () => checkCamera(settings.camera!));

  return findings;
}
