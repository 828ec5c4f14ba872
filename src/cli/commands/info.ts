import { resolve } from 'node:path';
import { CONTAINERS } from '../../formats/containers.js';
import { formatBytes, formatClock, formatRate, plural } from '../../messages/text.js';
import { damageOf, describeFile, hasAssumedRate, isRepairable } from '../../pipeline/tools/media-file.js';
import { printJson, printLine, printTable } from '../terminal.js';

async function describeDamage(file: Awaited<ReturnType<typeof describeFile>>): Promise<string> {
  if (file.durationSeconds === 0) return 'cut off before its first frame';
  if (!(await isRepairable(file.path))) return 'cut off; "krut-tui export" saves what is there';
  const damage = hasAssumedRate(file) ? 'cut off, so its rate is a guess' : damageOf(file);
  return `${damage}; "krut-tui repair" mends it`;
}

/** In the form that `--from`, `--to` and `--at` take. */
function formatTime(seconds: number): string {
  const ms = Math.round(1000 * seconds);
  return `${formatClock(ms)}.${String(ms % 1000).padStart(3, '0')}`;
}

export async function info(path: string, json: boolean): Promise<void> {
  const file = await describeFile(resolve(path));
  if (json) return printJson(file);
  printLine(file.path);
  const kind = CONTAINERS[file.container].title + (file.index === 'opendml' ? ' (OpenDML)' : '');
  const rows = file.tracks.flatMap((track) => {
    const { type, name, codec, frames } = track;
    const picture =
      track.fps !== undefined &&
      `${track.width}x${track.height}, ${track.rotation ? `turned by ${track.rotation} degrees, ` : ''}${track.depth} bits, ${formatRate(track.fps)} fps`;
    const sound =
      track.channels !== undefined &&
      `${track.sampleRate} Hz, ${plural(track.channels, 'channel')}${track.sampleBits ? `, ${track.sampleBits} bits` : ''}`;
    const counts =
      frames &&
      `${plural(frames.total, 'frame')}: ${frames.real} real, ${frames.repeated} repeated, ${plural(frames.keyframes, 'keyframe')}`;
    return [
      [
        type,
        [codec, picture, sound, `${track.durationSeconds} s`, name && `"${name}"`].filter(Boolean).join(', '),
      ],
      ...(counts ? [['', counts]] : []),
    ];
  });
  const state = file.needsRepair ? await describeDamage(file) : 'whole';
  printTable(
    [
      ['file', `${kind}, ${formatBytes(file.sizeBytes)}, ${file.durationSeconds} s`],
      ...rows,
      ...file.marks.map(({ timeSeconds, title }) => ['mark', `${formatTime(timeSeconds)}  ${title}`]),
      ['state', state],
    ],
    '  ',
  );
}
