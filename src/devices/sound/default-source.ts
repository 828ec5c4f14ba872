/* Which of a server's sources `mic` and `system` mean. */
import type { SoundSourceInfo } from './sound.js';

export interface ListedSource {
  name: string;
  description: string;
  /** For desktop sound: the output that it comes from. */
  monitoredSink: string | null;
  channels: number;
}

export interface SourceList<Source extends ListedSource = ListedSource> {
  defaultSink: string | null;
  defaultSource: string | null;
  sources: Source[];
}

type Kind = SoundSourceInfo['kind'];

const ofKind = ({ sources }: SourceList, kind: Kind): ListedSource[] =>
  sources.filter(({ monitoredSink }) => (monitoredSink ? 'system' : 'mic') === kind);

/** The server's default source can be a monitor, which is no microphone. Then there is none. */
const serverDefault = (list: SourceList, kind: Kind): ListedSource | undefined =>
  ofKind(list, kind).find(({ name, monitoredSink }) =>
    kind === 'mic' ? name === list.defaultSource : monitoredSink === list.defaultSink,
  );

export const describeSources = (list: SourceList): SoundSourceInfo[] =>
  (['mic', 'system'] as const).flatMap((kind) => {
    const sources = ofKind(list, kind);
    const chosen = serverDefault(list, kind) ?? sources[0];
    return sources.map(({ name, description, channels }) => ({
      name,
      description,
      kind,
      channels,
      default: name === chosen?.name,
    }));
  });

/** What an input that has `current` should record now. Undefined if it must wait. */
export function sourceToRecord(current: SoundSourceInfo, list: SourceList): SoundSourceInfo | undefined {
  const { kind, followsDefault } = current;
  const candidates = ofKind(list, kind);
  const same = candidates.find(({ name }) => name === current.name);
  if (!followsDefault) return same && current;
  // A default that is not listed is about to be replaced. A guess meanwhile could open a microphone that nobody chose.
  const isMonitorDefault =
    kind === 'mic' && ofKind(list, 'system').some(({ name }) => name === list.defaultSource);
  const next = serverDefault(list, kind) ?? same ?? (isMonitorDefault ? candidates[0] : undefined);
  return next === same
    ? same && current
    : next && {
        ...current,
        name: next.name,
        description: next.description,
        channels: next.channels,
      };
}
