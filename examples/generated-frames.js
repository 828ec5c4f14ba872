// Usage: node examples/generated-frames.js OUT.avi
// Writes two lossless seconds of a square that crosses a blue field. It needs no display.
import { closeSync, openSync } from 'node:fs';
import { AviWriter, FileSink, FrameWriter, pictureFormat } from 'krut-tui/formats';

const size = { width: 320, height: 180 };
const track = { kind: 'video', ...pictureFormat('tscc', size), rate: { num: 30, den: 1 } };
const fd = openSync(process.argv[2] ?? 'square.avi', 'wx');
const avi = new AviWriter(new FileSink(fd), [track]);
const frames = new FrameWriter(avi, 0, track);

// One 0xRRGGBB word per pixel.
const words = new Uint32Array(size.width * size.height);
for (let frame = 0; frame < 60; frame++) {
  words.fill(0x1040a0);
  for (let y = 70; y < 110; y++)
    words.fill(0xffc000, y * size.width + 4 * frame, y * size.width + 4 * frame + 40);
  await frames.write({ ...size, pixels: new Uint8Array(words.buffer) });
}
avi.finish();
closeSync(fd);
