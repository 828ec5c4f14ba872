import { toKrutError } from '../../../messages/errors.js';
import { NO_FACTS, type MediaFacts } from '../../../pipeline/files/media-facts.js';
import { isMovieName } from '../../../pipeline/files/output-choice.js';
import type { ListedRecording } from '../../../pipeline/tools/recordings/folder.js';
import { ToolThread } from '../../../pipeline/tools/tool-thread.js';
import { versionOf } from './recording-list.js';

/** Results come faster than the screen can be drawn. */
const DRAW_EVERY_MS = 100;

/** Lengths and damage, which take reading a file's index. Only the rows that are on the screen are read. */
export class FactsCache {
  readonly #thread = new ToolThread();
  readonly #known = new Map<string, MediaFacts>();
  #wanted: readonly ListedRecording[] = [];
  #isReading = false;
  #isDrawDue = false;

  constructor(private readonly changed: () => void) {}

  /** Undefined until it has been read. */
  of(row: ListedRecording): MediaFacts | undefined {
    return row.isLive ? undefined : this.#known.get(versionOf(row));
  }

  /** Replaces the rows that are waiting to be read. */
  want(rows: readonly ListedRecording[]): void {
    // Other files wait for ffprobe, which takes far longer than our own readers.
    const slowness = ({ path }: ListedRecording): number => Number(!isMovieName(path));
    this.#wanted = rows.filter(({ isLive }) => !isLive).sort((a, b) => slowness(a) - slowness(b));
    if (!this.#isReading) void this.#readWanted();
  }

  close(): Promise<void> {
    this.#wanted = [];
    return this.#thread.close();
  }

  async #readWanted(): Promise<void> {
    this.#isReading = true;
    for (let row; (row = this.#wanted.find((each) => !this.of(each)));) {
      const facts = await this.#thread.run('readFacts', row.parts).catch((error: unknown): MediaFacts => ({
        ...NO_FACTS,
        fault: { text: toKrutError(error).message, isDamage: false },
      }));
      this.#known.set(versionOf(row), facts);
      this.#drawSoon();
    }
    this.#isReading = false;
  }

  #drawSoon(): void {
    if (this.#isDrawDue) return;
    this.#isDrawDue = true;
    setTimeout(() => {
      this.#isDrawDue = false;
      this.changed();
    }, DRAW_EVERY_MS).unref();
  }
}
