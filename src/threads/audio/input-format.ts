import type { SoundSourceInfo, WantedFormat } from '../../devices/sound/sound.js';
import { isMicrophone } from '../../devices/sound/source-choice.js';
import type { AudioPlan } from '../../pipeline/shared/workers/thread-plans.js';

export const mayCentre = ({ centresMic, system }: AudioPlan, source: SoundSourceInfo): boolean =>
  centresMic && isMicrophone(source, system.name);

/** A dead channel shows only in stereo, so a microphone is opened in stereo for a mono track too. */
export const inputFormat = (plan: AudioPlan, source: SoundSourceInfo): WantedFormat => ({
  ...plan.track,
  ...(mayCentre(plan, source) && { channels: 2 }),
  input: source.kind === 'mic' ? plan.micChannel : undefined,
});
