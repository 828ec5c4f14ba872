import { getHeapStatistics } from 'node:v8';
import { runInNewContext } from 'node:vm';

const CHECK_EVERY_MS = 15_000;
/** Lower collects more often, at some 10 ms a time. */
const SLACK_BYTES = 2.5e6;

const usedBytes = (): number => {
  const heap = getHeapStatistics();
  return heap.total_heap_size + heap.external_memory;
};

/** The flag is set after this thread has started, so only a new context has the function. */
let collect: (() => void) | undefined;
const findCollector = (): (() => void) => runInNewContext('globalThis.gc ?? (() => {})') as () => void;

/**
 * Keeps a thread's memory flat. V8 would let garbage pile up for many minutes at so low an allocation rate.
 * It does nothing unless the program has set `--expose-gc`.
 */
export class PeriodicGc {
  #checkedMs = performance.now();
  #baselineBytes: number | undefined;

  constructor(
    private readonly checkEveryMs = CHECK_EVERY_MS,
    private readonly slackBytes = SLACK_BYTES,
  ) {}

  collectIfGrown(): void {
    const now = performance.now();
    if (now - this.#checkedMs < this.checkEveryMs) return;
    this.#checkedMs = now;
    if (usedBytes() < (this.#baselineBytes ??= usedBytes()) + this.slackBytes) return;
    (collect ??= findCollector())();
    this.#baselineBytes = usedBytes();
  }
}
