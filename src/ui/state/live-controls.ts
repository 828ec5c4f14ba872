import { CURSOR_STYLES, MAX_GAIN_DB, MAX_ZOOM } from '../../config/options.js';
import { hasCamera, type Settings } from '../../config/settings.js';
import { formatRate } from '../../messages/text.js';
import { toggledZoom, whyCannotFollow } from '../../pipeline/session/control/remote.js';
import { stepFps } from '../../pipeline/session/plan/rates.js';
import { clamp, formatSize, keepInside, sameRect, type Rect } from '../../screen-data/geometry.js';
import { KEY_MODES } from '../../screen-data/key-press.js';
import { presetsWithin } from './preset-sizes.js';
import type { RecorderControls } from './recorder-controls.js';

/** `later` would look like `none` in the preview, so only the settings offer it. */
const CYCLED_CURSORS: readonly Settings['cursor'][] = CURSOR_STYLES.filter((style) => style !== 'later');
const QUALITY_STEP = 5;
/** The most of the desktop's width and height that an area made for following takes. */
const FOLLOWING_SHARE = 0.7;
const GAIN_STEP_DB = 2;
const ZOOM_STEPS = [1, 1.5, 2, 3, 4, 6, MAX_ZOOM];
const KEY_MESSAGES = {
  none: 'Keys are not shown.',
  shortcuts: 'Shortcuts are shown.',
  all: 'All keys are shown.',
};
const GAINS = {
  micGain: { name: 'Microphone', absentWith: 'system' },
  systemGain: { name: 'Desktop sound', absentWith: 'mic' },
};

const after = <T>(values: readonly T[], value: T): T => values[(values.indexOf(value) + 1) % values.length]!;

/** The keys that change a live option, and say what it has become. */
export class LiveControls {
  /** The area that was made for following, and the choice that it replaced. */
  #following: { area: Rect; replaced: Pick<Settings, 'area' | 'monitor'> } | undefined;

  constructor(private readonly controls: RecorderControls) {}

  stepFps(direction: 1 | -1): void {
    const { fps, maxFps } = this.#settings;
    const slotRate = this.controls.isLive ? this.controls.recorder.status?.slotRate : maxFps;
    const next = stepFps(Math.min(fps, slotRate ?? fps), direction, slotRate);
    if (next !== fps) this.#set({ fps: Number(formatRate(next)) }, `${formatRate(next)} fps`);
    else if (direction > 0 && slotRate)
      this.controls.messages.show(
        `This file holds at most ${formatRate(slotRate)} fps. Raise max-fps in the settings.`,
      );
  }

  stepQuality(direction: 1 | -1): void {
    const quality = clamp(
      (Math.round(this.#settings.quality / QUALITY_STEP) + direction) * QUALITY_STEP,
      QUALITY_STEP,
      100,
    );
    this.#set({ quality }, `Quality ${quality}`);
  }

  cycleCursor(): void {
    const cursor = after(CYCLED_CURSORS, this.#settings.cursor);
    this.#set({ cursor }, `Cursor: ${cursor}`);
  }

  toggleMute(): void {
    this.#set(
      { mute: !this.#settings.mute },
      this.#settings.mute ? 'Sound is on.' : 'Muted: silence is recorded.',
    );
  }

  togglePreview(): void {
    this.controls.preferences.change({ preview: !this.#settings.preview });
  }

  toggleFollow(): void {
    if (this.#settings.followMouse) return this.#stopFollowing();
    const { recorder, isLive, messages } = this.controls;
    const obstacle = whyCannotFollow(recorder);
    if (!obstacle) return this.#set({ followMouse: true }, 'The area follows the mouse.');
    const area = isLive ? undefined : this.#areaForFollowing();
    if (area) return this.#followWith(area);
    const remedy = isLive ? ' Press z to zoom in on the pointer.' : ' Press a to choose another.';
    messages.show(obstacle + (recorder.status?.hasPointer === false ? '' : remedy), 'warning');
  }

  toggleZoom(): void {
    this.#setZoom(toggledZoom(this.controls.recorder).zoom);
  }

  stepZoom(direction: 1 | -1): void {
    const { zoom } = this.#settings;
    const next =
      direction > 0 ? ZOOM_STEPS.find((step) => step > zoom) : ZOOM_STEPS.findLast((step) => step < zoom);
    this.#setZoom(next ?? zoom);
  }

  cycleKeys(): void {
    const showKeys = after(KEY_MODES, this.#settings.showKeys);
    // A key that was pressed once too often must not put passwords in every later recording.
    this.controls.preferences.change({ showKeys }, showKeys === 'all' ? 'run' : 'tui');
    this.controls.messages.show(KEY_MESSAGES[showKeys]);
  }

  toggleCamera(): void {
    const showCamera = !this.#settings.showCamera;
    if (hasCamera(this.#settings))
      this.#set({ showCamera }, `The camera is ${showCamera ? 'shown' : 'hidden'}.`);
    else this.controls.messages.show('No camera is chosen. Press o, and set camera.', 'warning');
  }

  stepGain(key: keyof typeof GAINS, direction: 1 | -1): void {
    const { name, absentWith } = GAINS[key];
    if (['none', absentWith].includes(this.#settings.audio))
      return this.controls.messages.show(`${name} is not being recorded. Press o, and set audio.`, 'warning');
    const gain = clamp(Math.round(this.#settings[key]) + direction * GAIN_STEP_DB, -MAX_GAIN_DB, MAX_GAIN_DB);
    this.#set({ [key]: gain }, `${name} ${gain > 0 ? '+' : ''}${gain} dB`);
  }

  get #settings(): Settings {
    return this.controls.settings;
  }

  /** A common size around the pointer, if only the area's size keeps it from following. */
  #areaForFollowing(): Rect | undefined {
    const { status } = this.controls.recorder;
    if (!status?.hasPointer || this.#settings.window !== undefined) return undefined;
    const { bounds } = status.desktop;
    const [size] = presetsWithin({
      width: FOLLOWING_SHARE * bounds.width,
      height: FOLLOWING_SHARE * bounds.height,
    });
    const { x, y } = status.pointer ?? bounds;
    return size && keepInside({ ...size, x: x - size.width / 2, y: y - size.height / 2 }, bounds);
  }

  /** The user chose no such area, so it is not stored. */
  #followWith(area: Rect): void {
    const { preferences, messages, settings } = this.controls;
    this.#following = { area, replaced: { area: settings.area, monitor: settings.monitor } };
    preferences.change({ area, followMouse: true }, 'run');
    messages.show(`An area of ${formatSize(area)} follows the mouse. Press f for the whole desktop again.`);
  }

  #stopFollowing(): void {
    const { preferences, isLive, settings } = this.controls;
    const following = this.#following;
    if (isLive || !following || !settings.area || !sameRect(settings.area, following.area))
      return this.#set({ followMouse: false }, 'The area stays where it is.');
    this.#following = undefined;
    preferences.change(following.replaced, 'run');
    this.#set({ followMouse: false }, 'The whole desktop is taken again.');
  }

  #setZoom(zoom: number): void {
    const where =
      this.controls.recorder.status?.hasPointer === false
        ? ', on the middle: this desktop does not tell where the pointer is.'
        : '';
    this.#set({ zoom }, zoom > 1 ? `Zoom ${formatRate(zoom)}x${where}` : 'No zoom');
  }

  #set(changes: Partial<Settings>, message: string): void {
    this.controls.preferences.change(changes);
    this.controls.messages.show(message);
  }
}
