/* A way to read a sound device in a child process, for systems whose own interface we do not call. */
import type { ChildProcess } from 'node:child_process';
import type { SoundSourceInfo, WantedFormat } from '../sound.js';
import { isLoopback, withUniqueNames } from './device-names.js';

export const MAC_MICROPHONE =
  'Allow your terminal under System Settings > Privacy & Security > Microphone, and start it again.';
/** The source that stands for the system's default input. */
export const DEFAULT_INPUT = 'default';

export type HostRequest = WantedFormat & { name: string };
export type HostMessage = { fault: string } | { samples: Float32Array; inputs: number; arrivedMs: number };

export interface SoundHost {
  /** Throws if it does not work. */
  list(): SoundSourceInfo[];
  /** The child must end when we do. */
  start(request: HostRequest, onMessage: (message: HostMessage) => void): ChildProcess;
}

/** These hosts tell nothing of a device but its name. */
export function sourcesNamed(names: readonly string[]): SoundSourceInfo[] {
  const all = withUniqueNames(names.map((name) => ({ name }))).map(({ name }) => name);
  const loopback = all.find(isLoopback);
  return [...new Set(all.length > 0 ? [DEFAULT_INPUT, ...all] : [])].map((name) => ({
    name,
    description: name,
    kind: isLoopback(name) ? 'system' : 'mic',
    default: name === DEFAULT_INPUT || name === loopback,
  }));
}
