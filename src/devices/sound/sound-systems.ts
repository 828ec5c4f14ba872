import type { Settings } from '../../config/settings.js';
import { KrutError } from '../../messages/errors.js';
import { isMacOrWindows } from '../system/platform.js';
import { DemoSound } from './demo/demo-sound.js';
import { PortAudioCapture } from './portaudio/capture.js';
import { listPortAudioSources } from './portaudio/host-process.js';
import { PulseCapture } from './pulse/capture.js';
import { describeSources } from './pulse/default-source.js';
import { PulseServer } from './pulse/server.js';
import { SourceQuery } from './pulse/source-query.js';
import type { FormatOf, SoundCapture, SoundSourceInfo } from './sound.js';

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

export interface SoundSystem {
  name: 'pulse' | 'portaudio' | 'demo';
  sources: SoundSourceInfo[];
}

const portAudio = (): SoundSystem => ({ name: 'portaudio', sources: listPortAudioSources() });

/** The system for `--audio-backend`. Throws if it does not work. */
export function findSoundSystem(wanted: Settings['audioBackend']): SoundSystem {
  if (wanted === 'portaudio' || (wanted === 'auto' && isMacOrWindows())) return portAudio();
  try {
    return { name: 'pulse', sources: listPulseSources() };
  } catch (error) {
    // With an explicit sound server, never fall back to this machine's microphone.
    if (wanted === 'pulse' || process.env.PULSE_SERVER) throw error;
    try {
      const alsa = portAudio();
      if (alsa.sources.length > 0) return alsa;
    } catch {
      // Report the sound server's error instead, since that is the one worth fixing.
    }
    throw error;
  }
}

export function openSound(
  { name, sources }: SoundSystem,
  formatOf: FormatOf,
): SoundCapture | Promise<SoundCapture> {
  if (name === 'portaudio') return PortAudioCapture.open(sources, formatOf);
  return name === 'demo' ? new DemoSound(sources, formatOf) : new PulseCapture(sources, formatOf);
}
