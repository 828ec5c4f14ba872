import { fork, spawnSync, type ChildProcess } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { ownFolders } from '../../../config/store/own-folders.js';
import { KrutError } from '../../../messages/errors.js';
import type { SampleFormat, SoundSourceInfo } from '../sound.js';
import { isLoopback } from './device-names.js';

const HOST = fileURLToPath(new URL('host.js', import.meta.url));
const LIST_TIMEOUT_MS = 10_000;

export type HostList = { name: string; isDefault: boolean; channels: number }[] | 'not-built';
export type HostRequest = SampleFormat & { name: string };
export type HostMessage =
  'open' | { fault: string } | { samples: Float32Array; inputs: number; arrivedMs: number };

/** naudiodon writes crash.log where it runs. */
function logFolder(): string {
  const { state } = ownFolders();
  try {
    mkdirSync(state, { recursive: true, mode: 0o700 });
    return state;
  } catch {
    return tmpdir();
  }
}

export function listPortAudioSources(): SoundSourceInfo[] {
  const { status, output } = spawnSync(process.execPath, [HOST], {
    cwd: logFolder(),
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
    timeout: LIST_TIMEOUT_MS,
    killSignal: 'SIGKILL',
    windowsHide: true,
  });
  if (status !== 0)
    throw new KrutError('PortAudio cannot list the sound devices. Check them, or use --audio none.');
  const list = JSON.parse(String(output[3])) as HostList;
  if (list === 'not-built') {
    throw new KrutError(
      'Sound through PortAudio needs the package naudiodon, which is not built. Install a C++ compiler and Python, ' +
        'then install krut-tui again with its install scripts allowed.',
    );
  }
  const loopback = list.find(({ name }) => isLoopback(name));
  return list.map(({ name, isDefault, channels }) => {
    const kind = isLoopback(name) ? 'system' : 'mic';
    return {
      name,
      description: name,
      kind,
      channels,
      default: kind === 'mic' ? isDefault : name === loopback?.name,
    };
  });
}

/**
 * The host has its own process group, so that Ctrl+C does not kill it before the last samples arrive. It
 * exits whenever we do.
 */
export const startHost = (request: HostRequest): ChildProcess =>
  fork(HOST, [JSON.stringify(request)], {
    cwd: logFolder(),
    execArgv: [],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    detached: process.platform !== 'win32',
    // On Windows a hidden console does that. `fork` passes the option on, though its type lacks it.
    ...{ windowsHide: true },
  });
