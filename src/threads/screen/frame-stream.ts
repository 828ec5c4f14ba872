import type { Changes, Frame, LiveEncoder } from '../../formats/codecs/codec.js';
import { KrutError } from '../../messages/errors.js';
import { formatBytes } from '../../messages/text.js';
import { emptyPart } from '../../pipeline/files/rollover.js';
import type { SlotFrame } from '../../pipeline/shared/rings/frame-records.js';
import { FIRST_SLOT, stepSequencer, type SequencerEvent, type SequencerRules } from './sequencer.js';

const EMPTY: Frame = { bytes: new Uint8Array(0), keyframe: false };

export interface FrameStreamParts {
  encoder: LiveEncoder;
  rules: SequencerRules;
  quality(): number;
  emit(frame: SlotFrame): void;
  /** The room to keep in the current part for marks. */
  markBytes?(): number;
}

/** Turns a changing picture into one frame per slot, by running the encoder as the sequencer commands. */
export class FrameStream {
  #state = FIRST_SLOT;
  #hasUnsentChanges = false;

  constructor(private readonly parts: FrameStreamParts) {}

  /** How many slots are filled. */
  get slots(): number {
    return this.#state.slots;
  }

  get hasNewPicture(): boolean {
    return this.slots === 0 || this.#hasUnsentChanges;
  }

  /** Whether the next slot needs the encoder, for a new picture or for a better copy of the old one. */
  get needsEncoding(): boolean {
    return this.hasNewPicture || this.parts.encoder.isStale(this.parts.quality());
  }

  markChanged(changes: Changes): void {
    this.parts.encoder.markChanged(changes);
    this.#hasUnsentChanges = true;
  }

  /** Encodes a frame that goes in no slot: code is loaded, bands are cached, and a hopeless size limit shows. */
  async warmUp(): Promise<void> {
    const { encoder, rules } = this.parts;
    const { bytes } = await encoder.encode(this.parts.quality(), true);
    if (!rules.rollover.fits(this.#state.part, bytes.length)) throw this.#tooLarge(bytes.length, 'usage');
  }

  /** Fills the next slot with the picture as it is now. */
  async addPicture(): Promise<void> {
    this.#hasUnsentChanges = false;
    await this.#fillSlot({ type: 'changed' });
  }

  /** Repeats the last picture in every slot before `slot`. */
  async repeatUntil(slot: number): Promise<void> {
    while (this.slots < slot && this.#state.phase !== 'failed') {
      const { bytes, keyframe } = this.parts.encoder.repeat;
      const encoding = this.#fillSlot({ type: 'unchanged', sizeBytes: bytes.length, keyframe });
      if (encoding) await encoding;
    }
  }

  finish(): void {
    void this.#fillSlot({ type: 'finish' });
  }

  /** Returns a promise only if the encoder has to run. */
  #fillSlot(
    event: SequencerEvent,
    repeat = this.parts.encoder.repeat,
    encoded = EMPTY,
  ): Promise<void> | undefined {
    const { encoder, rules } = this.parts;
    this.#keepRoomForMarks();
    const [state, ...commands] = stepSequencer(this.#state, event, rules);
    this.#state = state;
    for (const command of commands) {
      if (command.type === 'fail') throw this.#tooLarge(command.frameBytes);
      if (command.type === 'encode') {
        return encoder
          .encode(this.parts.quality(), command.keyframe)
          .then((frame) =>
            this.#fillSlot(
              { type: 'encoded', sizeBytes: frame.bytes.length, keyframe: frame.keyframe },
              repeat,
              frame,
            ),
          );
      }
      const { bytes, keyframe } = { empty: EMPTY, repeat, encoded }[command.frame];
      const frame = { bytes, keyframe, newPart: command.newPart };
      if (bytes.length > 0) encoder.numberFrame?.(frame);
      this.parts.emit(frame);
    }
    return undefined;
  }

  /** A part takes its first frame however many marks are waiting. */
  #keepRoomForMarks(): void {
    const { part } = this.#state;
    const markBytes = this.parts.markBytes?.() ?? 0;
    if (part.slots > 0 && markBytes !== part.markBytes)
      this.#state = { ...this.#state, part: { ...part, markBytes } };
  }

  #tooLarge(frameBytes: number, kind?: 'usage'): KrutError {
    const { rollover } = this.parts.rules;
    const neededBytes = rollover.fileBytes(rollover.add(emptyPart(this.slots), frameBytes));
    return new KrutError(
      `--max-file-size is too small for one frame of this screen. Use at least ${formatBytes(1.01 * neededBytes)}, or lower --quality.`,
      kind,
    );
  }
}
