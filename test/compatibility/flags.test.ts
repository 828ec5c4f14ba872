// The commands, flags, values and exit codes of each release. More may be added.
import { expect, test } from 'vitest';
import { buildProgram } from '../../dist/cli/program.js';
import { parseOption } from '../../dist/config/settings.js';
import { Desktop } from '../support/desktop.js';
import { atLeast } from '../support/measure.js';
import { probe } from '../support/media.js';
import { describeCommands } from './commands.js';
import { jsonFixture } from './released.js';

const RELEASED = jsonFixture('5ccb754/flags.json');

test.each(
  atLeast(34, [...Object.entries(jsonFixture('commands.json')), ...Object.entries(RELEASED.commands)]),
)('%s has its flags and arguments, and demands no more', (name, released) => {
  const { flags, requiredArguments, mostArguments } = describeCommands(buildProgram())[name];
  expect(released.flags.filter((flag) => !flags.includes(flag))).toEqual([]);
  expect(flags.filter((flag) => flag.includes('mandatory'))).toEqual([]);
  expect(requiredArguments).toBeLessThanOrEqual(released.requiredArguments);
  expect(mostArguments).toBeGreaterThanOrEqual(released.mostArguments);
});

test('every value means what it meant, but for the one that the changelog names', () => {
  for (const [key, meanings] of atLeast(50, Object.entries(RELEASED.values)))
    for (const [text, meaning] of Object.entries(meanings))
      expect(parseOption(key, text)[key], `${key} ${text}`).toEqual(
        meaning === 'portaudio' ? 'webaudio' : meaning,
      );
});

test('every default is what it was, but for the two that the changelog names', async () => {
  const defaults = { ...jsonFixture('defaults.json'), codec: 'h264', audio: 'none' };
  expect(await new Desktop().json('config', 'list')).toMatchObject(defaults);
});

const MJPEG = { codec_name: 'mjpeg' };
const PCM = { codec_name: 'pcm_s16le' };

test.each([
  ['-o a.avi --codec mjpeg --audio demo', ['a.avi'], [MJPEG, PCM]],
  ['-o a --format mov --codec mjpeg --chroma full --audio demo', ['a.mov'], [{ pix_fmt: 'yuvj444p' }, PCM]],
  [
    '-o a.avi --codec tscc --depth 16 --area 200x100+4+4 --scale 50% --fps 5 --max-fps 10',
    ['a.avi'],
    [
      {
        codec_name: 'tscc',
        pix_fmt: 'rgb555le',
        width: 100,
        height: 50,
        r_frame_rate: '10/1',
        nb_frames: '4',
      },
    ],
  ],
  ['-o a.mp4 --fps 5 --playback-fps 20', ['a.mp4'], [{ r_frame_rate: '20/1', duration: '0.100000' }]],
  [
    '-o a.avi --audio demo --sample-rate 8000 --channels 1 --sample-bits 8 --wav --max-file-duration 0.2',
    ['a.avi', 'a.wav', 'a-002.avi', 'a-002.wav'],
    [{ nb_frames: '6' }, { codec_name: 'pcm_u8', sample_rate: '8000', channels: 1 }],
  ],
  ['-o a.wav', ['a.wav'], [{ ...PCM, duration: '0.400000' }]],
])('record %s writes what it wrote, and prints the paths', async (flags, names, streams) => {
  const desktop = new Desktop();
  const printed = await desktop.output('record', '--source', 'demo', '--duration', 0.4, ...flags.split(' '));
  expect(printed).toBe(names.map((name) => `${desktop.path(name)}\n`).join(''));
  expect(probe(desktop.path(names[0])).streams).toMatchObject(streams);
});

test.each([
  [0, ['--version']],
  [0, ['help', 'record']],
  [1, ['info', 'absent.avi']],
  [1, ['ctl', 'status']],
  [2, ['no-such-command']],
  [2, ['record', '--no-such-flag']],
  [2, ['ctl', 'no-such-verb']],
  [7, ['record', '--source', 'demo', '--keep', 'always', '--', 'sh', '-c', 'exit 7']],
])('the exit code is %i for %j', async (code, args) => {
  expect((await new Desktop().krut(...args).exited).code).toBe(code);
});
