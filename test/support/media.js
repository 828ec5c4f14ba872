// Reads files with ffmpeg, which shares no code with what is tested.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, openSync, closeSync, readFileSync, readSync, statSync } from 'node:fs';
import { until } from './processes.js';
import { chunksOf, findAll } from './riff.js';

/** Any warning is an error. */
function strict(program, args, input) {
  // Two frames of noise can be more than ffmpeg reads by default to find a file's rate.
  const { status, stdout, stderr, error } = spawnSync(
    program,
    ['-v', 'warning', '-probesize', '50M', ...args],
    {
      input,
      maxBuffer: 2 ** 31,
    },
  );
  if (error) throw error;
  // ffmpeg says these of its own files too: of any JPEG, any PCM in AVI, any tiny raw output, and any named track.
  const complaints = String(stderr)
    .split('\n')
    .filter(
      (line) =>
        line &&
        // ffprobe says this of any chapter track.
        !line.startsWith('Unsupported codec with id 98314') &&
        !/deprecated pixel format|Last message repeated|Guessed Channel Layout|bitrate parameter|UDTA parsing failed/.test(
          line,
        ),
    );
  // And this of any plain JPEG file from libjpeg.
  const isJpegFile = args.some((arg) => /\.jpe?g$/i.test(arg));
  if (status !== 0 || complaints.some((line) => !(isJpegFile && line.includes('EOI missing'))))
    throw new Error(`${program} ${args.join(' ')}: ${stderr}`);
  return stdout;
}

export const ffmpeg = (args, input) => strict('ffmpeg', ['-nostdin', ...args.map(String)], input);

let lastProbed = {};

/** Starting ffprobe costs more than reading a small file, so one run answers all questions about it. */
function ffprobe(path, { withPackets }) {
  const { ino, size, ctimeNs } = statSync(path, { bigint: true });
  const version = `${path} ${ino} ${size} ${ctimeNs}`;
  if (lastProbed.version !== version || (withPackets && !lastProbed.report.packets)) {
    const listing = withPackets || size < 20e6 ? ['-show_packets', '-show_data_hash', 'md5'] : [];
    const report = strict('ffprobe', [
      '-of',
      'json',
      '-show_format',
      '-show_streams',
      '-show_chapters',
      ...listing,
      path,
    ]);
    lastProbed = { version, report: JSON.parse(report) };
  }
  return lastProbed.report;
}

export function probe(path) {
  const { format, streams, chapters } = ffprobe(path, { withPackets: false });
  const stream = (type) => streams.find((each) => each.codec_type === type);
  return {
    seconds: Number(format.duration),
    video: stream('video'),
    audio: stream('audio'),
    streams,
    chapters,
  };
}

/** The packets of `v` or `a`. Empty frames are not listed; they show as gaps in `slot`. */
export function packets(path, stream = 'v') {
  const { packets = [] } = ffprobe(path, { withPackets: true });
  const listed = packets.filter((each) => each.codec_type.startsWith(stream));
  assert.ok(listed.length > 0, `${path} has no packets of ${stream}`);
  return listed.map((each) => ({
    slot: each.dts,
    ms: each.dts_time * 1000,
    ptsMs: each.pts_time * 1000,
    size: Number(each.size),
    position: Number(each.pos),
    keyframe: each.flags.startsWith('K'),
    hash: each.data_hash,
  }));
}

export class Image {
  constructor(rgb, width, height) {
    Object.assign(this, { rgb, width, height });
  }

  at(x, y) {
    assert.ok(x >= 0 && x < this.width && y >= 0 && y < this.height, `${x},${y} is outside the picture`);
    const start = (y * this.width + x) * 3;
    return [...this.rgb.subarray(start, start + 3)];
  }
}

/** ffmpeg guesses the rate of H.264 from its first frames, and would round later times to that. */
export const AS_TIMED = ['-fps_mode', 'passthrough', '-enc_time_base:v', '1:90000'];
const EXACT = ['-sws_flags', 'accurate_rnd+full_chroma_int'];

/** Every real frame, with its packet's fields. `crop` is a size at the top left. */
export function frames(path, crop) {
  const { width, height } = crop ?? probe(path).video;
  const filter = ['-vf', `crop=${width}:${height}:0:0:exact=1`];
  const rgb = ffmpeg([
    '-i',
    path,
    '-map',
    '0:v',
    ...AS_TIMED,
    ...EXACT,
    ...filter,
    '-f',
    'rawvideo',
    '-pix_fmt',
    'rgb24',
    '-',
  ]);
  const size = width * height * 3;
  const listed = packets(path);
  if (rgb.length !== listed.length * size)
    throw new Error(`${listed.length} packets gave ${rgb.length / size} frames`);
  return listed.map((packet, i) =>
    Object.assign(new Image(rgb.subarray(i * size, (i + 1) * size), width, height), packet),
  );
}

/** A picture file. */
export function image(path) {
  const { width, height } = probe(path).video;
  return new Image(
    ffmpeg(['-i', path, ...EXACT, '-frames:v', 1, '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-']),
    width,
    height,
  );
}

/** One channel of the sound, from -1 to 1. */
export function sound(path, channel = 0) {
  const bytes = ffmpeg(['-i', path, '-map', '0:a', '-f', 'f32le', '-']);
  assert.ok(bytes.length > 0, `${path} has no sound`);
  const { channels } = probe(path).audio;
  return new Float32Array(new Uint8Array(bytes).buffer).filter((_, i) => i % channels === channel);
}

/** Decodes everything, and throws on any complaint. */
export function decodeAll(path) {
  ffmpeg(['-xerror', '-i', path, ...AS_TIMED, '-f', 'null', '-']);
}

/** Throws unless the file is well formed, has an index, and decodes with no complaint. */
export function expectFinished(path) {
  assert.equal(findAll(chunksOf(readFileSync(path)), 'idx1').length, 1, `${path} must have an index`);
  decodeAll(path);
}

/** The length that the headers of a growing AVI file state. */
export function secondsOnDisk(path) {
  if (!existsSync(path)) return 0;
  const head = Buffer.alloc(160);
  const fd = openSync(path, 'r');
  readSync(fd, head);
  closeSync(fd);
  return (head.readUInt32LE(140) * head.readUInt32LE(128)) / head.readUInt32LE(132) || 0;
}

/**
 * Waits until a recording has grown by this much. Its headers lag, and their first update may only catch up with a
 * backlog. So it takes a second one to show that what happened before the call is in the file, and the clock to show
 * that the growth is not all backlog.
 */
export function recordFor(path, seconds) {
  const lengths = new Set([secondsOnDisk(path)]);
  const target = Math.max(...lengths) + seconds;
  const earliestMs = performance.now() + 1000 * seconds;
  return until(`${path} to reach ${target} s`, () => {
    lengths.add(secondsOnDisk(path));
    return lengths.size > 2 && Math.max(...lengths) >= target && performance.now() >= earliestMs;
  });
}
