import { setTimeout } from 'node:timers/promises';
import { toKrutError } from '../../messages/errors.js';
import { Footage } from '../../pipeline/edit/footage.js';
import type { ResolvedEdit } from '../../pipeline/edit/resolve.js';
import { lengthOf, outputMsOf, sourceMsAt } from '../../pipeline/edit/time-map.js';
import { openClip, type Clip } from '../../pipeline/files/clip.js';
import { yieldIfDue } from '../../pipeline/files/decoding/time-slices.js';
import { frameCount, joinFacts, timeOfFrame } from '../../pipeline/files/media-facts.js';
import type { Cue, PlaybackReport, PlayerCommand } from '../../pipeline/edit/player-messages.js';
import type { Size } from '../../screen-data/geometry.js';
import { LiveEdit } from './live-edit.js';
import { NearbyPictures } from './nearby-pictures.js';
import { measureChanges } from './overview.js';
import { Pictures } from './pictures.js';
import { PlayClock } from './play-clock.js';
import { TimelineData } from './timeline-data.js';

/** A terminal gains nothing from more than 30 pictures a second. */
const MIN_PICTURE_MS = 30;
/** How often the position is reported while the picture is still. */
const POSITION_EVERY_MS = 100;
/** Rounding must not put a frame's own start into the frame before. */
const SLACK_MS = 1e-3;

type EditCommand = PlayerCommand & { type: 'edit' };

/** What decides when each frame and each sound is played. */
const timingOf = ({ segments, mutes }: ResolvedEdit): string => JSON.stringify([segments, mutes]);

/** One open recording. It shows the frame of the latest cue as edited, and plays on from there if the cue says so. */
export class Playback {
  /** Once the recording is open. */
  timeline: TimelineData | undefined;
  readonly #stop = new AbortController();
  readonly #clips: Clip[] = [];
  #cue: Cue = { number: 0, frame: 0 };
  #editCommand: EditCommand = { type: 'edit', number: 0, edit: {} };
  #edit: LiveEdit | undefined;
  #clock: PlayClock | undefined;
  #isDrawing = false;
  #wake = (): void => {};

  constructor(
    paths: readonly string[],
    private box: Size | undefined,
    private readonly report: (report: PlaybackReport) => void,
  ) {
    void this.#run(paths);
  }

  cue(cue: Cue): void {
    this.#cue = cue;
    this.#stopClock();
    this.#wake();
  }

  edit(command: EditCommand): void {
    this.#editCommand = command;
    this.#edit?.set(command.edit);
  }

  resize(box: Size): void {
    this.box = box;
    this.#wake();
  }

  drawn(): void {
    this.#isDrawing = false;
    this.#wake();
  }

  close(): void {
    this.#stop.abort();
    this.#stopClock();
    this.#wake();
  }

  async #run(paths: readonly string[]): Promise<void> {
    const { signal } = this.#stop;
    try {
      await setTimeout(0, undefined, { signal });
      for (const path of paths) {
        this.#clips.push(await openClip(path));
        await yieldIfDue(signal);
      }
      const facts = joinFacts(this.#clips.map((clip) => clip.facts));
      this.report({ type: 'opened', facts });
      if (frameCount(facts) === 0) return;
      const footage = new Footage(this.#clips.filter((clip) => clip.facts.durationMs > 0));
      const changes = measureChanges(footage.clips, facts, signal).catch(() => undefined);
      this.timeline = new TimelineData(footage, changes, signal, this.report);
      this.#edit = new LiveEdit(footage, changes, signal, (outcome) => {
        this.report({ type: 'outcome', number: this.#editCommand.number, outcome });
        this.#wake();
      });
      this.#edit.set(this.#editCommand.edit);
      await this.#followCues(footage, this.#edit);
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      for (const clip of this.#clips) clip.close();
    }
  }

  async #followCues(footage: Footage, live: LiveEdit): Promise<void> {
    const [{ signal }, { facts }] = [this.#stop, footage];
    const pictures = new Pictures(footage, signal);
    const nearby = new NearbyPictures(footage, signal);
    const frameOf = (ms: number): number => Math.floor((ms * facts.fps) / 1000);
    let reportedMs = -Infinity;
    while (!signal.aborted) {
      const [cue, box, edit, startedMs] = [this.#cue, this.box, live.resolved, performance.now()];
      const { segments } = edit;
      const outputOf = (frame: number): number => outputMsOf(segments, timeOfFrame(facts, frame));
      const fromMs = outputOf(cue.frame);
      const endMs = cue.play ? Math.min(lengthOf(segments), outputOf(cue.play.lastFrame + 1)) : fromMs;
      const outputMs = Math.min(endMs, fromMs + (this.#clock?.elapsedMs ?? 0));
      const isLast = outputMs >= endMs;
      const frame =
        endMs > fromMs
          ? frameOf(sourceMsAt(segments, outputMs + (isLast ? -SLACK_MS : SLACK_MS)))
          : cue.frame;
      const isResting = box && !cue.play && !cue.part && cue.number > 0;
      const ready = isResting ? nearby.get(edit, box, frame) : undefined;
      if (ready) pictures.forgetLast();
      else nearby.pause();
      const preview = ready ? Promise.resolve(ready) : box && pictures.previewAt(edit, frame, box, cue.part);
      const shown = await preview?.then(
        (picture) => ({ picture }),
        (error: unknown) => ({ picture: undefined, fault: toKrutError(error).message }),
      );
      if (shown?.picture || isLast || startedMs - reportedMs >= POSITION_EVERY_MS) {
        [reportedMs, this.#isDrawing] = [startedMs, true];
        this.report({ type: 'frame', cue: cue.number, frame, isLast, ...shown });
      }
      await this.#until(() => !this.#isDrawing);
      if (cue !== this.#cue || signal.aborted) continue;
      if (isLast) {
        const resting = { number: cue.number, frame, part: cue.part };
        this.cue(resting);
        if (box && !cue.part && cue.number > 0) nearby.prepare(edit, box, frame);
        await this.#until(() => this.#cue !== resting || this.box !== box || live.resolved !== edit);
        continue;
      }
      // The clock starts once the first picture is up, since a seek can take a while.
      this.#clock ??= new PlayClock(cue.play?.withSound ? footage.clips : [], edit, fromMs, (text) =>
        this.report({ type: 'soundFailed', text }),
      );
      const nextFrameMs = outputOf(frame + 1) - fromMs - this.#clock.elapsedMs;
      const restMs = MIN_PICTURE_MS - (performance.now() - startedMs);
      await setTimeout(Math.min(POSITION_EVERY_MS, Math.max(0, nextFrameMs, restMs)));
      if (cue === this.#cue && live.resolved !== edit && timingOf(live.resolved) !== timingOf(edit))
        this.cue({ ...cue, frame });
    }
  }

  /** Waits for a command that makes it true, or for the end. */
  async #until(isDone: () => boolean): Promise<void> {
    while (!isDone() && !this.#stop.signal.aborted)
      await new Promise<void>((resolve) => (this.#wake = resolve));
  }

  #stopClock(): void {
    this.#clock?.stop();
    this.#clock = undefined;
  }
}
