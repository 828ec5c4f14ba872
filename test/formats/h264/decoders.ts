/* Three decoders, which each give the MD5 of every frame of a stream as planar 4:2:0, and ffmpeg's parser of headers. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { H264Decoder } from '../../../dist/formats/codecs/h264/decoder.js';
import { ffmpeg } from '../../support/media.js';
import { run, scratch } from '../../support/processes.js';

export const md5 = (bytes: Uint8Array): string => createHash('md5').update(bytes).digest('hex');

/** Any warning is an error. */
export function decodeWithFfmpeg(frames: Uint8Array[]): string[] {
  const input = '-threads 1 -err_detect aggressive+explode -probesize 1G -r 30 -f h264 -i -';
  const output = ffmpeg(
    `${input} -fps_mode passthrough -noautoscale -f framemd5 -`.split(' '),
    Buffer.concat(frames),
  );
  return String(output).match(/[0-9a-f]{32}$/gm) ?? [];
}

/** GStreamer pads rows to four bytes, so the width must be a multiple of 8. */
export function decodeWithOpenh264(frames: Uint8Array[]): string[] {
  const folder = scratch();
  const [input, output] = [join(folder, 'in.h264'), join(folder, 'out.yuv')];
  writeFileSync(input, Buffer.concat(frames));
  const pipeline = `filesrc location=${input} ! h264parse ! openh264dec ! filesink location=${output}`;
  run('gst-launch-1.0', ['-q', ...pipeline.split(' ')]);
  const planes = readFileSync(output);
  const size = planes.length / frames.length;
  return frames.map((_, i) => md5(planes.subarray(i * size, (i + 1) * size)));
}

export function decodeOurselves(frames: Uint8Array[], size: { width: number; height: number }): string[] {
  const decoder = new H264Decoder(size);
  return frames.map((frame) => {
    decoder.decode(frame);
    return md5(decoder.reconstruction());
  });
}

/** Every value of each syntax element in the headers, as ffmpeg parses them. */
export function headersOf(frames: Buffer[]): Record<string, number[]> {
  const args = '-f h264 -i - -c copy -bsf:v trace_headers -f null -'.split(' ');
  const { status, stderr } = spawnSync('ffmpeg', args, {
    input: Buffer.concat(frames),
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
  });
  if (status !== 0) throw new Error(stderr);
  const values: Record<string, number[]> = {};
  for (const [, name, value] of stderr.matchAll(/\] \d+ +(\w+) +[01]+ = (-?\d+)/g))
    (values[name!] ??= []).push(Number(value));
  return values;
}
