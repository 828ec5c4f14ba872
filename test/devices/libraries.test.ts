// What ffmpeg, libturbojpeg and PortAudio expect of their callers.
import { statSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { grabArguments } from '../../src/devices/screen/feed/ffmpeg-device.js';
import { isLoopback, withUniqueNames } from '../../src/devices/sound/hosted/device-names.js';
import { turboJpeg } from '../../src/devices/system/native/turbojpeg.js';
import { maxJpegBytes } from '../../src/formats/codecs/mjpeg/jpeg-bands.js';
import { connectToNewServer } from '../support/x11.js';

test('above 70 fps ffmpeg sends each captured frame once', async () => {
  const desktop = await connectToNewServer();
  const part = { x: 0, y: 0, width: 2, height: 2 };
  const args = grabArguments({ ...part, id: 0 }, part, { fps: 120, cursor: false });
  const fiveFrames = ['-vf', 'trim=end_frame=5', '-frames:v', 100];
  desktop.run('ffmpeg', ...args.slice(0, -1), ...fiveFrames, 'frames.raw');
  expect(statSync(desktop.path('frames.raw')).size).toBe(5 * 2 * 2 * 4);
});

test('a band has just the room that libturbojpeg takes for granted, and less is refused', () => {
  const side = fc.integer({ min: 1, max: 40 });
  fc.assert(
    fc.property(side, side, fc.constantFrom('half', 'full'), (width, height, chroma) => {
      const picture = { width, height, pixels: new Uint8Array(width * height * 4) };
      const target = new Uint8Array(maxJpegBytes(width, height, chroma));
      const size = turboJpeg(picture, 100, target, chroma);
      expect([...target.subarray(size - 2, size)]).toEqual([0xff, 0xd9]);
      expect(() => turboJpeg(picture, 100, target.subarray(1), chroma)).toThrow('may not hold');
    }),
  );
});

test('the microphone of a display is not taken for the sound of the desktop', () => {
  const loopbacks = ['Monitor of Speakers', 'pulse_monitor', 'BlackHole 2ch', 'Stereo Mix (Realtek Audio)'];
  const microphones = ['Microphone (DELL Monitor)', 'Monitor Webcam: USB Audio (hw:1,0)', 'default'];
  expect([...loopbacks, ...microphones].filter(isLoopback)).toEqual(loopbacks);
});

test('sound devices of the same name can be told apart, and the first keeps it', () => {
  const devices = ['USB', 'Line', 'USB', 'USB #2', 'USB'].map((name, id) => ({ name, id }));
  expect(withUniqueNames(devices)).toEqual(
    ['USB', 'Line', 'USB #2', 'USB #2 #2', 'USB #3'].map((name, id) => ({ name, id })),
  );
});
