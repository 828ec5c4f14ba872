import { extname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { DEFAULT_SETTINGS, type Settings } from '../../config/settings.js';
import { abilitiesOf, unsupported } from '../../devices/screen/abilities.js';
import {
  defaultWaitLimit,
  openSource,
  withScreen,
  type ConsentWait,
  type OpenScreen,
} from '../../devices/screen/access.js';
import { resolveArea, whyOffDesktop } from '../../devices/screen/area.js';
import { SCREEN_BACKENDS } from '../../devices/screen/backends.js';
import { placeMasks } from '../../devices/screen/logical-pixels.js';
import { sourceSettings, type WindowTracker } from '../../devices/screen/screen.js';
import type { Picture } from '../../formats/codecs/picture.js';
import { bufferOf } from '../../formats/io/copy.js';
import { KrutError, usageError } from '../../messages/errors.js';
import type { Rect, Size } from '../../screen-data/geometry.js';
import type { Snapshot } from '../files/saved-files.js';
import { applyMasks, withWindowMasks } from '../picture/masks.js';
import { composeStill } from '../picture/still.js';
import { withinWindow } from '../picture/window-pointer.js';
import { savePicture, snapshotTarget } from './picture-file.js';

const POLL_MS = 20;

async function locate(window: WindowTracker): Promise<Rect> {
  let view;
  while ((view = window.locate()) === 'changing') await setTimeout(POLL_MS);
  if (typeof view !== 'string') return view;
  throw new KrutError(`The window was ${view} before its picture was taken. Bring it to the front first.`);
}

/** It has its own connection to the display, so a recording that is running misses nothing. */
async function takePicture(
  opened: OpenScreen,
  { area, window }: ReturnType<typeof resolveArea>,
  settings: Settings,
  startArea = area,
): Promise<Picture> {
  const pointer = SCREEN_BACKENDS[opened.name].openPointer?.(defaultWaitLimit);
  let sample;
  try {
    sample = pointer?.sample();
  } finally {
    pointer?.close();
  }
  const masks = placeMasks(settings.mask, opened.desktop) ?? [];
  const place = { area, window, mask: settings.mask };
  const screen = await openSource(
    opened,
    place,
    sourceSettings({ ...DEFAULT_SETTINGS, cursor: settings.cursor }),
  );
  try {
    if (screen.window) area = await locate(screen.window);
    screen.takeChanges();
    const patches = screen.grab([area]);
    const input = { pointer: sample ?? screen.pointer ?? { position: undefined }, clicks: [] };
    return composeStill(patches, area, screen.window ? withWindowMasks(masks, startArea, area) : masks, {
      settings,
      pointer: withinWindow(input, screen.window).pointer,
    });
  } finally {
    screen.close();
  }
}

interface SnapshotOptions extends ConsentWait {
  /** Where a running capture is now, and where it began, in place of what the settings name. */
  running?: { area: Rect; startArea: Rect; windowId: number | undefined };
  /** Access that the caller holds already. */
  held?: OpenScreen;
  thumbnail?: Size;
  /** The options that were given for this picture. One that would have no effect is refused. */
  flags?: Partial<Settings>;
}

function refuseUnusedFlags(
  { output, outputDir, quality, snapshotFormat, cursor }: Partial<Settings>,
  path: string,
): void {
  const extension = extname(path).toLowerCase();
  const fault =
    (quality !== undefined &&
      !/jpe?g|webp/.test(extension) &&
      `--quality is for JPEG and WebP, and not for ${extension}`) ||
    (cursor === 'later' && '--cursor later is for recordings') ||
    (outputDir !== undefined &&
      output !== undefined &&
      '--output-dir is for a picture that -o does not name') ||
    (snapshotFormat &&
      extension.replace('jpeg', 'jpg') !== `.${snapshotFormat}` &&
      `snapshotFormat does not agree with the name's ${extension}`);
  if (fault) throw usageError(`${fault}, so it would have no effect. Leave it out.`);
}

/** Saves one picture of the area or the window that the settings name. */
export async function saveSnapshot(
  settings: Settings,
  { running, held, thumbnail, flags = {}, ...consent }: SnapshotOptions = {},
): Promise<Snapshot> {
  const target = snapshotTarget(settings);
  refuseUnusedFlags(flags, target.path);
  const take = (screen: OpenScreen): Promise<Picture> => {
    const { name, access, desktop } = screen;
    const { cursor } = unsupported(flags, abilitiesOf(name, SCREEN_BACKENDS[name], access.hasPointer));
    const fault = cursor ?? (settings.window === undefined && whyOffDesktop(flags.mask, desktop.bounds));
    if (fault) throw usageError(fault);
    // A window's title may have changed since the capture began.
    const window = running ? running.windowId?.toString() : settings.window;
    const place: ReturnType<typeof resolveArea> =
      running && window === undefined
        ? running
        : resolveArea({ ...settings, window }, SCREEN_BACKENDS[screen.name], screen.desktop);
    return takePicture(screen, place, settings, running?.startArea);
  };
  const picture = await (held ? take(held) : withScreen(settings, consent, take));
  return savePicture(picture, target, settings.quality, thumbnail);
}

/** Saves a picture that a running capture took. Masks may have been added since that began. */
export function saveStill(
  { picture, area }: { picture: Picture; area: Rect },
  settings: Settings,
): Promise<Snapshot> {
  applyMasks([{ ...area, bytes: bufferOf(picture.pixels), stride: area.width * 4 }], settings.mask);
  return savePicture(picture, snapshotTarget(settings), settings.quality);
}
