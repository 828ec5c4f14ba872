import { setTimeout } from 'node:timers/promises';
import { MessageChannel } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { threadFile } from '../shared/workers/thread-files.js';
import type { ToolCall, ToolControls, ToolInput, ToolName, ToolResult } from './background-tools.js';

/** The thread gives its memory back after this long unused. */
const RETIRE_AFTER_MS = 10_000;
/** Ending a thread within native code is not safe, so a running tool gets this long to finish. */
const CLOSE_TIMEOUT_MS = 5000;

/** Runs tools one after the other, off the main thread. Until the first there is no thread. */
export class ToolThread {
  #pool: Promise<Piscina<ToolCall>> | undefined;
  #last: Promise<unknown> = Promise.resolve();

  /** Aborting asks the tool to stop, and does not end the thread, so that it can remove its draft. */
  async run<Name extends ToolName>(
    name: Name,
    input: ToolInput<Name>,
    { signal, onProgress }: ToolControls = {},
  ): Promise<ToolResult<Name>> {
    const pool = await (this.#pool ??= startPool());
    const { port1: own, port2: port } = new MessageChannel();
    const cancel = (): void => own.postMessage('cancel');
    own.on('message', (share: number) => onProgress?.(share));
    signal?.addEventListener('abort', cancel);
    if (signal?.aborted) cancel();
    try {
      this.#last = pool.run({ name, input, port }, { transferList: [port] });
      return (await this.#last) as ToolResult<Name>;
    } finally {
      signal?.removeEventListener('abort', cancel);
      own.removeAllListeners('message').close();
    }
  }

  async close(): Promise<void> {
    const pool = await this.#pool;
    if (!pool) return;
    await Promise.race([this.#last.catch(() => {}), setTimeout(CLOSE_TIMEOUT_MS, undefined, { ref: false })]);
    await pool.destroy();
  }
}

async function startPool(): Promise<Piscina<ToolCall>> {
  const { Piscina } = await import('piscina');
  const filename = threadFile('tools').href;
  return new Piscina({ filename, minThreads: 0, maxThreads: 1, idleTimeout: RETIRE_AFTER_MS });
}
