import { fork, type ChildProcess } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { FilmCommand, FilmReport } from '../pipeline/tools/film/events.js';

/** An encoder that says nothing for this long has hung. It reports each second while it works. */
const SILENCE_MS = 30_000;

/** A worker's encoder. It is a process of its own, so that it can finish the film of a worker that is killed. */
export class EncoderProcess {
  readonly #child: ChildProcess;
  #onReport: (report: FilmReport) => void = () => {};

  constructor() {
    const file = fileURLToPath(new URL('../pipeline/tools/film/main.js', import.meta.url));
    this.#child = fork(file, {
      execArgv: ['--disable-wasm-trap-handler'].filter((flag) =>
        process.allowedNodeEnvironmentFlags.has(flag),
      ),
      env: { ...process.env, NODE_OPTIONS: '' },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      detached: true,
    });
    const onEnd = (): void => this.#onReport({ type: 'failed', text: 'The encoder ended unexpectedly.' });
    this.#child
      .on('message', (report: FilmReport) => this.#onReport(report))
      .on('error', onEnd)
      .on('exit', onEnd);
    this.#child.unref();
    this.#child.channel?.unref();
  }

  get isRunning(): boolean {
    return this.#child.connected;
  }

  /** What cannot be sent shows when the film is finished. */
  send(command: FilmCommand): void {
    if (this.isRunning) this.#child.send(command, () => {});
  }

  /** Resolves with whether there was any picture to make a film of. */
  finish(): Promise<boolean> {
    return new Promise((resolve, reject) => {
      if (!this.isRunning) return reject(new Error('The encoder ended unexpectedly.'));
      const timer = setTimeout(() => this.#child.kill('SIGKILL'), SILENCE_MS);
      this.#onReport = (report) => {
        if (report.type === 'working') return void timer.refresh();
        clearTimeout(timer);
        if (report.type === 'done') resolve(report.hasFilm);
        else reject(new Error(report.text));
      };
      this.send({ type: 'finish' });
    });
  }
}
