import { createRequire } from 'node:module';
import type Sharp from 'sharp';

/** sharp is large, so it is loaded on first use. Its CommonJS build is taken, since the other needs Node 20.10. */
export const loadSharp = (): typeof Sharp => createRequire(import.meta.url)('sharp') as typeof Sharp;
