import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BIN, Desktop, resultOf } from '../support/desktop.js';
import { amplitudeAt, meanError } from '../support/measure.js';
import { frames, image, packets, probe, sound } from '../support/media.js';
import { topBoxes } from '../support/mp4.js';

test('with no ffmpeg, an .mp4 name gives one whole file, which info, frame and export read', async () => {
  const desktop = new Desktop();
  const withoutFfmpeg = (...args) =>
    desktop.start(process.execPath, [BIN, ...args.map(String)], { env: { PATH: '/nowhere' } });
  const succeeds = async (...args) => expect(await withoutFfmpeg(...args).exited).toMatchObject({ code: 0 });
  writeFileSync(desktop.path('a-2024.mp4'), 'not a part');
  const { path, files, warnings } = await resultOf(
    withoutFfmpeg(
      ...['record', '--json', '--source', 'demo', '--area', '161x91+0+0', '--duration', 1, '-o', 'a.mp4'],
      ...['--audio', 'demo', '--wav', '--sample-rate', 20000],
    ),
  );
  expect([files.map((file) => file.path), warnings]).toEqual([[path, desktop.path('a.wav')], []]);
  expect(topBoxes(readFileSync(path))).toEqual(['ftyp', 'mdat', 'moov']);
  expect(probe(path)).toMatchObject({
    seconds: 1,
    video: { codec_name: 'h264', width: 162, height: 92, nb_frames: '30', r_frame_rate: '30/1' },
    audio: { codec_name: 'aac', sample_rate: '22050', duration: '1.000000' },
  });
  const [shown, copied, heard] = [frames(path), packets(path), sound(path)];
  const wav = sound(desktop.path('a.wav'));
  expect(amplitudeAt(heard, 440, 22050) / amplitudeAt(wav, 440, 20000)).toBeCloseTo(1, 1);

  expect(await desktop.json('info', path)).toMatchObject({
    container: 'mp4',
    needsRepair: false,
    durationSeconds: 1,
    tracks: [{ codec: 'h264', fps: 30, frames: { total: 30 } }, { sampleRate: 22050 }],
  });
  await succeeds('frame', path, '--at', 0.5, '-o', 'a.png');
  expect(meanError(image(desktop.path('a.png')).rgb, shown[15].rgb)).toBeLessThan(1);

  writeFileSync(desktop.path('b.mp4'), readFileSync(path));
  await succeeds('export', 'b.mp4', '--to', 0.5, '-o', 'out/c.mp4');
  expect(topBoxes(readFileSync(desktop.path('out/c.mp4')))).toEqual(['ftyp', 'moov', 'free', 'mdat']);
  const hashes = (listed) => listed.map(({ hash }) => hash);
  expect(hashes(packets(desktop.path('out/c.mp4')))).toEqual(hashes(copied.slice(0, 15)));
  expect(await withoutFfmpeg('export', 'b.mp4', '-o', 'out/d.webm').exited).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('needs ffmpeg'),
  });
  expect(readdirSync(desktop.path('out'))).toEqual(['c.mp4']);
});
