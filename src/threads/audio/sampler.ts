import type { SampleFormat, SoundCapture, SoundChunk } from '../../devices/sound/sound.js';
import type { ThreadContext } from '../../pipeline/shared/workers/thread-context.js';
import type { AudioPlan } from '../../pipeline/shared/workers/thread-plans.js';
import { inputFormat, mayCentre } from './input-format.js';
import { InputMixdown } from './input-mixdown.js';
import { LevelMeter } from './level-meter.js';
import { Limiter } from './limiter.js';
import { Mixer, type SoundBlock } from './mixer.js';
import { PauseCutter } from './pause-cutter.js';
import { PcmSender } from './pcm-sender.js';
import type { CleanWindow } from './rnnoise.js';
import { SourceWarnings } from './source-warnings.js';
import { SpeedChanger } from './speed-changer.js';
import { Splicer } from './splicer.js';

/** -40 dB: above a quiet room, and below quiet speech. */
const SILENCE_THRESHOLD = 0.01;
const POLL_MS = 80;
/** While recording. Each mix costs much the same whatever its length, and wakes the writer. Longer delays the meters. */
const MIX_EVERY_MS = 100;
/** How long a start waits for the first sound. Longer delays the picture; shorter may begin in silence. */
const FIRST_SOUND_MS = 250;
/** How long a stop waits for the last sound, beyond the device's latency. */
const LAST_SOUND_MS = 200;

/** Silences a stream and brings it back, with no click. */
class MuteSwitch {
  readonly #splicer: Splicer;
  #muted = false;

  constructor(format: SampleFormat) {
    this.#splicer = new Splicer(format);
  }

  apply(samples: Float32Array, muted: boolean): void {
    if (muted !== this.#muted) this.#splicer.markDiscontinuity();
    this.#muted = muted;
    this.#splicer.smooth(muted ? samples.fill(0) : samples);
  }
}

/** The audio thread's work: mixes the sources, cuts out the pauses and sends the rest to the writer, up to the recording's end. */
export async function sampleSound(
  thread: ThreadContext<AudioPlan>,
  capture: SoundCapture,
  clean: CleanWindow | undefined,
): Promise<void> {
  const { clock, timeline, settings, counters, audioRing } = thread.shared;
  const { track, sync, speed, skipsIdle, sendsSources } = thread.plan;
  const { sources } = capture;
  const openedMs = clock.now();
  const inputs = sources.map((source) => ({
    isCentred: mayCentre(thread.plan, source),
    clean: source.kind === 'mic' ? clean : undefined,
    gainDb: () => (source.kind === 'mic' ? settings.micGain : settings.systemGain),
  }));
  const mixer = new Mixer(inputs, { ...track, ...sync }, openedMs, sendsSources);
  // The tracks travel as the channels of one stream, so that every cut falls on the same frame in each.
  const allTracks = { ...track, channels: mixer.channels };
  const warnings = sources.map((source) => new SourceWarnings(source, openedMs, thread.warn.bind(thread)));
  const cutter = new PauseCutter(allTracks, timeline);
  const sender = new PcmSender(allTracks, audioRing);
  const mute = new MuteSwitch(allTracks);
  const limiter = new Limiter(track, allTracks.channels);
  const player = new SpeedChanger(allTracks.channels, speed);
  // The meters read the mix before the limiter, so that the clip mark tells when a gain is too high.
  const left = new LevelMeter(allTracks, 0);
  const right = new LevelMeter(allTracks, track.channels - 1);

  const mixdowns = sources.map((source) => {
    const format = inputFormat(thread.plan, source);
    return new InputMixdown(format, format.input, !mayCentre(thread.plan, source));
  });

  const push = (chunk: SoundChunk): void => {
    const { input, samples, inputs } = chunk;
    mixer.push(inputs ? { ...chunk, samples: mixdowns[input]!.pass(samples, inputs) } : chunk, clock.now());
  };

  const pass = (block: SoundBlock): void => {
    mute.apply(block.samples, settings.mute);
    if (skipsIdle && block.samples.some((sample) => Math.abs(sample) > SILENCE_THRESHOLD)) {
      counters.lastAudibleMs = mixer.positionMs;
      if (timeline.skipping) {
        timeline.endSkip(block.startMs);
        thread.shared.wakeAll();
      }
    }
    cutter.pass(limiter.pass(block));
    sender.send(player.play(cutter.output));
  };

  const noteDeviceChanges = (now: number): void =>
    capture.sources.forEach((source, input) => {
      if (source === warnings[input]!.source) return;
      mixer.changeDevice(input);
      thread.send({ type: 'soundSources', sources: capture.sources });
      warnings[input]!.changeTo(source, now, timeline.started ? timeline.elapsedMs : undefined);
    });

  const publish = (now: number): void => {
    const { flowing } = mixer;
    if (!flowing.includes(false) || now - openedMs > FIRST_SOUND_MS) thread.ready();
    warnings.forEach((each, input) => {
      each.update(now, flowing[input]!, mixer.liveChannel(input));
      each.noteFaint(capture.isFaint?.(input) ?? false);
      each.noteMuted(capture.isMuted?.(input) ?? false, timeline.started ? timeline.elapsedMs : undefined);
    });
    thread.warn(
      'sound-lost',
      sender.lostMs > 0 ? 'Writing stalled for so long that some sound was replaced by silence.' : undefined,
    );
    counters.hasAudioSignal = Number(flowing.includes(true));
    counters.driftMs = mixer.driftMs;
    counters.levelLeft = left.level;
    counters.levelRight = right.level;
    counters.peakLeft = left.peak;
    counters.peakRight = right.peak;
    counters.clippedLeft = Number(left.clipped);
    counters.clippedRight = Number(right.clipped);
  };

  for (let mixedMs = -Infinity; ;) {
    const polledMs = clock.now();
    await capture.poll(POLL_MS, push);
    const now = clock.now();
    noteDeviceChanges(now);
    // The end of an idle stretch must be noticed at once.
    if (timeline.running && !timeline.ended && !skipsIdle && now - mixedMs < MIX_EVERY_MS) continue;
    mixedMs = now;
    const block = mixer.take(now, polledMs);
    left.add(block.samples);
    right.add(block.samples);
    pass(block);
    publish(now);
    const { endMs } = timeline;
    if (timeline.ended && (!timeline.started || mixer.positionMs >= endMs)) break;
    if (polledMs > endMs + mixer.latencyMs + LAST_SOUND_MS) {
      // One source is late or stalled. The others' sound must not be lost with it.
      pass(mixer.takeUpTo(endMs));
      break;
    }
    await thread.yieldToEventLoop();
  }
  cutter.pass(limiter.flush());
  cutter.close();
  sender.send(player.play(cutter.output));
}
