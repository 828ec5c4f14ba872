/* Finds out whether a film shows nothing at all, as when the program that it was for ran headless. */
import { wordsOf, type Picture } from '../../formats/codecs/picture.js';
import { Footage } from '../edit/footage.js';
import { SourcePictures, wholeOf } from '../edit/source-pictures.js';
import { isWav } from '../files/output-choice.js';
import { enclose, type Rect } from '../../screen-data/geometry.js';

/** A lossy codec's error, in levels of a channel. */
const TOLERANCE = 12;
/** What is smaller than this is taken for the pointer. */
const POINTER_SIDE = 48;

const WARNING =
  'The film is one flat colour throughout, so nothing showed on that screen. A browser that runs headless is the usual cause: run it headed, as with --headed, or film Playwright tests with krut-tui/playwright. A program that opens no window needs a terminal such as xterm.';

const isNear = (a: number, b: number): boolean =>
  a === b ||
  [0, 8, 16].every((shift) => Math.abs(((a >> shift) & 0xff) - ((b >> shift) & 0xff)) <= TOLERANCE);

/** Whether `rects` hold nothing but `colour` and a pointer. */
function isFlat(picture: Picture, rects: readonly Rect[], colour: number): boolean {
  const words = wordsOf(picture);
  let other: Rect | undefined;
  for (const rect of rects)
    for (let y = rect.y; y < Math.min(picture.height, rect.y + rect.height); y++)
      for (let x = rect.x; x < Math.min(picture.width, rect.x + rect.width); x++) {
        if (isNear(words[y * picture.width + x]!, colour)) continue;
        const pixel = { x, y, width: 1, height: 1 };
        other = enclose(other ?? pixel, pixel);
        if (Math.max(other.width, other.height) > POINTER_SIDE) return false;
      }
  return true;
}

async function isFlatThroughout(footage: Footage): Promise<boolean> {
  const pictures = new SourcePictures(footage, new AbortController().signal);
  try {
    const words = wordsOf((await pictures.at(0)).picture);
    // The pointer can cover only one of these.
    const [first, middle, last] = [words[0]!, words[words.length >> 2]!, words.at(-1)!];
    const colour = isNear(first, middle) ? first : last;
    for (let frame = 0; frame < footage.times.count; frame++) {
      const { picture, changed } = await pictures.at(frame);
      if (!isFlat(picture, frame > 0 ? changed : [wholeOf(picture)], colour)) return false;
    }
    return true;
  } finally {
    await pictures.close();
  }
}

/** It reads up to the first frame that shows anything. A film that cannot be read gets no warning. */
export async function flatFilmWarning(paths: readonly string[]): Promise<string | undefined> {
  let footage: Footage | undefined;
  try {
    footage = await Footage.open(paths.filter((path) => !isWav(path)));
    return footage.facts.picture && (await isFlatThroughout(footage)) ? WARNING : undefined;
  } catch {
    return undefined;
  } finally {
    footage?.close();
  }
}
