/* All the memory that the threads of one capture session share. */
import { LIVE_KEYS, optionOf, type LiveKey } from '../../../config/options.js';
import type { LiveSettings } from '../../../config/settings.js';
import { FrameExchange } from '../../../devices/system/native/frame-exchange.js';
import { MAX_CURSOR_RECORD_BYTES } from '../rings/cursor-records.js';
import { MAX_MARK_RECORD_BYTES } from '../rings/mark-records.js';
import { RecordRing } from '../rings/record-ring.js';
import { SendWindow } from '../rings/send-window.js';
import { Clock } from '../time/clock.js';
import { Timeline } from '../time/timeline.js';
import { allocateCells, attachCells } from './cells.js';
import { PreviewBuffer } from './preview.js';
import { WakeSignal } from './wake-signal.js';

/** Encoded frames wait here for their sound and for the disk. This is about a second of a busy 1080p screen. */
const VIDEO_RING_BYTES = 20e6;
export const MAX_AUDIO_RECORD_BYTES = 16384;
/** Marks wait here only until the writer's next turn. */
const MARK_RING_BYTES = 64e3;
const MAX_HOTKEYS_BYTES = 256;

/** Written by the main thread. */
const CONTROLS = [
  // The area's configured top left corner. Follow-mouse starts from there.
  ...(['originX', 'originY'] as const),
  ...(['previewWidth', 'previewHeight', 'stillsWanted'] as const),
  // A replay is saved for each count of `savesWanted`, once it reaches `saveAtSlot`, and at the end unless `discard`.
  ...(['savesWanted', 'saveAtSlot', 'discard'] as const),
  // The TUI's terminal: its window, and its shape in cells, which is 0 if the window may hold other panes.
  ...(['terminalWindow', 'terminalColumnsPerRow'] as const),
  // The recording was told to stop, rather than reaching its time limit.
  'isStopped' as const,
  // The `chapterBytes` of all marks so far. The current part keeps room for those not in `finishedMarkBytes`.
  'markBytes' as const,
];

/** Each is written by one worker. `CaptureStatus` says what they mean. */
const COUNTERS = [
  ...(['onTime', 'onTimeAsOfMs', 'captured', 'dropped', 'areaX', 'areaY', 'pointerX', 'pointerY'] as const),
  ...(['levelLeft', 'levelRight', 'peakLeft', 'peakRight', 'clippedLeft', 'clippedRight'] as const),
  ...(['driftMs', 'hasAudioSignal', 'lastAudibleMs'] as const),
  ...(['lastActivityMs', 'ignoresTerminal'] as const),
  // Whether the newest of `cameraPictures` is to be shown.
  'hasCameraPicture' as const,
  ...(['partBytes', 'totalBytes', 'framesWritten', 'finishedMarkBytes'] as const),
];

/** A short text on shared memory, which one thread writes and others read. */
class SharedText {
  /** Odd while a write is under way. */
  readonly #version: Int32Array;
  readonly #bytes: Buffer;

  static allocate(maxBytes: number): SharedArrayBuffer {
    return new SharedArrayBuffer(4 + maxBytes);
  }

  constructor(memory: SharedArrayBuffer) {
    this.#version = new Int32Array(memory, 0, 1);
    this.#bytes = Buffer.from(memory, 4);
  }

  write(text: string): void {
    Atomics.add(this.#version, 0, 1);
    this.#bytes.fill(0).write(text);
    Atomics.add(this.#version, 0, 1);
  }

  read(): string {
    for (;;) {
      const version = Atomics.load(this.#version, 0);
      const [text = ''] = this.#bytes.toString().split('\0', 1);
      if (version % 2 === 0 && version === Atomics.load(this.#version, 0)) return text;
    }
  }
}

/* The live options on shared memory. The main thread writes them, and any thread reads them. */
const allocateLiveSettings = (): SharedArrayBuffer => allocateCells(LIVE_KEYS);

/** A cell holds a number, so an option with listed values is stored as its place in that list. */
function listedValues(key: LiveKey): unknown[] | undefined {
  const { type } = optionOf(key);
  return type.choices?.map((text) => type.parse(text));
}

function attachLiveSettings(buffer: SharedArrayBuffer): LiveSettings {
  const cells = attachCells(LIVE_KEYS, buffer);
  const property = (key: LiveKey): PropertyDescriptor => {
    const values = listedValues(key);
    return {
      enumerable: true,
      get: () => (values ? values[cells[key]] : cells[key]),
      set: (value: unknown) => void (cells[key] = values ? values.indexOf(value) : Number(value)),
    };
  };
  return Object.defineProperties(
    {},
    Object.fromEntries(LIVE_KEYS.map((key) => [key, property(key)])),
  ) as LiveSettings;
}

export interface RingSizes {
  maxFrameBytes: number;
  audioBytes: number;
  cameraSide?: number;
}

export function allocateSharedState({ maxFrameBytes, audioBytes, cameraSide = 0 }: RingSizes) {
  return {
    clock: Clock.allocate(),
    timeline: Timeline.allocate(),
    screenWake: WakeSignal.allocate(),
    cursorWake: WakeSignal.allocate(),
    settings: allocateLiveSettings(),
    hotkeys: SharedText.allocate(MAX_HOTKEYS_BYTES),
    controls: allocateCells(CONTROLS),
    counters: allocateCells(COUNTERS),
    preview: PreviewBuffer.allocate(),
    cameraPictures: FrameExchange.allocate({ width: cameraSide, height: cameraSide }),
    cursorRing: RecordRing.allocate(0, MAX_CURSOR_RECORD_BYTES),
    videoRing: RecordRing.allocate(VIDEO_RING_BYTES, maxFrameBytes),
    audioRing: RecordRing.allocate(audioBytes, MAX_AUDIO_RECORD_BYTES),
    markRing: RecordRing.allocate(MARK_RING_BYTES, MAX_MARK_RECORD_BYTES),
    sendWindow: SendWindow.allocate(),
  };
}

export type SharedStateMemory = ReturnType<typeof allocateSharedState>;

export function attachSharedState(memory: SharedStateMemory) {
  const clock = new Clock(memory.clock);
  const [screenWake, cursorWake] = [new WakeSignal(memory.screenWake), new WakeSignal(memory.cursorWake)];
  return {
    clock,
    timeline: new Timeline(memory.timeline, clock),
    screenWake,
    cursorWake,
    /** To be called after every change to the timeline, the settings or the controls. */
    wakeAll(): void {
      screenWake.raise();
      cursorWake.raise();
    },
    settings: attachLiveSettings(memory.settings),
    /** Our own desktop-wide keys, with spaces between them. */
    hotkeys: new SharedText(memory.hotkeys),
    controls: attachCells(CONTROLS, memory.controls),
    counters: attachCells(COUNTERS, memory.counters),
    preview: new PreviewBuffer(memory.preview),
    /** The memory of a `FrameExchange`, to which each side attaches itself. */
    cameraPictures: memory.cameraPictures,
    cursorRing: new RecordRing(memory.cursorRing),
    videoRing: new RecordRing(memory.videoRing),
    audioRing: new RecordRing(memory.audioRing),
    markRing: new RecordRing(memory.markRing),
    sendWindow: new SendWindow(memory.sendWindow),
  };
}

export type SharedState = ReturnType<typeof attachSharedState>;
