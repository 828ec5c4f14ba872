/* Desktop notifications. The text is only ever an argument or a variable, and never part of a script. */
import { execFile } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { printable } from '../../messages/text.js';
import { Typed, type Argument } from '../system/dbus/bus-values.js';
import { Bus } from '../system/dbus/bus.js';

const NAME = 'krut-tui';
const SERVICE = 'org.freedesktop.Notifications';
const TIMEOUT_MS = 5000;
const SERVER_DECIDES = -1;
const URGENCY = { normal: 1, critical: 2 };
/** Long enough for a notification that was closed to fade. */
const FADE_MS = 300;

const APPLESCRIPT = [
  'on run argv',
  'display notification (item 2 of argv) with title (item 1 of argv)',
  'end run',
];
const POWERSHELL = `Add-Type -AssemblyName System.Windows.Forms; $icon = New-Object System.Windows.Forms.NotifyIcon;
$icon.Icon = [Drawing.SystemIcons]::Information; $icon.Visible = $true;
$icon.ShowBalloonTip(4000, $env:KRUT_TITLE, $env:KRUT_TEXT, 'None'); Start-Sleep 4; $icon.Dispose()`;

export interface Notice {
  title: string;
  text: string;
  /** It stays until the user dismisses it. */
  isFailure?: boolean;
  /** On Linux it is taken away again after this long, and `notify` waits for that. */
  shownMs?: number;
}

async function notifyOnBus({ title, text, isFailure, shownMs }: Notice): Promise<void> {
  const bus = new Bus([]);
  const call = (member: string, ...values: Argument[]): Promise<unknown[]> =>
    bus.call(
      { name: SERVICE, path: '/org/freedesktop/Notifications', interface: SERVICE, member },
      values,
      AbortSignal.timeout(TIMEOUT_MS),
    );
  try {
    const [capabilities] = (await call('GetCapabilities')) as [string[]];
    const body = capabilities.includes('body-markup')
      ? text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
      : text;
    const hints = { urgency: new Typed('y', isFailure ? URGENCY.critical : URGENCY.normal) };
    const [id] = await call(
      'Notify',
      NAME,
      0,
      'media-record',
      title,
      body,
      new Typed('as', []),
      hints,
      new Typed('i', SERVER_DECIDES),
    );
    if (shownMs === undefined) return;
    await setTimeout(shownMs);
    await call('CloseNotification', id as number);
    await setTimeout(FADE_MS);
  } finally {
    bus.close();
  }
}

/** It never fails: a desktop without notifications shows nothing. */
export async function notify(notice: Notice): Promise<void> {
  const [title, text, run] = [notice.title, printable(notice.text), promisify(execFile)];
  try {
    if (process.platform === 'darwin')
      await run('osascript', [...APPLESCRIPT.flatMap((line) => ['-e', line]), title, text]);
    else if (process.platform === 'win32')
      await run('powershell.exe', ['-NoProfile', '-Command', POWERSHELL], {
        env: { ...process.env, KRUT_TITLE: title, KRUT_TEXT: text },
        windowsHide: true,
      });
    else await notifyOnBus({ ...notice, text });
  } catch {
    // There is nowhere else to say it.
  }
}
