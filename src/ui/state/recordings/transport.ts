import { toKrutError } from '../../../messages/errors.js';
import type { Stretch } from '../../../pipeline/edit/description.js';
import { frameAt, timeOfFrame, type MediaFacts } from '../../../pipeline/files/media-facts.js';
import type { ListedRecording } from '../../../pipeline/tools/recordings/folder.js';
import { Player } from '../../../pipeline/tools/recordings/player.js';
import type { RecorderControls } from '../recorder-controls.js';
import { versionOf } from './recording-list.js';
import { TimelineWindow } from './timeline-window.js';

/** Going back while playing skips a mark this near, or a second press could never get past it. */
const JUST_PASSED_MS = 500;

/** The first and the last frame of the marked range. Either may be unset, and the first is never after the last. */
class RangeMarks {
  first: number | undefined;
  last: number | undefined;

  get isSet(): boolean {
    return this.first !== undefined || this.last !== undefined;
  }

  /** Two marks in the wrong order change places. A mark beyond a whole range starts a new one. */
  setFirst(frame: number): void {
    const { first, last = Infinity } = this;
    if (frame <= last) this.first = frame;
    else [this.first, this.last] = first === undefined ? [last, frame] : [frame, undefined];
  }

  setLast(frame: number): void {
    const { first = 0, last } = this;
    if (frame >= first) this.last = frame;
    else [this.first, this.last] = last === undefined ? [frame, first] : [undefined, frame];
  }

  clear(): void {
    this.first = this.last = undefined;
  }
}

/** The chosen recording in the player: playing, moving about in it, and its in and out points. */
export class Transport {
  readonly player = new Player();
  points = new RangeMarks();
  /** Once the recording is open. */
  window: TimelineWindow | undefined;
  /** The user has begun to play or scrub, so the picture matters more than the list. */
  isWatching = false;
  readonly #pointsByVersion = new Map<string, RangeMarks>();
  #version: string | undefined;
  #waiting: ((facts: MediaFacts) => void)[] = [];

  constructor(
    private readonly controls: RecorderControls,
    changed: () => void,
  ) {
    this.player
      .on('changed', changed)
      .on('soundFailed', (text) => controls.messages.show(`There is no sound. ${text}`, 'warning'))
      .on('opened', () => {
        this.window = new TimelineWindow(this.player.lastFrame + 1);
        for (const work of this.#waiting.splice(0))
          try {
            this.whenOpen(work);
          } catch (error) {
            controls.messages.show(toKrutError(error).message, 'error');
          }
        changed();
      });
  }

  /** A recording that is still being made is not opened. Returns whether it is another than before. */
  load(row: ListedRecording | undefined): boolean {
    const version = row && !row.isLive ? versionOf(row) : undefined;
    if (version === this.#version) return false;
    if (this.#version && this.points.isSet) this.#pointsByVersion.set(this.#version, this.points);
    this.points = this.#pointsByVersion.get(version ?? '') ?? new RangeMarks();
    this.window = undefined;
    [this.#version, this.#waiting, this.isWatching] = [version, [], false];
    this.player.open(version ? row!.parts : []);
    if (this.controls.isLive) this.player.lowerPriority();
    return true;
  }

  /** A key that comes before the recording is open takes effect once it is. */
  whenOpen(work: (facts: MediaFacts) => void): void {
    const { facts } = this.player;
    if (!facts) this.#waiting.push(work);
    else if (facts.durationMs > 0) work(facts);
    else this.controls.messages.show(`It cannot be opened. ${facts.fault?.text ?? ''}`, 'warning');
  }

  togglePlay(): void {
    this.watch((facts) => {
      const { player, points, controls } = this;
      if (player.playing) return this.pause();
      if (facts.sound && this.#isSoundRecorded)
        controls.messages.show('It plays without sound, which would get into the recording.', 'warning');
      const isAtEnd = player.frame === points.last || player.frame >= this.#lastKeptFrame(facts);
      this.#playFrom(isAtEnd ? (points.first ?? 0) : player.frame);
    });
  }

  pause(): void {
    if (this.player.playing) this.player.cue(this.player.frame);
  }

  step(frames: number): void {
    this.watch(() => this.player.cue(this.player.frame + frames));
  }

  skip(seconds: number): void {
    this.watch(({ fps }) =>
      this.#goTo(this.player.frame + Math.sign(seconds) * Math.ceil(Math.abs(seconds) * fps)),
    );
  }

  /** `share` of the timeline's width is from 0 to 1. */
  jump(share: number): void {
    this.watch(() => this.#goTo(this.window!.frameAt(share)));
  }

  /** Marks the range from the frame `anchor` to a share of the timeline's width, and goes there. */
  markBetween(anchor: number, share: number): void {
    this.watch(() => {
      const frame = this.window!.frameAt(share);
      this.points.clear();
      this.points.setFirst(Math.min(anchor, frame));
      this.points.setLast(Math.max(anchor, frame));
      this.player.cue(frame);
    });
  }

  /** Around the player's frame, or the one at `share` of the timeline's width. */
  zoom(direction: 1 | -1, share?: number): void {
    this.watch(() =>
      this.window!.zoom(direction, share === undefined ? this.player.frame : this.window!.frameAt(share)),
    );
  }

  /** To the nearest chapter, in or out point, one of `edgesMs`, or the end in that direction. */
  goToMark(direction: 1 | -1, edgesMs: readonly number[]): void {
    this.watch((facts) => {
      const { player, points } = this;
      const starts = [...facts.chapters.map(({ startMs }) => startMs), ...edgesMs].map((ms) =>
        frameAt(facts, ms),
      );
      const marks = [...starts, points.first ?? 0, points.last ?? 0];
      const before = player.frame - (player.playing ? frameAt(facts, JUST_PASSED_MS) : 0);
      this.#goTo(
        direction > 0
          ? Math.min(player.lastFrame, ...marks.filter((frame) => frame > player.frame))
          : Math.max(0, ...marks.filter((frame) => frame < before)),
      );
    });
  }

  setPoint(end: 'in' | 'out'): void {
    this.watch(() =>
      end === 'in' ? this.points.setFirst(this.player.frame) : this.points.setLast(this.player.frame),
    );
  }

  clearPoints(): void {
    this.watch(() => this.points.clear());
  }

  /** The marked range, in whole milliseconds that lie inside its frames. Undefined if there is none. */
  get marked(): Stretch | undefined {
    const [{ facts }, { first, last, isSet }] = [this.player, this.points];
    if (!facts || !isSet) return undefined;
    return {
      ...(first && { from: Math.ceil(timeOfFrame(facts, first)) }),
      ...(last !== undefined &&
        last < this.player.lastFrame && { to: Math.floor(timeOfFrame(facts, last + 1)) }),
    };
  }

  /** Runs `work` after the keys that wait for the recording to open, since they may mark a range or edit it. */
  afterWaiting(work: () => void): void {
    if (this.points.isSet || this.#waiting.length > 0) this.whenOpen(work);
    else work();
  }

  #lastKeptFrame(facts: MediaFacts): number {
    const endMs = this.player.outcome?.segments.at(-1)?.toMs ?? facts.durationMs;
    return Math.round((endMs * facts.fps) / 1000) - 1;
  }

  get #isSoundRecorded(): boolean {
    return this.controls.isLive && this.controls.recorder.status?.sound !== undefined;
  }

  /** Like `whenOpen`, and gives the screen to the player. */
  watch(work: (facts: MediaFacts) => void): void {
    this.whenOpen((facts) => {
      this.isWatching = true;
      work(facts);
    });
  }

  #goTo(frame: number): void {
    if (this.player.playing) this.#playFrom(frame);
    else this.player.cue(frame);
  }

  /** It stops at the out point, so that a range can be tried before it is changed. */
  #playFrom(frame: number): void {
    const { player, points } = this;
    const lastFrame = points.last !== undefined && frame <= points.last ? points.last : player.lastFrame;
    player.cue(frame, { lastFrame, withSound: !this.#isSoundRecorded });
  }
}
