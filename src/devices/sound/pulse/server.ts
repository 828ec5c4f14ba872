import { KrutError } from '../../../messages/errors.js';
import { monotonicMs } from '../../system/native/monotonic.js';
import { pulse } from './libpulse.js';

const NO_AUTOSPAWN = 1;
const CONTEXT_READY = 4;
/** How long the server may take to answer before it counts as absent. */
const TIMEOUT_MS = 2000;

export type LinkState = 'connecting' | 'ready' | 'failed';

/** A connection to the sound server. Its main loop runs only inside `iterate`. */
export class PulseServer {
  readonly #loop = pulse().loopNew();
  readonly context = pulse().contextNew(pulse().loopApi(this.#loop), 'krut-tui');
  readonly #refused = pulse().contextConnect(this.context, null, NO_AUTOSPAWN, null) < 0;

  /** Connects, or throws. */
  static connect(): PulseServer {
    const server = new PulseServer();
    server.iterateUntil(() => server.state !== 'connecting');
    if (server.state === 'ready') return server;
    const cause = server.lastError;
    server.close();
    throw new KrutError(
      `No sound server answers (${cause}). Start PulseAudio, or PipeWire with pipewire-pulse.`,
    );
  }

  get state(): LinkState {
    const state = pulse().contextState(this.context);
    if (this.#refused || state > CONTEXT_READY) return 'failed';
    return state === CONTEXT_READY ? 'ready' : 'connecting';
  }

  get lastError(): string {
    const error = pulse().contextErrno(this.context);
    return error ? pulse().strerror(error).toLowerCase() : 'timeout';
  }

  /** Sleeps until the server sends something or the time is over, and handles it. */
  iterate(timeoutMs: number): void {
    pulse().loopPrepare(this.#loop, Math.round(timeoutMs * 1000));
    pulse().loopPoll(this.#loop);
    pulse().loopDispatch(this.#loop);
  }

  /** Returns whether `done` came true in time. */
  iterateUntil(done: () => boolean): boolean {
    const deadline = monotonicMs() + TIMEOUT_MS;
    while (!done() && monotonicMs() < deadline) this.iterate(50);
    return done();
  }

  close(): void {
    pulse().contextDisconnect(this.context);
    pulse().contextUnref(this.context);
    pulse().loopFree(this.#loop);
  }
}
