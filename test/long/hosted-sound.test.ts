import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Desktop, resultOf } from '../support/desktop.js';
import { toneLevel, median, toneOffsets } from '../support/measure.js';
import { expectFinished, recordFor, sound } from '../support/media.js';
import { childrenOf, isAlive, until, usePriority } from '../support/processes.js';

const WEB_AUDIO = ['--audio-backend', 'webaudio'];

/** ALSA devices that hear the private sound server, as a sound card would hear a room. */
async function withAlsa() {
  const desktop = await (await new Desktop().withScreen()).withSound();
  const device = (source) =>
    `{ type pulse server "${desktop.env.PULSE_SERVER}" device "${source}" hint.show on }`;
  writeFileSync(
    desktop.path('alsa.conf'),
    `pcm.default ${device('microphone')}\npcm.loopback ${device('speakers.monitor')}\n`,
  );
  desktop.env.ALSA_CONFIG_PATH = desktop.path('alsa.conf');
  return desktop;
}

test('sound is whole and on the picture, and the library is neither heard nor seen', async () => {
  const desktop = await withAlsa();
  await Promise.all([desktop.scene('clock'), desktop.scene('tone', 'speakers')]);
  const result = await desktop.record(...WEB_AUDIO, '--audio', 'system', '--duration', 6);
  expect(result).toMatchObject({ audio: ['loopback'], warnings: [] });
  expect(result.stderr).not.toMatch(/ALSA|Failed to open client/);
  expect(sound(result.path)).toHaveLength(6 * 48_000);
  const offsets = toneOffsets(result.path).map(({ offsetMs }) => Math.abs(offsetMs));
  expect(offsets.length).toBeGreaterThanOrEqual(4);
  expect(median(offsets)).toBeLessThan(60);
});

test('both mixes two devices, at the rate and channels asked for', async () => {
  usePriority();
  const desktop = await withAlsa();
  await Promise.all([
    desktop.scene('tone', 'speakers', 600, 'steady'),
    desktop.scene('tone', 'room', 1400, 'steady'),
  ]);
  const format = ['--sample-rate', 16_000, '--channels', 1];
  const { path } = await desktop.record(...WEB_AUDIO, '--audio', 'both', ...format, '--duration', 3);
  const samples = sound(path).subarray(16_000);
  for (const hz of [600, 1400]) expect(toneLevel(samples, hz, 16_000)).toBeGreaterThan(0.2);
});

test('with ALSA alone it is chosen unasked, but never in place of a server that was named', async () => {
  const desktop = await withAlsa();
  desktop.env.PULSE_SERVER = 'unix:/nonexistent';
  expect((await desktop.record('--duration', 0.3)).audio).toEqual([]);
  delete desktop.env.PULSE_SERVER;
  delete desktop.env.DISPLAY;
  expect((await desktop.record('--no-video', '--duration', 0.3)).audio).toEqual(['default']);
  const { audioSources } = JSON.parse((await desktop.krut('devices', '--json').exited).stdout);
  expect(audioSources.map(({ name, kind }) => `${name} ${kind}`).sort()).toEqual([
    'default mic',
    'loopback system',
  ]);
});

test('a crash of the library costs some sound, and a killed recorder leaves no child', async () => {
  usePriority();
  const desktop = await withAlsa();
  await desktop.scene('tone', 'room', 1000, 'steady');
  const path = desktop.path('a.avi');
  const recorder = await desktop.recording(...WEB_AUDIO, '--audio', 'mic', '-o', path);
  await recordFor(path, 1);
  const [host] = childrenOf(recorder.pid);
  process.kill(host, 'SIGKILL');
  await until('another host', () => childrenOf(recorder.pid).some((pid) => pid !== host));
  await recordFor(path, 4);
  recorder.kill('SIGINT');
  expect((await resultOf(recorder)).warnings).toEqual([expect.stringContaining('No sound is coming')]);
  expectFinished(path);
  expect(toneLevel(sound(path).subarray(-48_000), 1000)).toBeGreaterThan(0.3);

  const killed = await desktop.recording(...WEB_AUDIO, '--audio', 'mic');
  const [orphan] = childrenOf(killed.pid);
  expect(isAlive(orphan)).toBe(true);
  killed.kill('SIGKILL');
  await until('the host to end', () => !isAlive(orphan));
});

test.each(['webaudio', 'ffmpeg'])(
  '%s hears the microphone, and names one that gives only zeros',
  async (backend) => {
    usePriority();
    const desktop = await withAlsa();
    const tone = await desktop.scene('tone', 'room', 1000, 'steady');
    const take = () => desktop.record('--audio-backend', backend, '--no-video', '--duration', 2);
    expect(toneLevel(sound((await take()).path).subarray(-48_000), 1000)).toBeGreaterThan(0.3);
    await tone.stop();
    expect((await take()).warnings).toContainEqual(expect.stringContaining('"default" is muted'));
  },
);
