/* What a test's worker and its encoder process tell each other. Pages are numbered within a test. */
import type { Size } from '../../../screen-data/geometry.js';

export type FilmEvent = { ms: number } & (
  | /** `bytes` are a JPEG or PNG file, and `viewport` is the page's size in the units of clicks. */
    { type: 'frame'; page: number; bytes: Uint8Array; viewport: Size }
    /** The page was opened, navigated, typed in, clicked, or asked something by the test. */
  | { type: 'use'; page: number; click?: { x: number; y: number; button: number } }
  | { type: 'close'; page: number }
  /** A step has begun or ended. `title` is that of the innermost one that is now running. */
  | { type: 'step'; title: string | undefined; hasBegun: boolean }
  | { type: 'failure'; title: string }
  /** The page as the test left it. Without `bytes` it did not answer. */
  | { type: 'last'; page: number; bytes: Uint8Array | undefined }
);

export type Untimed<Event> = Event extends unknown ? Omit<Event, 'ms'> : never;

export type FilmCommand =
  FilmEvent | { type: 'start'; path: string } | { type: 'discard' } | { type: 'finish' };

export type FilmReport =
  { type: 'working' } | { type: 'done'; hasFilm: boolean } | { type: 'failed'; text: string };
