import { run } from '../test/support/processes.js';

export const WARM_UP_SECONDS = 4;
const WITNESS = 256;
/** Far more than any of the codecs' noise. */
const VISIBLE_STEP = 80;

/** How many frames a second differ visibly from the one before, in the square that every scene changes. */
export function distinctPerSecond(path, seconds) {
  const filter = `trim=${WARM_UP_SECONDS - 1}:${WARM_UP_SECONDS - 1 + seconds},crop=${WITNESS}:${WITNESS}:320:180`;
  const grey = run('ffmpeg', [
    '-i',
    path,
    '-vf',
    filter,
    '-fps_mode',
    'passthrough',
    '-f',
    'rawvideo',
    '-pix_fmt',
    'gray',
    '-',
  ]);
  const size = WITNESS ** 2;
  let count = 0;
  for (let at = size; at < grey.length; at += size) {
    if (grey.subarray(at, at + size).some((value, i) => Math.abs(value - grey[at - size + i]) > VISIBLE_STEP))
      count++;
  }
  return count / seconds;
}
