import { monotonicMs, sleepSync } from '../../system/native/monotonic.js';
import {
  cannotOpen,
  type FormatOf,
  type SoundCapture,
  type SoundChunk,
  type SoundSourceInfo,
} from '../sound.js';
import { sourceToRecord, type SourceList } from './default-source.js';
import { RecordStream } from './record-stream.js';
import { PulseServer } from './server.js';
import { SourceWatcher } from './source-watcher.js';

/** How often to try to reconnect to a lost source or server. */
const RETRY_EVERY_MS = 250;
/** PipeWire may begin a stream with a cycle or two of silence or stale samples, which would click in mid-recording. */
const REOPEN_SKIP_MS = 50;

/**
 * Records sources, follows the default where one stands for it, and reconnects when a lost source or the server comes
 * back. The server is never left to move a stream, since it would move one between a microphone and a monitor.
 */
export class PulseCapture implements SoundCapture {
  #server = PulseServer.connect();
  #watcher: SourceWatcher | undefined;
  #streams: (RecordStream | undefined)[];
  #lastRetryMs = 0;

  constructor(
    public sources: readonly SoundSourceInfo[],
    private readonly formatOf: FormatOf,
  ) {
    this.#streams = sources.map((source, input) => this.#open(source, input, 0));
    this.#server.iterateUntil(() => this.#streams.every((stream) => stream?.state !== 'connecting'));
    const failed = sources.find((_, input) => this.#streams[input]?.state !== 'ready');
    if (failed === undefined) return;
    const cause = this.#server.lastError;
    this.close();
    throw cannotOpen(failed.name, cause);
  }

  poll(timeoutMs: number, deliver: (chunk: SoundChunk) => void): void {
    if (this.#server.state === 'failed') sleepSync(timeoutMs);
    else this.#server.iterate(timeoutMs);
    let isAnyLost = false;
    for (const stream of this.#streams) {
      const state = stream?.state ?? 'failed';
      if (state === 'ready') stream?.read(deliver);
      isAnyLost ||= state === 'failed';
    }
    if (isAnyLost || this.#server.state === 'failed') this.#retryIfDue();
    if (this.#server.state !== 'ready') return;
    const list = (this.#watcher ??= new SourceWatcher(this.#server)).poll();
    if (list) this.#updateStreams(list);
  }

  close(): void {
    for (const stream of this.#streams.splice(0)) stream?.close();
    this.#watcher?.close();
    this.#watcher = undefined;
    this.#server.close();
  }

  #open(source: SoundSourceInfo, input: number, skipMs: number): RecordStream {
    return new RecordStream(this.#server, source.name, input, this.formatOf(source), skipMs);
  }

  #retryIfDue(): void {
    if (monotonicMs() - this.#lastRetryMs < RETRY_EVERY_MS) return;
    this.#lastRetryMs = monotonicMs();
    // A stream can fail with no change to its source, and so with no event.
    if (this.#server.state !== 'failed') return this.#watcher?.refresh();
    this.close();
    this.#server = new PulseServer();
  }

  #updateStreams(list: SourceList): void {
    const wanted = this.sources.map((source) => sourceToRecord(source, list));
    this.#streams = wanted.map((source, input) => {
      const stream = this.#streams[input];
      if (source === this.sources[input] && stream && stream.state !== 'failed') return stream;
      stream?.close();
      return source && this.#open(source, input, REOPEN_SKIP_MS);
    });
    this.sources = this.sources.map((source, input) => wanted[input] ?? source);
  }
}
