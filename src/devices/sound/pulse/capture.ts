import { monotonicMs, sleepSync } from '../../system/native/monotonic.js';
import { sourceToRecord } from '../default-source.js';
import {
  cannotOpen,
  type FormatOf,
  type SoundCapture,
  type SoundChunk,
  type SoundSourceInfo,
} from '../sound.js';
import { RecordStream } from './record-stream.js';
import { PulseServer } from './server.js';
import { SourceQuery, type PulseList, type PulseSource } from './source-query.js';
import { SourceWatcher } from './source-watcher.js';
import { VolumeCompensator } from './volume-compensator.js';

/** How often to try to reconnect to a lost source or server. */
const RETRY_EVERY_MS = 250;
/** PipeWire may begin a stream with a cycle or two of silence or stale samples, which would click in mid-recording. */
const REOPEN_SKIP_MS = 50;
/** PA_CHANNEL_POSITION_AUX0. */
const FIRST_AUX = 12;

/**
 * Records sources, follows the default where one stands for it, and reconnects when a lost source or the server comes
 * back. The server is never left to move a stream, since it would move one between a microphone and a monitor.
 */
export class PulseCapture implements SoundCapture {
  #server = PulseServer.connect();
  #watcher: SourceWatcher | undefined;
  #streams: (RecordStream | undefined)[];
  /** For each input that is a monitor. */
  readonly #compensators: (VolumeCompensator | undefined)[] = [];
  #list: PulseList | undefined;
  #lastRetryMs = 0;

  constructor(
    public sources: readonly SoundSourceInfo[],
    private readonly formatOf: FormatOf,
  ) {
    this.#list = SourceQuery.ask(this.#server);
    this.#streams = sources.map((source, input) => this.#open(source, input, 0));
    this.#server.iterateUntil(() => this.#streams.every((stream) => stream?.state !== 'connecting'));
    const failed = sources.find((_, input) => this.#streams[input]?.state !== 'ready');
    if (failed === undefined) return;
    const cause = this.#server.lastError;
    this.close();
    throw cannotOpen(failed.name, cause);
  }

  isMuted(input: number): boolean {
    return this.#listed(this.sources[input]!)?.isMuted ?? false;
  }

  isFaint(input: number): boolean {
    return this.#listed(this.sources[input]!)?.isFaint ?? false;
  }

  poll(timeoutMs: number, deliver: (chunk: SoundChunk) => void): void {
    if (this.#server.state === 'failed') sleepSync(timeoutMs);
    else this.#server.iterate(timeoutMs);
    const compensated = (chunk: SoundChunk): void => {
      const compensator = this.#compensators[chunk.input];
      if (compensator) compensator.pass(chunk, monotonicMs(), this.#watcher?.isOutdated ?? false, deliver);
      else deliver(chunk);
    };
    let isAnyLost = false;
    for (const stream of this.#streams) {
      const state = stream?.state ?? 'failed';
      if (state === 'ready') stream?.read(compensated);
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
    const format = this.formatOf(source);
    const { channelMap = [] } = this.#listed(source) ?? {};
    // The server's own mix to left and right leaves out inputs that have no place among speakers.
    const needsInputs =
      format.input !== undefined || channelMap.length > 2 || channelMap.some((place) => place >= FIRST_AUX);
    const inputs = source.kind === 'mic' && needsInputs && channelMap.length > 0 ? channelMap : undefined;
    this.#compensators[input] = source.kind === 'system' ? new VolumeCompensator(format) : undefined;
    this.#noteVolumes(source, input);
    return new RecordStream(this.#server, source.name, input, format, inputs, skipMs);
  }

  #listed({ name }: SoundSourceInfo): PulseSource | undefined {
    return this.#list?.sources.find((each) => each.name === name);
  }

  #noteVolumes(source: SoundSourceInfo, input: number): void {
    const { sinkVolumes: volumes = [1] } = this.#listed(source) ?? {};
    const { channels } = this.formatOf(source);
    const mean = volumes.reduce((sum, volume) => sum + volume) / volumes.length;
    this.#compensators[input]?.setVolumes(
      volumes.length === channels ? volumes : Array<number>(channels).fill(mean),
    );
  }

  #retryIfDue(): void {
    if (monotonicMs() - this.#lastRetryMs < RETRY_EVERY_MS) return;
    this.#lastRetryMs = monotonicMs();
    // A stream can fail with no change to its source, and so with no event.
    if (this.#server.state !== 'failed') return this.#watcher?.refresh();
    this.close();
    this.#server = new PulseServer();
  }

  #updateStreams(list: PulseList): void {
    this.#list = list;
    const wanted = this.sources.map((source) => sourceToRecord(source, list));
    this.#streams = wanted.map((source, input) => {
      const stream = this.#streams[input];
      if (source === this.sources[input] && stream && stream.state !== 'failed') return stream;
      stream?.close();
      return source && this.#open(source, input, REOPEN_SKIP_MS);
    });
    this.sources = this.sources.map((source, input) => wanted[input] ?? source);
    this.sources.forEach((source, input) => this.#noteVolumes(source, input));
  }
}
