/* Sound by node-web-audio-api, whose makers ship it built: CoreAudio on macOS, and ALSA on Linux. */
import { fork, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { KrutError } from '../../../messages/errors.js';
import { printable } from '../../../messages/text.js';
import { sourcesNamed, type HostMessage, type SoundHost } from './sound-host.js';

const HOST = fileURLToPath(new URL('web-audio-host.js', import.meta.url));
const LIST_TIMEOUT_MS = 10_000;

export type HostList = string[] | { loadFault: string };

export const webAudio: SoundHost = {
  list() {
    const { status, output } = spawnSync(process.execPath, [HOST], {
      stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
      timeout: LIST_TIMEOUT_MS,
      killSignal: 'SIGKILL',
      windowsHide: true,
    });
    if (status !== 0)
      throw new KrutError('The sound devices cannot be listed. Check them, or try --audio-backend ffmpeg.');
    const list = JSON.parse(String(output[3])) as HostList;
    if (Array.isArray(list)) return sourcesNamed(list);
    throw new KrutError(
      `The package node-web-audio-api does not load (${printable(list.loadFault)}). Install krut-tui again without --omit=optional, or install ffmpeg and use --audio-backend ffmpeg.`,
    );
  },
  // It has its own process group, so that Ctrl+C does not kill it before the last samples arrive.
  start: (request, onMessage) =>
    fork(HOST, [JSON.stringify(request)], {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      detached: process.platform !== 'win32',
      // On Windows a hidden console does that. `fork` passes the option on, though its type lacks it.
      ...{ windowsHide: true },
    }).on('message', (message: HostMessage) => onMessage(message)),
};
