/* Formats the values that the dashboard shows. */
import { formatOption, type Settings } from '../config/settings.js';
import { formatDuration } from '../config/values.js';
import { formatBytes, formatClock, formatRate, printable } from '../messages/text.js';
import { outputFolder } from '../pipeline/files/names.js';
import { PLAIN_TITLE, SKIP_IDLE_TITLE } from '../pipeline/shared/state/own-terminal.js';
import { formatRect, formatSize } from '../screen-data/geometry.js';
import { shortPath } from './short-path.js';
import type { Controller } from './state/controller.js';

function roughTime(seconds: number): string {
  if (seconds >= 48 * 3600) return `${Math.floor(seconds / 86_400)} days`;
  if (seconds >= 2 * 3600) return `${Math.floor(seconds / 3600)} h`;
  return seconds >= 120 ? `${Math.floor(seconds / 60)} min` : `${Math.floor(seconds)} s`;
}

export function describeVideo({ controls, status }: Controller) {
  const { settings, readings, isLive } = controls;
  const speed = status && status.speed !== 1 ? `plays at ${formatRate(status.speed)}x` : '';
  return {
    target: formatRate(Math.min(settings.fps, isLive && status ? status.slotRate : Infinity)),
    real: isLive && status?.hasVideo && readings.realFps !== undefined ? readings.realFps.toFixed(1) : '-',
    dropped: isLive ? (status?.frames.dropped ?? 0) : 0,
    quality: String(settings.quality),
    codec: status?.hasVideo === false ? 'off' : (status?.codec ?? settings.codec ?? '').toUpperCase(),
    speed,
  };
}

export function describeArea({ controls: { settings }, status }: Controller) {
  if (!status?.hasVideo) return { rect: '-', extent: '', kind: status ? 'sound only' : '', output: '' };
  const { area, desktop, outputSize, windowTitle } = status;
  const monitor = desktop.monitors.find((each) => formatRect(each) === formatRect(area));
  const whole = status.isShare ? desktop.monitors[0]!.name : 'whole desktop';
  const place =
    formatRect(area) === formatRect(desktop.bounds)
      ? whole
      : monitor
        ? `monitor ${monitor.name}`
        : 'rectangle';
  return {
    rect: formatRect(area),
    /** A place that has a name needs no coordinates. */
    extent: place === 'rectangle' && settings.window === undefined ? formatRect(area) : formatSize(area),
    kind: printable(settings.window === undefined ? place : `window ${windowTitle || settings.window}`),
    output: formatSize(outputSize) === formatSize(area) ? '' : `→ ${formatSize(outputSize)}`,
  };
}

export function describeFile({ controls, status, freeBytes }: Controller) {
  const file = status?.file;
  const rate = file && controls.readings.bytesPerSecond;
  const free = freeBytes === undefined ? '-' : `${formatBytes(freeBytes)} free`;
  const { output } = controls.settings;
  return {
    path: shortPath(file?.path ?? output ?? `${outputFolder(controls.settings)}/`),
    part: file ? String(file.part) : '-',
    size: file || controls.recorder.pipe ? formatBytes(file?.sizeBytes ?? status?.totalBytes ?? 0) : '-',
    perMinute: rate ? `${Number(((rate * 60) / 1e6).toPrecision(3))} MB/min` : '',
    disk: rate && freeBytes !== undefined ? `${roughTime(freeBytes / rate)} left, ${free}` : free,
  };
}

/** What the timer will do, or nothing. */
export function describeTimer({ controls }: Controller): string {
  const settings: Settings = controls.settings;
  const { stopsAtMs } = controls.timer;
  const start =
    settings.startAt === undefined
      ? settings.delay && `starts after ${formatDuration(settings.delay)}`
      : `starts at ${formatOption('startAt', settings)}`;
  const stopAt = controls.isLive
    ? stopsAtMs && new Date(stopsAtMs).toTimeString().slice(0, 8)
    : formatOption('stopAt', settings);
  const parts = [
    !controls.isLive && start,
    settings.duration && `stops after ${formatDuration(settings.duration)}`,
    stopAt && `stops at ${stopAt}`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** The recorded time, or the time until the start. */
export function describeClock({ controls, status }: Controller): string {
  const { startsAtMs } = controls.timer;
  return formatClock(
    startsAtMs === undefined ? (status?.elapsedMs ?? 0) : Math.max(0, startsAtMs - Date.now()) + 999,
  );
}

const PHASES = {
  idle: { label: '○ READY', colour: 'cyan' },
  waiting: { label: '▸ STARTS IN', colour: 'magenta' },
  recording: { label: '● RECORDING', colour: 'red' },
  paused: { label: '‖ PAUSED', colour: 'yellow' },
  finishing: { label: '… SAVING', colour: 'green' },
  failed: { label: '! FAILED', colour: 'red' },
};

export function describePhase({ controls, status }: Controller): { label: string; colour: string } {
  if (controls.recorder.screen.waitingFor) return { label: '… ASKING TO SHARE', colour: 'magenta' };
  if (controls.phase === 'failed' && !controls.failure) return { label: '! NOT READY', colour: 'yellow' };
  if (controls.phase === 'recording' && status?.skipping) return { label: '● SKIPPING IDLE', colour: 'red' };
  if (controls.phase === 'recording' && status?.replayMs)
    return { label: `● KEEPING LAST ${formatDuration(status.replayMs)}`, colour: 'red' };
  return controls.phase === 'idle' && !status
    ? { ...PHASES.idle, label: '… OPENING' }
    : PHASES[controls.phase];
}

/** The terminal's title. */
export function describeTitle(ui: Controller): string {
  const { isLive, phase, settings } = ui.controls;
  if (phase === 'recording' && settings.skipIdle !== undefined) return SKIP_IDLE_TITLE;
  return isLive ? `${describePhase(ui).label} ${describeClock(ui)}` : PLAIN_TITLE;
}
