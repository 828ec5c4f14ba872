import type { Settings } from '../../config/settings.js';
import { openSource, withScreen, type ConsentWait, type OpenScreen } from '../../devices/screen/access.js';
import { resolveArea } from '../../devices/screen/area.js';
import { SCREEN_BACKENDS } from '../../devices/screen/backends.js';
import { SYSTEM_LIBRARIES } from '../../devices/system/native/turbojpeg.js';
import { CODECS, pictureFormat, type CodecName } from '../../formats/codecs/codecs.js';
import type { LiveEncoder } from '../../formats/codecs/codec.js';
import { createLiveEncoder, runEncodeJob } from '../../formats/codecs/live-encoders.js';
import { PIXEL_BYTES, sharedPicture, type Picture } from '../../formats/codecs/picture.js';
import { toRational } from '../../formats/rational.js';
import type { Rect } from '../../screen-data/geometry.js';
import { FrameBuffer } from '../picture/frame-buffer.js';
import { EncodePool } from '../shared/workers/encode-pool.js';

/** Each figure is the median of this many tries, or of as many as fit the time. */
const TRIES = { most: 40, least: 5, ms: 700 };
const KEYSTROKES_PER_SECOND = 10;
/** Far enough sideways and down that nothing can be reused. */
const SHIFT = { rows: 37, pixels: 3 };

export interface CodecSpeed {
  codec: CodecName;
  encoder: string;
  /** To encode a frame in which everything changed. */
  encodeMs: number;
  /** The most frames of that kind in a second, grabbing included. */
  maxFps: number;
  megabytesPerMinute: { still: number; typing: number; busy: number };
}

export interface SpeedReport {
  method: string;
  area: Rect;
  fps: number;
  grabMs: number;
  codecs: CodecSpeed[];
}

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1]!;

async function measure(
  prepare: (attempt: number) => void,
  work: () => Promise<number> | number,
): Promise<{ ms: number; bytes: number }> {
  const [times, sizes]: [number[], number[]] = [[], []];
  const deadline = performance.now() + TRIES.ms;
  while (times.length < TRIES.least || (times.length < TRIES.most && performance.now() < deadline)) {
    prepare(times.length);
    const started = performance.now();
    sizes.push(await work());
    times.push(performance.now() - started);
  }
  return { ms: median(times), bytes: median(sizes) };
}

/** Plays typing and then constant change on a copy of the screen's own pixels. */
async function timeEncoder(encoder: LiveEncoder, screen: Picture, quality: number) {
  const { width, height, pixels } = encoder.picture;
  pixels.set(screen.pixels);
  const stride = width * PIXEL_BYTES;
  const encode = async (): Promise<number> => (await encoder.encode(quality, false)).bytes.length;
  const keyframeBytes = (await encoder.encode(quality, true)).bytes.length;
  const repeat = { bytes: encoder.repeat.bytes.length, keyframe: encoder.repeat.keyframe };
  const typing = await measure((attempt) => {
    const [top, left] = [height >> 1, ((attempt * 9) % width) * PIXEL_BYTES];
    for (let y = top; y < Math.min(height, top + 16); y++) {
      for (let at = left; at < Math.min(stride, left + 8 * PIXEL_BYTES); at++)
        pixels[y * stride + at]! ^= (at * y) & 0xf0;
    }
    encoder.markChanged({
      rows: new Uint8Array(height).fill(1, top, top + 16),
      rects: [{ x: left / PIXEL_BYTES, y: top, width: 8, height: 16 }],
    });
  }, encode);
  const busy = await measure((attempt) => {
    const offset = ((attempt + 1) * (SHIFT.rows * stride + SHIFT.pixels * PIXEL_BYTES)) % pixels.length;
    pixels.set(screen.pixels.subarray(offset));
    pixels.set(screen.pixels.subarray(0, offset), pixels.length - offset);
    encoder.markChanged({ rows: new Uint8Array(height).fill(1), rects: [{ x: 0, y: 0, width, height }] });
  }, encode);
  return { keyframeBytes, repeat, typing, busy };
}

async function testCodec(
  codec: CodecName,
  screen: Picture,
  settings: Settings,
  grabMs: number,
): Promise<CodecSpeed> {
  const { fps, quality, keyframeInterval, jpegLibrary, chroma } = settings;
  const size = { width: screen.width, height: screen.height };
  const pool = new EncodePool(
    (job) => runEncodeJob(job, SYSTEM_LIBRARIES),
    () => 1000 / fps,
  );
  const options = {
    size,
    format: { ...pictureFormat(codec, size), rate: toRational(fps) },
    jpegLibrary,
    chroma,
  };
  const encoder = await createLiveEncoder(options, pool, SYSTEM_LIBRARIES);
  try {
    const { keyframeBytes, repeat, typing, busy } = await timeEncoder(encoder, screen, quality);
    const maxFps = 1000 / (grabMs + busy.ms);
    const keyframeBytesPerSecond = repeat.keyframe ? 0 : (keyframeBytes * 1000) / keyframeInterval;
    const perMinute = (frames: number, bytes: number): number =>
      ((Math.min(frames, fps) * bytes + keyframeBytesPerSecond) * 60) / 1e6;
    const megabytesPerMinute = {
      still: perMinute(CODECS[codec].hasCheapRepeat ? fps : 1, repeat.bytes),
      typing: perMinute(KEYSTROKES_PER_SECOND, typing.bytes),
      busy: perMinute(maxFps, busy.bytes),
    };
    return { codec, encoder: encoder.description, encodeMs: busy.ms, maxFps, megabytesPerMinute };
  } finally {
    await pool.close();
  }
}

async function testGrab(screen: OpenScreen, settings: Settings) {
  const { area, window } = resolveArea(settings, SCREEN_BACKENDS[screen.name], screen.desktop);
  const source = await openSource(screen, { area, window }, { fps: settings.fps, cursor: false });
  const frameBuffer = new FrameBuffer(sharedPicture(area.width, area.height));
  try {
    const grab = (): number => Number(frameBuffer.update(source.grab([area]), area, []));
    const { ms } = await measure(() => frameBuffer.picture.pixels.fill(1), grab);
    return { method: source.method, area, picture: frameBuffer.picture, grabMs: ms };
  } finally {
    source.close();
  }
}

/** Times grabbing and each codec on what the screen shows now. Nothing is written. */
export async function testSpeed(settings: Settings, consent: ConsentWait): Promise<SpeedReport> {
  const { method, area, picture, grabMs } = await withScreen(settings, consent, (screen) =>
    testGrab(screen, settings),
  );
  const codecs = [];
  for (const codec of Object.keys(CODECS) as CodecName[])
    codecs.push(await testCodec(codec, picture, settings, grabMs));
  return { method, area, fps: settings.fps, grabMs, codecs };
}
