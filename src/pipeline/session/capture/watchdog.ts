import type { SharedState } from '../../shared/state/shared-state.js';
import { PeriodicGc } from '../../shared/workers/periodic-gc.js';

/**
 * `Clock` treats a long gap between reads as a suspend, and the workers may all be blocked, so it is read
 * this often.
 */
const BEAT_MS = 800;
/** After the end, a thread that sends nothing for this long counts as hung. Encoding one frame takes far less. */
const HUNG_MS = 4000;

type Producer = 'screen' | 'audio';

interface Listener {
  /** The process was suspended, and that time was left out of the recording. */
  suspended(): void;
  hung(thread: Producer): void;
}

/** Renews the clock's heartbeat, and detects a suspend or a hung thread. Returns a function that stops it. */
export function startWatchdog(
  { clock, timeline, videoRing, audioRing }: SharedState,
  producers: readonly Producer[],
  listener: Listener,
): () => void {
  const gc = new PeriodicGc();
  const awaited = new Map<Producer, { sinceMs: number; writeOffset: number }>();
  let skippedMs = 0;
  const timer = setInterval(() => {
    const now = clock.now();
    gc.collectIfGrown();
    if (timeline.started && clock.skippedMs > skippedMs) listener.suspended();
    skippedMs = clock.skippedMs;
    for (const name of producers) {
      const ring = name === 'screen' ? videoRing : audioRing;
      // The writer waits on an empty ring for as long as it is open. A full one means a slow disk, which is worth waiting for.
      const { writeOffset } = ring;
      const wait = awaited.get(name);
      if (!timeline.ended || ring.closed || !ring.isEmpty) awaited.delete(name);
      else if (wait?.writeOffset !== writeOffset) awaited.set(name, { sinceMs: now, writeOffset });
      else if (now - wait.sinceMs > HUNG_MS) {
        listener.hung(name);
        ring.close();
      }
    }
  }, BEAT_MS);
  return () => clearInterval(timer);
}
