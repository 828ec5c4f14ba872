export interface Frame {
  bytes: Uint8Array;
  keyframe: boolean;
}

/** Encodes one picture again and again as it changes. The picture must hold still during `encode`. */
export interface VideoEncoder {
  /** The codec and what runs it, for people to read. */
  readonly description: string;
  /** A real frame that shows the last encoded picture again. It stays valid through the next `encode`. */
  readonly repeat: Frame;
  /** One flag per row. Flags add up until the next `encode`. */
  markChanged(rows: Uint8Array): void;
  /** Whether an unchanged picture would come out differently at this quality. */
  isStale(quality: number): boolean;
  encode(quality: number, keyframe: boolean): Promise<Frame>;
}
