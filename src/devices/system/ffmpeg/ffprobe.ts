import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { errorCode } from '../../../messages/errors.js';

const TIMEOUT_MS = 20_000;

/** ffmpeg picks a reader by a file's content, and some readers, such as those of playlists, open further files. */
export const mediaInputArgs = (path: string): string[] => [
  ...['-format_whitelist', 'avi,mov,matroska,gif,wav'],
  ...['-i', `file:${path}`],
];

/** The fields of ffprobe's report that we use. */
export interface ProbeReport {
  format: { duration?: string };
  streams: {
    codec_type?: string;
    codec_name?: string;
    width?: number;
    height?: number;
    avg_frame_rate?: string;
    r_frame_rate?: string;
    sample_rate?: string;
    channels?: number;
    side_data_list?: { rotation?: number }[];
  }[];
  chapters: { start_time: string; tags?: { title?: string } }[];
}

export async function ffprobe(path: string): Promise<ProbeReport | 'not installed' | 'unreadable'> {
  const args = ['-v', 'quiet', '-of', 'json', '-show_format', '-show_streams', '-show_chapters'];
  const options = { timeout: TIMEOUT_MS, windowsHide: true };
  try {
    const { stdout } = await promisify(execFile)('ffprobe', [...args, ...mediaInputArgs(path)], options);
    return JSON.parse(stdout) as ProbeReport;
  } catch (error) {
    return errorCode(error) === 'ENOENT' ? 'not installed' : 'unreadable';
  }
}
