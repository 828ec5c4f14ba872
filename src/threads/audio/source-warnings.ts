import { MAC_MICROPHONE } from '../../devices/sound/hosted/sound-host.js';
import type { SoundSourceInfo } from '../../devices/sound/sound.js';
import { formatClock, quoted } from '../../messages/text.js';

/** How long a source gets to deliver its first samples. An idle PulseAudio sink can take 2 s. */
const FIRST_SAMPLES_MS = 2500;
/** A change of device is news, not a lasting fault. */
const CHANGE_SHOWN_MS = 10_000;
const DEFAULT_NAMES = { mic: 'microphone', system: 'output' };

type Warn = (topic: string, text: string | undefined) => void;

/** Tells the user about one input: which device it has changed to, that it is silent or muted, or that it is centred. */
export class SourceWarnings {
  #liveChannel: string | undefined;
  /** The device that was last said to be muted. */
  #muted: string | undefined;

  constructor(
    public source: SoundSourceInfo,
    private openedMs: number,
    private readonly warn: Warn,
  ) {}

  /** `recordedMs` is undefined in standby. It also tells a second change to a device from the first, which is said once. */
  changeTo(source: SoundSourceInfo, nowMs: number, recordedMs: number | undefined): void {
    this.source = source;
    this.openedMs = nowMs;
    const when = recordedMs === undefined ? '' : ` at ${formatClock(recordedMs)}`;
    this.warn(
      `${source.kind}-changed`,
      `The default ${DEFAULT_NAMES[source.kind]} changed${when}. Sound now comes from ${quoted(source.description)}.`,
    );
  }

  noteMuted(isMuted: boolean, recordedMs: number | undefined): void {
    const { kind, name, description } = this.source;
    if (this.#muted === (this.#muted = isMuted ? name : undefined)) return;
    const since = recordedMs ? ` since ${formatClock(recordedMs)}` : '';
    this.warn(
      `${kind}-muted`,
      isMuted
        ? `${quoted(description)} is muted${since}, so it records as silence. Unmute it, or raise its volume, in the system's sound settings.${process.platform === 'darwin' ? ` Or macOS withholds it. ${MAC_MICROPHONE}` : ''}`
        : undefined,
    );
  }

  noteFaint(isFaint: boolean): void {
    this.warn(
      `${this.source.kind}-faint`,
      isFaint
        ? 'The speakers are at 10 % or less, where PulseAudio rounds most of the sound away. It is recorded low and noisy until you raise their volume.'
        : undefined,
    );
  }

  update(nowMs: number, isFlowing: boolean, liveChannel: string | undefined): void {
    const { kind, description } = this.source;
    if (nowMs - this.openedMs > CHANGE_SHOWN_MS) this.warn(`${kind}-changed`, undefined);
    const isSilent = !isFlowing && nowMs - this.openedMs > FIRST_SAMPLES_MS;
    this.warn(
      `${kind}-silent`,
      isSilent
        ? `No sound is coming from ${quoted(description)}. Silence stands in until it is back.`
        : undefined,
    );
    if (liveChannel === this.#liveChannel) return;
    this.#liveChannel = liveChannel;
    this.warn(
      'mic-centred',
      liveChannel &&
        `${quoted(description)} has sound on its ${liveChannel} channel only, so it is put in the centre. --no-centre-mic turns that off.`,
    );
  }
}
