import type { Settings } from '../../config/settings.js';
import { KrutError } from '../../messages/errors.js';
import { describeSources } from './default-source.js';
import { DemoSound } from './demo/demo-sound.js';
import { HostedCapture } from './hosted/capture.js';
import { ffmpegInput } from './hosted/ffmpeg-input.js';
import type { SoundHost } from './hosted/sound-host.js';
import { webAudio } from './hosted/web-audio.js';
import { PulseCapture } from './pulse/capture.js';
import { PulseServer } from './pulse/server.js';
import { SourceQuery } from './pulse/source-query.js';
import type { FormatOf, SoundCapture, SoundSourceInfo } from './sound.js';
import { WasapiCapture } from './wasapi/capture.js';
import { Endpoints } from './wasapi/endpoints.js';

function listPulseSources(): SoundSourceInfo[] {
  const server = PulseServer.connect();
  try {
    const list = SourceQuery.ask(server);
    if (!list)
      throw new KrutError(`The sound server does not list its sources (${server.lastError}). Restart it.`);
    return describeSources(list);
  } finally {
    server.close();
  }
}

function listWasapiSources(): SoundSourceInfo[] {
  const endpoints = new Endpoints();
  try {
    return describeSources(endpoints.list());
  } finally {
    endpoints.close();
  }
}

type BackendName = Exclude<Settings['audioBackend'], 'auto'>;

interface SoundBackend {
  list(): SoundSourceInfo[];
  open(sources: readonly SoundSourceInfo[], formatOf: FormatOf): SoundCapture | Promise<SoundCapture>;
}

const hosted = (host: SoundHost): SoundBackend => ({
  list: () => host.list(),
  open: (...args) => HostedCapture.open(host, ...args),
});

const BACKENDS: Record<BackendName, SoundBackend> = {
  pulse: { list: listPulseSources, open: (...args) => new PulseCapture(...args) },
  wasapi: { list: listWasapiSources, open: (...args) => new WasapiCapture(...args) },
  webaudio: hosted(webAudio),
  ffmpeg: hosted(ffmpegInput),
};

export interface SoundSystem {
  name: BackendName | 'demo';
  sources: SoundSourceInfo[];
}

/** It reads each device in a child process, and has the desktop's sound only through a loopback device. */
export const isHosted = (name: SoundSystem['name'] | undefined): boolean =>
  name === 'webaudio' || name === 'ffmpeg';

/** What `auto` takes, and what stands in if that does not work. */
function automatic(): [BackendName, BackendName?] {
  if (process.platform === 'win32') return ['wasapi'];
  if (process.platform === 'darwin') return ['webaudio', 'ffmpeg'];
  // With an explicit sound server, never fall back to this machine's microphone.
  return process.env.PULSE_SERVER ? ['pulse'] : ['pulse', 'webaudio'];
}

/** The system for `--audio-backend`. Throws if it does not work. */
export function findSoundSystem(wanted: Settings['audioBackend']): SoundSystem {
  const [name, standIn] = wanted === 'auto' ? automatic() : [wanted];
  try {
    return { name, sources: BACKENDS[name].list() };
  } catch (error) {
    try {
      const sources = standIn ? BACKENDS[standIn].list() : [];
      if (sources.length > 0) return { name: standIn!, sources };
    } catch {
      // Report the first one's error instead, since that is the one worth fixing.
    }
    throw error;
  }
}

export const openSound = (
  { name, sources }: SoundSystem,
  formatOf: FormatOf,
): SoundCapture | Promise<SoundCapture> =>
  name === 'demo' ? new DemoSound(sources, formatOf) : BACKENDS[name].open(sources, formatOf);
