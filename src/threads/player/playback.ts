import { setTimeout } from 'node:timers/promises';
import { toKrutError } from '../../messages/errors.js';
import { Footage } from '../../pipeline/edit/footage.js';
import { analyse, resolveEdit } from '../../pipeline/edit/resolve.js';
import { openClip, type Clip } from '../../pipeline/files/clip.js';
import { yieldIfDue } from '../../pipeline/files/decoding/time-slices.js';
import { frameCount, joinFacts, timeOfFrame, type MediaFacts } from '../../pipeline/files/media-facts.js';
import type { Cue, PlaybackReport } from '../../pipeline/shared/workers/player-messages.js';
import type { Size } from '../../screen-data/geometry.js';
import { measureActivity, measureLevels } from './overview.js';
import { Pictures } from './pictures.js';
import { PlayClock } from './play-clock.js';

/** A terminal gains nothing from more than 30 pictures a second. */
const MIN_PICTURE_MS = 30;
/** How often the position is reported while the picture is still. */
const POSITION_EVERY_MS = 100;
/** A recording that is only passed on the way down the list gets no overview. */
const OVERVIEW_DELAY_MS = 150;

/** One open recording. It shows the frame of the latest cue, and plays on from there if the cue says so. */
export class Playback {
  readonly #stop = new AbortController();
  readonly #clips: Clip[] = [];
  #cue: Cue = { number: 0, frame: 0 };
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
      if (frameCount(facts) > 0) await Promise.all([this.#followCues(facts), this.#sendOverview(facts)]);
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      for (const clip of this.#clips) clip.close();
    }
  }

  async #sendOverview(facts: MediaFacts): Promise<void> {
    const { signal } = this.#stop;
    await setTimeout(OVERVIEW_DELAY_MS, undefined, { signal });
    const activity = await measureActivity(this.#clips, facts, signal);
    this.report({ type: 'overview', overview: { activity } });
    if (!facts.sound) return;
    const levels = await measureLevels(this.#clips, facts, signal).then(
      (levels) => ({ levels }),
      (error: unknown) => ({ levelsFault: toKrutError(error).message }),
    );
    this.report({ type: 'overview', overview: { activity, ...levels } });
  }

  async #followCues(facts: MediaFacts): Promise<void> {
    const { signal } = this.#stop;
    const footage = new Footage(this.#clips.filter((clip) => clip.facts.durationMs > 0));
    const pictures = new Pictures(footage, signal);
    const edit = resolveEdit({}, await analyse({}, footage, signal), footage);
    let reportedMs = -Infinity;
    while (!signal.aborted) {
      const [cue, box, clock, startedMs] = [this.#cue, this.box, this.#clock, performance.now()];
      const lastFrame = cue.play?.lastFrame ?? cue.frame;
      const frame = Math.min(lastFrame, cue.frame + Math.floor(((clock?.elapsedMs ?? 0) * facts.fps) / 1000));
      // The middle of a frame is safe from rounding.
      const ms = timeOfFrame(facts, frame + 0.5);
      const shown = await (box && pictures.previewAt(edit, footage.times.frameAt(ms), ms, box))?.then(
        (picture) => ({ picture }),
        (error: unknown) => ({ picture: undefined, fault: toKrutError(error).message }),
      );
      if (shown?.picture || frame === lastFrame || startedMs - reportedMs >= POSITION_EVERY_MS) {
        [reportedMs, this.#isDrawing] = [startedMs, true];
        this.report({ type: 'frame', cue: cue.number, frame, ...shown });
      }
      await this.#until(() => !this.#isDrawing);
      if (cue !== this.#cue || signal.aborted) continue;
      if (frame === lastFrame) {
        this.#stopClock();
        this.#cue = { number: cue.number, frame };
        const resting = this.#cue;
        await this.#until(() => this.#cue !== resting || this.box !== box);
        continue;
      }
      // The clock starts once the first picture is up, since a seek can take a while.
      this.#clock ??= new PlayClock(
        cue.play?.withSound ? this.#clips : [],
        timeOfFrame(facts, frame),
        (text) => this.report({ type: 'soundFailed', text }),
      );
      const nextFrameMs = timeOfFrame(facts, frame + 1 - cue.frame) - this.#clock.elapsedMs;
      const restMs = MIN_PICTURE_MS - (performance.now() - startedMs);
      await setTimeout(Math.min(POSITION_EVERY_MS, Math.max(0, nextFrameMs, restMs)));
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
