/*
 * Holds off the screen saver, blanking and idle suspend. Each desktop listens in a place of its own, so all are asked.
 * Every request ends with its connection or process, and so also when we are killed.
 */
import { spawn } from 'node:child_process';
import { closeSync } from 'node:fs';
import { XConnection } from '../screen/x11/connection.js';
import type { Argument } from '../system/dbus/bus-values.js';
import { Bus, systemBusAddress } from '../system/dbus/bus.js';
import { lazy, loadLibrary } from '../system/native/library.js';
import { inhibitOnCompositor } from './wayland-inhibitor.js';

export interface IdleRequest {
  /** Without it the screen may blank and lock, and only suspend is held off. */
  keepsScreen: boolean;
  /** The display is a private one, so the user's own desktop is left alone. */
  isPrivateDisplay: boolean;
}

type Release = () => void;

const NAME = 'krut-tui';
const REASON = 'Recording';

const SAVER = { version: 0x0101, suspend: 5 };
const FORCE_SCREEN_SAVER = 115;

/** This holds off DPMS too. A saver that is on already is turned off, though a lock stays. */
function inhibitOnX11(): Release {
  const x = new XConnection();
  const opcode = x.extension('MIT-SCREEN-SAVER', { body: [SAVER.version] })?.opcode;
  if (opcode) x.send({ opcode, detail: SAVER.suspend, body: [1] });
  x.send({ opcode: FORCE_SCREEN_SAVER, detail: 0, body: [] });
  x.flush();
  return () => x.close();
}

/** GNOME's flags. */
const [SUSPEND, IDLE] = [4, 8];

function inhibitOnSessionBus(keepsScreen: boolean): Release {
  const bus = new Bus([]);
  const ask = (name: string, path: string, values: Argument[], face = name): void =>
    void bus.send({ name, path, interface: face, member: 'Inhibit' }, values);
  const flags = SUSPEND | (keepsScreen ? IDLE : 0);
  if (keepsScreen) ask('org.freedesktop.ScreenSaver', '/org/freedesktop/ScreenSaver', [NAME, REASON]);
  ask('org.gnome.SessionManager', '/org/gnome/SessionManager', [NAME, 0, REASON, flags]);
  ask(
    'org.freedesktop.PowerManagement',
    '/org/freedesktop/PowerManagement/Inhibit',
    [NAME, REASON],
    'org.freedesktop.PowerManagement.Inhibit',
  );
  return () => bus.close();
}

/** logind's lock lasts while its descriptor is open. `idle` leaves the lid and the menu free to suspend. */
function inhibitOnSystemBus(): Release {
  const bus = new Bus([], systemBusAddress());
  const manager = {
    name: 'org.freedesktop.login1',
    path: '/org/freedesktop/login1',
    interface: 'org.freedesktop.login1.Manager',
  };
  const lock = bus.call({ ...manager, member: 'Inhibit' }, ['idle', NAME, REASON, 'block']);
  lock.catch(() => {});
  return () => {
    bus.close();
    lock.then(([fd]) => closeSync(fd as number)).catch(() => {});
  };
}

const ES = { continuous: 0x80000000, system: 1, display: 2 };
const setExecutionState = lazy(() =>
  loadLibrary('kernel32.dll')<(flags: number) => number>('uint32_t SetThreadExecutionState(uint32_t)'),
);
/** Windows keeps one state for the thread, and a program may run several recorders on it. */
const executionStates: number[] = [];

function inhibitOnWindows(keepsScreen: boolean): Release {
  const flags = ES.system | (keepsScreen ? ES.display : 0);
  const update = (): void =>
    void setExecutionState()(ES.continuous + executionStates.reduce((a, b) => a | b, 0));
  executionStates.push(flags);
  update();
  return () => {
    executionStates.splice(executionStates.indexOf(flags), 1);
    update();
  };
}

function inhibitOnMac(keepsScreen: boolean): Release {
  const child = spawn('caffeinate', [keepsScreen ? '-di' : '-i', '-w', String(process.pid)], {
    stdio: 'ignore',
  });
  child.on('error', () => {}).unref();
  return () => void child.kill();
}

function inhibitorsFor({ keepsScreen, isPrivateDisplay }: IdleRequest): (() => Release)[] {
  if (process.platform === 'win32') return [() => inhibitOnWindows(keepsScreen)];
  if (process.platform === 'darwin') return [() => inhibitOnMac(keepsScreen)];
  if (isPrivateDisplay) return [inhibitOnX11];
  // Idle daemons take logind's lock to mean the screen too.
  const forScreen = [
    inhibitOnX11,
    inhibitOnSystemBus,
    ...(process.env.WAYLAND_DISPLAY ? [inhibitOnCompositor] : []),
  ];
  return [() => inhibitOnSessionBus(keepsScreen), ...(keepsScreen ? forScreen : [])];
}

/** Returns a function that lets go. */
export function inhibitIdle(request: IdleRequest): Release {
  const releases = inhibitorsFor(request).flatMap((inhibit) => {
    try {
      return [inhibit()];
    } catch {
      // This desktop has no such service.
      return [];
    }
  });
  return () => releases.forEach((release) => release());
}
