import { frameAt, timeOfFrame, type MediaFacts } from '../../../pipeline/files/media-facts.js';
import type { ListedRecording } from '../../../pipeline/tools/recordings/folder.js';
import { Player } from '../../../pipeline/tools/recordings/player.js';
import type { RecorderControls } from '../recorder-controls.js';
import { versionOf } from './recording-list.js';

/** Going back while playing skips a mark this near, or a second press could never get past it. */
const JUST_PASSED_MS = 500;

/** The first and the last frame to keep. Either may be unset, and the first is never after the last. */
class CutPoints {
  first: number | undefined;
  last: number | undefined;

  get isSet(): boolean {
    return this.first !== undefined || this.last !== undefined;
  }

  setFirst(frame: number): void {
    this.first = frame;
    if (frame > (this.last ?? Infinity)) this.last = undefined;
  }

  setLast(frame: number): void {
    this.last = frame;
    if (frame < (this.first ?? 0)) this.first = undefined;
  }

  clear(): void {
    this.first = this.last = undefined;
  }
}

/** The chosen recording in the player: playing, moving about in it, and its in and out points. */
export class Transport {
  readonly player = new Player();
  points = new CutPoints();
  /** The user has begun to play or scrub, so the picture matters more than the list. */
  isWatching = false;
  readonly #pointsByVersion = new Map<string, CutPoints>();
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
        for (const work of this.#waiting.splice(0)) this.whenOpen(work);
        changed();
      });
  }

  /** A recording that is still being made is not opened. */
  load(row: ListedRecording | undefined): void {
    const version = row && !row.isLive ? versionOf(row) : undefined;
    if (version === this.#version) return;
    if (this.#version && this.points.isSet) this.#pointsByVersion.set(this.#version, this.points);
    this.points = this.#pointsByVersion.get(version ?? '') ?? new CutPoints();
    [this.#version, this.#waiting, this.isWatching] = [version, [], false];
    this.player.open(version ? row!.parts : []);
    if (this.controls.isLive) this.player.lowerPriority();
  }

  /** A key that comes before the recording is open takes effect once it is. */
  whenOpen(work: (facts: MediaFacts) => void): void {
    const { facts } = this.player;
    if (!facts) this.#waiting.push(work);
    else if (facts.durationMs > 0) work(facts);
    else this.controls.messages.show(`It cannot be opened. ${facts.fault?.text ?? ''}`, 'warning');
  }

  togglePlay(): void {
    this.#watch(({ sound }) => {
      const { player, points, controls } = this;
      if (player.playing) return this.pause();
      if (sound && this.#isSoundRecorded)
        controls.messages.show('It plays without sound, which would get into the recording.', 'warning');
      const isAtEnd = player.frame === points.last || player.frame === player.lastFrame;
      this.#playFrom(isAtEnd ? (points.first ?? 0) : player.frame);
    });
  }

  pause(): void {
    if (this.player.playing) this.player.cue(this.player.frame);
  }

  step(frames: number): void {
    this.#watch(() => this.player.cue(this.player.frame + frames));
  }

  skip(seconds: number): void {
    this.#watch(({ fps }) =>
      this.#goTo(this.player.frame + Math.sign(seconds) * Math.ceil(Math.abs(seconds) * fps)),
    );
  }

  /** `share` is from 0 to 1. */
  jump(share: number): void {
    this.#watch(() => this.#goTo(Math.round(share * (this.player.lastFrame + 1))));
  }

  /** To the nearest chapter, cut point or end in that direction. */
  goToMark(direction: 1 | -1): void {
    this.#watch((facts) => {
      const { player, points } = this;
      const starts = facts.chapters.map(({ startMs }) => frameAt(facts, startMs));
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
    this.#watch(() =>
      end === 'in' ? this.points.setFirst(this.player.frame) : this.points.setLast(this.player.frame),
    );
  }

  clearPoints(): void {
    this.#watch(() => this.points.clear());
  }

  /** Gives the times from the start of the first frame that is kept to the end of the last, if a point is set. */
  withCut(work: (cut?: { fromMs: number; toMs?: number }) => void): void {
    if (!this.points.isSet && this.#waiting.length === 0) return work();
    this.whenOpen((facts) => {
      const { first = 0, last, isSet } = this.points;
      const toMs = last === undefined ? undefined : timeOfFrame(facts, last + 1);
      work(isSet ? { fromMs: timeOfFrame(facts, first), toMs } : undefined);
    });
  }

  get #isSoundRecorded(): boolean {
    return this.controls.isLive && this.controls.recorder.status?.sound !== undefined;
  }

  #watch(work: (facts: MediaFacts) => void): void {
    this.whenOpen((facts) => {
      this.isWatching = true;
      work(facts);
    });
  }

  #goTo(frame: number): void {
    if (this.player.playing) this.#playFrom(frame);
    else this.player.cue(frame);
  }

  /** It stops at the out point, so that a cut can be tried before it is saved. */
  #playFrom(frame: number): void {
    const { player, points } = this;
    const lastFrame = points.last !== undefined && frame <= points.last ? points.last : player.lastFrame;
    player.cue(frame, { lastFrame, withSound: !this.#isSoundRecorded });
  }
}
