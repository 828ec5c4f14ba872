import type { Settings } from '../../../config/settings.js';
import type { SoundSystem } from '../../../devices/sound/sound-systems.js';
import { isMicrophone } from '../../../devices/sound/source-choice.js';

interface SoundChoice {
  settings: Settings;
  soundBackend: SoundSystem['name'];
  soundSources: SoundSystem['sources'];
  hasVideo: boolean;
}

/** What the settings ask of the sound that these sources cannot give, in sentences. */
export function unmetSound({
  settings,
  soundBackend,
  soundSources,
  hasVideo,
}: SoundChoice): string | undefined {
  const { denoise, audioTracks } = settings;
  const sentences: string[] = [];
  if (denoise && !soundSources.some((source) => isMicrophone(source, soundBackend)))
    sentences.push('--denoise has no microphone to clean. Use --audio mic or --audio both.');
  if (audioTracks === 'separate') {
    if (!hasVideo) sentences.push('A WAV file holds one track, so --audio-tracks separate needs video.');
    else if (soundSources.length < 2)
      sentences.push('--audio-tracks separate does nothing without --audio both.');
  }
  return sentences.join(' ') || undefined;
}
