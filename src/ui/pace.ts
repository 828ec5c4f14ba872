/*
 * How often the interface is redrawn. The terminal is usually on the recorded screen, where each redraw costs a
 * capture and an encoded frame too. So during a recording it is redrawn less, and in step with the clock.
 */
import { RECORDING_PREVIEW_MS } from '../pipeline/shared/state/preview.js';
import { describeClock } from './describe.js';
import type { Controller } from './state/controller.js';

const TICK_MS = 100;
/** It divides the preview's period and a second, so that one redraw serves the clock, the meters and the preview. */
const RECORDING_TICK_MS = 250;
/** A timer may fire a little early, and would then find the old second. */
const TIMER_SLACK_MS = 2;
/** Should the recording's clock stand just short of a tick, the interface must not spin. */
const SHORTEST_TICK_MS = 20;

/** A recording runs, and the dashboard shows it. Other views, such as a player, keep their usual pace. */
export const isRecordingInView = ({ controls, view, status }: Controller): boolean =>
  controls.phase === 'recording' && view.name === 'main' && status?.skipping === false;

export function nextTickMs(ui: Controller): number {
  if (!isRecordingInView(ui)) return TICK_MS;
  const untilNextMs = RECORDING_TICK_MS - (ui.status!.elapsedMs % RECORDING_TICK_MS);
  return Math.max(SHORTEST_TICK_MS, untilNextMs + TIMER_SLACK_MS);
}

/** The figures are redrawn whenever this differs from before: with the clock, or each second if that stands still. */
export function figuresBeat(ui: Controller): string {
  const { phase } = ui.controls;
  const isCounting = phase === 'recording' || phase === 'waiting';
  return `${describeClock(ui)} ${isCounting || Math.floor(performance.now() / 1000)}`;
}

/** The preview may be redrawn whenever this differs from before. NaN always does. */
export const previewBeat = (ui: Controller): number =>
  isRecordingInView(ui) ? Math.floor(ui.status!.elapsedMs / RECORDING_PREVIEW_MS) : NaN;
