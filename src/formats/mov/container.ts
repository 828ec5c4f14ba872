import type { CodecName } from '../codecs/codecs.js';
import { trackList, type Container } from '../container.js';
import { VIDEO_CODES } from './mov-header.js';
import { readMov } from './mov-reader.js';
import { repairMov } from './mov-repair.js';
import { MAX_MOV_BLOCKS, movSizeModel, MovWriter } from './mov-writer.js';

export const mov: Container = {
  title: 'QuickTime',
  signature: /^.{4}(ftypqt {2}|moov|mdat|wide|free)/s,
  hasVideo: true,
  codecs: Object.keys(VIDEO_CODES) as CodecName[],
  hasFixedRate: false,
  needsRealFrames: false,
  maxBlocks: MAX_MOV_BLOCKS,
  maxBytes: () => Infinity,
  sizeModel: (tracks) => movSizeModel(trackList(tracks).length),
  createMuxer: (sink, tracks) =>
    new MovWriter(sink, trackList(tracks), { constantRate: true, recordingId: tracks.recordingId }),
  read: readMov,
  repair: repairMov,
};
