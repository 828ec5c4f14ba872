// Each starts a recorder of the whole screen, with the pointer and without sound, and returns its process and file.
import { writeFileSync } from 'node:fs';

const interruptible = (process, path) => ({ process, path, finish: () => process.kill('SIGINT') });

const krut =
  (...args) =>
  (desktop, { fps }) =>
    interruptible(
      desktop.krut(
        'record',
        '-o',
        'krut.avi',
        '--audio',
        'none',
        '--fps',
        fps,
        '--max-file-size',
        '200GB',
        ...args,
      ),
      desktop.path('krut.avi'),
    );

const ffmpeg =
  (file, ...codec) =>
  (desktop, { fps, size }) => {
    const input = [
      '-f',
      'x11grab',
      '-framerate',
      String(fps),
      '-video_size',
      size,
      '-i',
      desktop.env.DISPLAY,
    ];
    return interruptible(
      desktop.start('ffmpeg', ['-nostdin', '-v', 'error', ...input, ...codec, file]),
      desktop.path(file),
    );
  };

function simpleScreenRecorder(desktop, { fps }) {
  const path = desktop.path('ssr.mkv');
  const sections = {
    global: { nvidia_disable_flipping: 'no' },
    welcome: { skip_page: true },
    input: {
      video_area: 'screen',
      video_area_screen: 0,
      video_frame_rate: fps,
      video_record_cursor: true,
      audio_enabled: false,
    },
    output: {
      file: path,
      add_timestamp: false,
      separate_files: false,
      container: 'mkv',
      video_codec: 'h264',
      video_h264_crf: 23,
      video_h264_preset: 'ultrafast',
    },
    record: { hotkey_enable: false, show_recording_area: false },
  };
  const lines = Object.entries(sections).flatMap(([name, values]) => [
    `[${name}]`,
    ...Object.entries(values).map((entry) => entry.join('=')),
  ]);
  writeFileSync(desktop.path('ssr.conf'), lines.join('\n'));
  const process = desktop.start('simplescreenrecorder', [
    `--settingsfile=${desktop.path('ssr.conf')}`,
    '--start-hidden',
    '--start-recording',
    '--no-systray',
  ]);
  return { process, path, finish: () => process.child.stdin.write('record-save\nquit\n') };
}

export const RECORDERS = {
  ssr: simpleScreenRecorder,
  'ffmpeg-x264': ffmpeg('x264.mkv', '-c:v', 'libx264', '-preset', 'ultrafast', '-pix_fmt', 'yuv420p'),
  'ffmpeg-mjpeg': ffmpeg('mjpeg.avi', '-c:v', 'mjpeg', '-q:v', '5', '-pix_fmt', 'yuvj420p'),
  krut: krut(),
  'krut-sharp': krut('--jpeg-library', 'sharp'),
  'krut-tscc': krut('--codec', 'tscc'),
  'krut-h264': krut('--codec', 'h264'),
  'krut-via-ffmpeg': krut('--source', 'ffmpeg'),
};
