// Our H.264 beside x264 veryfast, in bytes at equal luma PSNR. See docs/performance.md.
import { spawnSync } from 'node:child_process';
import {
  closeSync,
  existsSync,
  openSync,
  readFileSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { ffmpeg } from '../test/support/media.js';
import { clip, CLIP_NAMES, FOLDER, FPS, SIZE } from './clips.js';
import { machine, printHead, printRow } from './usage.js';

const { values: options } = parseArgs({
  options: {
    clips: { type: 'string', default: CLIP_NAMES.join() },
    keep: { type: 'boolean', default: false },
    quality: { type: 'string', default: '80' },
    dist: { type: 'string', default: 'dist' },
  },
});
const { H264Encoder } = await import(pathToFileURL(resolve(options.dist, 'formats/codecs/h264/encoder.js')));

const { width, height } = SIZE;
const CRF_STEP = 4;
const RAW_I420 = ['-f', 'rawvideo', '-pix_fmt', 'yuv420p', '-s', `${width}x${height}`, '-r', FPS];

/** Makes the file unless it is there. */
function cached(name, make) {
  const path = join(FOLDER, name);
  if (!existsSync(path)) make(path);
  return path;
}

/** Encodes every frame whole, and passes the encoder to `after`. Returns the bytes and the time that it took. */
function encodeAll(pixelsPath, after) {
  const encoder = new H264Encoder({ ...SIZE, fps: FPS });
  encoder.warmUp();
  const file = openSync(pixelsPath, 'r');
  let [bytes, ms, frames] = [0, 0, 0];
  for (; readSync(file, encoder.picture.pixels); frames++) {
    const started = performance.now();
    encoder.markChanged({ x: 0, y: 0, ...SIZE });
    bytes += encoder.encode({ quality: Number(options.quality) }).bytes.length;
    ms += performance.now() - started;
    after(encoder);
  }
  closeSync(file);
  return { bytes, frames, msPerFrame: ms / frames };
}

function ours(pixelsPath) {
  let squares = 0;
  const result = encodeAll(pixelsPath, (encoder) => {
    const [source, coded] = [encoder.source(), encoder.reconstruction()];
    for (let row = 0; row < width * height; row += width) {
      let sum = 0;
      for (let i = row; i < row + width; i++) sum += Math.imul(source[i] - coded[i], source[i] - coded[i]);
      squares += sum;
    }
  });
  return { ...result, psnr: 10 * Math.log10((255 ** 2 * width * height * result.frames) / squares) };
}

/** x264 gets our own conversion to YCbCr, so that both are measured against the same samples. */
function x264(name, pixelsPath, crf) {
  const measure = (path) => {
    const source = cached(`${name}.yuv`, (to) => {
      const file = openSync(to, 'w');
      encodeAll(pixelsPath, (encoder) => writeSync(file, encoder.source()));
      closeSync(file);
    });
    const coded = join(FOLDER, 'x264.h264');
    ffmpeg([
      '-v',
      'error',
      ...RAW_I420,
      '-i',
      source,
      '-c:v',
      'libx264',
      '-preset',
      'veryfast',
      '-crf',
      crf,
      '-y',
      coded,
    ]);
    const compare = ['-r', FPS, '-i', coded, ...RAW_I420, '-i', source, '-lavfi', 'psnr', '-f', 'null', '-'];
    const psnr = Number(/PSNR y:([\d.]+)/.exec(spawnSync('ffmpeg', compare.map(String)).stderr)[1]);
    writeFileSync(path, JSON.stringify({ psnr, bytes: statSync(coded).size }));
  };
  return JSON.parse(readFileSync(cached(`${name}-crf${crf}.json`, measure), 'utf8'));
}

/** Between the two nearest rate factors, the logarithm of the size is taken as linear in the PSNR. */
function x264BytesAt(psnr, measureAt) {
  let crf = 14;
  while (crf > CRF_STEP && measureAt(crf).psnr < psnr) crf -= CRF_STEP;
  while (measureAt(crf + CRF_STEP).psnr > psnr) crf += CRF_STEP;
  const [better, worse] = [measureAt(crf), measureAt(crf + CRF_STEP)];
  return worse.bytes * (better.bytes / worse.bytes) ** ((psnr - worse.psnr) / (better.psnr - worse.psnr));
}

console.log(machine());
printHead('clip', 'luma dB', 'our kB', 'x264 kB', 'ratio', 'our ms a frame');
for (const name of options.clips.split(',')) {
  const path = await clip(name);
  const pixelsPath = cached(`${name}.bgr0`, (to) =>
    ffmpeg(['-i', path, '-f', 'rawvideo', '-pix_fmt', 'bgr0', to]),
  );
  const { bytes, psnr, msPerFrame } = ours(pixelsPath);
  const theirs = x264BytesAt(psnr, (crf) => x264(name, pixelsPath, crf));
  printRow(
    name,
    psnr.toFixed(2),
    (bytes / 1e3).toFixed(0),
    (theirs / 1e3).toFixed(0),
    (bytes / theirs).toFixed(2),
    msPerFrame.toFixed(2),
  );
  if (!options.keep)
    for (const raw of ['bgr0', 'yuv']) rmSync(join(FOLDER, `${name}.${raw}`), { force: true });
}
