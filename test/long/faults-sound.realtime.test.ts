import { expect, test } from 'vitest';
import { BEAT_MS, CLOCK_SCREEN } from '../support/beat.js';
import { Desktop, resultOf } from '../support/desktop.js';
import {
  amplitudeAt,
  toneLevel,
  clockFrames,
  largest,
  timingError,
  toneOffsets,
} from '../support/measure.js';
import { sound } from '../support/media.js';
import { passing, pollEvery } from '../support/processes.js';
import { WaylandDesktop } from '../support/wayland.js';

const STEADY_HZ = 2500;
const MIC_HZ = 300;
/** Three beats, so that a stall may spoil one, and a little for the frames around the first and the last. */
const MEASURED_MS = 3 * BEAT_MS + 100;

const addSink = (desktop, name) =>
  desktop.run('pactl', 'load-module', 'module-null-sink', `sink_name=${name}`, 'norewinds=1', 'rate=48000');

/** Starts to record `system` while the speakers are the default and the beat plays on the headphones. */
async function record(desktop) {
  await desktop.withScreen(CLOCK_SCREEN);
  addSink(desktop, 'headphones');
  const [, ...tones] = await Promise.all([
    desktop.scene('clock'),
    desktop.scene('tone', 'headphones'),
    desktop.scene('tone', 'headphones', STEADY_HZ, 'right'),
  ]);
  const recorder = await desktop.recording('-o', 'a.avi', '--source', 'x11', '--audio', 'system');
  return { recorder, tones };
}

/** Returns the wall time of the switch, once the beats after it are recorded. */
async function switchToHeadphones(desktop) {
  await passing(300);
  desktop.run('pactl', 'set-default-sink', 'headphones');
  const switchedMs = Date.now();
  await passing(500 + MEASURED_MS);
  return switchedMs;
}

/** Stops the recording, and returns checks on it that take wall times. */
async function finish(recorder, limitMs = 20) {
  await passing(200);
  recorder.kill('SIGINT');
  const result = await resultOf(recorder);
  const startMs = Date.parse(result.startedAt);
  const [left, right] = [sound(result.path, 0), sound(result.path, 1)];
  const offsets = toneOffsets(result.path);
  const part = (samples, fromMs, toMs) => samples.subarray(48 * (fromMs - startMs), 48 * (toMs - startMs));
  expect(left).toHaveLength(result.frames.total * 1600);

  const expectInSync = (what, fromMs) => {
    const measured = offsets
      .filter(({ flashMs }) => startMs + flashMs > fromMs && startMs + flashMs < fromMs + MEASURED_MS)
      .map(({ offsetMs }) => offsetMs);
    expect(measured.length, what).toBeGreaterThanOrEqual(2);
    expect(timingError(measured), `${what}: ${measured}`).toBeLessThan(limitMs);
  };
  const expectFollowed = (switchedMs) => {
    expect(largest(part(right, startMs, startMs + 200))).toBe(0);
    expect(toneLevel(part(right, switchedMs + 450, switchedMs + 600), STEADY_HZ)).toBeGreaterThan(0.2);
    expectInSync('the default changes', switchedMs + 500);
    expect(result.warnings).toContainEqual(expect.stringContaining('The default output changed'));
  };
  return { result, startMs, left, part, expectInSync, expectFollowed };
}

const FAULTS = [
  [
    'the server dies',
    (desktop) => desktop.soundServer.kill('SIGKILL'),
    async (desktop) => addMicrophone(await desktop.withSound({ mic: false })),
  ],
  [
    'the device stalls',
    (desktop) => desktop.run('pactl', 'suspend-sink', 'speakers', 1),
    (desktop) => desktop.run('pactl', 'suspend-sink', 'speakers', 0),
  ],
  [
    'the device is removed',
    (desktop) => desktop.run('pactl', 'unload-module', 'module-null-sink'),
    (desktop) => addSink(desktop, 'speakers'),
  ],
  [
    'the server freezes',
    (desktop) => desktop.soundServer.kill('SIGSTOP'),
    (desktop) => desktop.soundServer.kill('SIGCONT'),
  ],
];

function addMicrophone(desktop) {
  desktop.run('pactl', 'load-module', 'module-sine-source', 'source_name=voice', `frequency=${MIC_HZ}`);
  desktop.run('pactl', 'set-default-source', 'voice');
}

test('a new default is followed in sync; in a fault silence fills the hole, no microphone stands in, and sound returns in sync', async () => {
  const desktop = await new Desktop().withSound({ mic: false });
  addMicrophone(desktop);
  const started = await record(desktop);
  const switchedMs = await switchToHeadphones(desktop);
  const isWarned = async () =>
    (await desktop.json('ctl', 'status')).warnings.some((text) =>
      text.startsWith('No sound is coming from "Monitor of'),
    );

  let { tones } = started;
  const holes = [];
  for (const [what, fault, recovery] of FAULTS) {
    await Promise.all(tones.map((tone) => tone.stop()));
    fault(desktop);
    const fromMs = Date.now() + 300;
    await Promise.all([
      passing(1300),
      passing(500).then(() => pollEvery(200, `a warning when ${what}`, isWarned)),
    ]);
    const toMs = Date.now();
    await recovery(desktop);
    tones = [await desktop.scene('tone', 'speakers')];
    holes.push({ what, fromMs, toMs, backMs: Date.now() });
    const [isStillWarned] = await Promise.all([isWarned(), passing(MEASURED_MS)]);
    expect(isStillWarned, what).toBe(false);
  }

  const { result, startMs, left, part, expectInSync, expectFollowed } = await finish(started.recorder);
  expectFollowed(switchedMs);
  const shownMs = clockFrames(result.path).map(({ ms }) => startMs + ms);
  for (const { what, fromMs, toMs, backMs } of holes) {
    expect(largest(part(left, fromMs, toMs)), what).toBe(0);
    expect(amplitudeAt(part(left, fromMs, backMs + MEASURED_MS), MIC_HZ), what).toBeLessThan(0.005);
    expect(shownMs.filter((ms) => ms > fromMs && ms < toMs).length, what).toBeGreaterThan(
      0.02 * (toMs - fromMs),
    );
    expectInSync(what, backMs);
  }
});

test('on PipeWire too a new default is followed within half a second, in sync', async () => {
  const desktop = await (await new WaylandDesktop().withPipeWire()).withSound();
  const { recorder } = await record(desktop);
  const switchedMs = await switchToHeadphones(desktop);
  // With no switch too, sound through PipeWire is one of its cycles of 1024 samples late.
  const { result, expectFollowed } = await finish(recorder, 20 + 1024 / 48);
  expectFollowed(switchedMs);
  expect(result.audio).toEqual([expect.stringContaining('headphones')]);
});
