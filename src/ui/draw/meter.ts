import type { ChannelLevel, SoundStatus } from '../../pipeline/session/capture/status.js';
import { joinCells, type Cell } from './ansi.js';

const FLOOR_DB = -60;
const LOUD_DB = -18;
const HOT_DB = -6;
const READOUT_WIDTH = 10;
/** Noise wavers by less than this, and speech by more. */
const STEADY_DB = 6;

const decibels = (level: number): number => 20 * Math.log10(level);

const isNear = (a: ChannelLevel, b: ChannelLevel): boolean =>
  a.clipped === b.clipped &&
  Math.abs(Math.max(FLOOR_DB, decibels(a.level)) - Math.max(FLOOR_DB, decibels(b.level))) < STEADY_DB;

/** Whether meters that show `shown` still tell the truth about `now`, near enough. */
export const isSteady = (shown: SoundStatus, now: SoundStatus): boolean =>
  shown.signal === now.signal && isNear(shown.left, now.left) && isNear(shown.right, now.right);

/** One channel: a bar from -60 to 0 dB with its held peak, then the peak in figures. `note` replaces the figures. */
export function drawMeter(
  label: string,
  { level, peak, clipped }: ChannelLevel,
  width: number,
  note?: string,
): string {
  const length = Math.max(0, width - label.length - 1 - READOUT_WIDTH);
  const cellsFor = (value: number): number =>
    Math.min(length, Math.ceil((1 - decibels(value) / FLOOR_DB) * length));
  const bar = Array.from({ length }, (_, i): Cell => {
    const db = FLOOR_DB * (1 - (i + 0.5) / length);
    const colour = note ? 'dim' : db > HOT_DB ? 'red' : db > LOUD_DB ? 'yellow' : 'green';
    if (i < cellsFor(level)) return ['■', colour];
    return i === cellsFor(peak) - 1 ? ['│', colour] : ['·', 'dim'];
  });
  const figure = decibels(peak) < -99 ? 'silent' : `${Math.round(decibels(peak))} dB`;
  const [readout, style]: Cell = note ? [note, 'yellow'] : clipped ? [' CLIP ', 'alarm'] : [figure, 'plain'];
  return joinCells([
    [`${label} `, 'dim'],
    ...bar,
    [' '.repeat(READOUT_WIDTH - readout.length), 'plain'],
    [readout, style],
  ]);
}
