// Recordings of a drawn desk for the edit tests, and exports of them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AviWriter, FrameWriter, MemorySink, pictureFormat } from '../../dist/formats/index.js';
import { exportFiles } from '../../dist/pipeline/tools/export/export.js';
import { ffmpeg } from './media.js';
import { pcmOf, STEREO } from './mp4.js';
import { scratch } from './processes.js';

export const FPS = 30;
const FONTS = '/usr/share/fonts/truetype/dejavu';

export function saved(bytes, name = 'a') {
  const path = join(scratch(), name);
  writeFileSync(path, bytes);
  return path;
}

export const exportOf = (paths, options, name = 'a.mp4') =>
  exportFiles([paths].flat(), { path: join(scratch(), name), ifTaken: 'refuse' }, options);

export const exported = async (...args) => (await exportOf(...args)).path;

/** A picture of words, one to each pixel, to draw on. */
export class Canvas {
  constructor(width, height, colour = 0xffffff) {
    Object.assign(this, { width, height, words: new Uint32Array(width * height).fill(colour) });
  }

  get pixels() {
    return new Uint8Array(this.words.buffer);
  }

  /** Lines of real glyphs, 20 pixels apart. */
  static ofText(lines, width, { font = 'DejaVuSansMono', ink = 'black', paper = 'white' } = {}) {
    const canvas = new Canvas(width, 20 * lines.length);
    const draw = (line, i) =>
      `drawtext=fontfile=${FONTS}/${font}.ttf:fontsize=15:fontcolor=${ink}:x=2:y=${20 * i + 15}-ascent:text='${line}'`;
    const graph = [`color=${paper}:s=${width}x${canvas.height},format=rgb24`, ...lines.map(draw)].join();
    canvas.pixels.set(
      ffmpeg(['-f', 'lavfi', '-i', graph, '-frames:v', 1, '-pix_fmt', 'bgr0', '-f', 'rawvideo', '-']),
    );
    return canvas;
  }

  /** Draws the left `width` columns of another, as far as they are inside `clip`. */
  draw(other, x, y, { width = other.width, clip = { y: 0, height: this.height } } = {}) {
    for (let row = Math.max(y, clip.y); row < Math.min(y + other.height, clip.y + clip.height); row++)
      for (let column = Math.max(x, 0); column < Math.min(x + width, this.width); column++)
        this.words[row * this.width + column] = other.words[(row - y) * other.width + column - x];
    return this;
  }
}

/** An AVI file of the canvases that `frameAt` gives, with `signal` as its sound. */
export async function film(count, frameAt, { codec = 'h264', signal, chapters = [], keyframeEvery } = {}) {
  const track = { kind: 'video', ...pictureFormat(codec, frameAt(0)), rate: { num: FPS, den: 1 } };
  const sink = new MemorySink();
  const muxer = new AviWriter(sink, signal ? [track, STEREO] : [track]);
  const writer = new FrameWriter(muxer, 0, track, keyframeEvery);
  for (let frame = 0; frame < count; frame++) {
    const { width, height, pixels } = frameAt(frame);
    await writer.write({ width, height, pixels });
    if (signal) muxer.write(1, pcmOf(signal, STEREO, 1600 * frame, 1600), true);
  }
  for (const chapter of chapters) muxer.writeChapter(chapter);
  muxer.finish();
  return saved(sink.bytes, 'a.avi');
}

/** The brightest and the darkest green within a box, as far as that is in the picture. */
export function levelsIn(image, { x, y, width, height }) {
  let [max, min] = [0, 255];
  for (let row = Math.max(0, y); row < Math.min(image.height, y + height); row++) {
    for (let column = Math.max(0, x); column < Math.min(image.width, x + width); column++) {
      const level = image.rgb[3 * (row * image.width + column) + 1];
      [max, min] = [Math.max(max, level), Math.min(min, level)];
    }
  }
  return { max, min };
}

export const isBlack = (image, box) => levelsIn(image, box).max < 40;
