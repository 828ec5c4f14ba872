import { expect, test } from 'vitest';
import { isLoopback } from '../../src/devices/sound/hosted/device-names.js';
import { causeIn } from '../../src/devices/system/ffmpeg/ffmpeg.js';

test('a loopback device is told from a microphone in any language', () => {
  const loopbacks = [
    'Stereo Mix (Realtek)',
    'Stereomix (Realtek)',
    'Mixage stéréo',
    'Mezcla estéreo',
    'Стерео микшер (Realtek)',
    'ステレオ ミキサー',
    '立体声混音 (Realtek)',
    '스테레오 믹스',
  ];
  const microphones = [
    'Microphone (Stereo Mixer USB)',
    'Stereo Microphone',
    'Mikrofon (Realtek)',
    'Studio Monitor Mic',
  ];
  expect([...loopbacks, ...microphones].filter(isLoopback)).toEqual(loopbacks);
});

test("the cause of ffmpeg's failure is found before its generic last lines", () => {
  const log = `[libx264 @ 0x55d1] width not divisible by 2 (63x48)
[vost#0:0/libx264 @ 0x55d2] [enc:libx264 @ 0x55d3] Error while opening encoder - maybe incorrect parameters such as bit_rate, rate, width or height.
[vf#0:0 @ 0x55d4] Error sending frames to consumers: Generic error in an external library
[vf#0:0 @ 0x55d4] Task finished with error code: -542398533 (Generic error in an external library)
[vf#0:0 @ 0x55d4] Terminating thread with return code -542398533 (Generic error in an external library)
[vost#0:0/libx264 @ 0x55d2] [enc:libx264 @ 0x55d3] Could not open encoder before EOF
[out#0/mp4 @ 0x55d5] Nothing was written into output file, because at least one of its streams received no packets.
`;
  expect(causeIn(log)).toBe('width not divisible by 2 (63x48)');
  expect(causeIn('Conversion failed!\n')).toBe('Conversion failed!');
});
