export type ThreadName = 'screen' | 'cursor' | 'audio' | 'camera' | 'writer';

/** The threads of a capture session. They are bundled as CommonJS, which loads sooner. */
export const sessionThreadFile = (name: ThreadName): URL =>
  new URL(`../../../threads/${name}/main.cjs`, import.meta.url);

export const threadFile = (name: 'encoder' | 'player' | 'render' | 'tools'): URL =>
  new URL(`../../../threads/${name}/main.js`, import.meta.url);

/** The threads make only small, short-lived objects. By default each young generation would grow to tens of MB. */
export const THREAD_LIMITS = { maxYoungGenerationSizeMb: 3 };
