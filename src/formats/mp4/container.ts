import type { Container } from '../container.js';
import { Mp4Muxer } from './mp4-muxer.js';
import { isFinishedMp4, readMp4 } from './mp4-reader.js';
import { mp4SizeModel } from './mp4-size.js';
import { repairMp4 } from './mp4-repair.js';

export const mp4: Container = {
  title: 'MP4',
  signature: /^.{4}ftyp(?!qt {2})/s,
  hasVideo: true,
  codecs: ['h264'],
  hasAacSound: true,
  hasFixedRate: false,
  needsRealFrames: true,
  isIndexOptional: true,
  // These bound the index in memory, and keep a file within what our reader takes.
  maxFrames: 2 ** 23,
  maxBlocks: 2 ** 33,
  maxBytes: () => Infinity,
  sizeModel: mp4SizeModel,
  createMuxer: (sink, tracks, _, previous) => new Mp4Muxer(sink, tracks, previous),
  read(source) {
    const { index, needsRepair, tracks, chapters } = readMp4(source);
    return { index, needsRepair, tracks, chapters };
  },
  isFinished: isFinishedMp4,
  repair: repairMp4,
};
