/*
 * The encoder process of a test's worker. It keeps a test's frames as they come, and encodes them only if the film is
 * wanted or they grow too many, so a passing test costs next to nothing. If the worker dies, it finishes the film.
 */
import type { FilmCommand, FilmEvent, FilmReport } from './events.js';
import type { FilmWriter } from './film-writer.js';

/** With more frames than this waiting, the oldest are encoded. */
const WAITING_BYTES = 48e6;
/** With this many, the encoder is not keeping up, and a page's new frame replaces its last. */
const MAX_WAITING_BYTES = 2 * WAITING_BYTES;
const WORKING_EVERY_MS = 1000;

const bytesOf = (event: FilmEvent): number => (event.type === 'frame' ? event.bytes.length : 0);
const report = (message: FilmReport): void => void (process.connected && process.send!(message, () => {}));

class PendingFilm {
  readonly #waiting: FilmEvent[] = [];
  #bytes = 0;
  lastMs = 0;
  #writer: FilmWriter | undefined;
  /** The last of the jobs, which run one after the other. It rejects once one has failed. */
  #work: Promise<void> = Promise.resolve();

  constructor(private readonly path: string) {}

  add(event: FilmEvent): void {
    const last = this.#waiting.at(-1);
    const replaces = event.type === 'frame' && last?.type === 'frame' && last.page === event.page;
    if (replaces && this.#bytes > MAX_WAITING_BYTES) this.#bytes -= bytesOf(this.#waiting.pop()!);
    this.#waiting.push(event);
    [this.#bytes, this.lastMs] = [this.#bytes + bytesOf(event), event.ms];
    if (this.#bytes > WAITING_BYTES)
      this.#encodeWhile(() => this.#bytes > WAITING_BYTES).catch(() => this.#drop());
  }

  /** Resolves with whether there is a film. */
  async finish(): Promise<boolean> {
    await this.#encodeWhile(() => this.#waiting.length > 0);
    return (await this.#writer?.finish()) ?? false;
  }

  async discard(): Promise<void> {
    this.#drop();
    await this.#work.catch(() => {});
    this.#writer?.discard();
  }

  #drop(): void {
    this.#waiting.length = this.#bytes = 0;
  }

  #encodeWhile(isDue: () => boolean): Promise<void> {
    return (this.#work = this.#work.then(async () => {
      while (isDue()) {
        this.#writer ??= await (
          await import('./film-writer.js')
        ).FilmWriter.open(this.path, [...this.#waiting]);
        const event = this.#waiting.shift();
        if (!event) return;
        this.#bytes -= bytesOf(event);
        await this.#writer.take(event);
      }
    }));
  }
}

let film: PendingFilm | undefined;

async function finish(): Promise<void> {
  const [finishing, timer] = [film, setInterval(() => report({ type: 'working' }), WORKING_EVERY_MS)];
  film = undefined;
  try {
    report({ type: 'done', hasFilm: (await finishing?.finish()) ?? false });
  } catch (error) {
    report({ type: 'failed', text: error instanceof Error ? error.message : String(error) });
  } finally {
    clearInterval(timer);
  }
}

process.on('message', (command: FilmCommand) => {
  if (command.type === 'finish') void finish();
  else if (command.type === 'start' || command.type === 'discard') {
    film?.discard().catch(() => {});
    film = command.type === 'start' ? new PendingFilm(command.path) : undefined;
  } else film?.add(command);
});
process.on('disconnect', () => {
  film?.add({ type: 'failure', title: 'The worker ended', ms: film.lastMs });
  void finish();
});
