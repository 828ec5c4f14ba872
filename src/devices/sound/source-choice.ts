import { KrutError } from '../../messages/errors.js';
import { printable, quoted } from '../../messages/text.js';
import { isHosted, type SoundSystem } from './sound-systems.js';
import type { SoundSourceInfo } from './sound.js';

const MISSING = {
  mic: 'There is no microphone. Plug one in, or use --audio system or --audio none.',
  system: 'There is no output whose sound could be recorded. Use --audio mic or --audio none.',
  loopback:
    "Here the desktop's sound can be had only through a loopback device, such as BlackHole on macOS. Set one up, or use --audio mic.",
};

/** The demo's tone takes the place of a microphone, but has no dead channel or noise to remove. */
export const isMicrophone = ({ kind }: SoundSourceInfo, system: SoundSystem['name']): boolean =>
  kind === 'mic' && system !== 'demo';

/** The sources that `--audio` names. Throws if one is not there. */
export function chooseSources(
  audio: string,
  sources: readonly SoundSourceInfo[],
  system?: SoundSystem['name'],
): SoundSourceInfo[] {
  if (audio === 'both') return ['mic', 'system'].flatMap((each) => chooseSources(each, sources, system));
  if (audio === 'mic' || audio === 'system') {
    const source = sources.find((each) => each.default && each.kind === audio);
    if (!source) throw new KrutError(MISSING[audio === 'system' && isHosted(system) ? 'loopback' : audio]);
    return [{ ...source, followsDefault: true }];
  }
  const source =
    sources.find(({ name }) => name === audio) ??
    sources.find(({ description }) => description.toLowerCase() === audio.toLowerCase());
  if (source) return [source];
  const known = sources.map(({ name }) => printable(name)).join(', ');
  throw new KrutError(
    `There is no sound source ${quoted(audio)}. Use mic, system, both, none${known && `, or one of: ${known}`}.`,
  );
}
