import { KrutError } from '../../../messages/errors.js';
import { monotonicMs, sleepSync } from '../../system/native/monotonic.js';
import { sourceToRecord } from '../default-source.js';
import {
  cannotOpen,
  type FormatOf,
  type SoundCapture,
  type SoundChunk,
  type SoundSourceInfo,
} from '../sound.js';
import { ComError } from './com.js';
import { Endpoints, unlessRefused } from './endpoints.js';
import { WasapiStream } from './stream.js';

/** Shorter wakes the thread more often; longer makes meters and stopping sluggish. */
const READ_EVERY_MS = 40;
const CHECK_DEVICES_MS = 250;
const E_ACCESSDENIED = 0x80070005;
const DEVICE_IN_USE = 0x8889000a;

function openFault(error: unknown, { description }: SoundSourceInfo): unknown {
  if (!(error instanceof ComError)) return error;
  if (error.result === E_ACCESSDENIED)
    return new KrutError(
      'Windows does not let this program use the microphone. Allow desktop apps under Settings > Privacy & security > Microphone.',
    );
  return cannotOpen(
    description,
    error.result === DEVICE_IN_USE ? 'another program has it to itself' : error.message,
  );
}

/** Records sources, follows the default where one stands for it, and reopens a device that comes back. */
export class WasapiCapture implements SoundCapture {
  readonly #endpoints = new Endpoints();
  readonly #streams: (WasapiStream | undefined)[] = [];
  /** Empty at first, so that a default that has changed since the sources were chosen is seen too. */
  #defaults = '';
  #checkedMs = monotonicMs();

  constructor(
    public sources: readonly SoundSourceInfo[],
    private readonly formatOf: FormatOf,
  ) {
    for (const [input, source] of sources.entries()) {
      try {
        this.#streams.push(this.#open(source, input));
      } catch (error) {
        this.close();
        throw openFault(error, source);
      }
    }
  }

  isMuted(input: number): boolean {
    return this.#streams[input]?.isMuted ?? false;
  }

  poll(timeoutMs: number, deliver: (chunk: SoundChunk) => void): void {
    sleepSync(Math.min(timeoutMs, READ_EVERY_MS));
    this.#streams.forEach((stream, input) => {
      if (stream && !unlessRefused(() => (stream.read(deliver), true)))
        this.#streams[input] = void stream.close();
    });
    if (monotonicMs() - this.#checkedMs > CHECK_DEVICES_MS) this.#checkDevices();
  }

  close(): void {
    for (const stream of this.#streams.splice(0)) stream?.close();
    this.#endpoints.close();
  }

  #open(source: SoundSourceInfo, input: number): WasapiStream {
    return new WasapiStream(this.#endpoints, source, input, this.formatOf(source));
  }

  #checkDevices(): void {
    this.#checkedMs = monotonicMs();
    const isSame = this.#defaults === (this.#defaults = JSON.stringify(this.#endpoints.defaults()));
    if (isSame && !this.#streams.includes(undefined)) return;
    const list = this.#endpoints.list();
    this.sources = this.sources.map((current, input) => {
      const wanted = sourceToRecord(current, list);
      if (wanted === current && this.#streams[input]) return current;
      this.#streams[input]?.close();
      this.#streams[input] = wanted && unlessRefused(() => this.#open(wanted, input));
      return wanted ?? current;
    });
  }
}
