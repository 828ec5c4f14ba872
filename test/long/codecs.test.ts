import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop } from '../support/desktop.js';
import { videoOf } from '../support/gstreamer.js';
import { clockFrames, colourError, largest } from '../support/measure.js';
import { frames, image, packets, probe, sound } from '../support/media.js';
import { VARIANTS } from '../support/movies.js';
import { PATTERNS, rgbOf } from '../support/patterns.js';
import { usePriority } from '../support/processes.js';

const PURE = [255, 0, 0, 0, 255, 0, 0, 0, 255];

const infoOf = async (desktop, path) =>
  JSON.parse((await desktop.krut('info', path, '--json').exited).stdout);

test.each([...VARIANTS.map((variant) => [...variant, 'avi']), ['mjpeg', 24, 'mov'], ['png', 24, 'mov']])(
  '%s at %i bits in %s is recorded, and plays in four players',
  async (codec, depth, format) => {
    usePriority();
    const desktop = await (await new Desktop().withScreen('452x71x24')).withSound();
    await desktop.scene('still', 'gradient');
    const clock = await desktop.scene('clock', 16);
    const args = [
      '--codec',
      codec,
      '--depth',
      depth,
      '--format',
      format,
      '--cursor',
      'none',
      '--fps',
      10,
      '--max-fps',
      20,
    ];
    const { files } = await desktop.record(
      ...args,
      '--audio',
      'mic',
      '--duration',
      1,
      '--max-file-duration',
      0.5,
    );
    await Promise.all([clock.stop(), desktop.soundServer.stop()]);
    expect(files).toHaveLength(2);
    const { path } = files[1];

    const shown = files.flatMap((file) => clockFrames(file.path));
    // The last picture is taken as the second ends.
    expect(shown.at(-1).shownMs - shown[0].shownMs).toBeCloseTo(1000, -2.4);
    expect(largest(shown.map(({ colours }) => colourError(colours.flat(), PURE)))).toBeLessThanOrEqual(
      codec === 'mjpeg' ? 6 : 0,
    );
    const last = frames(path).at(-1);
    if (depth === 24 && codec !== 'mjpeg')
      expect(
        last.rgb.subarray(32 * 452 * 3).equals(rgbOf(PATTERNS.gradient, { y: 32, width: 452, height: 39 })),
      ).toBe(true);
    expect([probe(path).seconds, sound(path).length]).toEqual([0.5, 24_000]);

    const output = async (command, ...rest) => {
      const { code, stdout, stderr } = await desktop.start(command, rest).exited;
      expect([command, code, stderr]).toEqual([command, 0, '']);
      return stdout;
    };
    expect(
      await output(
        'mpv',
        '--no-config',
        '--vo=null',
        '--ao=null',
        '--load-scripts=no',
        '--osc=no',
        '--quiet',
        '--term-playing-msg=length ${=duration}',
        path,
      ),
    ).toMatch(/VO: [^]*length 0\.50|length 0\.50[^]*VO: /);
    expect(await output('mediainfo', '--Inform=General;%Duration%', path)).toBe('500\n');
    if (!(codec === 'raw' && depth === 4)) {
      const pipeline = `${videoOf(path)} ! videoconvert ! video/x-raw,format=RGB ! filesink location=frames.rgb`;
      await output('gst-launch-1.0', '-q', ...pipeline.split(' '));
      expect(statSync(desktop.path('frames.rgb')).size).toBeGreaterThanOrEqual(452 * 71 * 3);
    }

    // With no ffmpeg to be found.
    const still = await desktop.start(
      process.execPath,
      [BIN, 'frame', path, '--at', '0.5', '-o', 'still.png'],
      { env: { PATH: '/nowhere' } },
    ).exited;
    expect([still.code, still.stderr]).toEqual([0, '']);
    if (codec !== 'mjpeg') expect(image(desktop.path('still.png')).rgb.equals(last.rgb)).toBe(true);
    expect((await infoOf(desktop, path)).tracks[0]).toMatchObject({
      codec,
      depth,
      width: 452,
      height: 71,
      frames: { real: new Set(packets(path).map(({ position }) => position)).size },
    });
  },
);
