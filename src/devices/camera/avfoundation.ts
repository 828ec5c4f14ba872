/* Cameras on macOS. */
import { CAMERA_FPS, isPlainName, sizesFor, type CameraSystem } from './camera.js';
import { ffmpegLog } from './ffmpeg-log.js';

interface Listed {
  name: string;
  index: string;
}

/**
 * The log has `[index] name` for each camera, then for each screen, and under a second heading for each microphone.
 * Newer versions add `[uid:…]`.
 */
export function parseAvfoundationList(log: string, kind: 'video' | 'audio' = 'video'): Listed[] {
  const [video = '', audio = ''] = log.split('AVFoundation audio devices:');
  return [...{ video, audio }[kind].matchAll(/^\[[^\]]*\] \[(\d+)\] (.+?)(?: +\[uid:.*\])?$/gm)]
    .map(([, index, name]) => ({ index: index!, name: name! }))
    .filter(({ name }) => !/^Capture screen \d+$/.test(name));
}

export const LIST_DEVICES = ['-f', 'avfoundation', '-list_devices', 'true', '-i', ''];

const listed = async (): Promise<Listed[]> => parseAvfoundationList(await ffmpegLog(LIST_DEVICES));

/** The device takes only a size that it has, and a rate that is the top of one of its ranges. */
const modes = (side: number): (string | number)[][] => [
  ...sizesFor(side).map((size) => ['-framerate', CAMERA_FPS, '-video_size', size]),
  ...[CAMERA_FPS, 'ntsc', 60, 25].map((rate) => ['-framerate', rate]),
];

export const avfoundation: CameraSystem = {
  ffmpegDevice: 'avfoundation',
  isDeviceName: isPlainName,
  list: async () => (await listed()).map(({ name, index }) => ({ name, description: `number ${index}` })),
  // ffmpeg is given the index, since it would cut a name at a colon and read a leading digit as an index.
  async inputs(name, side) {
    const cameras = await listed();
    const camera = cameras.find((each) => each.name === name) ?? cameras.find((each) => each.index === name);
    if (!camera) return [];
    const input = ['-pixel_format', 'uyvy422', '-i', `${camera.index}:none`];
    return modes(side).map((mode) => ['-f', 'avfoundation', ...mode, ...input]);
  },
  permissionRemedy: 'Allow your terminal under System Settings > Privacy & Security > Camera.',
};
