import { intersect, type Rect, type Size } from '../../../screen-data/geometry.js';
import type { Patch } from '../../../screen-data/pixels.js';
import { monotonicMs, sleepSync } from '../../system/native/monotonic.js';
import type { ScreenBackend } from '../backend.js';
import type { Desktop, ScreenSource } from '../screen.js';
import { DEMO_BOUNDS, movingBlocks, pointerAt, STILL_BLOCKS, type Block } from './demo-scene.js';

const desktop = (): Desktop => ({
  bounds: DEMO_BOUNDS,
  monitors: [{ name: 'demo', primary: true, ...DEMO_BOUNDS }],
});

class DemoScreen implements ScreenSource {
  readonly method = 'demo (a test picture, not your screen)';
  readonly desktop = desktop;
  readonly #words: Uint32Array;
  #moving: Block[] = [];

  constructor({ width, height }: Size) {
    this.#words = new Uint32Array(width * height);
  }

  takeChanges(): Rect[] {
    const before = this.#moving;
    this.#moving = movingBlocks(monotonicMs());
    return [...before, ...this.#moving];
  }

  grab(rects: readonly Rect[]): Patch[] {
    let used = 0;
    return rects.map((rect) => {
      const words = this.#words.subarray(used, (used += rect.width * rect.height));
      for (const block of [...STILL_BLOCKS, ...this.#moving]) {
        const part = intersect(block, rect);
        for (let row = 0; part && row < part.height; row++) {
          const start = (part.y - rect.y + row) * rect.width + part.x - rect.x;
          words.fill(block.colour, start, start + part.width);
        }
      }
      return {
        ...rect,
        bytes: Buffer.from(words.buffer, words.byteOffset, words.byteLength),
        stride: rect.width * 4,
      };
    });
  }

  close(): void {}
}

export const demoBackend: ScreenBackend = {
  suits: () => false,
  isTestPattern: true,
  access: () => Promise.resolve({ hasPointer: true, desktop }),
  openScreen: ({ area }) => new DemoScreen(area),
  openPointer: () => ({
    sample: () => ({ position: pointerAt(monotonicMs()) }),
    wait: ({ timeoutMs }) => sleepSync(timeoutMs),
    close() {},
  }),
};
